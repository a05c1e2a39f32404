//! New road as a truck drives it, from one junction or end to the next.

use rustc_hash::FxHashMap;

use crate::geometry::{Segment, Xy};

/// A straight piece between two numbered nodes.
#[derive(Debug, Clone, Copy)]
pub struct Leg {
    pub segment: Segment,
    pub ends: [usize; 2],
    /// The height of the road above the ground at each.
    pub lifts_m: [f64; 2],
    /// The number of the line that it is part of, for the user.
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

pub struct Track {
    pub legs: Vec<Leg>,
    /// The distance from the start to each leg, and to the end.
    pub stations_m: Vec<f64>,
}

impl Track {
    /// Joins the legs wherever just two meet, unless that node `is_junction` for another reason.
    /// A track runs the way of the first of its legs that is given.
    pub fn join(legs: &[Leg], is_junction: impl Fn(usize) -> bool) -> Vec<Self> {
        let mut at_node: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (number, leg) in legs.iter().enumerate() {
            leg.ends
                .iter()
                .for_each(|&node| at_node.entry(node).or_default().push(number));
        }
        let mut is_taken = vec![false; legs.len()];
        let mut tracks = Vec::new();
        for (first, &leg) in legs.iter().enumerate() {
            if std::mem::replace(&mut is_taken[first], true) {
                continue;
            }
            let mut next = |last: &Leg| {
                let node = last.ends[1];
                let meeting =
                    Some(&at_node[&node]).filter(|all| all.len() == 2 && !is_junction(node))?;
                let number = *meeting.iter().find(|&&number| !is_taken[number])?;
                is_taken[number] = true;
                Some(if legs[number].ends[0] == node {
                    legs[number]
                } else {
                    legs[number].reversed()
                })
            };
            let ahead: Vec<_> = std::iter::successors(Some(leg), &mut next).collect();
            let behind: Vec<_> = std::iter::successors(Some(leg.reversed()), &mut next).collect();
            tracks.push(Self::new(
                behind[1..]
                    .iter()
                    .rev()
                    .map(|leg| leg.reversed())
                    .chain(ahead)
                    .collect(),
            ));
        }
        tracks
    }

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

    /// The place, and the lift there.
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

    /// The stations at the ends of a stretch around a middle, moved and shortened to fit the track.
    pub fn window(&self, middle_m: f64, length_m: f64) -> [f64; 2] {
        let length_m = length_m.min(self.length_m());
        let start_m = (middle_m - length_m / 2.0).clamp(0.0, self.length_m() - length_m);
        [start_m, start_m + length_m]
    }
}
