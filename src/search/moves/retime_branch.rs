//! Moves the timber of one stage behind a joint to another stage, or leaves the whole branch standing.
//!
//! Loads that share a road may have to move together, since the road's cost moves only with the last of them.
//! `mod.rs` explains the terms.

use super::attempt::Move;
use super::joining::repair;
use super::retime::retime_group;
use super::timing::{loads_behind, reschedule};
use crate::graph::Node;
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that retimes the branch whose top is at the node.
pub fn retime_branch<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::RetimeBranch, node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, top: Slot) -> bool {
    let mut movable = loads_behind(worker, top);
    let tree = worker.tree();
    let loads = worker.task().loads;
    // A required load can only be brought forward, so one that is in its first stage stays there.
    movable.retain(|&load| {
        !loads[load].required || tree.stage_of(load) > Some(loads[load].earliest_stage)
    });
    movable.sort_by_key(|&load| tree.stage_of(load));
    let groups_by_stage: Vec<_> = movable
        .chunk_by(|&a, &b| tree.stage_of(a) == tree.stage_of(b))
        .collect();
    for group in &groups_by_stage {
        if worker.keep_if_better(|worker| retime_group(worker, group, top)) {
            return true;
        }
    }
    // The last try leaves all the groups standing at once. For a single group that is nothing new.
    if groups_by_stage.len() < 2 || movable.iter().any(|&load| loads[load].required) {
        return false;
    }
    let start = worker.tree().checkpoint();
    reschedule(worker.tree_mut(), &movable, top, None);
    repair(worker, &start, start.npv())
}
