//! What a piece costs once its class is known.

use std::ops::{Add, Mul};

use super::{GradeLimits, Piece, Season, Traffic, first_stage, restored_in};

/// Holds what a piece costs in one class, undiscounted. The sketch holds the charges of several classes at
/// once, with a vector for `Money`.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Charges<Money = f64> {
    /// Building it with its crossings, or raising it to the class, costs this much.
    pub build: Money,
    /// Restoring it once costs this much.
    pub restoration: Money,
    /// Upkeep and ice crossings cost this much for a year of use.
    pub upkeep: Money,
    /// Hauling a m³ over the whole piece costs this much, less the premium if the piece is a landing's gate.
    pub haul_per_m3: Money,
}

/// Counts how often each of the [`Charges`] is paid over the whole plan. Each payment counts at its stage's
/// discount.
#[derive(Debug, Clone, Copy)]
pub struct Payments<Number> {
    pub builds: Number,
    pub restorations: Number,
    pub years_of_use: Number,
    pub hauled_m3: Number,
}

/// Holds what a road costs in one stage, undiscounted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spending {
    pub build: f64,
    pub restore: f64,
    pub upkeep: f64,
    pub haul: f64,
}

/// Holds the discounted cost of new road in one class and for one traffic, per unit of each quantity of a
/// [`Piece`].
#[derive(Debug, Clone, Copy, Default)]
pub struct UnitCosts {
    /// The season and the limits are those of the class.
    pub season: Season,
    pub limits: GradeLimits,
    pub per_effort_m: f64,
    pub per_m: f64,
    pub per_crossing_cost: f64,
}

impl<Money> Charges<Money> {
    /// Makes each charge with `convert`, which is given a function that picks that charge from plain ones.
    pub fn from_each(convert: impl Fn(fn(&Charges) -> f64) -> Money) -> Self {
        Self {
            build: convert(|charges| charges.build),
            restoration: convert(|charges| charges.restoration),
            upkeep: convert(|charges| charges.upkeep),
            haul_per_m3: convert(|charges| charges.haul_per_m3),
        }
    }

    /// Returns the discounted cost over the whole plan.
    #[inline(always)]
    pub fn total<Number>(self, payments: Payments<Number>) -> Money
    where
        Money: Add<Output = Money> + Mul<Number, Output = Money>,
    {
        self.build * payments.builds
            + self.restoration * payments.restorations
            + self.haul_per_m3 * payments.hauled_m3
            + self.upkeep * payments.years_of_use
    }
}

impl Charges {
    /// Returns what the piece costs in one stage. `flows_m3` has its timber in every stage, and
    /// `years_of_use` are those of this stage alone.
    pub fn in_stage(
        &self,
        piece: &Piece,
        flows_m3: &[f64],
        stage: usize,
        years_of_use: f64,
    ) -> Spending {
        let is_restored = restored_in(piece, flows_m3).any(|restored| restored == stage);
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

    /// Returns the sum of [`Self::in_stage`] over all stages, each at its discount.
    #[inline]
    pub(super) fn discounted(&self, piece: &Piece, traffic: &Traffic) -> f64 {
        self.total(Payments {
            builds: traffic.build_discount,
            restorations: traffic.restorations(piece),
            years_of_use: traffic.years_of_use,
            hauled_m3: traffic.discounted_m3,
        })
    }
}

impl UnitCosts {
    /// Returns the discounted cost of a new piece. It is infinite if the piece is too steep for the class.
    pub fn of(self, piece: &Piece) -> f64 {
        if !self.limits.allow(piece) {
            return f64::INFINITY;
        }
        self.per_effort_m * piece.effort_m[self.season]
            + self.per_m * piece.length_m
            + self.per_crossing_cost * piece.crossing_cost[self.season]
    }

    /// Returns the discounted cost of a metre on level, dry ground, whose effort equals its length.
    pub fn per_plain_m(self) -> f64 {
        self.per_effort_m + self.per_m
    }
}
