//! Replaces the stretch of road that starts at a joint by the best one from anywhere on its branch.

use super::attempt::Move;
use super::joining::rejoin;
use crate::graph::Node;
use crate::search::tree::Slot;
use crate::search::worker::Worker;

pub fn reconnect<const N: usize>(node: Node) -> Move<N> {
    Move::AtKey(node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let tree = worker.tree_mut();
    if tree[slot].is_root {
        return false;
    }
    let start = tree.checkpoint();
    let (anchor, loose) = tree.tear(&tree.stretch(slot), false);
    rejoin(worker, &loose, anchor, &start, start.npv())
}
