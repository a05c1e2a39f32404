//! A move as a value, which can be tried on one copy of the tree and made again on the others.

use crate::graph::Node;
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// A move is a pure function of the tree and of the worker's seed, so that every copy of the tree that
/// makes it ends up the same. It returns false where it has left the tree broken or unchanged.
#[derive(Debug, Clone, Copy)]
pub enum Move<const N: usize> {
    /// It lapses if the node is no longer a stretch_end joint.
    AtJoint(Switch, Node, fn(&mut Worker<N>, Slot) -> bool),
    ForLoad(Switch, usize, fn(&mut Worker<N>, usize) -> bool),
}

impl<const N: usize> Move<N> {
    /// Makes the move, and keeps it if it gains.
    pub fn attempt(self, worker: &mut Worker<N>) -> bool {
        worker.keep_if_better(|worker| self.make(worker))
    }

    pub fn make(self, worker: &mut Worker<N>) -> bool {
        let (Self::AtJoint(kind, ..) | Self::ForLoad(kind, ..)) = self;
        if !worker.tuning().is_on(kind) {
            return false;
        }
        match self {
            Self::AtJoint(_, node, make) => {
                let tree = worker.tree();
                tree.slot_at(node)
                    .filter(|&slot| tree.is_stretch_end(slot))
                    .is_some_and(|slot| make(worker, slot))
            }
            Self::ForLoad(_, load, make) => make(worker, load),
        }
    }
}
