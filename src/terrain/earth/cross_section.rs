//! The shape of a road across its centre line: a level bed, and a batter from each edge to the ground.
//!
//! An *offset* is a distance from the centre line, and is positive to the right. A *side* is 1 for the right
//! and −1 for the left. The *toe* of a batter is where it meets the ground, be that above the bed or below.

use std::ops::{Add, AddAssign, Mul};

use crate::geometry::{Raster, Xy, xy};
use crate::model::Batters;

/// The ground is sampled this often across the road, and is straight between the samples.
const STEP_M: f64 = 1.0;
/// A batter must meet the ground within this distance beyond where it would meet level ground. Without such a
/// limit, one that is nearly parallel to a hillside would run on to its end.
const REACH_M: f64 = 30.0;
/// The search for the place of a bed that must move halves a step so many times.
const HALVINGS: usize = 12;

/// A quantity for the cutting and one for the fill, such as their areas or their volumes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct CutAndFill {
    pub cut: f64,
    pub fill: f64,
}

impl Add for CutAndFill {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cut: self.cut + other.cut,
            fill: self.fill + other.fill,
        }
    }
}

impl AddAssign for CutAndFill {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for CutAndFill {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            cut: self.cut * factor,
            fill: self.fill * factor,
        }
    }
}

/// A point of a road's centre line, with the way that the road runs there.
#[derive(Debug, Clone, Copy)]
pub struct CentrePoint {
    pub at: Xy,
    /// The height of the bed.
    pub height_m: f64,
    /// A unit vector along the road.
    pub direction: Xy,
}

impl CentrePoint {
    /// Returns the place on the map that lies at an offset from the point.
    pub fn beside(&self, offset_m: f64) -> Xy {
        self.at + xy(self.direction.y, -self.direction.x) * offset_m
    }
}

/// The heights above the bed, at one offset, of the ground and of the finished road.
#[derive(Debug, Clone, Copy)]
pub struct Ordinate {
    pub offset_m: f64,
    pub ground_m: f64,
    pub road_m: f64,
}

impl Ordinate {
    /// Returns the depth of the cutting, which is negative in a fill.
    fn depth_m(&self) -> f64 {
        self.ground_m - self.road_m
    }

    fn toward(&self, other: &Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + (to - from) * share;
        Self {
            offset_m: between(self.offset_m, other.offset_m),
            ground_m: between(self.ground_m, other.ground_m),
            road_m: between(self.road_m, other.road_m),
        }
    }
}

/// A cross section of a road against the ground.
#[derive(Debug, Clone)]
pub struct CrossSection {
    /// These run from the left toe to the right one. Between two of them the ground and the road are both
    /// straight, and do not cross.
    pub ordinates: Vec<Ordinate>,
    /// The offsets of the left and the right edge of the bed.
    pub edges_m: [f64; 2],
    /// The depth of the cutting at the centre line, which is negative in a fill.
    pub depth_m: f64,
}

impl CrossSection {
    /// Lays a bed across the centre line. It returns `None` where the DEM has no height for the centre.
    ///
    /// Where the fill on one side cannot stand, the bed moves the other way just until it can. A batter that
    /// still does not meet the ground within reach is made just steep enough to meet it, as in rock.
    pub fn new(
        heights: &Raster,
        centre: CentrePoint,
        bed_width_m: f64,
        batters: Batters,
    ) -> Option<Self> {
        let mut ground = GroundAcross::new(heights, centre, batters)?;
        let half_m = bed_width_m / 2.0;
        let middle_m = ground.middle_of_bed_m(half_m);
        let edges_m = [middle_m - half_m, middle_m + half_m];
        let left_m = ground.toe(edges_m[0], -1.0).offset_m;
        let right_m = ground.toe(edges_m[1], 1.0).offset_m;
        let corners = [
            xy(left_m, ground.height_m(left_m)),
            xy(edges_m[0], 0.0),
            xy(edges_m[1], 0.0),
            xy(right_m, ground.height_m(right_m)),
        ];
        Some(Self {
            ordinates: ground.ordinates_of(corners),
            edges_m,
            depth_m: ground.height_m(0.0),
        })
    }

