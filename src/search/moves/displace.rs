//! Cuts a waiting or standing load in an earlier stage, and moves other loads out if that overfills the stage.
//!
//! A stage is overfull if it is above one of its ceilings, such as the allowable cut. An opening may be too
//! large in the same way. The loads that could give way are called rivals. `mod.rs` explains the other terms.

use super::attempt::Move;
use super::joining::repair;
use super::timing::{
    bring_in, draw_season, move_to_best_stage, net_margin_per_m3, reschedule, stages_with_room,
};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that forces the load into a random stage, which is earlier than its present one if it is cut.
pub fn displace<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Displace, load, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, load: usize) -> bool {
    let task = worker.task();
    let start = worker.tree().checkpoint();
    let present_stage = worker.tree().stage_of(load);
    let earlier_stages =
        task.loads[load].earliest_stage..present_stage.unwrap_or(task.rates.stage_count());
    if earlier_stages.is_empty() {
        return false;
    }
    let stage = worker.random().usize(earlier_stages);
    if present_stage.is_some() {
        let slot = worker.tree().assignment(load).slot;
        reschedule(worker.tree_mut(), &[load], slot, Some(stage));
    } else {
        // A standing load needs a road, which it must pay for unless it is required.
        let floor = if task.loads[load].required {
            f64::NEG_INFINITY
        } else {
            start.npv()
        };
        draw_season(worker, &[load]);
        if !bring_in(worker, load, stage, floor) {
            return false;
        }
    }
    make_room(worker, load, stage)
        && worker.tree().gain_since(&start) > 0.0
        && repair(worker, &start, start.npv())
}

/// Moves rivals of the load out of the stage until its openings are lawful and it is within its ceilings. Returns
/// false if no rival is found while there is still too much.
pub fn make_room<const N: usize>(worker: &mut Worker<N>, load: usize, stage: usize) -> bool {
    while let Some(rivals) = worker.tree().rivals_in_opening(load) {
        let Some(rival) = worker.random().choice(rivals) else {
            return false;
        };
        give_way(worker, rival);
    }
    while worker.tree().ledger().is_overfull(stage) {
        let Some(rival) = draw_poor_rival(worker, load, stage) else {
            return false;
        };
        give_way(worker, rival);
    }
    true
}

/// Moves a load to the best other stage that has room, or leaves it standing.
fn give_way<const N: usize>(worker: &mut Worker<N>, rival: usize) {
    let stages = stages_with_room(worker.tree(), &[rival]);
    let options = Vec::from_iter(stages.into_iter().map(Some).chain([None]));
    let slot = worker.tree().assignment(rival).slot;
    move_to_best_stage(worker, &[rival], slot, &options);
}

/// Draws a few other loads that count toward the stage's excess, and returns the one that earns least per m³.
/// The draw is from all loads, so it may miss every rival.
fn draw_poor_rival<const N: usize>(
    worker: &mut Worker<N>,
    load: usize,
    stage: usize,
) -> Option<usize> {
    let tuning = &worker.tuning().moves;
    let loads = worker.task().loads;
    let drawn: Vec<_> = (0..tuning.draws_per_rival * tuning.rivals)
        .map(|_| worker.random().usize(..loads.len()))
        .collect();
    let rivals_compared = worker.random().usize(1..=tuning.rivals);
    let tree = worker.tree();
    let is_rival = |&other: &usize| {
        let season = tree.assignment(other).season;
        other != load
            && tree.stage_of(other) == Some(stage)
            && tree.ledger().adds_to_excess(&loads[other], stage, season)
    };
    drawn
        .into_iter()
        .filter(is_rival)
        .take(rivals_compared)
        .min_by(|&a, &b| net_margin_per_m3(tree, a).total_cmp(&net_margin_per_m3(tree, b)))
}
