//! Gives the new roads of a plan their volumes of earth. They are quantities for the tables, and have no price.

use rayon::prelude::*;

use super::network::Network;
use super::roads::Road;
use crate::geometry::Segment;
use crate::model::Class;
use crate::terrain::{Earth, Roadbed, Terrain};

/// Measures each new road from its end nearer the landing. The roads must have their names and their heights.
pub fn set_earth(roads: &mut [Road], network: &Network, classes: &[Class], terrain: &Terrain) {
    if terrain.heights.is_none() {
        return;
    }
    let earth_of = |road: &Road| {
        let Some(width_m) = classes[road.class].bed_width_m else {
            return Earth::default();
        };
        let mut line = Vec::from_iter(network.line(&road.vertices));
        line.reverse();
        // A branch leaves its junction at an angle, but that is no bend in it.
        let continued = road.next.map(|next| &roads[next]).filter(|before| {
            before.piece.is_new() && before.name == road.name && before.is_stub == road.is_stub
        });
        let last_piece =
            continued.map(|before| Segment(network.vertices[before.vertices[1]].at, line[0]));
        terrain.earth_of(&Roadbed {
            line: &line,
            heights_m: &Vec::from_iter(road.heights_m.iter().rev().copied()),
            width_m,
            arrival: last_piece
                .filter(|piece| piece.length() > 0.0)
                .map(Segment::direction),
        })
    };
    let earths: Vec<_> = roads
        .par_iter()
        .map(|road| road.piece.is_new().then(|| earth_of(road)))
        .collect();
    for (road, earth) in roads.iter_mut().zip(earths) {
        road.earth = earth;
    }
}
