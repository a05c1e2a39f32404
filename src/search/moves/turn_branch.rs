//! Hauls the timber behind a joint in the other season, and routes its roads again at that season's prices.
//!
//! A road must be all-season if any timber goes over it in summer. So a winter road saves money only once
//! all the loads behind it go in winter. A load is *flexible* if it may go in either season. `mod.rs` explains
//! the other terms.

use super::attempt::Move;
use super::joining::repair;
use super::reconnect::reconnect_to_gain;
use super::timing::{change_season, loads_behind, reschedule};
use crate::graph::Node;
use crate::model::{Piece, Season};
use crate::search::tree::{Checkpoint, Slot, Tree};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that changes the season of the branch whose top is at the node.
pub fn turn_branch<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::TurnBranch, node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, top: Slot) -> bool {
    let start = worker.tree().checkpoint();
    let top_node = worker.tree()[top].node;
    if !change_season_behind(worker, top) {
        return false;
    }
    // Leaving timber standing may have removed the top, or merged it into a longer stretch.
    if let Some(top) = stretch_end_at(worker.tree(), top_node)
        && !worker.tree()[top].is_root
    {
        reroute(worker, top, &start);
    }
    true
}

/// Moves the flexible loads behind the joint to one season, without seeking better roads for it. A winter
/// branch goes to summer, a summer branch to winter, and a mixed one to either at random.
///
/// Timber that can be cut only in summer would keep a branch all-season, so going to winter leaves it standing.
/// Returns false if some of that timber is required, or if the branch is too large or has no season to go to.
pub fn change_season_behind<const N: usize>(worker: &mut Worker<N>, top: Slot) -> bool {
    let task = worker.task();
    let start = worker.tree().checkpoint();
    let behind = loads_behind(worker, top);
    let flexible_in = |tree: &Tree<N>, season| -> Vec<usize> {
        let is_flexible_in_season = |&load: &usize| {
            task.rates.is_flexible(&task.loads[load]) && tree.assignment(load).season == season
        };
        behind
            .iter()
            .copied()
            .filter(is_flexible_in_season)
            .collect()
    };
    let in_winter = flexible_in(worker.tree(), Season::Winter);
    let is_open_in_summer = worker.tree()[top].flow.season() == Season::Summer;
    if !in_winter.is_empty() && (!is_open_in_summer || worker.random().bool()) {
        change_season(worker.tree_mut(), &in_winter, top, Season::Summer);
        return true;
    }
    let in_summer = flexible_in(worker.tree(), Season::Summer);
    let is_summer_only = |&load: &usize| !task.loads[load].allows(Season::Winter);
    let summer_only = Vec::from_iter(behind.iter().copied().filter(is_summer_only));
    let needs_summer = summer_only.iter().any(|&load| task.loads[load].required);
    if behind.is_empty() || !is_open_in_summer || needs_summer {
        return false;
    }
    change_season(worker.tree_mut(), &in_summer, top, Season::Winter);
    if !summer_only.is_empty() {
        reschedule(worker.tree_mut(), &summer_only, top, None);
    }
    repair(worker, &start, f64::NEG_INFINITY)
}

/// Returns the joint at the node, if there is one and it is a stretch end.
fn stretch_end_at<const N: usize>(tree: &Tree<N>, node: Node) -> Option<Slot> {
    tree.slot_at(node).filter(|&slot| tree.is_stretch_end(slot))
}

/// Seeks a better line for the branch's way out, and then for its most promising other stretches.
///
/// The move as a whole must gain on `start`. So each new line must save what the later ones are unlikely to,
/// which keeps the route searches small. It stops once the remaining stretches are unlikely to save enough.
fn reroute<const N: usize>(worker: &mut Worker<N>, top: Slot, start: &Checkpoint) {
    let mut stretches = promising_stretches(worker.tree(), top);
    let mut savings_to_come: f64 = stretches.iter().map(|&(_, saving)| saving).sum();
    stretches.insert(0, (worker.tree()[top].node, 0.0));
    for (index, (node, saving)) in stretches.into_iter().enumerate() {
        let deficit = -worker.tree().gain_since(start) - savings_to_come;
        // The way out is always tried, since it has no estimate and may save any amount.
        if index > 0 && deficit > 0.0 {
            break;
        }
        savings_to_come -= saving;
        if let Some(slot) = stretch_end_at(worker.tree(), node) {
            let least_gain = (deficit + saving).max(0.0);
            worker.keep_if_better(|worker| reconnect_to_gain(worker, slot, least_gain));
        }
    }
}

/// Lists the stretches around `top` that a new line would improve most, the best first. Each is given by the
/// node at which it starts, with its likely saving.
fn promising_stretches<const N: usize>(tree: &Tree<N>, top: Slot) -> Vec<(Node, f64)> {
    let tuning = &tree.task.tuning.moves;
    let behind = tree
        .subtree(top, tuning.largest_branch)
        .into_iter()
        .flatten()
        .skip(1);
    // Toward the landing, roads that now carry only winter timber may find a shorter line. Those that are
    // open in summer are better left.
    let is_winter_road =
        |&slot: &Slot| !tree[slot].is_root && tree[slot].flow.season() == Season::Winter;
    let onward = tree.way_out(tree[top].parent).take_while(is_winter_road);
    let mut stretches: Vec<_> = behind
        .chain(onward)
        .filter(|&slot| tree.is_stretch_end(slot))
        .map(|slot| (tree[slot].node, likely_saving(tree, slot)))
        .collect();
    stretches.sort_by(|(_, saving), (_, other_saving)| other_saving.total_cmp(saving));
    stretches.truncate(tuning.most_rerouted);
    stretches
}

/// Estimates what a new line could save on the stretch that starts at the joint. That is a share of its cost on
/// frozen ground, and all that bogs and crossings add to that cost. An existing road is taken to save nothing.
fn likely_saving<const N: usize>(tree: &Tree<N>, stretch_end: Slot) -> f64 {
    let stretch = tree.stretch(stretch_end);
    let road = Piece::joined(stretch.iter().map(|&slot| &tree[slot].piece));
    if !road.is_new() {
        return 0.0;
    }
    let rates = tree.task.rates;
    let joint = &tree[stretch_end];
    let costs = rates.unit_costs(joint.class.into(), &joint.flow.traffic(rates));
    let cost_if_frozen = costs.per_effort_m * road.effort_m.winter;
    // The road is priced as level, so that no grade forbids it, and without what its length alone costs.
    let present_cost = costs.of(&road.rising(0.0)) - costs.per_m * road.length_m;
    tree.task.tuning.moves.saved_by_rerouting * cost_if_frozen
        + (present_cost - cost_if_frozen).max(0.0)
}
