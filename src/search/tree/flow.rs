//! Volumes per stage.

use std::ops::{Add, Neg, Sub};

/// `N` is at least the number of stages. Volumes are multiples of 2⁻¹⁶ m³, so sums are exact: a road
/// from which all its timber is taken away carries exactly nothing. They are rounded down, so
/// that loads which just fill a class do not overload it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Flow<const N: usize>(pub [f64; N]);

const STEPS_PER_M3: f64 = 65536.0;

impl<const N: usize> Flow<N> {
    pub const ZERO: Self = Self([0.0; N]);

    pub fn single(stage: usize, volume_m3: f64) -> Self {
        let mut flow = Self::ZERO;
        flow.0[stage] = (volume_m3 * STEPS_PER_M3).floor().max(1.0) / STEPS_PER_M3;
        flow
    }

    #[inline]
    pub fn total(&self) -> f64 {
        self.0.iter().sum()
    }

    /// Without the stages after `stage`.
    pub fn through(mut self, stage: usize) -> Self {
        self.0[stage + 1..].fill(0.0);
        self
    }
}

impl<const N: usize> Add for Flow<N> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|stage| self.0[stage] + other.0[stage]))
    }
}

impl<const N: usize> Neg for Flow<N> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.map(|volume| -volume))
    }
}

impl<const N: usize> Sub for Flow<N> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
