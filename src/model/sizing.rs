//! The rules by which stands are cut into parts.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Rates, Resource, Skidding};

/// A stored plan whose scale is outside this range is taken to be damaged.
const PLAUSIBLE_SCALES: RangeInclusive<f64> = 0.1..=100.0;

/// Holds all that the parts of a stand depend on, besides the stand. A plan records it, so that a later run
/// can find the same parts again while they are still allowed.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Sizing {
    /// No timber is skidded farther than this. With 0, nothing is skidded.
    pub max_distance_m: f64,
    pub max_part_ha: f64,
    /// Building a metre of road costs as much as skidding this many m³ over a metre. It is `None` if skidding
    /// is free.
    pub road_in_skidding: Option<f64>,
    /// A stage may cut this much, so no part may hold more. It is `None` without an allowable cut.
    pub stage_cut_m3: Option<f64>,
    /// The side of every part is multiplied by this factor, which depends on the number of parts. It is
    /// `None` until they are counted, and in a plan that does not record it.
    #[serde(default)]
    pub scale: Option<f64>,
}

impl Sizing {
    /// Returns the rules that a project sets, as yet without a scale.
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

    /// Whether parts that were cut by these rules also keep `limits`. These rules come from a file, so values
    /// that make no sense are refused too.
    pub fn fits(&self, limits: &Self) -> bool {
        let cut_m3 = |sizing: &Self| sizing.stage_cut_m3.unwrap_or(f64::INFINITY);
        let is_skidded = |sizing: &Self| sizing.max_distance_m > 0.0;
        (0.0..=limits.max_distance_m).contains(&self.max_distance_m)
            && self
                .scale
                .is_none_or(|scale| PLAUSIBLE_SCALES.contains(&scale))
            && is_skidded(self) == is_skidded(limits)
            && (f64::MIN_POSITIVE..=limits.max_part_ha).contains(&self.max_part_ha)
            && (f64::MIN_POSITIVE..=cut_m3(limits)).contains(&cut_m3(self))
    }
}
