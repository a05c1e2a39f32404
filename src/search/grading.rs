//! Gives a network its grade line.

use crate::accounts::{Network, roads_of};
use crate::model::{Load, Rates};
use crate::terrain::{Span, Terrain, Waypoint, fit_grade_line};

/// Each road keeps the limits of its class. Landings and existing roads stay at the ground, and kept
/// vertices and those that `is_fixed` names at their heights.
pub fn grade(
    network: &mut Network,
    terrain: &Terrain,
    loads: &[Load],
    rates: &Rates,
    is_fixed: impl Fn(usize) -> bool,
) {
    if terrain.heights.is_none() {
        return;
    }
    let vertices = network.vertices.iter().enumerate();
    let mut pegs = Vec::from_iter(vertices.map(|(number, own)| Waypoint {
        at: own.at,
        lift_m: own.lift_m,
        is_fixed: own.onward.is_none() || own.is_kept || is_fixed(number),
    }));
    let mut spans = Vec::new();
    for road in roads_of(network, loads, rates, false).0 {
        if road.piece.is_given() {
            road.vertices
                .iter()
                .for_each(|&vertex| pegs[vertex].is_fixed = true);
            continue;
        }
        let costs = rates.unit_costs(road.class, &road.traffic(rates));
        let span = |ends: &[usize]| Span {
            ends: [ends[0], ends[1]],
            limits: costs.limits,
            weight: costs.per_effort_m,
            season: costs.season,
        };
        let may_move = |span: &Span| span.ends.iter().any(|&end| !pegs[end].is_fixed);
        spans.extend(road.vertices.windows(2).map(span).filter(may_move));
    }
    fit_grade_line(terrain, &mut pegs, &spans);
    network
        .vertices
        .iter_mut()
        .zip(pegs)
        .for_each(|(vertex, peg)| vertex.lift_m = peg.lift_m);
    network.survey(terrain);
}
