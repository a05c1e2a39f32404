//! The calendar of the plan.

#[derive(Debug, Clone, Copy)]
pub struct Stages {
    /// Without it there are as many as the stands name.
    pub count: Option<usize>,
    pub years: f64,
    pub discount_pct: f64,
    /// A year.
    pub allowable_cut_m3: Option<f64>,
    pub first_year: Option<i64>,
}

impl Stages {
    /// The first year of a stage; without `first_year`, years count from 1.
    pub fn year_of(&self, stage: usize) -> i64 {
        self.first_year.unwrap_or(1) + (stage as f64 * self.years + 1e-9) as i64
    }

    /// What money of the stage is worth at the start; never quite nothing.
    pub(super) fn discount(&self, stage: usize) -> f64 {
        (1.0 + self.discount_pct / 100.0)
            .powf(-(stage as f64) * self.years)
            .max(f64::MIN_POSITIVE)
    }
}
