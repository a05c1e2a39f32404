//! Gives a waiting load the place of others in a full stage.

use super::attempt::Move;
use super::joining::repair;
use super::timing::{bring_in, density, draw_season, reschedule, stages_with_room, take_best};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn displace<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Displace, load, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, load: usize) -> bool {
    let (task, start, now) = (
        worker.task(),
        worker.tree().checkpoint(),
        worker.tree().stage_of(load),
    );
    let stages = task.loads[load].stage..now.unwrap_or(task.rates.stages());
    if stages.is_empty() {
        return false;
    }
    let stage = worker.random().usize(stages);
    let floor = if task.loads[load].required {
        f64::NEG_INFINITY
    } else {
        start.npv()
    };
    if now.is_none() {
        draw_season(worker, &[load]);
    }
    if now.is_some() {
        let slot = worker.tree().assignment(load).slot;
        reschedule(worker.tree_mut(), &[load], slot, Some(stage));
    } else if !bring_in(worker, load, stage, floor) {
        return false;
    }
    make_room(worker, load, stage)
        && worker.tree().gain_since(&start) > 0.0
        && repair(worker, &start, start.npv())
}

/// Moves other loads out of the stage until it is within its ceilings.
pub fn make_room<const N: usize>(worker: &mut Worker<N>, load: usize, stage: usize) -> bool {
    while worker.tree().ledger().is_overfull(stage) {
        let Some(rival) = poor_rival(worker, load, stage) else {
            return false;
        };
        let options: Vec<_> = stages_with_room(worker.tree(), &[rival])
            .into_iter()
            .map(Some)
            .chain([None])
            .collect();
        take_best(
            worker,
            &[rival],
            worker.tree().assignment(rival).slot,
            &options,
        );
    }
    true
}

/// The poorest of a few other loads of the stage.
fn poor_rival<const N: usize>(worker: &mut Worker<N>, load: usize, stage: usize) -> Option<usize> {
    let tuning = &worker.tuning().moves;
    let loads = worker.task().loads.len();
    let drawn: Vec<_> = (0..tuning.draws_per_rival * tuning.rivals)
        .map(|_| worker.random().usize(..loads))
        .collect();
    let (count, tree) = (worker.random().usize(1..=tuning.rivals), worker.tree());
    let is_rival = |&other: &usize| {
        let season = tree.assignment(other).season;
        other != load
            && tree.stage_of(other) == Some(stage)
            && tree
                .ledger()
                .adds_to_excess(&tree.task.loads[other], stage, season)
    };
    let rivals = drawn.into_iter().filter(is_rival);
    rivals
        .take(count)
        .min_by(|&a, &b| density(tree, a).total_cmp(&density(tree, b)))
}
