//! Tells whether new roads that pass each other have room for their beds, and for the slope between them.
//!
//! That slope is the upper road's fill and then the lower road's cutting, each over half of their difference in
//! height. Roads that meet, or that are one road, are close for a short way
//! and are built as one there.

use super::survey::Terrain;
use crate::geometry::{Bounds, Segment, Vector, Xy};
use crate::model::Batters;

/// Roads that are farther apart than this have room, since the natural slope between them stands by itself.
const FARTHEST_M: f64 = 30.0;

/// A bed is a straight piece of new road, with its heights. It runs toward the landing.
#[derive(Debug, Clone, Copy)]
pub struct Bed {
    pub segment: Segment,
    pub heights_m: [f64; 2],
    pub width_m: f64,
}

/// Names a place of a network by a vertex, and by the distance along the road that leads on from it.
#[derive(Debug, Clone, Copy)]
pub struct Station {
    pub vertex: usize,
    pub offset_m: f64,
}

/// A squeeze is a place where two roads lack room.
#[derive(Debug, Clone, Copy)]
pub struct Squeeze {
    /// This is the place of the bed among those of the line that was checked.
    pub bed: usize,
    pub at: Xy,
    /// The centre lines are this far apart, and would need to be that far.
    pub gap_m: f64,
    pub needed_m: f64,
}

/// The roads that a line is held against.
pub trait RoadsNearby {
    /// Calls `visit` with each bed that may reach into the bounds, and with the station of its start.
    fn visit_beds(&self, bounds: Bounds, visit: &mut dyn FnMut(Bed, Station));

    /// Returns the next vertex toward the landing, and the length of the road to it.
    fn onward(&self, vertex: usize) -> Option<(usize, f64)>;
}

/// Holds the rule for the room between two roads.
#[derive(Debug, Clone, Copy)]
pub struct Room {
    /// The slope between the roads takes this much width for each metre of height.
    run_per_rise: f64,
    /// Places that are joined by no more road than this are built as one.
    joined_m: f64,
    /// This much is wanted on top.
    spare_m: f64,
}

impl Room {
    /// Returns the rule by which a finished plan is judged.
    pub fn exact(batters: Batters) -> Self {
        Self {
            run_per_rise: (1.0 / batters.cut + 1.0 / batters.fill) / 2.0,
            joined_m: 60.0,
            spare_m: 0.0,
        }
    }

    /// Returns a stricter rule for the search, since the grade line will move the heights a little.
    pub fn with_margin(batters: Batters) -> Self {
        Self {
            joined_m: 55.0,
            spare_m: 1.5,
            ..Self::exact(batters)
        }
    }

    /// Returns the first place at which a line of beds lacks room beside the roads, or beside itself. `ends` holds
    /// the vertex of the roads at which it starts and ends, where it has one.
    pub fn squeeze_of(
        &self,
        line: &[Bed],
        ends: [Option<usize>; 2],
        roads: &impl RoadsNearby,
    ) -> Option<Squeeze> {
        let mut starts_m = vec![0.0];
        for bed in line {
            starts_m.push(starts_m[starts_m.len() - 1] + bed.segment.length());
        }
        let length_m = starts_m[line.len()];
        for (place, bed) in line.iter().enumerate() {
            let bounds = bed.segment.bounds().grown(FARTHEST_M);
            let mut found = None;
            for (earlier, earlier_start_m) in line[..place].iter().zip(&starts_m) {
                let are_joined = |offset_m: f64, other_offset_m: f64| {
                    starts_m[place] + offset_m - (earlier_start_m + other_offset_m) <= self.joined_m
                };
                if found.is_none() && earlier.segment.bounds().overlaps(bounds) {
                    found = self.squeeze_between(bed, earlier, are_joined);
                }
            }
            roads.visit_beds(bounds, &mut |other, other_start| {
                let are_joined = |offset_m: f64, other_offset_m: f64| {
                    let along_m = starts_m[place] + offset_m;
                    let there = Station {
                        offset_m: other_start.offset_m + other_offset_m,
                        ..other_start
                    };
                    let mut ways = ends.into_iter().zip([along_m, length_m - along_m]);
                    ways.any(|(end, to_end_m)| {
                        end.is_some_and(|end| {
                            is_within(roads, end, there, self.joined_m - to_end_m)
                        })
                    })
                };
                if found.is_none() && other.segment.bounds().overlaps(bounds) {
                    found = self.squeeze_between(bed, &other, are_joined);
                }
            });
            if let Some(squeeze) = found {
                return Some(Squeeze {
                    bed: place,
                    ..squeeze
                });
            }
        }
        None
    }

    /// Holds each end of two beds against the nearest place of the other, since straight beds are closest there.
    /// `are_joined` is given the distances of the two places from the starts of their beds.
    fn squeeze_between(
        &self,
        bed: &Bed,
        other: &Bed,
        are_joined: impl Fn(f64, f64) -> bool,
    ) -> Option<Squeeze> {
        let (segment, other_segment) = (bed.segment, other.segment);
        let share_pairs = [
            (0.0, other_segment.share_nearest(segment.0)),
            (1.0, other_segment.share_nearest(segment.1)),
            (segment.share_nearest(other_segment.0), 0.0),
            (segment.share_nearest(other_segment.1), 1.0),
        ];
        share_pairs.into_iter().find_map(|(share, other_share)| {
            let at = segment.at(share);
            let gap_m = at.distance(other_segment.at(other_share));
            let rise_m = (bed.height_m(share) - other.height_m(other_share)).abs();
            let needed_m =
                (bed.width_m + other.width_m) / 2.0 + rise_m * self.run_per_rise + self.spare_m;
            let lacks_room = gap_m < needed_m
                && gap_m < FARTHEST_M
                && !are_joined(
                    share * segment.length(),
                    other_share * other_segment.length(),
                );
            lacks_room.then_some(Squeeze {
                bed: 0,
                at,
                gap_m,
                needed_m,
            })
        })
    }
}

