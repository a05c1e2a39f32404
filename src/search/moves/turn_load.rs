//! Hauls one load in the other season, from the loading point that suits it then.

use super::attempt::Move;
use super::reskid::reskid_for;
use super::timing::reseason;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn turn_load<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::TurnLoad, load, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, load: usize) -> bool {
    let (task, tree) = (worker.task(), worker.tree_mut());
    if tree.stage_of(load).is_none() || !task.rates.is_flexible(&task.loads[load]) {
        return false;
    }
    let (start, assignment) = (tree.checkpoint(), *tree.assignment(load));
    reseason(tree, &[load], assignment.slot, assignment.season.other());
    if tree.relief_since(&start) >= 0.0 {
        let needed = (-tree.gain_since(&start)).max(0.0);
        worker.keep_if_better(|worker| reskid_for(worker, load, needed));
    }
    true
}
