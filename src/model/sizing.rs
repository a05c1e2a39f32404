//! The rules by which stands are cut into parts.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Machine, Rates, Resource, Skidding};

/// A stored plan whose scale is outside this range is taken to be damaged.
const PLAUSIBLE_SCALES: RangeInclusive<f64> = 0.1..=100.0;

/// Holds all that the parts of a stand depend on, besides the stand and its slopes. A plan records it, so that
/// a later run can find the same parts again while they are still allowed.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Sizing {
    #[serde(flatten)]
    first_machine: MachineSizing,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    other_machines: Vec<MachineSizing>,
    pub max_part_ha: f64,
    /// A stage may cut this much, so no part may hold more. It is `None` without an allowable cut.
    pub stage_cut_m3: Option<f64>,
    /// The side of every part is multiplied by this factor, which depends on the number of parts. It is
    /// `None` until they are counted, and in a plan that does not record it.
    #[serde(default)]
    pub scale: Option<f64>,
}

/// Holds what the parts of one machine depend on.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct MachineSizing {
    /// No timber is skidded farther than this. With 0, nothing is skidded.
    pub max_distance_m: f64,
    /// Building a metre of road costs as much as skidding this many m³ over a metre. It is `None` if skidding
    /// is free.
    pub road_in_skidding: Option<f64>,
    /// Stands are divided where their slope passes this limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max_slope_pct: Option<f64>,
}

impl Sizing {
    /// Returns the rules that a project sets, as yet without a scale.
    pub fn new(skidding: &Skidding, rates: &Rates) -> Self {
        let finite = |value: f64| value.is_finite().then_some(value);
        let of_machine = |machine: &Machine| MachineSizing {
            max_distance_m: machine.reach_m,
            road_in_skidding: finite(rates.plain_metre().build / machine.cost(1.0, 1.0)),
            max_slope_pct: finite(machine.max_slope_pct),
        };
        Self {
            first_machine: of_machine(&skidding.machines[0]),
            other_machines: skidding.machines[1..].iter().map(of_machine).collect(),
            max_part_ha: skidding.max_part_ha,
            stage_cut_m3: finite(rates.stage_limits.most_of(Resource::Timber)),
            scale: None,
        }
    }

    /// Lists the rules of each machine, in the project's order.
    pub fn machines(&self) -> impl Iterator<Item = MachineSizing> {
        std::iter::once(self.first_machine).chain(self.other_machines.iter().copied())
    }

    /// Whether both rules have as many machines, and divide the stands at the same slopes.
    pub fn has_slope_classes_of(&self, other: &Self) -> bool {
        let slope_limit = |machine: MachineSizing| machine.max_slope_pct;
        self.machines()
            .map(slope_limit)
            .eq(other.machines().map(slope_limit))
    }

    /// Whether parts that were cut by these rules also keep `limits`. These rules come from a file, so values
    /// that make no sense are refused too.
    pub fn fits(&self, limits: &Self) -> bool {
        let cut_m3 = |sizing: &Self| sizing.stage_cut_m3.unwrap_or(f64::INFINITY);
        let keeps_reach = |(used, limit): (MachineSizing, MachineSizing)| {
            (0.0..=limit.max_distance_m).contains(&used.max_distance_m)
                && (used.max_distance_m > 0.0) == (limit.max_distance_m > 0.0)
        };
        self.has_slope_classes_of(limits)
            && self.machines().zip(limits.machines()).all(keeps_reach)
            && self
                .scale
                .is_none_or(|scale| PLAUSIBLE_SCALES.contains(&scale))
            && (f64::MIN_POSITIVE..=limits.max_part_ha).contains(&self.max_part_ha)
            && (f64::MIN_POSITIVE..=cut_m3(limits)).contains(&cut_m3(self))
    }
}
