//! Defines a flow: the timber that a load gives, or that a road carries, in each stage.

use std::ops::{Add, Neg, Sub};

use crate::model::{Rates, Season, Traffic, booked_m3};

/// Holds a volume of timber for each stage. `N` is at least the number of stages.
///
/// Volumes are multiples of 2⁻¹⁶ m³, so sums are exact: a road from which all its timber is taken
/// away carries exactly nothing. They are rounded down, so that loads which just fill a class do not
/// overload it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Flow<const N: usize> {
    pub stages: [f64; N],
    /// This much of the volume of all stages is hauled in summer.
    pub summer: f64,
}

impl<const N: usize> Flow<N> {
    pub const ZERO: Self = Self {
        stages: [0.0; N],
        summer: 0.0,
    };

    /// Returns the flow of a volume that is hauled in one stage and one season.
    pub fn single(stage: usize, volume_m3: f64, season: Season) -> Self {
        let mut flow = Self::ZERO;
        flow.stages[stage] = booked_m3(volume_m3);
        flow.all_in(season)
    }

    /// Returns the same volumes, all hauled in the given season.
    pub fn all_in(self, season: Season) -> Self {
        Self {
            summer: if season == Season::Summer {
                self.total()
            } else {
                0.0
            },
            ..self
        }
    }

    /// Returns the season that a road must serve to carry the flow. Any summer timber makes it summer.
    #[inline]
    pub fn season(&self) -> Season {
        Season::to_serve(self.summer)
    }

    /// Returns the flow in the form in which the rates price it.
    #[inline]
    pub fn traffic(&self, rates: &Rates) -> Traffic {
        rates.traffic(&self.stages, self.season())
    }

    #[inline]
    pub fn total(&self) -> f64 {
        self.stages.iter().sum()
    }

    /// Returns the flow without the stages after `stage`. The summer volume stays whole, since the
    /// summer timber of later stages still decides the class.
    pub fn through(mut self, stage: usize) -> Self {
        self.stages[stage + 1..].fill(0.0);
        self
    }
}

impl<const N: usize> Add for Flow<N> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            stages: std::array::from_fn(|stage| self.stages[stage] + other.stages[stage]),
            summer: self.summer + other.summer,
        }
    }
}

impl<const N: usize> Neg for Flow<N> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self {
            stages: self.stages.map(|volume| -volume),
            summer: -self.summer,
        }
    }
}

impl<const N: usize> Sub for Flow<N> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
