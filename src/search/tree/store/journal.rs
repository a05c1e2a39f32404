//! Keeps track of the changes to the tree, so that they can be taken back or followed up.
//!
//! The journal holds the old value of each joint and assignment that has changed. Undo is exact, down
//! to the order of children, which keeps runs repeatable. The tree also lists the nodes that changes
//! have *touched*, which tells the search where to check bends and to try further moves.

use super::records::{Assignment, Joint, Slot};
use super::{Checkpoint, Tree, Undo};
use crate::graph::Node;

impl<const N: usize> Tree<'_, N> {
    /// Writes the joint to the journal, and returns it to be changed.
    #[inline]
    pub(super) fn edit_joint(&mut self, slot: Slot) -> &mut Joint<N> {
        self.journal.push(Undo::Joint(slot, self[slot]));
        &mut self.joints[slot as usize]
    }

    /// Writes the load's assignment to the journal, and returns it to be changed.
    pub(super) fn edit_assignment(&mut self, load: usize) -> &mut Assignment<N> {
        self.journal
            .push(Undo::Assignment(load as u32, self.assignments[load]));
        &mut self.assignments[load]
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            imbalance: self.imbalance(),
            totals: self.totals,
            touched_len: self.touched.len(),
            journal_len: self.journal.len(),
            joints_len: self.joints.len(),
        }
    }

    /// Returns the number of entries that the journal has gained since the checkpoint.
    pub fn changes_since(&self, start: &Checkpoint) -> usize {
        self.journal.len() - start.journal_len
    }

    /// Takes back every change since the checkpoint, the latest first.
    pub fn roll_back(&mut self, to: &Checkpoint) {
        while self.journal.len() > to.journal_len
            && let Some(undo) = self.journal.pop()
        {
            match undo {
                Undo::Assignment(load, old) => self.restore_assignment(load as usize, old),
                Undo::Joint(slot, old) => self.restore_joint(slot, old),
            }
        }
        self.joints.truncate(to.joints_len);
        self.touched.truncate(to.touched_len);
        self.totals = to.totals;
    }

    /// Puts back a joint from the journal. The indexes and the ledger follow it, since no checkpoint holds a copy of them.
    #[inline]
    fn restore_joint(&mut self, slot: Slot, old: Joint<N>) {
        let outlays = self.outlays_of(slot);
        let undone = std::mem::replace(&mut self.joints[slot as usize], old);
        self.rebook_outlays(slot, outlays);
        let landscape = self.task.graph.landscape();
        self.off_grid
            .replace(landscape, undone.off_grid_piece(), old.off_grid_piece());
        if (undone.node, undone.course) != (old.node, old.course) {
            self.unindex_node(undone.node);
            self.index_node(old.node, slot, old.course);
        }
    }

    /// Makes all changes final, and returns the nodes that they touched. The classes must be settled.
    pub fn commit(&mut self) -> Vec<Node> {
        debug_assert_eq!(self.totals.settled_entries, self.journal.len());
        self.journal.clear();
        self.totals.settled_entries = 0;
        std::mem::take(&mut self.touched)
    }

    /// Returns the joints that have changed since the last call, whose classes are yet to be settled.
    /// A joint may come more than once.
    pub(in crate::search::tree) fn take_unsettled(&mut self) -> Vec<Slot> {
        let first = std::mem::replace(&mut self.totals.settled_entries, self.journal.len());
        let edited_slot = |undo: &Undo<N>| match undo {
            Undo::Joint(slot, _) => Some(*slot),
            Undo::Assignment(..) => None,
        };
        self.journal[first..]
            .iter()
            .filter_map(edited_slot)
            .collect()
    }

    /// Lists the joint as touched, to ask for a fresh look at the roads that meet there.
    pub fn touch(&mut self, slot: Slot) {
        self.touched.push(self[slot].node);
    }

    /// Empties the list of touched nodes, after changes that need no second look.
    pub fn forget_touches(&mut self) {
        self.touched.clear();
    }

    /// Returns the nodes at which roads or loads have changed since the checkpoint, in the order of
    /// the changes.
    pub fn touched_since(&self, start: &Checkpoint) -> &[Node] {
        &self.touched[start.touched_len..]
    }
}
