//! Replaces one stretch of road by the best way out for the timber behind it.
//!
//! A stretch is the road between two joints at which the flow may change. The new road may start elsewhere on
//! the branch that is cut off, and may end anywhere on the tree. `mod.rs` explains the other terms.

use super::attempt::Move;
use super::joining::rejoin;
use crate::graph::Node;
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that replaces the stretch which starts at the node.
pub fn reconnect<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Reconnect, node, |worker, slot| {
        reconnect_to_gain(worker, slot, 0.0)
    })
}

/// Replaces the stretch that starts at the joint by a road that gains at least `least_gain`. Returns false if
/// there is no such road, or if the joint is a landing, where no stretch starts.
pub fn reconnect_to_gain<const N: usize>(
    worker: &mut Worker<N>,
    slot: Slot,
    least_gain: f64,
) -> bool {
    let tree = worker.tree_mut();
    if tree[slot].is_root {
        return false;
    }
    let start = tree.checkpoint();
    let (anchor, parts) = tree.tear(&tree.stretch(slot), false);
    rejoin(worker, &parts, anchor, &start, start.npv() + least_gain)
}
