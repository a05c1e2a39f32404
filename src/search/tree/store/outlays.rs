//! Books the construction of the tree's roads against the budget, if there is one.
//!
//! The ledger starts with what the fixed roads cost in any case. So a joint books its outlay less that.

use super::Tree;
use super::records::Slot;
use crate::model::Outlay;

/// Holds what a joint's piece costs to build, and what it would cost without timber.
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) struct JointOutlays {
    present: Outlay,
    idle: Outlay,
}

impl<const N: usize> Tree<'_, N> {
    /// Returns what the joint has booked. Call it before a change, and [`Self::rebook_outlays`] after it.
    #[inline]
    pub(super) fn outlays_of(&self, slot: Slot) -> JointOutlays {
        if !self.ledger.has_budget() {
            return JointOutlays::default();
        }
        let (rates, joint) = (self.task.rates, &self[slot]);
        JointOutlays {
            present: rates.outlay(&joint.piece, joint.built_class.into(), &joint.flow.stages),
            idle: rates.idle_outlay(&joint.piece),
        }
    }

    #[inline]
    pub(super) fn rebook_outlays(&mut self, slot: Slot, before: JointOutlays) {
        if !self.ledger.has_budget() {
            return;
        }
        let after = self.outlays_of(slot);
        if after != before {
            let ledger = self.edit_ledger();
            for (outlays, times) in [(before, -1.0), (after, 1.0)] {
                ledger.spend(outlays.present, times);
                ledger.spend(outlays.idle, -times);
            }
        }
    }

    /// Books the joint's piece as built in the class of its whole segment.
    pub(in crate::search::tree) fn set_built_class(&mut self, slot: Slot, class: u8) {
        if self.ledger.has_budget() && self[slot].built_class != class {
            let before = self.outlays_of(slot);
            self.edit_joint(slot).built_class = class;
            self.rebook_outlays(slot, before);
        }
    }
}
