//! Moves a load to another stage, or leaves it standing.

use super::attempt::Move;
use super::joining::repair;
use super::timing::{pays_in, stages_with_room, take_best};
use crate::search::tree::Slot;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn retime<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Retime, load, |worker, load| {
        let tree = worker.tree();
        tree.stage_of(load).is_some() && retime_group(worker, &[load], tree.assignment(load).slot)
    })
}

/// The loads of the group are all behind `top`, and cut in one stage.
pub fn retime_group<const N: usize>(worker: &mut Worker<N>, group: &[usize], top: Slot) -> bool {
    let (start, now) = (
        worker.tree().checkpoint(),
        worker.tree().stage_of(group[0]).unwrap_or(0),
    );
    let is_optional = group
        .iter()
        .all(|&load| !worker.task().loads[load].required);
    let may_wait = is_optional && !pays_in(worker, group, top, now);
    let stages = stages_with_room(worker.tree(), group)
        .into_iter()
        .filter(|&stage| stage < now || may_wait);
    let options: Vec<_> = stages.map(Some).chain(may_wait.then_some(None)).collect();
    take_best(worker, group, top, &options) && repair(worker, &start, start.npv())
}
