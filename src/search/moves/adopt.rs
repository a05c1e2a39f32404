//! Cuts a load that is left standing, together with its neighbours.

use super::attempt::Move;
use super::retime::retime;
use super::timing::{bring_in, draw_season, stages_with_room, standing_neighbours};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn adopt<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Adopt, load, |worker, load| {
        make(worker, load, worker.tuning().moves.largest_adoption)
    })
}

/// Far cheaper, since the road that one load can pay for is short.
pub fn adopt_alone<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Adopt, load, |worker, load| make(worker, load, 1))
}

/// Earlier stages are tried first.
fn make<const N: usize>(worker: &mut Worker<N>, load: usize, most: usize) -> bool {
    if worker.tree().stage_of(load).is_some() {
        return false;
    }
    let count = worker.random().usize(1..=most);
    let group = standing_neighbours(worker, load, count);
    draw_season(worker, &group);
    let stages = stages_with_room(worker.tree(), &[load]);
    stages
        .into_iter()
        .any(|stage| worker.keep_if_better(|worker| adopt_from(worker, &group, stage)))
}

/// Connects generously, in the hope of what the rest of the group will bring, then lets go of those
/// that do not pay. The first of the group must be connected.
fn adopt_from<const N: usize>(worker: &mut Worker<N>, group: &[usize], earliest: usize) -> bool {
    let (loads, rates) = (worker.task().loads, worker.task().rates);
    let stage_of = |member: usize| earliest.max(loads[member].stage);
    let best_margins = &worker.context().best_margins;
    let worth = |member: usize| best_margins[member].max(0.0) * rates.discounts[stage_of(member)];
    let mut hope: f64 = group.iter().map(|&member| worth(member)).sum();
    let (npv_before, mut adopted) = (worker.tree().npv(), Vec::new());
    for &member in group {
        hope -= worth(member);
        let is_first = member == group[0];
        let floor = if loads[member].required {
            f64::NEG_INFINITY
        } else {
            (npv_before - hope).max(worker.tree().npv() - if is_first { hope } else { hope / 2.0 })
        };
        let has_room = worker.tree().has_room(stage_of(member), &[member]);
        if has_room && bring_in(worker, member, stage_of(member), floor) {
            adopted.push(member);
        } else if is_first {
            return false;
        }
    }
    for &member in adopted.iter().rev().filter(|_| adopted.len() > 1) {
        retime(member).attempt(worker);
    }
    true
}
