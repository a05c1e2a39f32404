//! A stand of the inventory.

use super::{Season, Species};
use crate::geometry::Shape;

#[derive(Debug, Clone, Default)]
pub struct Stand {
    pub id: String,
    pub quarter: Option<String>,
    pub shape: Shape,
    /// Gross.
    pub stock_m3: f64,
    /// Each species and its share of the stock; none in a project without species.
    pub mix: Vec<(usize, f64)>,
    /// What can be sold of the stock, protected or not.
    pub volume_m3: f64,
    pub price: f64,
    pub harvest_cost: f64,
    /// The first in which it may be cut, from 0.
    pub stage: usize,
    pub required: bool,
    /// The only one in which it can be cut, if any.
    pub season: Option<Season>,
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
            && (&self.mix, self.season) == (&other.mix, other.season)
    }

    pub fn area_ha(&self) -> f64 {
        self.shape.area_m2() / 1e4
    }

    /// What grows on so many of its hectares, as a share of all its timber.
    pub fn share_on(&self, area_ha: f64) -> f64 {
        area_ha / self.area_ha()
    }

    /// Sets its volume and price to those of the yield of its stock.
    pub fn set_mix(&mut self, mix: Vec<(usize, f64)>, species: &[Species]) {
        let mean = |of: fn(&Species) -> f64| {
            mix.iter()
                .map(|&(own, share)| share * of(&species[own]))
                .sum::<f64>()
        };
        let merchantable = mean(|own| own.merchantable);
        self.volume_m3 = self.stock_m3 * merchantable;
        self.price = mean(|own| own.merchantable * own.price) / merchantable.max(f64::MIN_POSITIVE);
        self.mix = mix;
    }

    /// Each species in so much of its volume, with its gross and its merchantable m³.
    pub fn by_species(
        &self,
        volume_m3: f64,
        species: &[Species],
    ) -> impl Iterator<Item = (usize, [f64; 2])> {
        let stock_m3 = self.stock_m3
            * if self.volume_m3 > 0.0 {
                volume_m3 / self.volume_m3
            } else {
                1.0
            };
        self.mix.iter().map(move |&(own, share)| {
            (
                own,
                [1.0, species[own].merchantable].map(|part| stock_m3 * share * part),
            )
        })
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
