//! A stand of the inventory.

use super::{OpeningLimits, Season, Species, Stages};
use crate::geometry::Shape;

/// A stand is an area of forest, or a point, that the inventory describes as one.
#[derive(Debug, Clone, Default)]
pub struct Stand {
    pub id: String,
    /// A quarter is a numbered block of the forest, which holds many stands.
    pub quarter: Option<String>,
    pub shape: Shape,
    /// The stock is the gross volume, of which only some may be merchantable.
    pub stock_m3: f64,
    /// The mix holds the number of each species in the lease, and its share of the stock. It is empty in a
    /// project without species.
    pub mix: Vec<(usize, f64)>,
    /// This much of the stock is merchantable, including any that is protected from felling.
    pub volume_m3: f64,
    /// The price and the cost of harvest are per merchantable m³.
    pub price: f64,
    pub harvest_cost: f64,
    /// The stand may be cut in this stage at the earliest. Stages count from 0.
    pub earliest_stage: usize,
    /// The stand has this age at the start of the plan.
    pub age: Option<f64>,
    /// It may be cut from this age on.
    pub min_age: Option<f64>,
    /// An immature stand reaches that age in no stage of the plan, and has no loads.
    pub is_immature: bool,
    /// This is the number of its section in the lease.
    pub section: Option<u16>,
    /// An opening that holds any of the stand must keep these limits.
    pub opening_limits: OpeningLimits,
    /// A stand of a link table has no shape, so the project states its area.
    pub stated_area_ha: Option<f64>,
    /// A required stand must be cut, even at a loss.
    pub required: bool,
    /// The stand can be cut only in this season. With `None` it can be cut in either.
    pub season: Option<Season>,
    /// A stand that was drawn twice counts once. The second drawing has the number of the first here, and no
    /// timber.
    pub twin_of: Option<usize>,
    /// A stand that has the outline of an earlier one and other timber, as a second storey has, holds the
    /// number of that one here.
    pub storey_of: Option<usize>,
}

impl Stand {
    /// Returns the stand's number within its quarter, such as `7` for the id `12-7` in quarter 12. An id of
    /// any other form is returned whole.
    pub fn number_in_quarter(&self) -> &str {
        self.quarter
            .as_ref()
            .and_then(|quarter| self.id.strip_prefix(quarter)?.strip_prefix('-'))
            .unwrap_or(&self.id)
    }

    /// Returns an id that tells the stand from those of other quarters, such as `12-7`.
    pub fn id_with_quarter(&self) -> String {
        match &self.quarter {
            Some(quarter) => format!("{quarter}-{}", self.number_in_quarter()),
            None => self.id.clone(),
        }
    }

    /// Whether the two stands have the same timber on the same terms. Their volumes may differ by a
    /// hundredth, in all or per hectare, since a copy is seldom drawn exactly.
    pub fn has_timber_of(&self, other: &Self) -> bool {
        let is_near = |one: f64, other: f64| one.is_finite() && (one - other).abs() <= 0.01 * one;
        let per_ha = |stand: &Self| stand.volume_m3 / stand.area_ha();
        let terms = |stand: &Self| {
            (
                stand.price,
                stand.harvest_cost,
                stand.earliest_stage,
                stand.required,
            )
        };
        (is_near(self.volume_m3, other.volume_m3) || is_near(per_ha(self), per_ha(other)))
            && terms(self) == terms(other)
            && (&self.mix, self.season) == (&other.mix, other.season)
    }

    /// Takes the stand's timber away, because it is a second drawing of the `original`.
    pub fn make_twin_of(&mut self, original: usize) {
        self.stock_m3 = 0.0;
        self.volume_m3 = 0.0;
        self.required = false;
        self.twin_of = Some(original);
    }

    /// Puts its earliest stage off until it is mature, or marks it as immature if no stage is late enough.
    pub fn wait_for_maturity(&mut self, stages: &Stages, stage_count: usize) {
        let Some((age, min_age)) = self.age.zip(self.min_age) else {
            return;
        };
        let first_stage = stages.first_stage_after(min_age - age);
        self.is_immature = first_stage >= stage_count;
        if !self.is_immature {
            self.earliest_stage = self.earliest_stage.max(first_stage);
        }
    }

    pub fn area_ha(&self) -> f64 {
        self.stated_area_ha
            .unwrap_or_else(|| self.shape.area_m2() / 1e4)
    }

    /// Returns the share of its timber that grows on so many of its hectares. Timber lies evenly over a
    /// stand.
    pub fn share_on(&self, area_ha: f64) -> f64 {
        area_ha / self.area_ha()
    }

    /// Sets its mix of species, and with it the merchantable volume of its stock and the mean price of that
    /// volume.
    pub fn set_mix(&mut self, mix: Vec<(usize, f64)>, species: &[Species]) {
        let mean = |value_of: fn(&Species) -> f64| {
            mix.iter()
                .map(|&(number, share)| share * value_of(&species[number]))
                .sum::<f64>()
        };
        let merchantable = mean(|species| species.merchantable);
        let revenue_per_gross_m3 = mean(|species| species.merchantable * species.price);
        self.volume_m3 = self.stock_m3 * merchantable;
        // A stand with nothing to sell gets a price of 0, not 0 / 0.
        self.price = revenue_per_gross_m3 / merchantable.max(f64::MIN_POSITIVE);
        self.mix = mix;
    }

    /// Splits some of its merchantable volume by species. It lists the number of each species, with its gross
    /// and its merchantable m³. A stand with nothing merchantable gives its whole stock.
    pub fn by_species(
        &self,
        volume_m3: f64,
        species: &[Species],
    ) -> impl Iterator<Item = (usize, [f64; 2])> {
        let share_of_stand = if self.volume_m3 > 0.0 {
            volume_m3 / self.volume_m3
        } else {
            1.0
        };
        let stock_m3 = self.stock_m3 * share_of_stand;
        self.mix.iter().map(move |&(number, share)| {
            let gross_m3 = stock_m3 * share;
            (number, [gross_m3, gross_m3 * species[number].merchantable])
        })
    }

    /// Returns the gross stock that yields so much of its merchantable volume.
    pub fn stock_of(&self, volume_m3: f64) -> f64 {
        self.stock_m3 * volume_m3 / self.volume_m3
    }

    pub fn revenue(&self, volume_m3: f64) -> f64 {
        volume_m3 * self.price
    }

    pub fn cost_of_harvest(&self, volume_m3: f64) -> f64 {
        volume_m3 * self.harvest_cost
    }

    /// Returns what a m³ leaves to pay for skidding, roads and haul.
    pub fn margin_per_m3(&self) -> f64 {
        self.price - self.harvest_cost
    }
}
