//! What stands in the way of skidding.

use super::obstacles::{CLEARANCE_M, Obstacles};
use crate::geometry::{Bounds, Segment, Vector, Xy};
use crate::model::Load;

/// Tells to which places one load can be skidded. Such a place has all of the load within reach,
/// and a straight trail from the load's centre that crosses no river or no-go area.
pub struct SkidView<'a> {
    load: &'a Load,
    /// Whether the centre lies in water or in a no-go area, so that no trail leaves it.
    is_shut_in: bool,
    /// The lines and outlines of the rivers and no-go areas within reach.
    barriers: Vec<Segment>,
}

impl<'a> SkidView<'a> {
    /// A road this close to the centre is at the centre, whatever the skidding distance.
    pub const AT_CENTRE_M: f64 = 0.4;

    pub fn new(obstacles: &Obstacles, load: &'a Load) -> Self {
        let (barriers, cover) = obstacles.barriers_around(load.centre, load.skidder.reach_m);
        Self {
            load,
            is_shut_in: cover.is_no_go || cover.bridge_per_m.is_some(),
            barriers,
        }
    }

    /// Returns the square that holds every place that the load can be skidded to.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(
            self.load.centre,
            self.load.skidder.reach_m.max(Self::AT_CENTRE_M),
        )
    }

    /// Whether the load can be skidded to this place.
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
        centre.distance(to) <= Self::AT_CENTRE_M || (self.load.is_in_reach_of(to) && is_free())
    }
}
