//! What the roads of a plan meet on the ground: heights, grades and water.

use rayon::prelude::*;

use super::network::Network;
use super::roads::Road;
use crate::geometry::{Segment, Vector, Xy};
use crate::terrain::{CrossingKind, Terrain};

#[derive(Debug, Clone)]
pub struct WaterCrossing {
    pub road: usize,
    pub at: Xy,
    pub kind: CrossingKind,
    pub span_m: f64,
    /// On a winter road, for one year.
    pub cost: f64,
}

/// Beyond the DEM an existing road keeps the last height that is known along it, and has no grade.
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
        road.max_climb_pct = rises_pct.map(|own| own.max(0.0)).reduce(f64::max);
        let pieces = road
            .vertices
            .windows(2)
            .filter(|_| road.piece.is_new())
            .filter_map(|ends| network.piece_from(ends[0]));
        road.max_depth_m = pieces
            .map(|(segment, lifts_m)| terrain.survey_lifted(segment, lifts_m).footing.depth_m)
            .reduce(f64::max);
    });
    let pieces: Vec<_> = roads
        .iter()
        .flat_map(|road| road.vertices.windows(2).rev())
        .collect();
    pieces
        .iter()
        .rev()
        .for_each(|ends| heights[ends[1]] = heights[ends[1]].or(heights[ends[0]]));
    pieces
        .iter()
        .for_each(|ends| heights[ends[0]] = heights[ends[0]].or(heights[ends[1]]));
    for road in roads {
        road.heights_m = road
            .vertices
            .iter()
            .map(|&vertex| heights[vertex].unwrap_or(0.0))
            .collect();
    }
}

/// Spans of water that follow each other along a road are one bridge, placed at its middle.
pub fn crossings(roads: &[Road], network: &Network, terrain: &Terrain) -> Vec<WaterCrossing> {
    let mut found: Vec<WaterCrossing> = Vec::new();
    for (index, road) in roads
        .iter()
        .enumerate()
        .filter(|(_, road)| road.pays_crossings())
    {
        // The bridge that is being followed: its place in `found`, and its start and end so far.
        let mut bridge: Option<(usize, Xy, Xy)> = None;
        for ends in road.vertices.windows(2) {
            let piece = Segment(network.vertices[ends[0]].at, network.vertices[ends[1]].at);
            let is_measured = piece.length() <= terrain.longest_piece_m() || road.piece.is_new();
            for water in is_measured
                .then(|| terrain.survey(piece).crossings)
                .into_iter()
                .flatten()
            {
                let (from, to) = (piece.at(water.from), piece.at(water.to));
                let is_bridge = water.kind == CrossingKind::Bridge;
                let (place, start) = bridge
                    .filter(|(_, _, end)| is_bridge && end.distance(from) < 0.01)
                    .map_or((found.len(), from), |(place, start, _)| (place, start));
                if place == found.len() {
                    found.push(WaterCrossing {
                        road: index,
                        at: from,
                        kind: water.kind,
                        span_m: 0.0,
                        cost: 0.0,
                    });
                }
                let crossing = &mut found[place];
                (crossing.at, crossing.span_m, crossing.cost) = (
                    (start + to) / 2.0,
                    crossing.span_m + from.distance(to),
                    crossing.cost + water.cost[road.season],
                );
                bridge = is_bridge.then_some((place, start, to)).or(bridge);
            }
        }
    }
    found
}
