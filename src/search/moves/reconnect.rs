//! Replaces the stretch of road that starts at a joint by the best one from anywhere on its branch.

use super::attempt::Move;
use super::joining::rejoin;
use crate::graph::Node;
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn reconnect<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Reconnect, node, |worker, slot| {
        reconnect_for(worker, slot, 0.0)
    })
}

/// Only a road that gains at least so much is sought.
pub fn reconnect_for<const N: usize>(worker: &mut Worker<N>, slot: Slot, gain: f64) -> bool {
    let tree = worker.tree_mut();
    if tree[slot].is_root {
        return false;
    }
    let start = tree.checkpoint();
    let (anchor, loose) = tree.tear(&tree.stretch(slot), false);
    rejoin(worker, &loose, anchor, &start, start.npv() + gain)
}
