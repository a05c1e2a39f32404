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
    /// What is hauled over a road in one year of its use.
    pub yearly_lot_m3: f64,
}

impl Stages {
    /// The first year of a stage; without `first_year`, years count from 1.
    pub fn year_of(&self, stage: usize) -> i64 {
        self.year_at(stage, 0.0)
    }

    /// The year in which that share of a stage has gone by.
    pub fn year_at(&self, stage: usize, share: f64) -> i64 {
        self.first_year.unwrap_or(1) + ((stage as f64 + share) * self.years + 1e-9) as i64
    }

    /// The years of a stage in which a road with this flow is kept up.
    #[inline]
    pub(super) fn years_of_use(&self, flow_m3: f64) -> f64 {
        let years = (flow_m3 / self.yearly_lot_m3 - 1e-9).min(self.years);
        // `ceil` is a call to the C library on plain x86-64.
        let whole = f64::from(years as i32);
        whole + f64::from(whole < years)
    }

    /// What money of the stage is worth at the start; never quite nothing.
    pub(super) fn discount(&self, stage: usize) -> f64 {
        libm::pow(
            1.0 + self.discount_pct / 100.0,
            -(stage as f64) * self.years,
        )
        .max(f64::MIN_POSITIVE)
    }
}
