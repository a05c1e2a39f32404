//! Finds the hairpins of finished roads, whoever drew them.

use std::f64::consts::PI;

use super::track::Track;
use crate::geometry::{Vector, Xy};
use crate::terrain::Terrain;

/// A hairpin turns by at least this within so many radii of road, on ground that is too steep to go straight up.
const LEAST_TURN: f64 = 0.6 * PI;
const WITHIN_RADII: f64 = 3.0;
/// A smaller least radius counts as this.
const USUAL_RADIUS_M: f64 = 20.0;

#[derive(Debug, Clone)]
pub struct Hairpin {
    pub road: usize,
    /// Where half of its turn is made.
    pub at: Xy,
    /// Of the ground.
    pub slope_pct: f64,
    pub max_depth_m: f64,
}

/// The features of the tracks are the roads' ids.
pub fn hairpins(tracks: &[Track], terrain: &Terrain) -> Vec<Hairpin> {
    tracks
        .iter()
        .filter(|_| terrain.heights.is_some())
        .flat_map(|track| of_track(track, terrain))
        .collect()
}

fn of_track(track: &Track, terrain: &Terrain) -> Vec<Hairpin> {
    let (legs, stations_m, radius_m) = (
        &track.legs,
        &track.stations_m,
        terrain.rules.min_radius_m.max(USUAL_RADIUS_M),
    );
    let turn_before = |leg: usize| {
        let [a, b] = [legs[leg - 1].segment, legs[leg].segment].map(|own| own.1 - own.0);
        libm::atan2(a.cross(b), a.dot(b))
    };
    let (mut found, mut first) = (Vec::new(), 1);
    while first < legs.len() {
        let goes_on = |&leg: &usize| {
            turn_before(leg) * turn_before(first) > 0.0 && turn_before(leg).abs() > 0.01
        };
        let is_near = |&leg: &usize| stations_m[leg] - stations_m[first] <= WITHIN_RADII * radius_m;
        let bend = (first..legs.len()).take_while(goes_on);
        if bend
            .clone()
            .take_while(is_near)
            .map(turn_before)
            .sum::<f64>()
            .abs()
            < LEAST_TURN
        {
            first += 1;
            continue;
        }
        let bend = Vec::from_iter(
            bend.take_while(|leg| is_near(leg) || legs[leg - 1].segment.length() <= radius_m),
        );
        let (middle, last) = (&legs[bend[bend.len() / 2]], bend[bend.len() - 1]);
        let slope_pct = terrain.gradient_pct(middle.segment.0).length();
        let depths_m = legs[first - 1..=last].iter().map(|leg| {
            terrain
                .survey_lifted(leg.segment, leg.lifts_m)
                .footing
                .depth_m
        });
        found.extend(
            (slope_pct > terrain.rules.safe_grade_pct()).then(|| Hairpin {
                road: middle.feature - 1,
                at: middle.segment.0,
                slope_pct,
                max_depth_m: depths_m.fold(0.0, f64::max),
            }),
        );
        first = last + 1;
    }
    found
}
