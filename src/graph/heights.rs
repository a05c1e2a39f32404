//! The heights of drawn roads. A stored plan's heights are kept where they still fit the ground,
//! and a grade line is fitted elsewhere.

use crate::geometry::{Noded, Segment, Xy};
use crate::model::{DrawnLine, GradeLimits, Ground, Season};
use crate::terrain::{Span, Terrain, Waypoint, fit_grade_line};

/// A stored height may be this much farther from the ground than the deepest cutting or fill.
const DEPTH_TOLERANCE_M: f64 = 0.1;

/// The height of a drawn road above the ground, at a point of its line. It is `None` if the line has
/// no heights, or the ground is unknown there.
pub fn kept_lift(drawn: &DrawnLine, at: Xy, terrain: &Terrain) -> Option<f64> {
    let pieces = Segment::along(&drawn.line.0).zip(drawn.heights_m.as_ref()?.windows(2));
    let (piece, heights_m) =
        pieces.min_by(|(a, _), (b, _)| a.distance(at).total_cmp(&b.distance(at)))?;
    let road_m = heights_m[0] + (heights_m[1] - heights_m[0]) * piece.share_nearest(at);
    Some(road_m - terrain.height(at)?)
}

/// Whether the line has heights that belong to this terrain: each vertex is over water, or within
/// the allowed depth of the ground.
pub fn is_on_this_ground(drawn: &DrawnLine, terrain: &Terrain) -> bool {
    let is_near = |(&at, height_m): (&Xy, &f64)| {
        let Some(ground_m) = terrain.height(at) else {
            return false;
        };
        let depth_m = (height_m - ground_m).abs();
        terrain.rules.allows_depth(depth_m - DEPTH_TOLERANCE_M)
            || terrain.obstacles.cover_at(at).bridge_per_m.is_some()
    };
    drawn
        .heights_m
        .as_ref()
        .is_some_and(|heights_m| drawn.line.0.iter().zip(heights_m).all(is_near))
}

/// Returns a waypoint for each node of `noded`, with the road's height above the ground there.
///
/// The lines of `noded` are the existing roads, and then the drawn ones; its first pins are the
/// landings. Which way the timber goes is not yet known, so the fit keeps only the loosest grade.
pub fn fitted_waypoints(noded: &Noded, ground: &Ground, terrain: &Terrain) -> Vec<Waypoint> {
    let mut waypoints = Vec::from_iter(noded.nodes.iter().map(|&at| Waypoint {
        at,
        lift_m: 0.0,
        is_fixed: false,
    }));
    if terrain.heights.is_none() {
        return waypoints;
    }
    let keeps_heights = Vec::from_iter(
        ground
            .drawn
            .iter()
            .map(|line| is_on_this_ground(line, terrain)),
    );
    let limits = GradeLimits::new(terrain.rules.limits.grade_pct, None);
    let mut spans = Vec::new();
    for &(from, to, line) in &noded.edges {
        let Some(drawn) = line.checked_sub(ground.roads.len()) else {
            // An existing road lies on the ground, whatever the heights of a line that meets it.
            for end in [from, to] {
                waypoints[end].lift_m = 0.0;
                waypoints[end].is_fixed = true;
            }
            continue;
        };
        spans.push(Span {
            ends: [from, to],
            limits,
            weight: 1.0,
            season: Season::Summer,
        });
        for end in [from, to] {
            let waypoint = &mut waypoints[end];
            // Where several lines with heights meet, the first one decides.
            if keeps_heights[drawn] && !waypoint.is_fixed {
                waypoint.lift_m =
                    kept_lift(&ground.drawn[drawn], waypoint.at, terrain).unwrap_or(0.0);
                waypoint.is_fixed = true;
            }
        }
    }
    for &landing in noded.pins[..ground.landings.len()].iter().flatten() {
        waypoints[landing].is_fixed = true;
    }
    fit_grade_line(terrain, &mut waypoints, &spans);
    waypoints
}
