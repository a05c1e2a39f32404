//! The rates of a project, which turn roads and timber into money.
//!
//! A [`super::Piece`] of road, a [`Class`] and the [`Traffic`] over the piece give a cost or a refusal.
//! Classes are known by their numbers in [`Rates::classes`], and stages count from 0. This file holds the
//! classes and the calendar, and each of the others adds methods for one job:
//!
//! - `pricing` prices a piece in one class, or refuses the class.
//! - `class_choice` finds the cheapest class that a piece may have.
//! - `loads` says in which seasons a load may be hauled, and what it is worth at the roadside.

mod class_choice;
mod loads;
mod pricing;
#[cfg(test)]
pub mod tests;

use std::ops::Range;

use super::{Class, Ledger, Season, Seasons, StageLimits, Stages, Traffic, highest_class};

/// The penalty for a breach counts the haul of this volume, so that it also outweighs any saving in haul.
const BREACH_HAUL_M3: f64 = 1e5;

/// Holds all that is needed to price a road or a load. The search and the accounts both price with it.
#[derive(Debug, Clone)]
pub struct Rates {
    /// The all-season classes come first, then the winter ones, and each group starts with its cheapest.
    /// The last all-season class can carry any volume.
    pub classes: Vec<Class>,
    /// A stage's discount is what a unit of its money is worth at the start of the plan.
    pub discounts: Vec<f64>,
    pub stage_limits: StageLimits,
    pub seasons: Seasons,
    calendar: Stages,
    /// This is also the number of all-season classes, so it is past the end if there is no winter class.
    first_winter_class: usize,
    has_upkeep: bool,
    /// See [`Self::with_construction_sunk`].
    construction_is_sunk: bool,
    /// A *breach* is a piece that is too steep for every class that could carry its timber. A search counts
    /// this penalty for each metre of one. It is 0 after [`Self::with_breaches_free`].
    breach_penalty_per_m: f64,
}

impl Rates {
    /// Makes the rates for a plan of `stage_count` stages. The classes must be in the order of [`Self::classes`].
    pub fn new(classes: Vec<Class>, stages: &Stages, stage_count: usize, seasons: Seasons) -> Self {
        // A winter class pays for its ice crossings by the year, even if it has no rate of upkeep.
        let pays_by_the_year =
            |class: &Class| class.season == Season::Winter || class.upkeep_per_km > 0.0;
        let dearest_km = classes
            .iter()
            .map(|class| class.build_per_km + BREACH_HAUL_M3 * class.haul_per_m3_km)
            .fold(1.0, f64::max);
        Self {
            // A metre of breach counts as much as a kilometre of the dearest road, with its haul.
            breach_penalty_per_m: dearest_km,
            seasons,
            first_winter_class: highest_class(&classes) + 1,
            has_upkeep: classes.iter().any(pays_by_the_year),
            classes,
            discounts: (0..stage_count)
                .map(|stage| stages.discount(stage))
                .collect(),
            stage_limits: StageLimits::new(stages, &seasons),
            calendar: *stages,
            construction_is_sunk: false,
        }
    }

    /// Returns rates for choosing how to use a network that is to be built in any case. They take the
    /// [`Self::sunk_cost`] off the price of each road in use, since it is no reason to avoid the road.
    /// The accounts never use these rates.
    pub fn with_construction_sunk(&self) -> Self {
        Self {
            construction_is_sunk: true,
            ..self.clone()
        }
    }

    /// Returns rates for roads that are built as they are drawn. A piece that is too steep for every class
    /// that could carry its timber is then priced as if it were level, without a penalty.
    pub fn with_breaches_free(&self) -> Self {
        Self {
            breach_penalty_per_m: 0.0,
            ..self.clone()
        }
    }

    /// Returns the number of stages.
    pub fn stage_count(&self) -> usize {
        self.discounts.len()
    }

    /// Opens a ledger of the stage limits, in which nothing is cut yet.
    pub fn ledger(&self) -> Ledger<'_> {
        Ledger::new(&self.stage_limits, self.stage_count())
    }

    pub fn calendar(&self) -> &Stages {
        &self.calendar
    }

    /// Whether the project has a winter class.
    pub fn has_winter_roads(&self) -> bool {
        self.first_winter_class < self.classes.len()
    }

    /// Returns the width of the widest bed that any class has.
    pub fn widest_bed_m(&self) -> f64 {
        let widths_m = self.classes.iter().filter_map(|class| class.bed_width_m);
        widths_m.fold(0.0, f64::max)
    }

    /// Whether anything is paid for each year of a road's use.
    pub fn has_upkeep(&self) -> bool {
        self.has_upkeep
    }

    /// Returns the numbers of the all-season classes for `Summer`, and those of the winter classes for `Winter`.
    pub fn classes_of(&self, season: Season) -> Range<usize> {
        match season {
            Season::Summer => 0..self.first_winter_class,
            Season::Winter => self.first_winter_class..self.classes.len(),
        }
    }

    /// Returns for how many years of a stage a road is kept up, if it carries that volume in the stage.
    pub fn years_of_use(&self, flow_m3: f64) -> f64 {
        self.calendar.years_of_use(flow_m3)
    }

    /// Sums up the volumes that a road carries in each stage, ready for pricing. `season` is `Summer` if any
    /// of that timber goes in summer.
    #[inline]
    pub fn traffic(&self, flows_m3: &[f64], season: Season) -> Traffic {
        let mut traffic = Traffic::new(flows_m3, season, &self.discounts, self.calendar.years);
        // Counting the years takes time, so it is left out where nothing is paid by the year.
        if self.has_upkeep {
            traffic.count_years_of_use(flows_m3, &self.discounts, &self.calendar);
        }
        traffic
    }
}
