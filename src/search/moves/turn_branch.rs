//! Hauls the timber behind a joint in the other season, and routes its roads again in that season's prices.

use super::attempt::Move;
use super::joining::repair;
use super::reconnect::reconnect_for;
use super::timing::{loads_behind, reschedule, reseason};
use crate::graph::Node;
use crate::model::{Piece, Season};
use crate::search::tree::{Checkpoint, Slot, Tree};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

pub fn turn_branch<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::TurnBranch, node, |worker, top| {
        let start = worker.tree().checkpoint();
        let node = worker.tree()[top].node;
        turn(worker, top) && route_again(worker, node, &start)
    })
}

/// Timber that can be cut only in summer would keep the branch all-season, so it is left standing.
pub fn turn<const N: usize>(worker: &mut Worker<N>, top: Slot) -> bool {
    let (task, start, behind) = (
        worker.task(),
        worker.tree().checkpoint(),
        loads_behind(worker, top),
    );
    let flexible_in = |worker: &Worker<N>, season| -> Vec<_> {
        let is_in = |&&load: &&usize| {
            task.rates.is_flexible(&task.loads[load])
                && worker.tree().assignment(load).season == season
        };
        behind.iter().filter(is_in).copied().collect()
    };
    let in_winter = flexible_in(worker, Season::Winter);
    let is_open_in_summer = worker.tree()[top].flow.season() == Season::Summer;
    if !in_winter.is_empty() && (!is_open_in_summer || worker.random().bool()) {
        reseason(worker.tree_mut(), &in_winter, top, Season::Summer);
        return true;
    }
    let in_summer = flexible_in(worker, Season::Summer);
    let bound = Vec::from_iter(
        behind
            .iter()
            .copied()
            .filter(|&load| !task.loads[load].allows(Season::Winter)),
    );
    if behind.is_empty()
        || !is_open_in_summer
        || bound.iter().any(|&load| task.loads[load].required)
    {
        return false;
    }
    reseason(worker.tree_mut(), &in_summer, top, Season::Winter);
    if !bound.is_empty() {
        reschedule(worker.tree_mut(), &bound, top, None);
    }
    repair(worker, &start, f64::NEG_INFINITY)
}

/// The branch's way out comes first, then its other roads. Each must gain what those after it are unlikely to.
fn route_again<const N: usize>(worker: &mut Worker<N>, top: Node, start: &Checkpoint) -> bool {
    let tree = worker.tree();
    let Some(top) = tree
        .slot_at(top)
        .filter(|&slot| !tree[slot].is_root && tree.is_stretch_end(slot))
    else {
        return true;
    };
    let behind = tree
        .subtree(top, tree.task.tuning.moves.largest_branch)
        .into_iter()
        .flatten()
        .skip(1);
    // Roads that have only become winter's may be shortened; those raised for summer are better left.
    let has_turned =
        |&slot: &Slot| !tree[slot].is_root && tree[slot].flow.season() == Season::Winter;
    let stretch_ends = behind
        .chain(tree.way_out(tree[top].parent).take_while(has_turned))
        .filter(|&slot| tree.is_stretch_end(slot));
    let mut roads = Vec::from_iter(
        stretch_ends.map(|stretch_end| (tree[stretch_end].node, prospect(tree, stretch_end))),
    );
    roads.sort_by(|a, b| b.1.total_cmp(&a.1));
    roads.truncate(tree.task.tuning.moves.most_rerouted);
    let mut still_likely: f64 = roads.iter().map(|road| road.1).sum();
    roads.insert(0, (tree[top].node, 0.0));
    for (place, (node, likely)) in roads.into_iter().enumerate() {
        let needed = -worker.tree().gain_since(start) - still_likely;
        if place > 0 && needed > 0.0 {
            break;
        }
        still_likely -= likely;
        if let Some(slot) = worker
            .tree()
            .slot_at(node)
            .filter(|&slot| worker.tree().is_stretch_end(slot))
        {
            worker.keep_if_better(|worker| reconnect_for(worker, slot, (needed + likely).max(0.0)));
        }
    }
    true
}

/// What a new line for the stretch that starts at a stretch_end might save: a share of its road, and for summer
/// timber all that bogs and bridges add to that.
fn prospect<const N: usize>(tree: &Tree<N>, stretch_end: Slot) -> f64 {
    let (rates, joint) = (tree.task.rates, &tree[stretch_end]);
    let costs = rates.unit_costs(joint.class.into(), &joint.flow.traffic(rates));
    let road = Piece::joined(
        tree.stretch(stretch_end)
            .iter()
            .map(|&slot| &tree[slot].piece),
    );
    let on_frozen_ground = costs.per_effort_m * road.effort_m.winter;
    let whole = costs.of(&road.rising(0.0)) - costs.per_m * road.length_m;
    if road.is_new() {
        tree.task.tuning.moves.saved_by_rerouting * on_frozen_ground
            + (whole - on_frozen_ground).max(0.0)
    } else {
        0.0
    }
}
