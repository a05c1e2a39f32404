//! The timber that is skidded to one point of a road, in one stage.

use std::sync::Arc;

use super::{Machine, Season, Skidding, Spread};
use crate::geometry::{Vector, Xy};

/// A load is the timber of one part of a stand. It is cut whole or left standing.
#[derive(Debug, Clone, Default)]
pub struct Load {
    /// This is the number of its stand in the lease.
    pub stand: usize,
    pub centre: Xy,
    /// The spread is `None` for timber that counts as lying at its centre.
    pub spread: Option<Arc<Spread>>,
    pub volume_m3: f64,
    /// The margin is the price less the cost of harvest.
    pub margin_per_m3: f64,
    /// The load may be cut in this stage at the earliest. Stages count from 0.
    pub earliest_stage: usize,
    /// With this the load may wait for a later stage for any reason. Without it, it waits only for room, or
    /// where it would lose money.
    pub waits_freely: bool,
    /// This is the number of its stand's section.
    pub section: Option<u16>,
    /// A required load must be cut, even at a loss.
    pub required: bool,
    /// The load can be cut only in this season. With `None` it can be cut in either.
    pub season: Option<Season>,
    pub machine: Machine,
    /// This is the mean slope of its part. It is measured only where it decides the machine.
    pub slope_pct: f64,
    /// No machine can work such a load. It has the one that comes nearest.
    pub is_too_steep: bool,
}

impl Load {
    /// Returns the load with that mean slope, and with the machine that the slope calls for.
    pub fn on_slope(self, slope_pct: f64, skidding: &Skidding) -> Self {
        Self {
            machine: *skidding.nearest_machine_for(slope_pct),
            slope_pct,
            is_too_steep: skidding.machine_for(slope_pct).is_none(),
            ..self
        }
    }

    /// Returns the mean distance from its timber to a loading point, which is what skidding pays for.
    #[inline]
    pub fn skid_m(&self, to: Xy) -> f64 {
        let offset = to - self.centre;
        self.spread
            .as_ref()
            .map_or_else(|| offset.length(), |spread| spread.mean_m(offset))
    }

    /// Returns the distance from its farthest tree to a loading point, which is what the machine's reach
    /// limits.
    pub fn farthest_m(&self, to: Xy) -> f64 {
        let offset = to - self.centre;
        self.spread
            .as_ref()
            .map_or_else(|| offset.length(), |spread| spread.farthest_m(offset))
    }

    /// Returns the distance from its centre to its farthest tree.
    pub fn radius_m(&self) -> f64 {
        self.spread.as_ref().map_or(0.0, |spread| spread.radius_m)
    }

    /// Returns the undiscounted cost of that mean skidding distance. The machine's cost for each m³ is part of
    /// [`Self::margin`], and its set-up is paid by the loading point.
    #[inline]
    pub fn skid_cost(&self, skid_m: f64) -> f64 {
        self.machine.cost(self.volume_m3, skid_m)
    }

    /// Whether all of its timber is within its machine's reach of a loading point, obstacles aside.
    #[inline]
    pub fn is_in_reach_of(&self, to: Xy) -> bool {
        let reach_m = self.machine.reach_m;
        let to_centre_m = self.centre.distance(to);
        // The first two tests are quick, and mostly spare the walk round the corners of the part.
        to_centre_m <= reach_m
            && (to_centre_m + self.radius_m() <= reach_m || self.farthest_m(to) <= reach_m)
    }

    /// Binds the load to a stage, or to its earliest if that is later. It then waits only where it must.
    pub fn hold_to(&mut self, stage: usize) {
        self.earliest_stage = self.earliest_stage.max(stage);
        self.waits_freely = false;
    }

    /// Whether its stand can be cut in that season.
    pub fn allows(&self, season: Season) -> bool {
        self.season.is_none_or(|only| only == season)
    }

    /// Returns its revenue less the cost of its harvest and its machine's cost for each m³, undiscounted.
    #[inline]
    pub fn margin(&self) -> f64 {
        self.volume_m3 * (self.margin_per_m3 - self.machine.cost_per_m3)
    }
}
