//! How far timber may be dragged to a road, and in what lots.

#[derive(Debug, Clone, Copy)]
pub struct Skidding {
    pub max_distance_m: f64,
    pub cost_per_m3_km: f64,
    pub max_part_ha: f64,
}
