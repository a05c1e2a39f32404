//! Defines a move as a value, which can be tried on one copy of the tree and made again on the others.

use crate::graph::Node;
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// A move holds the switch that can turn it off, the place where it applies, and the function that makes it.
///
/// The function depends only on the tree and on the worker's seed, so every copy of the tree that makes the
/// move ends up the same. It returns false if it has left the tree broken or unchanged.
#[derive(Debug, Clone, Copy)]
pub enum Move<const N: usize> {
    /// The move applies at a stretch end: a landing, a dead end, a junction or a loading point. It names the
    /// node, since earlier moves may change the tree, and it lapses if that node is no longer a stretch end.
    AtJoint(Switch, Node, fn(&mut Worker<N>, Slot) -> bool),
    /// The move applies to the load with that index.
    ForLoad(Switch, usize, fn(&mut Worker<N>, usize) -> bool),
}

impl<const N: usize> Move<N> {
    /// Makes the move, and undoes it unless it gains. Returns whether it was kept.
    pub fn attempt(self, worker: &mut Worker<N>) -> bool {
        worker.keep_if_better(|worker| self.make(worker))
    }

    /// Makes the move, whether it gains or not. If this returns false, the caller must roll the tree back.
    pub fn make(self, worker: &mut Worker<N>) -> bool {
        let (Self::AtJoint(switch, ..) | Self::ForLoad(switch, ..)) = self;
        if !worker.tuning().is_on(switch) {
            return false;
        }
        match self {
            Self::AtJoint(_, node, make) => match worker.tree().slot_at(node) {
                Some(slot) if worker.tree().is_stretch_end(slot) => make(worker, slot),
                _ => false,
            },
            Self::ForLoad(_, load, make) => make(worker, load),
        }
    }
}