impl Terrain {
    /// Returns the bed of a piece whose ends are `lifts_m` above the ground, or `None` where that is unknown.
    pub fn bed(&self, segment: Segment, lifts_m: [f64; 2], width_m: f64) -> Option<Bed> {
        Some(Bed {
            segment,
            heights_m: [
                self.height(segment.0)? + lifts_m[0],
                self.height(segment.1)? + lifts_m[1],
            ],
            width_m,
        })
    }
}

impl Bed {
    fn height_m(&self, share: f64) -> f64 {
        let [from_m, to_m] = self.heights_m;
        from_m + (to_m - from_m) * share
    }
}

/// Whether no more than `most_m` of road lies between a vertex and a station.
fn is_within(roads: &impl RoadsNearby, vertex: usize, station: Station, most_m: f64) -> bool {
    // This lists the vertices toward the landing with their distances. The vertex behind a station has a negative one.
    let way_out = |vertex: usize, distance_m: f64| {
        let next = |&(vertex, distance_m): &(usize, f64)| {
            let (next, length_m) = roads.onward(vertex)?;
            Some((next, distance_m + length_m))
        };
        std::iter::successors(Some((vertex, distance_m)), next)
            .take_while(|&(_, distance_m)| distance_m <= most_m)
    };
    way_out(vertex, 0.0).any(|(meeting, first_m)| {
        way_out(station.vertex, -station.offset_m)
            .any(|(other, second_m)| other == meeting && first_m + second_m.abs() <= most_m)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;

    const EVEN: Batters = Batters {
        cut: 1.0,
        fill: 1.0,
    };

    /// A level road of 6 m runs east along y = 0 at a height of 0, with a vertex every 50 m from x = 0 to 500.
    struct Straight;

    impl RoadsNearby for Straight {
        fn visit_beds(&self, _: Bounds, visit: &mut dyn FnMut(Bed, Station)) {
            for vertex in 0..10 {
                let x = 50.0 * vertex as f64;
                visit(
                    bed(xy(x, 0.0), xy(x + 50.0, 0.0), 0.0),
                    Station {
                        vertex,
                        offset_m: 0.0,
                    },
                );
            }
        }

        fn onward(&self, vertex: usize) -> Option<(usize, f64)> {
            (vertex < 10).then_some((vertex + 1, 50.0))
        }
    }

    fn bed(from: Xy, to: Xy, height_m: f64) -> Bed {
        Bed {
            segment: Segment(from, to),
            heights_m: [height_m; 2],
            width_m: 6.0,
        }
    }

    #[test]
    fn roads_need_half_of_each_bed_and_the_run_of_the_slope_between_them() {
        let needed_m = |gap_m: f64, height_m: f64, fill: f64| {
            let line = [bed(xy(110.0, gap_m), xy(140.0, gap_m), height_m)];
            let squeeze =
                Room::exact(Batters { cut: 1.0, fill }).squeeze_of(&line, [None; 2], &Straight);
            squeeze.map(|squeeze| squeeze.needed_m)
        };
        assert_eq!(needed_m(13.9, 8.0, 1.0), Some(14.0));
        assert_eq!(needed_m(14.1, -8.0, 1.0), None);
        assert_eq!(needed_m(14.1, -8.0, 0.5), Some(18.0));
        assert_eq!(needed_m(5.0, 0.0, 1.0), Some(6.0));
    }

    #[test]
    fn roads_that_meet_are_close_for_a_short_way_only() {
        // The branch ends at vertex 4. It runs 5 m from the road for its first 15 m or for its first 80 m.
        let branch = |start_x: f64| {
            [
                bed(xy(start_x, 5.0), xy(190.0, 5.0), 0.0),
                bed(xy(190.0, 5.0), xy(200.0, 0.0), 0.0),
            ]
        };
        let squeeze_x = |start_x: f64, end: Option<usize>| {
            let squeeze = Room::exact(EVEN).squeeze_of(&branch(start_x), [None, end], &Straight);
            squeeze.map(|squeeze| squeeze.at.x)
        };
        assert_eq!(squeeze_x(175.0, Some(4)), None);
        assert_eq!(squeeze_x(175.0, None), Some(175.0));
        assert_eq!(squeeze_x(110.0, Some(4)), Some(110.0));
    }

    #[test]
    fn a_road_that_turns_back_needs_room_beside_itself() {
        let corners = [
            xy(0.0, 100.0),
            xy(100.0, 100.0),
            xy(100.0, 110.0),
            xy(0.0, 110.0),
        ];
        let switchback = |rise_m: f64| {
            let heights_m = [0.0, 0.0, rise_m];
            let line = Vec::from_iter(
                corners
                    .windows(2)
                    .zip(heights_m)
                    .map(|(ends, height_m)| bed(ends[0], ends[1], height_m)),
            );
            Room::exact(EVEN)
                .squeeze_of(&line, [None; 2], &Straight)
                .map(|squeeze| squeeze.bed)
        };
        assert_eq!([3.0, 5.0].map(switchback), [None, Some(2)]);
    }
}
