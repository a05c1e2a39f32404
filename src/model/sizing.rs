//! The rules by which stands are cut into parts.

use serde::{Deserialize, Serialize};

use super::{Rates, Resource, Skidding};

/// All that the parts of a stand depend on, besides the stand. A plan that starts from another keeps
/// its parts while they are still allowed.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Sizing {
    pub max_distance_m: f64,
    pub max_part_ha: f64,
    /// What a metre of road costs, in m³ skidded a metre. This and the next are `None` if infinite.
    pub road_in_skidding: Option<f64>,
    pub stage_cut_m3: Option<f64>,
    /// The factor on the side of every part, which depends on their number. It is `None` until they are
    /// counted, and in a plan that does not record it.
    #[serde(default)]
    pub scale: Option<f64>,
}

impl Sizing {
    pub fn new(skidding: &Skidding, rates: &Rates) -> Self {
        let finite = |value: f64| value.is_finite().then_some(value);
        Self {
            max_distance_m: skidding.max_distance_m,
            max_part_ha: skidding.max_part_ha,
            road_in_skidding: finite(rates.plain_metre().build / skidding.skidder().cost(1.0, 1.0)),
            stage_cut_m3: finite(rates.stage_limits.most_of(Resource::Timber)),
            scale: None,
        }
    }

    /// Whether its parts keep the limits of another.
    pub fn fits(&self, limits: &Self) -> bool {
        let cut_m3 = |own: &Self| own.stage_cut_m3.unwrap_or(f64::INFINITY);
        let is_skidded = |own: &Self| own.max_distance_m > 0.0;
        (0.0..=limits.max_distance_m).contains(&self.max_distance_m)
            && self
                .scale
                .is_none_or(|scale| (0.1..=100.0).contains(&scale))
            && is_skidded(self) == is_skidded(limits)
            && (f64::MIN_POSITIVE..=limits.max_part_ha).contains(&self.max_part_ha)
            && (f64::MIN_POSITIVE..=cut_m3(limits)).contains(&cut_m3(self))
    }
}