    pub fn areas_m2(&self) -> CutAndFill {
        self.sum_strips(|left, right| (left.depth_m() + right.depth_m()) / 2.0)
    }

    /// Returns each area times the offset of its centroid.
    pub fn moments_m3(&self) -> CutAndFill {
        self.sum_strips(|left, right| {
            let of_left = left.depth_m() * (2.0 * left.offset_m + right.offset_m);
            let of_right = right.depth_m() * (left.offset_m + 2.0 * right.offset_m);
            (of_left + of_right) / 6.0
        })
    }

    /// Integrates a quantity that is proportional to the depth, given its mean between two ordinates.
    fn sum_strips(&self, mean: impl Fn(&Ordinate, &Ordinate) -> f64) -> CutAndFill {
        let mut sums = CutAndFill::default();
        for (left, right) in self.ordinates.iter().zip(&self.ordinates[1..]) {
            let amount = mean(left, right) * (right.offset_m - left.offset_m);
            if left.depth_m() + right.depth_m() > 0.0 {
                sums.cut += amount;
            } else {
                sums.fill -= amount;
            }
        }
        sums
    }
}

struct Toe {
    offset_m: f64,
    /// Whether the batter had to be steeper than the project's to meet the ground.
    is_steepened: bool,
}

/// The ground along a cross section, as heights above the bed. It is sampled only as far as it is asked for.
struct GroundAcross<'a> {
    heights: &'a Raster,
    centre: CentrePoint,
    batters: Batters,
    /// The samples from the centre line outward, to the left and to the right.
    samples_m: [Vec<f64>; 2],
}

impl<'a> GroundAcross<'a> {
    fn new(heights: &'a Raster, centre: CentrePoint, batters: Batters) -> Option<Self> {
        let depth_m = heights.bilinear(centre.at) - centre.height_m;
        depth_m.is_finite().then(|| Self {
            heights,
            centre,
            batters,
            samples_m: [vec![depth_m], vec![depth_m]],
        })
    }

    /// Returns the height at an offset. Over a void of the DEM the ground keeps its last known height, as it
    /// does beyond the edge.
    fn height_m(&mut self, offset_m: f64) -> f64 {
        let steps = offset_m.abs() / STEP_M;
        let inner = steps as usize;
        let samples_m = &mut self.samples_m[usize::from(offset_m > 0.0)];
        for step in samples_m.len()..inner + 2 {
            let at = self
                .centre
                .beside((step as f64 * STEP_M).copysign(offset_m));
            let height_m = self.heights.bilinear(at) - self.centre.height_m;
            samples_m.push(if height_m.is_finite() {
                height_m
            } else {
                samples_m[step - 1]
            });
        }
        samples_m[inner] + (samples_m[inner + 1] - samples_m[inner]) * (steps - inner as f64)
    }

    /// Returns how far a batter of that slope may run from the edge of the bed.
    fn reach_m(&self, batter: f64) -> f64 {
        REACH_M + self.samples_m[0][0].abs() / batter
    }

