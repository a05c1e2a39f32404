//! The volumes that a lot yields or a road carries, by stage and season.

use crate::model::Season;

/// Holds volumes in whole *units*. A unit is so large a share of the lease (`Prices::unit_m3`) that every
/// sum is exact in single precision. So timber that is added and taken away again leaves exactly nothing,
/// and volumes may be compared with `==`. A change of timber has negative volumes too.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Timber<const N: usize> {
    pub stages: [f32; N],
    pub total: f32,
    /// This much of the total is hauled in summer.
    pub summer: f32,
}

impl<const N: usize> Timber<N> {
    pub const ZERO: Self = Self {
        stages: [0.0; N],
        total: 0.0,
        summer: 0.0,
    };

    /// Returns this timber with `times` the other added.
    #[inline]
    pub fn plus_times(self, other: Self, times: f32) -> Self {
        Self {
            stages: std::array::from_fn(|stage| self.stages[stage] + times * other.stages[stage]),
            total: self.total + times * other.total,
            summer: self.summer + times * other.summer,
        }
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        self.plus_times(other, 1.0)
    }

    #[inline]
    pub fn minus(self, other: Self) -> Self {
        self.plus_times(other, -1.0)
    }

    /// Returns whether this has timber in every stage in which the other has, and in summer if the other
    /// has. A road that covers some timber is already open whenever that timber needs it.
    #[inline]
    pub fn covers(&self, other: &Self) -> bool {
        let covers_summer = self.summer > 0.0 || other.summer == 0.0;
        let stages = self.stages.iter().zip(&other.stages);
        // The fold has no early exit, so that it compiles to vector instructions.
        stages.fold(covers_summer, |covers, (&units, &other_units)| {
            covers & (units > 0.0 || other_units == 0.0)
        })
    }

    /// Returns the season that a road must serve, which is summer if any of the timber goes then.
    #[inline]
    pub fn season(&self) -> Season {
        Season::to_serve(self.summer.into())
    }

    /// Returns the first stage that has any of the timber.
    #[inline]
    pub fn first_stage(&self) -> Option<usize> {
        self.stages.iter().position(|&units| units > 0.0)
    }

    /// Returns the timber of a stage and the earlier ones. The summer volume is not known by stage, and stays whole.
    pub fn up_to(mut self, stage: usize) -> Self {
        self.stages[stage + 1..].fill(0.0);
        self.total = self.stages.iter().sum();
        self
    }
}
