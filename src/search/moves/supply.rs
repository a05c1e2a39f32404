//! Hauls a load in a stage and season that are short of a demand, such as that for summer timber.
//!
//! The load may be left standing now, or cut at another time. Its *relief* is how much less the demands lack
//! with it. `mod.rs` explains the other terms.

use super::attempt::Move;
use super::displace::make_room;
use super::joining::repair;
use super::reskid::reskid;
use super::timing::{bring_in, change_season, reschedule};
use crate::model::Season;
use crate::search::tree::Tree;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that hauls the load at one of its [`times_to_supply`], drawn at random.
pub fn supply<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Supply, load, make)
}

/// Lists the stages and seasons in which the load would relieve a demand. There are none for a load that
/// already serves a demand which is not met.
pub fn times_to_supply<const N: usize>(tree: &Tree<N>, index: usize) -> Vec<(usize, Season)> {
    let rates = tree.task.rates;
    let load = &tree.task.loads[index];
    let relieves = |stage, season| tree.ledger().relief_by(load, stage, season) > 0.0;
    let present_stage = tree.stage_of(index);
    if present_stage.is_some_and(|stage| relieves(stage, tree.assignment(index).season)) {
        return Vec::new();
    }
    // A required load waits only for room, so it is never put off for a demand.
    let last_stage = if load.required {
        present_stage.unwrap_or(load.earliest_stage)
    } else {
        rates.stage_count() - 1
    };
    (load.earliest_stage..=last_stage)
        .flat_map(|stage| rates.seasons_of(load).map(move |season| (stage, season)))
        .filter(|&(stage, season)| relieves(stage, season))
        .collect()
}

fn make<const N: usize>(worker: &mut Worker<N>, load: usize) -> bool {
    let start = worker.tree().checkpoint();
    let times = times_to_supply(worker.tree(), load);
    let Some((stage, season)) = worker.random().choice(times) else {
        return false;
    };
    let tree = worker.tree_mut();
    let relief = tree
        .ledger()
        .relief_by(&tree.task.loads[load], stage, season);
    // The move may lose as much money as the relief is worth.
    let floor = start.npv() - tree.shortfall_price * relief;
    if tree.stage_of(load).is_some() {
        let slot = tree.assignment(load).slot;
        change_season(tree, &[load], slot, season);
        reschedule(tree, &[load], slot, Some(stage));
        // Another loading point may suit the new season better.
        reskid(load).attempt(worker);
    } else {
        tree.set_season(load, season);
        if !bring_in(worker, load, stage, floor) {
            return false;
        }
    }
    make_room(worker, load, stage) && repair(worker, &start, floor)
}
