//! What makes one plan better than another.

use std::cmp::Ordering;

use super::Imbalance;

/// The rank of a plan or a design; the greater is the better. Keeping the ceilings comes first, then the
/// required loads, then the demands, and money last.
#[derive(Debug, Clone, Copy)]
pub struct Merit {
    pub imbalance: Imbalance,
    /// The number of required loads that are not cut.
    pub unserved: usize,
    pub npv: f64,
}

impl Merit {
    /// The merit of something that has not been priced. Everything that has been is better.
    pub const WORST: Self = Self {
        imbalance: Imbalance {
            excess: f64::INFINITY,
            shortfall: f64::INFINITY,
        },
        unserved: usize::MAX,
        npv: f64::NEG_INFINITY,
    };

    /// The share of an npv that the order of its sums may explain.
    const ROUNDING: f64 = 1e-9;

    /// Whether it is better than the other by more than rounding could explain.
    pub fn clearly_beats(self, other: Self) -> bool {
        let margin = Self::ROUNDING * self.npv.abs();
        Self {
            npv: self.npv - margin,
            ..self
        } > other
    }
}

impl Ord for Merit {
    fn cmp(&self, other: &Self) -> Ordering {
        // Shortfalls count in whole units, so that a crumb of timber does not outweigh all money.
        let shortfall = |merit: &Self| merit.imbalance.shortfall.round();
        f64::total_cmp(&other.imbalance.excess, &self.imbalance.excess)
            .then(other.unserved.cmp(&self.unserved))
            .then(shortfall(other).total_cmp(&shortfall(self)))
            .then(self.npv.total_cmp(&other.npv))
    }
}

impl PartialOrd for Merit {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Merit {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Merit {}

#[cfg(test)]
mod tests {
    use super::*;

    fn merit(excess: f64, unserved: usize, shortfall: f64, npv: f64) -> Merit {
        Merit {
            imbalance: Imbalance { excess, shortfall },
            unserved,
            npv,
        }
    }

    #[test]
    fn ceilings_outrank_required_loads_which_outrank_demands_and_money() {
        let worst_first = [
            Merit::WORST,
            merit(1.0, 0, 0.0, 9e9),
            merit(0.0, 1, 0.0, 9e9),
            merit(0.0, 0, 10.0, 9e9),
            merit(0.0, 0, 0.0, -5.0),
            merit(0.0, 0, 0.2, 100.0),
        ];
        assert!(
            worst_first
                .windows(2)
                .all(|pair| pair[1].clearly_beats(pair[0]))
        );
        assert!(!merit(0.0, 0, 0.0, 1e9 + 0.1).clearly_beats(merit(0.0, 0, 0.0, 1e9)));
    }
}
