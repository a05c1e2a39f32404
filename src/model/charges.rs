//! What a piece costs once its class is known.

use super::{GradeLimits, Piece, Season, Traffic, first_stage, restored_in};

/// What a piece costs in one class, undiscounted.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Charges {
    /// Building it with its crossings, or raising it to the class.
    pub build: f64,
    /// Restoring it once.
    pub restoration: f64,
    /// Upkeep and ice crossings, for a year of use.
    pub upkeep: f64,
    pub haul_per_m3: f64,
}

/// What a road costs in one stage, undiscounted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spending {
    pub build: f64,
    pub restore: f64,
    pub upkeep: f64,
    pub haul: f64,
}

/// The discounted cost of new road in one class and for one flow, per unit of each quantity.
#[derive(Debug, Clone, Copy, Default)]
pub struct UnitCosts {
    /// Of the class, as are the limits.
    pub season: Season,
    pub limits: GradeLimits,
    pub per_effort_m: f64,
    pub per_m: f64,
    pub per_crossing_cost: f64,
}

impl Charges {
    pub fn in_stage(
        &self,
        piece: &Piece,
        flows_m3: &[f64],
        stage: usize,
        years_of_use: f64,
    ) -> Spending {
        let is_restored = restored_in(piece, flows_m3).any(|own| own == stage);
        Spending {
            build: if stage == first_stage(piece, flows_m3) {
                self.build
            } else {
                0.0
            },
            restore: if is_restored { self.restoration } else { 0.0 },
            upkeep: self.upkeep * years_of_use,
            haul: self.haul_per_m3 * flows_m3[stage],
        }
    }

    /// The sum of [`Self::in_stage`] over all stages, each at its discount.
    #[inline]
    pub(super) fn discounted(&self, piece: &Piece, traffic: &Traffic) -> f64 {
        self.build * traffic.first
            + self.restoration * traffic.restorations(piece)
            + self.haul_per_m3 * traffic.discounted_m3
            + self.upkeep * traffic.years_of_use
    }
}

impl UnitCosts {
    /// Infinite for a piece that is too steep for the class.
    pub fn of(self, piece: &Piece) -> f64 {
        if !self.limits.allow(piece) {
            return f64::INFINITY;
        }
        self.per_effort_m * piece.effort_m[self.season]
            + self.per_m * piece.length_m
            + self.per_crossing_cost * piece.crossing_cost[self.season]
    }

    /// On level, dry ground.
    pub fn per_plain_m(self) -> f64 {
        self.per_effort_m + self.per_m
    }
}
