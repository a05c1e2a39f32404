//! Classes of road.

use super::{GradeLimits, Season};

#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    pub name: String,
    pub surface: String,
    /// A winter class carries winter timber only.
    pub season: Season,
    pub build_per_km: f64,
    pub restore_per_km: f64,
    /// For each year of use.
    pub upkeep_per_km: f64,
    pub haul_per_m3_km: f64,
    /// Infinite where the class has no limit.
    pub max_m3_per_year: f64,
    /// Of new roads.
    pub limits: GradeLimits,
    pub clearing_width_m: f64,
    /// Whether the project left the width out.
    pub has_default_width: bool,
}

impl Class {
    /// Whether the class can carry timber in that season. A winter road thaws.
    #[inline]
    pub fn is_open_in(&self, season: Season) -> bool {
        self.season == Season::Summer || season == Season::Winter
    }
}

/// The last all-season class, which has no limit and is the default for existing roads.
pub fn highest_class(classes: &[Class]) -> usize {
    classes
        .iter()
        .rposition(|class| class.season == Season::Summer)
        .unwrap_or(0)
}
