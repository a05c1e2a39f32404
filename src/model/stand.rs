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
    /// The earlier stand of which it is a second drawing, and which has the timber.
    pub twin_of: Option<usize>,
}

impl Stand {
    /// The id without the quarter, where it starts with that.
    pub fn number(&self) -> &str {
        self.quarter
            .as_ref()
            .and_then(|quarter| self.id.strip_prefix(quarter)?.strip_prefix('-'))
            .unwrap_or(&self.id)
    }

    pub fn has_timber_of(&self, other: &Self) -> bool {
        let terms = |own: &Self| (own.price, own.harvest_cost, own.stage, own.required);
        (self.volume_m3 - other.volume_m3).abs() <= 1e-6 * self.volume_m3
            && terms(self) == terms(other)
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
