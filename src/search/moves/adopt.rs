//! Cuts a load that is left standing, together with its standing neighbours.
//!
//! A group may pay for a road that none of its loads could pay for alone. So the first loads are joined at a
//! loss, on the credit of those still to come. `mod.rs` explains the terms.

use super::attempt::Move;
use super::retime::retime;
use super::timing::{bring_in, draw_season, stages_with_room, standing_neighbours};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that cuts a standing load and a random number of its neighbours.
pub fn adopt<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Adopt, load, |worker, load| {
        make(worker, load, worker.tuning().moves.largest_adoption)
    })
}

/// Returns the move that cuts a standing load without its neighbours. It takes far less work than [`adopt`],
/// since the road that one load can pay for is short.
pub fn adopt_alone<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Adopt, load, |worker, load| make(worker, load, 1))
}

/// Draws a group around the load, and cuts it from the earliest stage in which that gains.
fn make<const N: usize>(worker: &mut Worker<N>, load: usize, largest_group: usize) -> bool {
    if worker.tree().stage_of(load).is_some() {
        return false;
    }
    let group_size = worker.random().usize(1..=largest_group);
    let group = standing_neighbours(worker, load, group_size);
    draw_season(worker, &group);
    let stages = stages_with_room(worker.tree(), &[load]);
    stages
        .into_iter()
        .any(|stage| worker.keep_if_better(|worker| adopt_group(worker, &group, stage)))
}

/// Joins the members in turn, each in `earliest_stage` or as soon after it as it may be cut. Then it puts off
/// or leaves standing those that do not pay. Returns false if the first member cannot be joined.
fn adopt_group<const N: usize>(
    worker: &mut Worker<N>,
    group: &[usize],
    earliest_stage: usize,
) -> bool {
    let task = worker.task();
    let best_margins = &worker.context().best_margins;
    let stage_of = |member: usize| earliest_stage.max(task.loads[member].earliest_stage);
    let best_worth =
        |member: usize| best_margins[member].max(0.0) * task.rates.discounts[stage_of(member)];
    let mut worth_to_come: f64 = group.iter().map(|&member| best_worth(member)).sum();
    let npv_before = worker.tree().npv();
    let mut adopted = Vec::new();
    for &member in group {
        worth_to_come -= best_worth(member);
        let is_first = member == group[0];
        // The first member opens the road for all, so it may spend all that the others could bring.
        let credit = if is_first {
            worth_to_come
        } else {
            worth_to_come / 2.0
        };
        let floor = if task.loads[member].required {
            f64::NEG_INFINITY
        } else {
            // The group as a whole must never lose more than the members to come could win back.
            (npv_before - worth_to_come).max(worker.tree().npv() - credit)
        };
        let stage = stage_of(member);
        if worker.tree().has_room(stage, &[member]) && bring_in(worker, member, stage, floor) {
            adopted.push(member);
        } else if is_first {
            return false;
        }
    }
    // A single load needs no second look, since the whole move is undone if it does not pay.
    if adopted.len() > 1 {
        for &member in adopted.iter().rev() {
            retime(member).attempt(worker);
        }
    }
    true
}
