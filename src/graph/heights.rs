//! The heights of drawn roads: a plan's own where they still hold, and else a grade line that is fitted.

use crate::geometry::{Noded, Segment, Xy};
use crate::model::{DrawnLine, GradeLimits, Ground, Season};
use crate::terrain::{Peg, Span, Terrain, fit_grade_line};

/// The road's height above the ground at a point of the line, if it has heights and they belong to this ground.
pub fn kept_lift(drawn: &DrawnLine, at: Xy, terrain: &Terrain) -> Option<f64> {
    let pieces = Segment::along(&drawn.line.0).zip(drawn.heights_m.as_ref()?.windows(2));
    let (piece, heights_m) = pieces.min_by(|a, b| a.0.distance(at).total_cmp(&b.0.distance(at)))?;
    Some(
        heights_m[0] + (heights_m[1] - heights_m[0]) * piece.share_nearest(at)
            - terrain.height(at)?,
    )
}

pub fn is_on_this_ground(drawn: &DrawnLine, terrain: &Terrain) -> bool {
    let is_near = |(&at, height_m): (&Xy, &f64)| {
        let is_over_water = || terrain.obstacles.cover_at(at).bridge_per_m.is_some();
        terrain.height(at).is_some_and(|ground_m| {
            terrain
                .rules
                .allows_depth((height_m - ground_m).abs() - 0.1)
                || is_over_water()
        })
    };
    drawn
        .heights_m
        .as_ref()
        .is_some_and(|heights_m| drawn.line.0.iter().zip(heights_m).all(is_near))
}

/// A peg for each node. The lines of `noded` are the existing roads, and then the drawn ones. Which way
/// the timber goes is not yet known, so the fit keeps only the loosest grade.
pub fn pegs(noded: &Noded, ground: &Ground, terrain: &Terrain) -> Vec<Peg> {
    let (existing, drawn, landings) = (ground.roads.len(), &ground.drawn, ground.landings.len());
    let mut pegs = Vec::from_iter(noded.nodes.iter().map(|&at| Peg {
        at,
        lift_m: 0.0,
        is_fixed: false,
    }));
    if terrain.heights.is_none() {
        return pegs;
    }
    let is_kept = Vec::from_iter(drawn.iter().map(|own| is_on_this_ground(own, terrain)));
    let (limits, mut spans) = (
        GradeLimits::new(terrain.rules.limits.grade_pct, None),
        Vec::new(),
    );
    for &(from, to, line) in &noded.edges {
        let own = line.checked_sub(existing);
        spans.extend(own.map(|_| Span {
            ends: [from, to],
            limits,
            weight: 1.0,
            season: Season::Summer,
        }));
        for peg in [from, to]
            .into_iter()
            .filter(|_| own.is_none_or(|own| is_kept[own]))
        {
            let peg = &mut pegs[peg];
            if own.is_none() || !peg.is_fixed {
                (peg.lift_m, peg.is_fixed) = (
                    own.and_then(|own| kept_lift(&drawn[own], peg.at, terrain))
                        .unwrap_or(0.0),
                    true,
                );
            }
        }
    }
    noded.pins[..landings]
        .iter()
        .flatten()
        .for_each(|&landing| pegs[landing].is_fixed = true);
    fit_grade_line(terrain, &mut pegs, &spans);
    pegs
}
