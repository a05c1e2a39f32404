//! Hauls a load in the summers of a stage that is short of its demand, wherever and whenever it is now.

use super::attempt::Move;
use super::displace::make_room;
use super::joining::repair;
use super::reskid::reskid;
use super::timing::{bring_in, reschedule, reseason};
use crate::model::Season;
use crate::search::tree::Tree;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn supply<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::Supply, load, make)
}

/// The stages that lack summer timber, and could have this load's. It leaves none that needs it.
pub fn stages_to_supply<const N: usize>(tree: &Tree<N>, number: usize) -> Vec<usize> {
    let (load, now) = (&tree.task.loads[number], tree.stage_of(number));
    let is_needed = tree.assignment(number).season == Season::Summer
        && now.is_some_and(|stage| tree.summer_surplus_m3(stage) <= 0.0);
    let last = if load.required {
        now.unwrap_or(load.stage)
    } else {
        tree.task.rates.stages() - 1
    };
    let is_free = load.allows(Season::Summer) && !is_needed;
    (load.stage..=last)
        .filter(|&stage| is_free && tree.summer_surplus_m3(stage) < 0.0)
        .collect()
}

fn make<const N: usize>(worker: &mut Worker<N>, load: usize) -> bool {
    let (start, stages) = (
        worker.tree().checkpoint(),
        stages_to_supply(worker.tree(), load),
    );
    let Some(stage) = worker.random().choice(stages) else {
        return false;
    };
    let tree = worker.tree_mut();
    let relief_m3 = tree.task.loads[load]
        .volume_m3
        .min(-tree.summer_surplus_m3(stage));
    let floor = start.npv() - tree.shortfall_price * relief_m3;
    if tree.stage_of(load).is_some() {
        let slot = tree.assignment(load).slot;
        reseason(tree, &[load], slot, Season::Summer);
        reschedule(tree, &[load], slot, Some(stage));
        reskid(load).attempt(worker);
    } else {
        tree.set_season(load, Season::Summer);
        if !bring_in(worker, load, stage, floor) {
            return false;
        }
    }
    make_room(worker, load, stage) && repair(worker, &start, floor)
}
