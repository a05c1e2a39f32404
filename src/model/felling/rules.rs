//! What a project says of the felling rules.

use std::ops::Range;

use crate::geometry::Shape;
use crate::model::Stages;

/// Holds the rules that are the same for the whole lease. Each stand has its own [`OpeningLimits`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FellingRules {
    /// Cuts that are closer than this are one opening.
    pub gap_m: f64,
    /// A cut counts in its own year and the following ones, this many in all.
    pub green_up_years: i64,
    /// This is paid for the outline of all that is cut in a stage.
    pub edge_cost_per_km: f64,
}

/// Holds the most that an opening may measure. A limit that the project does not set is infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OpeningLimits {
    pub area_ha: f64,
    /// No wider circle may fit within the opening.
    pub width_m: f64,
}

/// A recent cut is ground that was cleared outside the plan. It holds no timber.
#[derive(Debug, Clone)]
pub struct RecentCut {
    pub shape: Shape,
    pub year: i64,
}

impl FellingRules {
    /// These are the defaults of the project's keys. They also measure the openings of a plan without rules.
    pub const USUAL: Self = Self {
        gap_m: 100.0,
        green_up_years: 5,
        edge_cost_per_km: 50_000.0,
    };

    /// Returns the number of stages in which the search lets a cut count, its own included.
    pub fn green_up_stages(&self, stages: &Stages) -> usize {
        // Rounding must not add a stage where the stages just cover the green-up.
        ((self.green_up_years as f64 / stages.years - 1e-9).ceil() as usize).max(1)
    }

    /// Returns the years in which a cut of that year counts.
    pub fn years_counted(&self, year: i64) -> Range<i64> {
        year..year + self.green_up_years
    }
}

impl OpeningLimits {
    pub const NONE: Self = Self {
        area_ha: f64::INFINITY,
        width_m: f64::INFINITY,
    };
    /// This is the default of the project's key. A plan without rules is warned of a larger opening.
    pub const USUAL_AREA_HA: f64 = 50.0;
}

impl Default for OpeningLimits {
    fn default() -> Self {
        Self::NONE
    }
}
