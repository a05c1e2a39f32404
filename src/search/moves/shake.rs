//! Makes a change for the worse around a joint, and searches on from it.

use super::attempt::Move;
use super::joining::repair;
use super::rebuild::rebuild_within;
use super::selection::{for_harvest_at, for_roads_at};
use super::timing::{bring_in, loads_behind, reschedule, stages_with_room, standing_neighbours};
use crate::graph::{Node, Space};
use crate::search::tree::{Checkpoint, Slot};
use crate::search::tuning;
use crate::search::worker::Worker;

pub fn shake<const N: usize>(node: Node) -> Move<N> {
    Move::AtKey(node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let start = worker.tree().checkpoint();
    let upsets_harvest =
        worker.may_change_harvest() && worker.random().u8(..tuning::UPSET_ODDS) == 0;
    let is_whole = if upsets_harvest {
        upset_harvest(worker, slot)
    } else {
        upset_roads(worker, slot)
    };
    if is_whole && (upsets_harvest || worker.tree().gain_since(&start) != 0.0) {
        polish(worker, &start);
    }
    is_whole
}

fn is_on_table<const N: usize>(worker: &Worker<N>) -> bool {
    matches!(worker.task().graph.space, Space::Table)
}

fn upset_roads<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let links = worker.task().graph.links.all().len();
    // Noise says nothing on roads that are already drawn.
    if is_on_table(worker) && links < tuning::MOST_SHAKEN_LINKS {
        worker.count_steps(links as u64 / tuning::LINKS_A_STEP);
        let (least, range) = tuning::SHAKE_BIAS;
        let bias = (0..links)
            .map(|_| least + range * worker.random().f32())
            .collect();
        worker.set_link_bias(Some(bias));
    }
    let stretches = if worker.context().is_on_terrain() {
        tuning::REBUILT_STRETCHES
    } else {
        tuning::SHAKEN_STRETCHES_ON_LINKS
    };
    let is_whole = rebuild_within(worker, slot, stretches, tuning::SHAKE_SLACK);
    worker.set_link_bias(None);
    is_whole
}

/// Forces a standing load in, or some of the timber behind a joint out.
fn upset_harvest<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let (context, start) = (worker.context(), worker.tree().checkpoint());
    let load = worker.random().usize(..context.task.loads.len());
    if context.is_candidate[load] && worker.tree().stage_of(load).is_none() {
        let count = worker.random().usize(1..=tuning::MOST_FORCED_IN);
        let (floor, group) = (
            start.npv() - context.gross_margin,
            standing_neighbours(worker, load, count),
        );
        let cut_at_once = |&member: &usize| {
            stages_with_room(worker.tree(), &[member])
                .first()
                .is_some_and(|&stage| bring_in(worker, member, stage, floor))
        };
        return group.into_iter().filter(cut_at_once).count() > 0;
    }
    let mut loads = loads_behind(worker, slot);
    // Some loads lose only together: without them all, a trunk can drop a class.
    let share = tuning::LEAST_SHARE_FORCED_OUT + worker.random().f64();
    loads.retain(|&load| !context.task.loads[load].required && worker.random().f64() < share);
    reschedule(worker.tree_mut(), &loads, slot, None);
    !loads.is_empty() && repair(worker, &start, f64::NEG_INFINITY)
}

/// Local search on what has changed since the checkpoint, and on what that changes in turn.
fn polish<const N: usize>(worker: &mut Worker<N>, since: &Checkpoint<N>) {
    let mut seen = 0;
    while let [_, ..] = &worker.tree().touched_since(since)[seen..] {
        let mut nodes = worker.tree().touched_since(since)[seen..].to_vec();
        seen += nodes.len();
        nodes.sort_unstable();
        nodes.dedup();
        let keys = worker.tree().keys_near(&nodes);
        let mut moves = for_roads_at(worker.tree(), &keys, true);
        if worker.may_change_harvest() && is_on_table(worker) {
            moves.extend(for_harvest_at(worker, &keys));
        }
        for change in moves {
            change.attempt(worker);
        }
    }
}
