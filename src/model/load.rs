//! The timber that is skidded to one point of a road, in one stage.

use std::sync::Arc;

use super::{Season, Skidder, Spread, Stand};
use crate::geometry::{Vector, Xy};

#[derive(Debug, Clone, Default)]
pub struct Load {
    pub stand: usize,
    pub centre: Xy,
    /// `None` for timber that counts as lying at its centre.
    pub spread: Option<Arc<Spread>>,
    pub volume_m3: f64,
    pub margin_per_m3: f64,
    /// The first stage in which it may be cut, from 0.
    pub stage: usize,
    pub required: bool,
    /// The only one in which it can be cut, if any.
    pub season: Option<Season>,
    pub skidder: Skidder,
}

impl Load {
    /// The whole of stand `number`.
    pub fn of_stand(number: usize, stand: &Stand, skidder: Skidder) -> Self {
        Self {
            stand: number,
            centre: Xy::zero(),
            spread: None,
            volume_m3: stand.volume_m3,
            margin_per_m3: stand.margin_per_m3(),
            stage: stand.stage,
            required: stand.required,
            season: stand.season,
            skidder,
        }
    }

    /// The mean distance to a loading point, which is what skidding pays for.
    #[inline]
    pub fn skid_m(&self, to: Xy) -> f64 {
        let offset = to - self.centre;
        self.spread
            .as_ref()
            .map_or_else(|| offset.length(), |spread| spread.mean_m(offset))
    }

    /// That of its farthest tree, which is what the limit applies to.
    pub fn farthest_m(&self, to: Xy) -> f64 {
        let offset = to - self.centre;
        self.spread
            .as_ref()
            .map_or_else(|| offset.length(), |spread| spread.farthest_m(offset))
    }

    /// How far its timber lies from its centre.
    pub fn radius_m(&self) -> f64 {
        self.spread.as_ref().map_or(0.0, |spread| spread.radius_m)
    }

    /// Returns the undiscounted cost of skidding all of it over that mean distance.
    #[inline]
    pub fn skid_cost(&self, skid_m: f64) -> f64 {
        self.skidder.cost(self.volume_m3, skid_m)
    }

    /// Whether all of its timber is within its skidder's reach of a loading point, obstacles aside.
    #[inline]
    pub fn is_in_reach_of(&self, to: Xy) -> bool {
        let reach_m = self.skidder.reach_m;
        let to_centre_m = self.centre.distance(to);
        to_centre_m <= reach_m
            && (to_centre_m + self.radius_m() <= reach_m || self.farthest_m(to) <= reach_m)
    }

    pub fn allows(&self, season: Season) -> bool {
        self.season.is_none_or(|only| only == season)
    }

    /// Revenue less the cost of harvest.
    #[inline]
    pub fn margin(&self) -> f64 {
        self.volume_m3 * self.margin_per_m3
    }
}
