//! Answers what the felling rules allow of the tree's harvest. Without such rules they allow everything.

use super::{Checkpoint, Tree, Undo};

impl<const N: usize> Tree<'_, N> {
    /// Returns whether the loads could all be cut in the stage without an unlawful opening.
    pub(super) fn are_openings_lawful_with(&self, stage: usize, loads: &[usize]) -> bool {
        let Some(openings) = &self.openings else {
            return true;
        };
        let openings = &mut *openings.borrow_mut();
        for &load in loads {
            openings.set(load, Some(stage));
        }
        let is_lawful = loads.iter().all(|&load| openings.is_lawful(load));
        for &load in loads {
            openings.set(load, self.stage_of(load));
        }
        is_lawful
    }

    /// Returns whether every load that has changed its stage since the checkpoint is in lawful openings.
    pub(super) fn are_changes_lawful(&self, start: &Checkpoint) -> bool {
        let Some(openings) = &self.openings else {
            return true;
        };
        let openings = &mut *openings.borrow_mut();
        self.journal[start.journal_len..]
            .iter()
            .all(|undo| match *undo {
                Undo::Assignment(load, ref old)
                    if old.stage != self.assignments[load as usize].stage =>
                {
                    openings.is_lawful(load as usize)
                }
                _ => true,
            })
    }

    /// Returns `None` if the load's openings are lawful, and otherwise some other loads of one that is not.
    pub fn rivals_in_opening(&self, load: usize) -> Option<Vec<usize>> {
        let openings = &mut *self.openings.as_ref()?.borrow_mut();
        (!openings.is_lawful(load)).then(|| openings.rivals().collect())
    }

    /// Returns whether the harvest passes a ceiling or has an unlawful opening.
    pub fn breaks_limits(&self) -> bool {
        let is_unlawful = |load| self.rivals_in_opening(load).is_some();
        self.imbalance().excess > 0.0 || (0..self.assignments.len()).any(is_unlawful)
    }
}
