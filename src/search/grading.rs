//! Gives a network its *grade line*: the height of the road above or below the ground at each vertex.
//!
//! The fit itself is in `terrain/grade_line.rs`. It sees each vertex as a *waypoint*, and each piece of
//! road between two of them as a *span*.

use crate::accounts::{Network, roads_of};
use crate::model::{Load, Rates};
use crate::terrain::{Span, Terrain, Waypoint, fit_grade_line};

/// Fits the heights of the new roads, each within the limits of its class, and surveys them again.
///
/// Landings, existing and fixed roads, kept vertices and those that `is_fixed` names stay at their heights.
/// On a terrain without heights nothing is done.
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
    let mut waypoints = Vec::from_iter(vertices.map(|(number, vertex)| Waypoint {
        at: vertex.at,
        lift_m: vertex.lift_m,
        is_fixed: vertex.onward.is_none() || vertex.is_kept || is_fixed(number),
    }));
    let mut spans = Vec::new();
    let (roads, _) = roads_of(network, loads, rates, false);
    for road in roads {
        if road.piece.is_given() {
            for &vertex in &road.vertices {
                waypoints[vertex].is_fixed = true;
            }
            continue;
        }
        let costs = rates.unit_costs(road.class, &road.traffic(rates));
        for ends in road.vertices.windows(2) {
            if ends.iter().any(|&end| !waypoints[end].is_fixed) {
                spans.push(Span {
                    ends: [ends[0], ends[1]],
                    limits: costs.limits,
                    weight: costs.per_effort_m,
                    season: costs.season,
                });
            }
        }
    }
    fit_grade_line(terrain, &mut waypoints, &spans);
    for (vertex, waypoint) in network.vertices.iter_mut().zip(waypoints) {
        vertex.lift_m = waypoint.lift_m;
    }
    network.survey(terrain);
}
