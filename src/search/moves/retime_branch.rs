//! Moves the timber of one stage behind a joint to another stage, or leaves the branch standing.

use super::attempt::Move;
use super::joining::repair;
use super::retime::retime_group;
use super::timing::{loads_behind, reschedule};
use crate::graph::Node;
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn retime_branch<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::RetimeBranch, node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, top: Slot) -> bool {
    let mut behind = loads_behind(worker, top);
    let (tree, loads) = (worker.tree(), worker.task().loads);
    behind.retain(|&load| !loads[load].required || tree.stage_of(load) > Some(loads[load].stage));
    behind.sort_by_key(|&load| tree.stage_of(load));
    let groups: Vec<_> = behind
        .chunk_by(|&a, &b| tree.stage_of(a) == tree.stage_of(b))
        .collect();
    if groups
        .iter()
        .any(|group| worker.keep_if_better(|worker| retime_group(worker, group, top)))
    {
        return true;
    }
    if groups.len() < 2 || behind.iter().any(|&load| loads[load].required) {
        return false;
    }
    let start = worker.tree().checkpoint();
    reschedule(worker.tree_mut(), &behind, top, None);
    repair(worker, &start, start.npv())
}
