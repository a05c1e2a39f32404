//! Classes of road.

#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    pub name: String,
    pub surface: String,
    pub build_per_km: f64,
    pub restore_per_km: f64,
    pub haul_per_m3_km: f64,
    /// Infinite where the class has no limit.
    pub max_m3_per_year: f64,
    pub clearing_width_m: f64,
    /// Whether the project left the width out.
    pub has_default_width: bool,
}
