//! Hauls one load in the other season, from the loading point that suits that season.

use super::attempt::Move;
use super::reskid::reskid_to_gain;
use super::timing::change_season;
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that changes the load's season. It does nothing unless the load is cut, and may go in
/// either season.
pub fn turn_load<const N: usize>(load: usize) -> Move<N> {
    Move::ForLoad(Switch::TurnLoad, load, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, load: usize) -> bool {
    let task = worker.task();
    let tree = worker.tree_mut();
    if tree.stage_of(load).is_none() || !task.rates.is_flexible(&task.loads[load]) {
        return false;
    }
    let start = tree.checkpoint();
    let assignment = *tree.assignment(load);
    change_season(tree, &[load], assignment.slot, assignment.season.other());
    // If a demand now lacks more, a better loading point is unlikely to make up for that.
    if tree.relief_since(&start) >= 0.0 {
        // The new loading point must win back whatever the change of season has lost.
        let least_gain = (-tree.gain_since(&start)).max(0.0);
        worker.keep_if_better(|worker| reskid_to_gain(worker, load, least_gain));
    }
    true
}
