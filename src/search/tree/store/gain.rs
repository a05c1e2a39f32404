//! Says how good the tree is, and what the changes since a checkpoint are worth.

use std::cmp::Ordering;

use super::{Checkpoint, Tree};
use crate::model::{Imbalance, Merit};

impl Checkpoint {
    /// Returns the npv that the tree had at the checkpoint.
    pub fn npv(&self) -> f64 {
        self.totals.npv
    }
}

impl<const N: usize> Tree<'_, N> {
    /// Returns the running npv. After a change it is exact only once [`Self::settle_classes`] has run.
    pub fn npv(&self) -> f64 {
        self.totals.npv
    }

    /// Returns how far the harvest is from keeping the stage limits.
    #[inline]
    pub fn imbalance(&self) -> Imbalance {
        let imbalance = self
            .known_imbalance
            .get()
            .unwrap_or_else(|| self.ledger.imbalance());
        self.known_imbalance.set(Some(imbalance));
        imbalance
    }

    pub fn merit(&self) -> Merit {
        Merit {
            imbalance: self.imbalance(),
            unserved: self.totals.unserved,
            npv: self.totals.npv,
        }
    }

    /// Returns what the changes since the checkpoint are worth, in money.
    ///
    /// It follows the order of [`Merit`], except that a demand counts at [`Self::shortfall_price`], which
    /// rises as the search goes on. This is what keeps every move within the stage limits. The result is
    /// minus infinity if the ceilings are exceeded by more or an opening has become unlawful, and otherwise
    /// infinite if the number of required loads that are cut has changed.
    pub fn gain_since(&self, start: &Checkpoint) -> f64 {
        let imbalance = self.imbalance();
        if imbalance.excess > start.imbalance.excess || !self.are_changes_lawful(start) {
            return f64::NEG_INFINITY;
        }
        match self.totals.unserved.cmp(&start.totals.unserved) {
            Ordering::Less => f64::INFINITY,
            Ordering::Greater => f64::NEG_INFINITY,
            Ordering::Equal => {
                let relief = start.imbalance.shortfall - imbalance.shortfall;
                self.totals.npv - start.totals.npv + self.shortfall_price * relief
            }
        }
    }
}
