//! Moves a load to another stage, or leaves it standing.
//!
//! `timing.rs` states when a load may be put off, and `mod.rs` explains the terms.

use super::attempt::Move;
use super::joining::repair;
use super::timing::{move_to_best_stage, pays_in, stages_with_room};
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that retimes the load. It does nothing to a load that is left standing.
pub fn retime<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Retime, load, |worker, load| {
        let tree = worker.tree();
        tree.stage_of(load).is_some() && retime_group(worker, &[load], tree.assignment(load).slot)
    })
}

/// Moves a group of loads to the best other stage that has room. They must all be behind `top`, and cut in
/// one stage. Unless its loads wait freely, the group may be put off or left standing only if it loses money
/// and has no required load.
pub fn retime_group<const N: usize>(worker: &mut Worker<N>, group: &[usize], top: Slot) -> bool {
    let start = worker.tree().checkpoint();
    let present_stage = worker.tree().stage_of(group[0]).unwrap_or(0);
    let loads = worker.task().loads;
    let is_optional = group.iter().all(|&load| !loads[load].required);
    let waits_freely = group.iter().all(|&load| loads[load].waits_freely);
    let may_wait = waits_freely || (is_optional && !pays_in(worker, group, top, present_stage));
    let mut options: Vec<_> = stages_with_room(worker.tree(), group)
        .into_iter()
        .filter(|&stage| stage < present_stage || may_wait)
        .map(Some)
        .collect();
    if may_wait && is_optional {
        // This option leaves the group standing.
        options.push(None);
    }
    move_to_best_stage(worker, group, top, &options) && repair(worker, &start, start.npv())
}
