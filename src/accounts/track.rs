//! New road as a truck drives it, from one junction or end to the next.

use rustc_hash::FxHashMap;

use super::network::Network;
use crate::geometry::{Segment, SegmentIndex, Xy};

/// A straight piece of road between two numbered nodes.
#[derive(Debug, Clone, Copy)]
pub struct Leg {
    pub segment: Segment,
    /// The numbers of the nodes at the leg's start and end.
    pub ends: [usize; 2],
    /// The height of the road above the ground at the leg's start and end.
    pub lifts_m: [f64; 2],
    /// The number by which the user knows the line that the leg is part of.
    pub feature: usize,
}

impl Leg {
    fn reversed(self) -> Self {
        Self {
            segment: Segment(self.segment.1, self.segment.0),
            ends: [self.ends[1], self.ends[0]],
            lifts_m: [self.lifts_m[1], self.lifts_m[0]],
            ..self
        }
    }
}

/// Legs that follow each other without a junction. A *station* is a distance along the track from its
/// start.
pub struct Track {
    pub legs: Vec<Leg>,
    /// The station of the start of each leg, and last that of the track's end.
    pub stations_m: Vec<f64>,
}

impl Track {
    /// Joins legs into tracks wherever just two meet, unless that node `is_junction` for another reason. A
    /// track runs the way of whichever of its legs comes first in `legs`.
    pub fn join(legs: &[Leg], is_junction: impl Fn(usize) -> bool) -> Vec<Self> {
        let mut at_node: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (number, leg) in legs.iter().enumerate() {
            for node in leg.ends {
                at_node.entry(node).or_default().push(number);
            }
        }
        let mut is_taken = vec![false; legs.len()];
        let mut tracks = Vec::new();
        for (first, &leg) in legs.iter().enumerate() {
            if is_taken[first] {
                continue;
            }
            is_taken[first] = true;
            // This takes the leg that goes on from the end of `last`, turned to run the same way.
            let mut take_next = |last: &Leg| {
                let node = last.ends[1];
                let meeting = &at_node[&node];
                if meeting.len() != 2 || is_junction(node) {
                    return None;
                }
                let number = *meeting.iter().find(|&&number| !is_taken[number])?;
                is_taken[number] = true;
                Some(if legs[number].ends[0] == node {
                    legs[number]
                } else {
                    legs[number].reversed()
                })
            };
            let ahead: Vec<_> = std::iter::successors(Some(leg), &mut take_next).collect();
            let behind: Vec<_> =
                std::iter::successors(Some(leg.reversed()), &mut take_next).collect();
            // Both walks begin with the first leg.
            let before = behind[1..].iter().rev().map(|leg| leg.reversed());
            tracks.push(Self::new(before.chain(ahead).collect()));
        }
        tracks
    }

    /// Makes a track of legs that follow each other already.
    pub fn new(legs: Vec<Leg>) -> Self {
        let mut stations_m = vec![0.0];
        for leg in &legs {
            stations_m.push(stations_m[stations_m.len() - 1] + leg.segment.length());
        }
        Self { legs, stations_m }
    }

    pub fn length_m(&self) -> f64 {
        self.stations_m[self.legs.len()]
    }

    /// Returns the place at a station, and the height of the road above the ground there.
    pub fn at(&self, station_m: f64) -> (Xy, f64) {
        let leg =
            self.stations_m[1..self.legs.len()].partition_point(|&start_m| start_m <= station_m);
        let Leg {
            segment,
            lifts_m: [from_m, to_m],
            ..
        } = self.legs[leg];
        let share = (station_m - self.stations_m[leg]) / segment.length();
        (segment.at(share), from_m + (to_m - from_m) * share)
    }

    /// Returns the stations at the ends of a stretch of `length_m` around `middle_m`. The stretch is moved
    /// and shortened to fit the track.
    pub fn window(&self, middle_m: f64, length_m: f64) -> [f64; 2] {
        let length_m = length_m.min(self.length_m());
        let start_m = (middle_m - length_m / 2.0).clamp(0.0, self.length_m() - length_m);
        [start_m, start_m + length_m]
    }
}

/// Finds the drawn line that a piece of a network comes from.
pub struct DrawnLines(SegmentIndex);

impl DrawnLines {
    pub fn new(tracks: &[Track]) -> Self {
        let legs = tracks.iter().flat_map(|track| &track.legs);
        Self(SegmentIndex::new(
            legs.map(|leg| (leg.segment, leg.feature)),
        ))
    }

    /// Returns the distance to the line that is nearest to the piece from a vertex, and the feature of that line.
    pub fn nearest(&self, network: &Network, start: usize) -> Option<(f64, usize)> {
        let middle = network.piece_from(start)?.0.at(0.5);
        let (segment, feature) = self.0.nearest(middle)?;
        Some((segment.distance(middle), feature))
    }
}
