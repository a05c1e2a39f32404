//! Skids a load to another loading point, which may be on the tree or on a new road.
//!
//! `mod.rs` explains the terms.

use super::attempt::Move;
use super::joining::rejoin;
use crate::search::tree::{Loose, NO_SLOT};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that seeks a better loading point for the load. It does nothing for one that is left standing.
pub fn reskid<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Reskid, load, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, load: usize) -> bool {
    let tree = worker.tree_mut();
    if tree.stage_of(load).is_none() {
        return false;
    }
    let start = tree.checkpoint();
    // The timber counts as entering at its old loading point until it has a new one.
    let anchor = tree.assignment(load).slot;
    tree.assign(load, NO_SLOT);
    rejoin(worker, &[Loose::Load(load)], anchor, &start, start.npv())
}