    /// Follows the batter outward from an edge of the bed, to where it first meets the ground.
    fn toe(&mut self, edge_m: f64, side: f64) -> Toe {
        let at_edge_m = self.height_m(edge_m);
        let batter = if at_edge_m > 0.0 {
            self.batters.cut
        } else {
            self.batters.fill
        };
        let (mut last_run_m, mut last_gap_m) = (0.0, at_edge_m.abs());
        let (mut gentlest, mut gentlest_m) = (f64::INFINITY, edge_m);
        for offset_m in offsets_after(edge_m, edge_m + side * self.reach_m(batter)) {
            let run_m = (offset_m - edge_m).abs();
            let rise_m = self.height_m(offset_m) * if at_edge_m > 0.0 { 1.0 } else { -1.0 };
            let gap_m = rise_m - batter * run_m;
            if gap_m <= 0.0 {
                let share = if last_gap_m > 0.0 {
                    last_gap_m / (last_gap_m - gap_m)
                } else {
                    0.0
                };
                return Toe {
                    offset_m: edge_m + side * (last_run_m + (run_m - last_run_m) * share),
                    is_steepened: false,
                };
            }
            if rise_m / run_m < gentlest {
                (gentlest, gentlest_m) = (rise_m / run_m, offset_m);
            }
            (last_run_m, last_gap_m) = (run_m, gap_m);
        }
        Toe {
            offset_m: gentlest_m,
            is_steepened: true,
        }
    }

    /// Whether an edge of the bed lies in the ground, or on a fill that meets the ground within reach.
    fn holds_edge(&mut self, edge_m: f64, side: f64) -> bool {
        self.height_m(edge_m) >= 0.0 || !self.toe(edge_m, side).is_steepened
    }

    /// Returns the offset of the middle of the bed. That is 0 where both edges hold, and where moving cannot
    /// help, as on a sharp ridge.
    fn middle_of_bed_m(&mut self, half_m: f64) -> f64 {
        let side = match [-1.0, 1.0].map(|side| self.holds_edge(side * half_m, side)) {
            [false, true] => -1.0,
            [true, false] => 1.0,
            _ => return 0.0,
        };
        let most_steps = ((half_m + self.reach_m(self.batters.fill)) / STEP_M) as usize;
        let mut holds_after = |shift_m: f64| self.holds_edge(side * (half_m - shift_m), side);
        let mut shifts_m = (1..=most_steps).map(|steps| steps as f64 * STEP_M);
        let Some(mut enough_m) = shifts_m.find(|&shift_m| holds_after(shift_m)) else {
            return 0.0;
        };
        let mut too_little_m = enough_m - STEP_M;
        for _ in 0..HALVINGS {
            let shift_m = (too_little_m + enough_m) / 2.0;
            if holds_after(shift_m) {
                enough_m = shift_m;
            } else {
                too_little_m = shift_m;
            }
        }
        -side * enough_m
    }

    /// Lists the ordinates of an outline whose corners are offsets and heights, from left to right. There is
    /// one at each corner, at each sample, and wherever the outline crosses the ground.
    fn ordinates_of(&mut self, corners: [Xy; 4]) -> Vec<Ordinate> {
        let mut last = Ordinate {
            offset_m: corners[0].x,
            ground_m: corners[0].y,
            road_m: corners[0].y,
        };
        let mut ordinates = vec![last];
        for (from, to) in corners.iter().zip(&corners[1..]) {
            for offset_m in offsets_after(from.x, to.x) {
                let next = Ordinate {
                    offset_m,
                    ground_m: self.height_m(offset_m),
                    road_m: from.y + (to.y - from.y) * (offset_m - from.x) / (to.x - from.x),
                };
                if last.depth_m() * next.depth_m() < 0.0 {
                    let share = last.depth_m() / (last.depth_m() - next.depth_m());
                    ordinates.push(last.toward(&next, share));
                }
                ordinates.push(next);
                last = next;
            }
        }
        ordinates
    }
}

/// Yields the offsets of the samples that lie between two offsets, in order, and then `to_m` itself. It yields
/// nothing if the two are equal.
fn offsets_after(from_m: f64, to_m: f64) -> impl Iterator<Item = f64> {
    let step_m = STEP_M.copysign(to_m - from_m);
    let steps = (from_m / step_m).floor() as i64 + 1..(to_m / step_m).ceil() as i64;
    let between = steps.map(move |step| step as f64 * step_m);
    between.chain((to_m != from_m).then_some(to_m))
}
