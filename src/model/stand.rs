//! A stand of the inventory.

use crate::geometry::Shape;

#[derive(Debug, Clone, Default)]
pub struct Stand {
    pub id: String,
    pub quarter: Option<String>,
    pub shape: Shape,
    pub volume_m3: f64,
    pub price: f64,
    pub harvest_cost: f64,
    /// The first in which it may be cut, from 0.
    pub stage: usize,
    pub required: bool,
}

impl Stand {
    /// The id without the quarter, where it starts with that.
    pub fn number(&self) -> &str {
        self.quarter
            .as_ref()
            .and_then(|quarter| self.id.strip_prefix(quarter)?.strip_prefix('-'))
            .unwrap_or(&self.id)
    }

    pub fn area_ha(&self) -> f64 {
        self.shape.area_m2() / 1e4
    }

    pub fn revenue(&self, volume_m3: f64) -> f64 {
        volume_m3 * self.price
    }

    pub fn cost_of_harvest(&self, volume_m3: f64) -> f64 {
        volume_m3 * self.harvest_cost
    }

    /// What a m³ leaves to pay for skidding, roads and haul.
    pub fn margin_per_m3(&self) -> f64 {
        self.price - self.harvest_cost
    }
}
