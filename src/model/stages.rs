//! The calendar of the plan.

use std::ops::Range;

/// Rounding must not turn a whole number of years into the one before or after it.
const ALLOWANCE_YEARS: f64 = 1e-9;

/// Holds the `[stages]` table of the project. A stage is a period of some years, and all stages are equally
/// long. They count from 0 in the code, and from 1 for the user.
#[derive(Debug, Clone, Copy)]
pub struct Stages {
    /// Without a count, there are as many stages as the stands name.
    pub count: Option<usize>,
    /// One stage lasts this many years, which need not be whole.
    pub years: f64,
    /// Money is discounted at this rate a year.
    pub discount_pct: f64,
    /// At most this much may be cut in a year. An allowable cut by section is held by each [`super::Section`].
    pub allowable_cut_m3: Option<f64>,
    /// At most this much may be spent on construction in a year. What is not spent is kept for later stages.
    pub build_budget: Option<f64>,
    /// The plan starts in this calendar year. It dates the tables, the inventory and the recent cuts.
    pub first_year: Option<i64>,
    /// This much is hauled over a road in one year of its use.
    pub m3_per_year_of_use: f64,
}

impl Stages {
    /// Returns the first year of a stage. Without `first_year`, years count from 1.
    pub fn year_of(&self, stage: usize) -> i64 {
        self.year_at(stage, 0.0)
    }

    /// Returns the year in which that share of a stage has gone by.
    pub fn year_at(&self, stage: usize, share: f64) -> i64 {
        let years_gone = (stage as f64 + share) * self.years;
        self.first_year.unwrap_or(1) + (years_gone + ALLOWANCE_YEARS) as i64
    }

    /// Returns the years that begin within a stage. There are none in some stages that are shorter than a year.
    pub fn whole_years(&self, stage: usize) -> Range<i64> {
        let first_of = |stage: usize| {
            self.year_of(0) + (stage as f64 * self.years - ALLOWANCE_YEARS).ceil() as i64
        };
        first_of(stage)..first_of(stage + 1)
    }

    /// Returns the first stage at whose start so many years have gone by. It may lie beyond the plan.
    pub fn first_stage_after(&self, years: f64) -> usize {
        ((years - ALLOWANCE_YEARS) / self.years).ceil().max(0.0) as usize
    }

    /// Returns for how many years a road is kept up, if it carries that volume in a stage. The years are at
    /// most those of the stage, and are then rounded up to a whole number.
    #[inline]
    pub(super) fn years_of_use(&self, flow_m3: f64) -> f64 {
        let years = (flow_m3 / self.m3_per_year_of_use - ALLOWANCE_YEARS).min(self.years);
        // This rounds up without `ceil`, which is a slow call to the C library on plain x86-64.
        let whole = f64::from(years as i32);
        whole + f64::from(whole < years)
    }

    /// Returns what a unit of the stage's money is worth at the start of the plan. It is never quite 0, since
    /// [`super::Traffic`] takes 0 to mean that there is no timber.
    pub(super) fn discount(&self, stage: usize) -> f64 {
        libm::pow(
            1.0 + self.discount_pct / 100.0,
            -(stage as f64) * self.years,
        )
        .max(f64::MIN_POSITIVE)
    }
}
