//! Tears out a few stretches of road around a joint, and joins what comes loose in a random order.
//!
//! Each part takes the best road to what is there when its turn comes, so another order gives another
//! layout. `mod.rs` explains the terms.

use super::attempt::Move;
use super::joining::rejoin;
use super::region::{TornRegion, tear_around};
use crate::graph::Node;
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that rebuilds the roads around the node for less than they cost now.
pub fn rebuild<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Rebuild, node, |worker, slot| {
        rebuild_with_slack(worker, slot, worker.tuning().moves.rebuilt_stretches, 0.0)
    })
}

/// Rebuilds a random number of stretches, up to `most_stretches`. The new roads may cost more than the old
/// ones by the share `slack`.
pub fn rebuild_with_slack<const N: usize>(
    worker: &mut Worker<N>,
    slot: Slot,
    most_stretches: usize,
    slack: f64,
) -> bool {
    let start = worker.tree().checkpoint();
    let stretch_count = worker.random().usize(2..=most_stretches);
    let TornRegion { anchor, parts, .. } = tear_around(worker, slot, stretch_count);
    let torn_cost = worker.tree().npv() - start.npv();
    let floor = start.npv() - slack * torn_cost;
    !parts.is_empty() && rejoin(worker, &parts, anchor, &start, floor)
}
