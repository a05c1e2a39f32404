//! What stands in the way of skidding.

use super::obstacles::{CLEARANCE_M, Obstacles};
use crate::geometry::{Segment, Vector, Xy};
use crate::model::Load;

/// The places that have all of a load in reach, and a free straight trail from its centre.
pub struct SkidView<'a> {
    load: &'a Load,
    reach_m: f64,
    is_shut_in: bool,
    barriers: Vec<Segment>,
}

impl<'a> SkidView<'a> {
    /// A road this close to the centre is at the centre, whatever the skidding distance.
    pub const AT_CENTRE_M: f64 = 0.4;

    pub fn new(obstacles: &Obstacles, load: &'a Load, reach_m: f64) -> Self {
        let (barriers, cover) = obstacles.barriers_around(load.centre, reach_m);
        Self {
            load,
            reach_m,
            is_shut_in: cover.is_no_go || cover.bridge_per_m.is_some(),
            barriers,
        }
    }

    #[inline]
    pub fn reaches(&self, to: Xy) -> bool {
        let centre = self.load.centre;
        let is_free = || {
            !self.is_shut_in
                && !self
                    .barriers
                    .iter()
                    .any(|barrier| Segment(centre, to).meets(*barrier, CLEARANCE_M))
        };
        centre.distance(to) <= Self::AT_CENTRE_M
            || (self.load.is_within(self.reach_m, to) && is_free())
    }
}
