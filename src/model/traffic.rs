//! In which stages a road pays for what, given the timber that it carries in each. Stages count from 0.

use super::{Piece, Season, Stages};

/// A road is built in the first stage with timber or, if it is fixed for an earlier one, in that.
pub fn first_stage(piece: &Piece, flows_m3: &[f64]) -> usize {
    let with_timber = flows_m3.iter().position(|&flow| flow > 0.0);
    let fixed = piece.fixed.map(|fixed| fixed.stage.into());
    with_timber.into_iter().chain(fixed).min().unwrap_or(0)
}

/// It is restored in each later one. An existing road counts as built in stage 0.
pub fn restored_in(piece: &Piece, flows_m3: &[f64]) -> impl Iterator<Item = usize> {
    let built = if piece.is_new() {
        first_stage(piece, flows_m3)
    } else {
        0
    };
    (built + 1..flows_m3.len())
        .filter(|&stage| flows_m3[stage] > 0.0 && piece.restored_m(Season::Summer) > 0.0)
}

/// The same rules as sums of discounts, so that a search can price many pieces for one flow.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Traffic {
    /// The discount of the first stage with timber; 0 without any.
    pub(super) first: f64,
    first_stage: u8,
    /// The discounts of the stages in which a new road is restored.
    later: f64,
    /// Those in which an existing road is.
    later_on_old: f64,
    pub discounted_m3: f64,
    pub(super) peak_m3_per_year: f64,
    /// The years of use, each at its discount.
    pub(super) years_of_use: f64,
    /// `Summer` if any of the timber goes then.
    pub season: Season,
}

impl Traffic {
    #[inline]
    pub(super) fn new(flows_m3: &[f64], season: Season, discounts: &[f64], years: f64) -> Self {
        let mut traffic = Self {
            season,
            ..Self::default()
        };
        let mut peak_m3 = 0.0;
        for (stage, (&volume, &discount)) in flows_m3.iter().zip(discounts).enumerate() {
            if volume > 0.0 {
                if peak_m3 == 0.0 {
                    (traffic.first, traffic.first_stage) = (discount, stage as u8);
                } else {
                    traffic.later += discount;
                }
                if stage > 0 {
                    traffic.later_on_old += discount;
                }
                traffic.discounted_m3 += discount * volume;
                if volume > peak_m3 {
                    peak_m3 = volume;
                }
            }
        }
        traffic.peak_m3_per_year = peak_m3 / years;
        traffic
    }

    /// As a road has it that is built by that stage in any case.
    pub(super) fn built_by(self, stage: u8, discount: f64) -> Self {
        match self.first > 0.0 && self.first_stage <= stage {
            true => self,
            false => Self {
                first: discount,
                first_stage: stage,
                later: self.later + self.first,
                ..self
            },
        }
    }

    /// It takes time, so it is left out where nothing is paid by the year.
    #[inline]
    pub(super) fn count_years_of_use(
        &mut self,
        flows_m3: &[f64],
        discounts: &[f64],
        calendar: &Stages,
    ) {
        let used = flows_m3.iter().zip(discounts).filter(|own| *own.0 > 0.0);
        self.years_of_use = used
            .map(|(&flow_m3, discount)| discount * calendar.years_of_use(flow_m3))
            .sum();
    }

    #[inline]
    pub(super) fn restorations(&self, piece: &Piece) -> f64 {
        if piece.is_new() {
            self.later
        } else {
            self.later_on_old
        }
    }
}
