//! In which stages a road pays for what, given its *flows*: the timber that it carries in each stage.
//!
//! The accounts go stage by stage, with [`first_stage`] and [`restored_in`]. The search uses [`Traffic`], which
//! holds the same rules as sums of discounts. Stages count from 0.

use super::{Piece, Season, Stages};

/// Returns the stage in which a road is built. That is its first stage with timber or, if it is fixed for an
/// earlier stage, that one. It is 0 for a road that has no timber and is not fixed.
pub fn first_stage(piece: &Piece, flows_m3: &[f64]) -> usize {
    let with_timber = flows_m3.iter().position(|&flow| flow > 0.0);
    let fixed = piece.fixed.map(|fixed| fixed.stage.into());
    with_timber.into_iter().chain(fixed).min().unwrap_or(0)
}

/// Lists the stages in which a road is restored: each stage with timber after the one in which it is built.
/// An existing road counts as built in stage 0. The list is empty for a road with nothing to restore, such as a
/// public one.
pub fn restored_in(piece: &Piece, flows_m3: &[f64]) -> impl Iterator<Item = usize> {
    let built_in = if piece.is_new() {
        first_stage(piece, flows_m3)
    } else {
        0
    };
    (built_in + 1..flows_m3.len())
        .filter(|&stage| flows_m3[stage] > 0.0 && piece.needs_restoration())
}

/// Holds all that a price needs to know of a road's flows. It is summed once, and then prices many pieces.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Traffic {
    /// This is the discount of `build_stage`, or 0 if there is no timber and so nothing is built.
    pub(super) build_discount: f64,
    /// The road is built or upgraded in this stage, which is the first with timber.
    build_stage: u8,
    /// This sums the discounts of the stages in which a new road is restored.
    restorations_if_new: f64,
    /// This sums the discounts of the stages in which an existing road is restored.
    restorations_if_existing: f64,
    /// This sums the volumes of all stages, each at its discount.
    pub discounted_m3: f64,
    /// The busiest stage has this much timber a year.
    pub(super) peak_m3_per_year: f64,
    /// This sums the years of use of all stages, each at its discount. It is 0 until they are counted.
    pub(super) years_of_use: f64,
    /// The season is `Summer` if any of the timber goes in summer.
    pub season: Season,
}

impl Traffic {
    /// Sums up the flows, but for the years of use, which [`Self::count_years_of_use`] adds.
    #[inline]
    pub(super) fn new(
        flows_m3: &[f64],
        season: Season,
        discounts: &[f64],
        years_per_stage: f64,
    ) -> Self {
        let mut traffic = Self {
            season,
            ..Self::default()
        };
        let mut peak_m3 = 0.0;
        for (stage, (&flow_m3, &discount)) in flows_m3.iter().zip(discounts).enumerate() {
            if flow_m3 > 0.0 {
                let is_first_with_timber = peak_m3 == 0.0;
                if is_first_with_timber {
                    traffic.build_discount = discount;
                    traffic.build_stage = stage as u8;
                } else {
                    traffic.restorations_if_new += discount;
                }
                if stage > 0 {
                    traffic.restorations_if_existing += discount;
                }
                traffic.discounted_m3 += discount * flow_m3;
                if flow_m3 > peak_m3 {
                    peak_m3 = flow_m3;
                }
            }
        }
        traffic.peak_m3_per_year = peak_m3 / years_per_stage;
        traffic
    }

    /// Whether any stage has timber. No stage has a discount of 0, so the discount tells.
    #[inline(always)]
    pub(super) fn has_timber(&self) -> bool {
        self.build_discount > 0.0
    }

    /// Returns the traffic of a fixed road, which is built by that stage whether timber has come or not.
    /// `discount` is that of the stage.
    pub(super) fn built_by(self, stage: u8, discount: f64) -> Self {
        if self.has_timber() && self.build_stage <= stage {
            return self;
        }
        Self {
            build_discount: discount,
            build_stage: stage,
            // The road is there before its first timber, so it is restored for that timber too.
            restorations_if_new: self.restorations_if_new + self.build_discount,
            ..self
        }
    }

    #[inline]
    pub(super) fn count_years_of_use(
        &mut self,
        flows_m3: &[f64],
        discounts: &[f64],
        calendar: &Stages,
    ) {
        self.years_of_use = flows_m3
            .iter()
            .zip(discounts)
            .filter(|&(&flow_m3, _)| flow_m3 > 0.0)
            .map(|(&flow_m3, discount)| discount * calendar.years_of_use(flow_m3))
            .sum();
    }

    /// Returns how often the piece is restored, with each restoration counted at its stage's discount.
    #[inline]
    pub(super) fn restorations(&self, piece: &Piece) -> f64 {
        if piece.is_new() {
            self.restorations_if_new
        } else {
            self.restorations_if_existing
        }
    }
}
