//! How timber is dragged to a road.

/// Holds what the machine that skids a load can do, and what it costs. Each load has a skidder.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Skidder {
    /// The farthest tree of a load may be this far from its loading point. With 0 the road must come to the load.
    pub reach_m: f64,
    pub cost_per_m3_km: f64,
}

/// Holds the `[skidding]` table of the project.
#[derive(Debug, Clone, Copy)]
pub struct Skidding {
    pub max_distance_m: f64,
    pub cost_per_m3_km: f64,
    /// No part of a stand is larger than this.
    pub max_part_ha: f64,
}

impl Skidder {
    /// Returns the undiscounted cost of skidding a volume over a distance.
    #[inline]
    pub fn cost(self, volume_m3: f64, skid_m: f64) -> f64 {
        self.cost_per_m3_km * volume_m3 * skid_m * 1e-3
    }
}

impl Skidding {
    pub fn skidder(&self) -> Skidder {
        Skidder {
            reach_m: self.max_distance_m,
            cost_per_m3_km: self.cost_per_m3_km,
        }
    }
}
