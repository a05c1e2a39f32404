//! Escapes a local optimum, as iterated local search does.
//!
//! A shake first makes an *upset*: a random change to the roads, the harvest or the seasons, which may be for
//! the worse. It then tries the quick moves wherever something has changed. Like any move, the whole is kept
//! only if it gains. `mod.rs` explains the other terms.

use super::attempt::Move;
use super::joining::repair;
use super::rebuild::rebuild_with_slack;
use super::selection::{for_harvest_at, for_roads_at, for_seasons_at};
use super::timing::{
    bring_in, draw_season, is_standing_candidate, loads_behind, reschedule, stages_with_room,
    standing_neighbours,
};
use super::turn_branch::change_season_behind;

use crate::graph::{Node, Space};
use crate::search::tree::{Checkpoint, Slot};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Names what a shake changes first.
#[derive(Clone, Copy, PartialEq)]
enum Upset {
    Roads,
    Harvest,
    Seasons,
}

/// Returns the move that shakes the tree at the node.
pub fn shake<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Shake, node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let start = worker.tree().checkpoint();
    let upset = draw_upset(worker);
    let is_made = match upset {
        Upset::Roads => upset_roads(worker, slot),
        Upset::Harvest => upset_harvest(worker, slot),
        Upset::Seasons => change_season_behind(worker, slot),
    };
    if !is_made {
        return false;
    }

    // Roads that cost exactly what they did are most likely the same roads, which need no search.
    if upset != Upset::Roads || worker.tree().gain_since(&start) != 0.0 {
        improve_changed(worker, &start);
    }
    true
}

/// Draws the kind of upset from those that the task allows. The roads can always be upset.
fn draw_upset<const N: usize>(worker: &mut Worker<N>) -> Upset {
    let tuning = worker.tuning();
    let odds = tuning.moves.upset_odds;
    let allows_seasons = worker.may_change_seasons() && tuning.is_on(Switch::ShakeSeasons);
    let allows_harvest = worker.may_change_harvest() && tuning.is_on(Switch::ShakeHarvest);
    if allows_seasons && worker.random().u8(..odds) == 0 {
        Upset::Seasons
    } else if allows_harvest && worker.random().u8(..odds) == 0 {
        Upset::Harvest
    } else {
        Upset::Roads
    }
}

fn is_on_link_table<const N: usize>(worker: &Worker<N>) -> bool {
    matches!(worker.task().graph.space, Space::Table)
}

/// Rebuilds the roads around the joint, and lets them cost somewhat more than before.
fn upset_roads<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let tuning = &worker.tuning().moves;
    let link_count = worker.task().graph.links.all().len();
    // Random factors on the costs of a table's links lead the routes somewhere new. Elsewhere the links are
    // roads that are already drawn, for which that would achieve nothing.
    if is_on_link_table(worker) && link_count < tuning.most_shaken_links {
        worker.count_steps(link_count as u64 / worker.tuning().work.shaken_links_per_step);
        let (least, range) = tuning.shake_bias;
        let bias = (0..link_count)
            .map(|_| least + range * worker.random().f32())
            .collect();
        worker.set_link_bias(Some(bias));
    }
    let most_stretches = if worker.context().is_on_terrain() {
        tuning.rebuilt_stretches
    } else {
        tuning.shaken_stretches_on_links
    };
    let is_rebuilt = rebuild_with_slack(worker, slot, most_stretches, tuning.shake_slack);
    worker.set_link_bias(None);
    is_rebuilt
}

/// Draws a load, and forces it in if it is left standing. Otherwise forces out some timber behind the joint.
fn upset_harvest<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let load_count = worker.task().loads.len();
    let load = worker.random().usize(..load_count);
    if is_standing_candidate(worker, load) {
        force_in(worker, load)
    } else {
        force_out(worker, slot)
    }
}

/// Cuts a standing load and a few of its neighbours, each in the first stage that has room, whether they pay
/// or not. Returns whether any of them was joined.
fn force_in<const N: usize>(worker: &mut Worker<N>, load: usize) -> bool {
    let most_loads = worker.tuning().moves.most_forced_in;
    let group_size = worker.random().usize(1..=most_loads);
    // Any loss is accepted that the margin of all the timber could win back.
    let floor = worker.tree().npv() - worker.context().gross_margin;
    let group = standing_neighbours(worker, load, group_size);
    draw_season(worker, &group);
    let mut is_any_joined = false;
    for member in group {
        if let Some(&stage) = stages_with_room(worker.tree(), &[member]).first() {
            is_any_joined |= bring_in(worker, member, stage, floor);
        }
    }
    is_any_joined
}

/// Leaves a random share of the optional loads behind the joint standing. Returns whether there were any.
fn force_out<const N: usize>(worker: &mut Worker<N>, top: Slot) -> bool {
    let start = worker.tree().checkpoint();
    let loads = worker.task().loads;
    let mut dropped = loads_behind(worker, top);
    // The share is often above 1, since some loads lose only together: without them all, a trunk can drop a class.
    let share = worker.tuning().moves.least_share_forced_out + worker.random().f64();
    dropped.retain(|&load| !loads[load].required && worker.random().f64() < share);
    reschedule(worker.tree_mut(), &dropped, top, None);
    !dropped.is_empty() && repair(worker, &start, f64::NEG_INFINITY)
}

/// Tries the quick moves wherever the tree has changed since the checkpoint, and again wherever they change
/// it, until nothing more changes.
fn improve_changed<const N: usize>(worker: &mut Worker<N>, since: &Checkpoint) {
    let mut seen_count = 0;
    while seen_count < worker.tree().touched_since(since).len() {
        let mut nodes = worker.tree().touched_since(since)[seen_count..].to_vec();
        seen_count += nodes.len();
        nodes.sort_unstable();
        nodes.dedup();
        let stretch_ends = worker.tree().stretch_ends_near(&nodes);
        let mut moves = for_roads_at(worker.tree(), &stretch_ends, true);
        // On terrain these would take most of the work, since each of them seeks routes.
        if is_on_link_table(worker) && worker.tuning().is_on(Switch::HarvestAfterShake) {
            if worker.may_change_harvest() {
                moves.extend(for_harvest_at(worker, &stretch_ends));
            }
            moves.extend(for_seasons_at(worker, &stretch_ends));
        }
        for quick_move in moves {
            quick_move.attempt(worker);
        }
    }
}
