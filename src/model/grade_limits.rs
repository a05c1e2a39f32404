//! How steep a road may be.

use super::Piece;

/// Heights are stored in single precision, so a slope of just the limit may come out this much over.
pub const SLOPE_ALLOWANCE_PCT: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GradeLimits {
    pub grade_pct: f64,
    /// Uphill for a loaded truck. A climb is also a grade, so this is never the greater.
    pub climb_pct: f64,
}

impl Default for GradeLimits {
    fn default() -> Self {
        Self::new(f64::INFINITY, None)
    }
}

impl GradeLimits {
    pub fn new(grade_pct: f64, climb_pct: Option<f64>) -> Self {
        Self {
            grade_pct,
            climb_pct: climb_pct.unwrap_or(grade_pct).min(grade_pct),
        }
    }

    /// The limit on a rise in the loaded direction, which is negative downhill.
    #[inline]
    pub fn on_rise(self, rise_pct: f64) -> f64 {
        if rise_pct > 0.0 {
            self.climb_pct
        } else {
            self.grade_pct
        }
    }

    #[inline]
    pub fn allow_rise(self, rise_pct: f64) -> bool {
        rise_pct.abs() <= self.on_rise(rise_pct) + SLOPE_ALLOWANCE_PCT
    }

    #[inline]
    pub fn allow(self, piece: &Piece) -> bool {
        f64::from(piece.climb_pct) <= self.climb_pct + SLOPE_ALLOWANCE_PCT
            && f64::from(piece.descent_pct) <= self.grade_pct + SLOPE_ALLOWANCE_PCT
    }
}
