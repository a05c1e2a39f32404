//! In which seasons a load may be hauled, and what it is worth at the roadside.

use super::Rates;
use crate::model::{Load, Resource, Season};

impl Rates {
    /// Whether there is anything to choose about the load's season. Without winter roads, winter gains nothing.
    pub fn is_flexible(&self, load: &Load) -> bool {
        load.season.is_none() && self.has_winter_roads()
    }

    /// Lists the seasons in which a load may be hauled. A load that allows both goes in summer, unless it
    /// [is flexible](Self::is_flexible).
    pub fn seasons_of(&self, load: &Load) -> impl Iterator<Item = Season> {
        let is_possible = move |&season: &Season| {
            self.is_flexible(load) || season == load.season.unwrap_or_default()
        };
        Season::ALL.into_iter().filter(is_possible)
    }

    /// Returns how much of a resource a load counts for, in whichever of its seasons that is least.
    pub fn least_amount(&self, resource: Resource, load: &Load) -> f64 {
        self.seasons_of(load)
            .map(|season| resource.amount_of(load, season))
            .fold(f64::INFINITY, f64::min)
    }

    /// Returns the discounted cost of each metre that the load is skidded in a stage.
    pub fn skid_cost_per_m(&self, load: &Load, stage: usize) -> f64 {
        load.skid_cost(1.0) * self.discounts[stage]
    }

    /// Returns what hauling a volume in that season adds to the cost of its harvest, undiscounted.
    #[inline]
    pub fn storage_cost(&self, volume_m3: f64, season: Season) -> f64 {
        match season {
            Season::Summer => 0.0,
            Season::Winter => volume_m3 * self.seasons.winter_cost_per_m3,
        }
    }

    /// Returns what the load leaves to pay for roads and haul, undiscounted, if it is skidded over that mean
    /// distance and hauled in that season.
    #[inline]
    pub fn roadside_margin(&self, load: &Load, skid_m: f64, season: Season) -> f64 {
        load.margin() - load.skid_cost(skid_m) - self.storage_cost(load.volume_m3, season)
    }
}
