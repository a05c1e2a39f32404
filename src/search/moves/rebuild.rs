//! Tears down the roads around a joint, and builds them again in another order.

use super::attempt::Move;
use super::joining::rejoin;
use super::region::{Torn, tear_around};
use crate::graph::Node;
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn rebuild<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Rebuild, node, |worker, slot| {
        rebuild_within(worker, slot, worker.tuning().moves.rebuilt_stretches, 0.0)
    })
}

/// The new roads may be dearer by `slack` of what was torn down.
pub fn rebuild_within<const N: usize>(
    worker: &mut Worker<N>,
    slot: Slot,
    most_stretches: usize,
    slack: f64,
) -> bool {
    let start = worker.tree().checkpoint();
    let count = worker.random().usize(2..=most_stretches);
    let Torn { anchor, loose, .. } = tear_around(worker, slot, count);
    let floor = start.npv() - slack * (worker.tree().npv() - start.npv());
    !loose.is_empty() && rejoin(worker, &loose, anchor, &start, floor)
}
