//! What the roads of a plan meet on the ground: heights, grades and water.

use rayon::prelude::*;

use super::network::Network;
use super::roads::Road;
use crate::geometry::{Segment, Vector, Xy};
use crate::terrain::{CrossingKind, Terrain};

/// A place where a road crosses water.
#[derive(Debug, Clone)]
pub struct WaterCrossing {
    /// The road's place in the plan's list, from 0.
    pub road: usize,
    /// The middle of the crossing.
    pub at: Xy,
    pub kind: CrossingKind,
    pub span_m: f64,
    /// The cost of building the crossing or, on a winter road, of one year's ice crossing.
    pub cost: f64,
}

/// Gives each road its heights, its steepest grade and climb, and its greatest depth. Beyond the DEM an
/// existing road keeps the last height that is known along it, and has no grade.
pub fn set_heights(roads: &mut [Road], network: &Network, terrain: &Terrain) {
    let place = |vertex: usize| network.vertices[vertex].at;
    let mut heights: Vec<_> = network
        .vertices
        .iter()
        .map(|vertex| Some(terrain.height(vertex.at)? + vertex.lift_m))
        .collect();
    roads.par_iter_mut().for_each(|road| {
        let rise_pct = |ends: &[usize]| {
            Some(
                100.0 * (heights[ends[1]]? - heights[ends[0]]?)
                    / place(ends[0]).distance(place(ends[1])),
            )
        };
        let rises_pct = road.vertices.windows(2).filter_map(rise_pct);
        road.max_grade_pct = rises_pct.clone().map(f64::abs).reduce(f64::max);
        road.max_climb_pct = rises_pct.map(|rise_pct| rise_pct.max(0.0)).reduce(f64::max);
        if road.piece.is_new() {
            road.max_depth_m = road
                .vertices
                .windows(2)
                .filter_map(|ends| network.piece_from(ends[0]))
                .map(|(segment, lifts_m)| terrain.survey_lifted(segment, lifts_m).footing.depth_m)
                .reduce(f64::max);
        }
    });
    // The pieces are listed outward from the landings. Known heights are carried into the gaps first
    // toward the landings, and then away from them.
    let pieces: Vec<_> = roads
        .iter()
        .flat_map(|road| road.vertices.windows(2).rev())
        .collect();
    for ends in pieces.iter().rev() {
        heights[ends[1]] = heights[ends[1]].or(heights[ends[0]]);
    }
    for ends in &pieces {
        heights[ends[0]] = heights[ends[0]].or(heights[ends[1]]);
    }
    for road in roads {
        road.heights_m = road
            .vertices
            .iter()
            .map(|&vertex| heights[vertex].unwrap_or(0.0))
            .collect();
    }
}

/// The latest bridge of a road, which the next span of water may continue.
#[derive(Clone, Copy)]
struct OpenBridge {
    /// The bridge's place in the list of crossings.
    number: usize,
    start: Xy,
    end: Xy,
}

/// Lists the water crossings that the plan pays for. Spans of water that follow each other along a road
/// are one bridge, placed at its middle.
pub fn crossings(roads: &[Road], network: &Network, terrain: &Terrain) -> Vec<WaterCrossing> {
    let mut crossings: Vec<WaterCrossing> = Vec::new();
    for (road_number, road) in roads.iter().enumerate() {
        if !road.pays_crossings() {
            continue;
        }
        let mut open_bridge: Option<OpenBridge> = None;
        for ends in road.vertices.windows(2) {
            let piece = Segment(network.vertices[ends[0]].at, network.vertices[ends[1]].at);
            let is_measured = piece.length() <= terrain.longest_piece_m() || road.piece.is_new();
            if !is_measured {
                continue;
            }
            for water in terrain.survey(piece).crossings {
                let (from, to) = (piece.at(water.from), piece.at(water.to));
                let is_bridge = water.kind == CrossingKind::Bridge;
                let (number, start) = match open_bridge {
                    Some(bridge) if is_bridge && bridge.end.distance(from) < 0.01 => {
                        (bridge.number, bridge.start)
                    }
                    _ => {
                        crossings.push(WaterCrossing {
                            road: road_number,
                            at: from,
                            kind: water.kind,
                            span_m: 0.0,
                            cost: 0.0,
                        });
                        (crossings.len() - 1, from)
                    }
                };
                let crossing = &mut crossings[number];
                crossing.at = (start + to) / 2.0;
                crossing.span_m += from.distance(to);
                crossing.cost += water.cost[road.season];
                if is_bridge {
                    open_bridge = Some(OpenBridge {
                        number,
                        start,
                        end: to,
                    });
                }
            }
        }
    }
    crossings
}
