//! Finds the hairpins of finished roads, whoever drew them.

use std::f64::consts::PI;

use rustc_hash::FxHashSet;

use super::hauls::Haul;
use super::track::{Leg, Track};
use super::violations::{Broken, Violation};
use crate::geometry::{Segment, Vector, Xy};
use crate::model::Lease;
use crate::terrain::Terrain;

/// A hairpin turns by at least this angle, in radians.
const LEAST_TURN: f64 = 0.6 * PI;
/// A hairpin makes `LEAST_TURN` within a length of road of this many times the least radius.
const WITHIN_RADII: f64 = 3.0;
/// A least radius that is smaller than this counts as this.
const USUAL_RADIUS_M: f64 = 20.0;

/// A tight turn of a new road, on ground that is too steep to go straight up.
#[derive(Debug, Clone)]
pub struct Hairpin {
    /// The road's place in the plan's list, from 0.
    pub road: usize,
    /// The middle corner of the turn.
    pub at: Xy,
    /// The slope of the ground at that corner.
    pub slope_pct: f64,
    /// The deepest cutting or highest fill in the turn.
    pub max_depth_m: f64,
    /// The corners of the turn, by the numbers that the legs give their ends.
    pub corners: Vec<usize>,
}

/// Finds the hairpins of tracks whose features are the roads' ids. Without a DEM there are none.
pub fn hairpins(tracks: &[Track], terrain: &Terrain) -> Vec<Hairpin> {
    if terrain.heights.is_none() {
        return Vec::new();
    }
    tracks
        .iter()
        .flat_map(|track| of_track(track, terrain))
        .collect()
}

/// Returns the corners of all the hairpins of the tracks. No truck can be loaded there.
pub fn vertices_in_hairpins(tracks: &[Track], terrain: &Terrain) -> FxHashSet<usize> {
    corners_of(&hairpins(tracks, terrain))
}

fn corners_of(hairpins: &[Hairpin]) -> FxHashSet<usize> {
    hairpins
        .iter()
        .flat_map(|hairpin| &hairpin.corners)
        .copied()
        .collect()
}

/// Reports the loads that are skidded to a hairpin. Their features are their stands' rows, from 1. A load that
/// is not skidded has no other place, and is no violation.
pub fn loads_within(hairpins: &[Hairpin], hauls: &[Haul], lease: &Lease) -> Vec<Violation> {
    let corners = corners_of(hairpins);
    let is_at_fault = |haul: &&Haul| {
        corners.contains(&haul.vertex)
            && lease.skidding.machines[usize::from(haul.machine)].reach_m > 0.0
    };
    let violation = |haul: &Haul| Violation {
        kind: Broken::Machine,
        line: vec![haul.trail.0, haul.trail.1],
        feature: haul.stand + 1,
        measure: None,
    };
    hauls.iter().filter(is_at_fault).map(violation).collect()
}

/// Finds the hairpins of one track. A bend is a run of corners that all turn the same way, and each corner
/// goes by the number of the leg after it.
fn of_track(track: &Track, terrain: &Terrain) -> Vec<Hairpin> {
    let Track { legs, stations_m } = track;
    let radius_m = terrain.rules.min_radius_m.max(USUAL_RADIUS_M);
    // The angle is in radians, and positive to the left.
    let turn_before = |leg: usize| {
        let [back, ahead] =
            [legs[leg - 1].segment, legs[leg].segment].map(|Segment(from, to)| to - from);
        libm::atan2(back.cross(ahead), back.dot(ahead))
    };
    let mut hairpins = Vec::new();
    let mut first = 1;
    while first < legs.len() {
        let turns_same_way = |&leg: &usize| {
            turn_before(leg) * turn_before(first) > 0.0 && turn_before(leg).abs() > 0.01
        };
        let is_near = |&leg: &usize| stations_m[leg] - stations_m[first] <= WITHIN_RADII * radius_m;
        let bend = (first..legs.len()).take_while(turns_same_way);
        let near_turn: f64 = bend.clone().take_while(is_near).map(turn_before).sum();
        if near_turn.abs() < LEAST_TURN {
            first += 1;
            continue;
        }
        // The hairpin goes on for as long as its legs are short, so that a long one is not counted twice.
        let bend = Vec::from_iter(
            bend.take_while(|leg| is_near(leg) || legs[leg - 1].segment.length() <= radius_m),
        );
        let middle = &legs[bend[bend.len() / 2]];
        let last = bend[bend.len() - 1];
        let slope_pct = terrain.gradient_pct(middle.segment.0).length();
        if slope_pct > terrain.rules.safe_grade_pct() {
            let depth_m = |leg: &Leg| {
                terrain
                    .survey_lifted(leg.segment, leg.lifts_m)
                    .footing
                    .depth_m
            };
            hairpins.push(Hairpin {
                road: middle.feature.saturating_sub(1),
                at: middle.segment.0,
                slope_pct,
                corners: bend.iter().map(|&leg| legs[leg].ends[0]).collect(),
                max_depth_m: legs[first - 1..=last]
                    .iter()
                    .map(depth_m)
                    .fold(0.0, f64::max),
            });
        }
        first = last + 1;
    }
    hairpins
}
