//! Makes a change for the worse around a joint, and searches on from it.

use super::attempt::Move;
use super::joining::repair;
use super::rebuild::rebuild_within;
use super::selection::{for_demands, for_harvest_at, for_roads_at, for_seasons_at};
use super::timing::{
    bring_in, draw_season, loads_behind, reschedule, stages_with_room, standing_neighbours,
};
use super::turn_branch::turn;
use super::turn_load::turn_load;
use crate::graph::{Node, Space};
use crate::search::tree::{Checkpoint, Slot};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn shake<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Shake, node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let start = worker.tree().checkpoint();
    let tuning = worker.tuning();
    let mut draws = |may: fn(&Worker<N>) -> bool| {
        may(worker) && worker.random().u8(..tuning.moves.upset_odds) == 0
    };
    let upsets_seasons =
        draws(|worker| worker.may_change_seasons() && worker.tuning().is_on(Switch::ShakeSeasons));
    let upsets_harvest = upsets_seasons
        || draws(|worker| {
            worker.may_change_harvest() && worker.tuning().is_on(Switch::ShakeHarvest)
        });
    let is_whole = match (upsets_seasons, upsets_harvest) {
        (true, _) => upset_seasons(worker, slot),
        (_, true) => upset_harvest(worker, slot),
        _ => upset_roads(worker, slot),
    };
    if is_whole {
        make_up_shortfall(worker, &start);
    }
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
    if is_on_table(worker) && links < worker.tuning().moves.most_shaken_links {
        worker.count_steps(links as u64 / worker.tuning().work.shaken_links_per_step);
        let (least, range) = worker.tuning().moves.shake_bias;
        let bias = (0..links)
            .map(|_| least + range * worker.random().f32())
            .collect();
        worker.set_link_bias(Some(bias));
    }
    let stretches = if worker.context().is_on_terrain() {
        worker.tuning().moves.rebuilt_stretches
    } else {
        worker.tuning().moves.shaken_stretches_on_links
    };
    let is_whole = rebuild_within(worker, slot, stretches, worker.tuning().moves.shake_slack);
    worker.set_link_bias(None);
    is_whole
}

/// Turns the branch, or one load anywhere, to the other season.
fn upset_seasons<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let count = worker.task().loads.len();
    let load = worker.random().usize(..count);
    if worker.random().bool() {
        turn(worker, slot)
    } else {
        turn_load(load).make(worker)
    }
}

/// Puts back what the demands have lost since the checkpoint, each time by the cheapest of a few loads.
fn make_up_shortfall<const N: usize>(worker: &mut Worker<N>, since: &Checkpoint) {
    for _ in 0..worker.tuning().moves.most_supplies {
        if worker.tree().relief_since(since) >= 0.0 || !is_on_table(worker) {
            return;
        }
        let (start, random) = (worker.tree().checkpoint(), &mut worker.random().fork());
        let mut moves = for_demands(worker, random);
        worker.count_steps(moves.len() as u64);
        moves.truncate(random.usize(1..=worker.tuning().moves.suppliers_compared));
        let price = |change: Move<N>| {
            let seed = random.u64(..);
            worker.random().seed(seed);
            let is_made = change.make(worker);
            let (loss, relief_m3) = (
                start.npv() - worker.tree().npv(),
                worker.tree().relief_since(&start),
            );
            worker.tree_mut().roll_back(&start);
            (is_made && relief_m3 > 0.0).then_some((loss / relief_m3, change, seed))
        };
        if let Some((_, change, seed)) = moves
            .into_iter()
            .filter_map(price)
            .min_by(|a, b| a.0.total_cmp(&b.0))
        {
            worker.random().seed(seed);
            change.attempt(worker);
        }
    }
}

/// Forces a standing load in, or some of the timber behind a joint out.
fn upset_harvest<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let (context, start) = (worker.context(), worker.tree().checkpoint());
    let load = worker.random().usize(..context.task.loads.len());
    if context.is_candidate[load] && worker.tree().stage_of(load).is_none() {
        let count = worker
            .random()
            .usize(1..=context.task.tuning.moves.most_forced_in);
        let (floor, group) = (
            start.npv() - context.gross_margin,
            standing_neighbours(worker, load, count),
        );
        draw_season(worker, &group);
        let cut_at_once = |&member: &usize| {
            stages_with_room(worker.tree(), &[member])
                .first()
                .is_some_and(|&stage| bring_in(worker, member, stage, floor))
        };
        return group.into_iter().filter(cut_at_once).count() > 0;
    }
    let mut loads = loads_behind(worker, slot);
    // Some loads lose only together: without them all, a trunk can drop a class.
    let share = worker.tuning().moves.least_share_forced_out + worker.random().f64();
    loads.retain(|&load| !context.task.loads[load].required && worker.random().f64() < share);
    reschedule(worker.tree_mut(), &loads, slot, None);
    !loads.is_empty() && repair(worker, &start, f64::NEG_INFINITY)
}

/// Local search on what has changed since the checkpoint, and on what that changes in turn.
fn polish<const N: usize>(worker: &mut Worker<N>, since: &Checkpoint) {
    let mut seen = 0;
    while let [_, ..] = &worker.tree().touched_since(since)[seen..] {
        let mut nodes = worker.tree().touched_since(since)[seen..].to_vec();
        seen += nodes.len();
        nodes.sort_unstable();
        nodes.dedup();
        let stretch_ends = worker.tree().stretch_ends_near(&nodes);
        let mut moves = for_roads_at(worker.tree(), &stretch_ends, true);
        if is_on_table(worker) && worker.tuning().is_on(Switch::HarvestAfterShake) {
            if worker.may_change_harvest() {
                moves.extend(for_harvest_at(worker, &stretch_ends));
            }
            moves.extend(for_seasons_at(worker, &stretch_ends));
        }
        for change in moves {
            change.attempt(worker);
        }
    }
}
