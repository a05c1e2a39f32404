//! Escapes a local optimum, as iterated local search does.
//!
//! A shake first makes an *upset*: a random change to the roads, the harvest or the seasons, which may be for
//! the worse. It then tries the quick moves wherever something has changed. Like any move, the whole is kept
//! only if it gains. `mod.rs` explains the other terms.

use super::attempt::Move;
use super::joining::repair;
use super::rebuild::rebuild_with_slack;
use super::selection::{for_demands, for_harvest_at, for_roads_at, for_seasons_at};
use super::timing::{
    bring_in, draw_season, is_standing_candidate, loads_behind, reschedule, stages_with_room,
    standing_neighbours,
};
use super::turn_branch::change_season_behind;
use super::turn_load::turn_load;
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
        Upset::Seasons => upset_seasons(worker, slot),
    };
    if !is_made {
        return false;
    }
    make_up_shortfall(worker, &start);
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

/// Changes the season of the branch behind the joint or, half of the time, of one load anywhere.
fn upset_seasons<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let load_count = worker.task().loads.len();
    let load = worker.random().usize(..load_count);
    if worker.random().bool() {
        change_season_behind(worker, slot)
    } else {
        turn_load(load).make(worker)
    }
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

/// Tries to give the demands of the stages back what they have lost since the checkpoint, a load at a time.
/// This is done only on a link table, where routes take little work.
fn make_up_shortfall<const N: usize>(worker: &mut Worker<N>, since: &Checkpoint) {
    if !is_on_link_table(worker) {
        return;
    }
    for _ in 0..worker.tuning().moves.most_supplies {
        if worker.tree().relief_since(since) >= 0.0 {
            return;
        }
        supply_cheapest(worker);
    }
}

/// Tries a few random `supply` moves, and attempts the one that loses least for each m³ that it supplies.
fn supply_cheapest<const N: usize>(worker: &mut Worker<N>) {
    let start = worker.tree().checkpoint();
    let mut random = worker.random().fork();
    let mut supplies = for_demands(worker, &mut random);
    worker.count_steps(supplies.len() as u64);
    supplies.truncate(random.usize(1..=worker.tuning().moves.suppliers_compared));
    let try_out = |supply: Move<N>| {
        // The seed is kept, so that the cheapest move can be made again exactly.
        let seed = random.u64(..);
        worker.random().seed(seed);
        let is_made = supply.make(worker);
        let loss = start.npv() - worker.tree().npv();
        let relief_m3 = worker.tree().relief_since(&start);
        worker.tree_mut().roll_back(&start);
        if is_made && relief_m3 > 0.0 {
            Some((loss / relief_m3, supply, seed))
        } else {
            None
        }
    };
    let cheapest = supplies.into_iter().filter_map(try_out).min_by(
        |(loss_per_m3, ..), (other_loss_per_m3, ..)| loss_per_m3.total_cmp(other_loss_per_m3),
    );
    if let Some((_, supply, seed)) = cheapest {
        worker.random().seed(seed);
        supply.attempt(worker);
    }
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
