//! What stands in the way of skidding.

use super::obstacles::{CLEARANCE_M, Obstacles};
use crate::geometry::{Segment, Vector, Xy};

/// The places to which timber can be dragged in a straight line from one centre.
pub struct SkidView {
    centre: Xy,
    reach_m: f64,
    is_shut_in: bool,
    barriers: Vec<Segment>,
}

impl SkidView {
    /// A road this close to the centre is at the centre, whatever the skidding distance.
    pub const AT_CENTRE_M: f64 = 0.4;

    pub fn new(obstacles: &Obstacles, centre: Xy, reach_m: f64) -> Self {
        let (barriers, cover) = obstacles.barriers_around(centre, reach_m);
        Self {
            centre,
            reach_m,
            is_shut_in: cover.is_no_go || cover.bridge_per_m.is_some(),
            barriers,
        }
    }

    #[inline]
    pub fn reaches(&self, to: Xy) -> bool {
        let distance = self.centre.distance(to);
        let is_free = || {
            !self.is_shut_in
                && !self
                    .barriers
                    .iter()
                    .any(|barrier| Segment(self.centre, to).meets(*barrier, CLEARANCE_M))
        };
        distance <= Self::AT_CENTRE_M || (distance <= self.reach_m && is_free())
    }
}
