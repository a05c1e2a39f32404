//! The machines that bring timber to a road: what they can do, and what they cost.

/// A machine skids timber over the ground, or yards it on a cable. Each load has one.
///
/// A limit that the project does not set is infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Machine {
    /// This is its place among the project's machines, from 0.
    pub number: u8,
    /// A cable lifts timber over rivers and over steep ground, but not over no-go areas.
    pub is_cable: bool,
    /// The farthest tree of a load may be this far from its loading point. With 0 the road must come to the load.
    pub reach_m: f64,
    /// This limits the mean slope of a part and, without a cable, the mean slope under its trail.
    pub max_slope_pct: f64,
    /// This limits the rise from the centre of a part to its loading point, over the length of the trail.
    pub max_climb_pct: f64,
    /// The ground may rise this far above the straight line between the two ends of a cable.
    pub max_hump_m: f64,
    pub cost_per_m3_km: f64,
    /// This is paid for each m³, however near the road is.
    pub cost_per_m3: f64,
    /// This is paid for each loading point at which the machine works, in each stage.
    pub setup_cost: f64,
    /// Each of its loading points takes this much land.
    pub loading_point_ha: f64,
}

/// Names what keeps a machine from bringing a load to a place. A number is the value that is over the limit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TrailFault {
    /// The part itself is steeper than any machine can work, by its mean slope in percent.
    SteepPart(f64),
    /// The farthest tree is this many metres away.
    TooFar(f64),
    /// A river or a no-go area lies in the way.
    Barred,
    /// The place is on a bridge.
    OnBridge,
    /// The trail climbs by this many percent.
    Climb(f64),
    /// The ground under the trail has this mean slope, in percent.
    SteepTrail(f64),
    /// The ground rises this many metres above the cable's line.
    Hump(f64),
}

impl Default for Machine {
    /// Returns a machine that has no reach, no cost and no other limit.
    fn default() -> Self {
        Self {
            number: 0,
            is_cable: false,
            reach_m: 0.0,
            max_slope_pct: f64::INFINITY,
            max_climb_pct: f64::INFINITY,
            max_hump_m: f64::INFINITY,
            cost_per_m3_km: 0.0,
            cost_per_m3: 0.0,
            setup_cost: 0.0,
            loading_point_ha: 0.0,
        }
    }
}

impl Machine {
    /// Returns the undiscounted cost that depends on the distance over which a volume is skidded.
    #[inline]
    pub fn cost(&self, volume_m3: f64, skid_m: f64) -> f64 {
        self.cost_per_m3_km * volume_m3 * skid_m * 1e-3
    }

    /// Whether the relief can keep it from a part or from a loading point.
    pub fn minds_relief(&self) -> bool {
        self.is_cable || self.max_slope_pct.is_finite() || self.max_climb_pct.is_finite()
    }

    /// Returns the machine with its limits widened by what it changes to move a loading point by `shift_m`.
    pub fn allowing_for_shift(self, shift_m: f64, cell_m: f64) -> Self {
        // Slopes are judged only on trails longer than a cell, and the ground seldom rises by more than 100 %.
        let doubt_pct = 100.0 * shift_m / cell_m;
        Self {
            reach_m: self.reach_m + shift_m,
            max_slope_pct: self.max_slope_pct + doubt_pct,
            max_climb_pct: self.max_climb_pct + doubt_pct,
            max_hump_m: self.max_hump_m + shift_m,
            ..self
        }
    }

    /// Returns the limit that a fault breaks, if that is a number.
    pub fn limit_of(&self, fault: TrailFault) -> Option<f64> {
        match fault {
            TrailFault::SteepPart(_) | TrailFault::SteepTrail(_) => Some(self.max_slope_pct),
            TrailFault::TooFar(_) => Some(self.reach_m),
            TrailFault::Climb(_) => Some(self.max_climb_pct),
            TrailFault::Hump(_) => Some(self.max_hump_m),
            TrailFault::Barred | TrailFault::OnBridge => None,
        }
    }
}

impl TrailFault {
    /// Returns the value that is over the limit, if that is a number.
    pub fn measured(self) -> Option<f64> {
        match self {
            Self::SteepPart(value)
            | Self::TooFar(value)
            | Self::Climb(value)
            | Self::SteepTrail(value)
            | Self::Hump(value) => Some(value),
            Self::Barred | Self::OnBridge => None,
        }
    }
}
