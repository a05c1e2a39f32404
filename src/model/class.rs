//! Classes of road.

use super::{GradeLimits, Season};

/// A class is a standard of road, such as a spur or a main road, with its rates and its limits. The rates for
/// building, restoration and upkeep are per kilometre of effort, which [`super::Piece`] explains.
#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    pub name: String,
    pub surface: String,
    /// The season is `Summer` for an all-season class. A winter class carries winter timber only.
    pub season: Season,
    pub build_per_km: f64,
    pub restore_per_km: f64,
    /// Upkeep is paid for each year of use.
    pub upkeep_per_km: f64,
    pub haul_per_m3_km: f64,
    /// The capacity is infinite where the class has no limit.
    pub max_m3_per_year: f64,
    /// The limits apply to new roads only.
    pub limits: GradeLimits,
    /// The forest is felled over this width to make way for the road.
    pub clearing_width_m: f64,
    /// This is true if the project left the clearing width out.
    pub has_default_width: bool,
    /// This is the width of the level bed. A winter class has none, since no earth is moved for it.
    pub bed_width_m: Option<f64>,
}

impl Class {
    /// Whether the class can carry timber in that season. A winter road thaws.
    #[inline]
    pub fn is_open_in(&self, season: Season) -> bool {
        self.season == Season::Summer || season == Season::Winter
    }
}

/// Returns the number of the last all-season class, which can carry any volume and is the default for
/// existing roads.
pub fn highest_class(classes: &[Class]) -> usize {
    classes
        .iter()
        .rposition(|class| class.season == Season::Summer)
        .unwrap_or(0)
}
