//! Skids a load to another place.

use super::attempt::Move;
use super::joining::rejoin;
use crate::search::tree::{Loose, NO_SLOT};
use crate::search::worker::Worker;

pub fn reskid<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(load, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, load: usize) -> bool {
    let tree = worker.tree_mut();
    if tree.stage_of(load).is_none() {
        return false;
    }
    let (start, anchor) = (tree.checkpoint(), tree.berth(load).slot);
    tree.set_berth(load, NO_SLOT);
    rejoin(worker, &[Loose::Load(load)], anchor, &start, start.npv())
}
