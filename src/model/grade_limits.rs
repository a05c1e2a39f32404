//! How steep a road may be.

use super::Piece;

/// Heights are stored in single precision, so a slope of just the limit may come out this much over.
pub const SLOPE_ALLOWANCE_PCT: f64 = 1e-3;

/// Holds the steepest slopes that a road may have. The default has no limit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GradeLimits {
    /// No road is steeper than this, uphill or downhill.
    pub grade_pct: f64,
    /// No loaded truck climbs more steeply than this. A climb is also a grade, so this is at most
    /// `grade_pct`.
    pub climb_pct: f64,
}

impl Default for GradeLimits {
    fn default() -> Self {
        Self::new(f64::INFINITY, None)
    }
}

impl GradeLimits {
    /// Makes the limits. A limit on the climb that is missing, or is above that on the grade, becomes that on
    /// the grade.
    pub fn new(grade_pct: f64, climb_pct: Option<f64>) -> Self {
        Self {
            grade_pct,
            climb_pct: climb_pct.unwrap_or(grade_pct).min(grade_pct),
        }
    }

    /// Returns the limit that applies to a rise. A rise is measured the way that a loaded truck goes, and is
    /// negative downhill.
    #[inline]
    pub fn on_rise(self, rise_pct: f64) -> f64 {
        if rise_pct > 0.0 {
            self.climb_pct
        } else {
            self.grade_pct
        }
    }

    /// Whether a rise is within the limit that [`Self::on_rise`] gives for it.
    #[inline]
    pub fn allow_rise(self, rise_pct: f64) -> bool {
        rise_pct.abs() <= self.on_rise(rise_pct) + SLOPE_ALLOWANCE_PCT
    }

    /// Whether both the steepest climb and the steepest descent of the piece are within their limits.
    #[inline]
    pub fn allow(self, piece: &Piece) -> bool {
        f64::from(piece.climb_pct) <= self.climb_pct + SLOPE_ALLOWANCE_PCT
            && f64::from(piece.descent_pct) <= self.grade_pct + SLOPE_ALLOWANCE_PCT
    }
}
