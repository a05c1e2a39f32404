//! Skids a load to another place.

use super::attempt::Move;
use super::joining::rejoin;
use crate::search::tree::{Loose, NO_SLOT};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn reskid<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Reskid, load, |worker, load| {
        reskid_for(worker, load, 0.0)
    })
}

/// Only a place that gains at least so much is sought.
pub fn reskid_for<const N: usize>(worker: &mut Worker<N>, load: usize, gain: f64) -> bool {
    let tree = worker.tree_mut();
    if tree.stage_of(load).is_none() {
        return false;
    }
    let (start, anchor) = (tree.checkpoint(), tree.assignment(load).slot);
    tree.assign(load, NO_SLOT);
    rejoin(
        worker,
        &[Loose::Load(load)],
        anchor,
        &start,
        start.npv() + gain,
    )
}
