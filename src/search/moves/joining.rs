//! Joins loose branches and loads to the tree, and repairs the sharp bends that a change leaves.
//!
//! A branch or a load is *loose* while its way out is torn away. Its timber still counts on the remaining
//! roads, which it enters at the *anchor*. A *floor* is the npv that a change must stay above, and a floor of
//! minus infinity accepts any cost. `mod.rs` explains the other terms.

use super::sharing::{look_ahead, setup_cost_at};
use crate::accounts::Remark;
use crate::search::route::{Origin, Query};
use crate::search::tree::{Checkpoint, Layout, Loose, NO_SLOT, Route, Slot, Tree};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// A new road must be cheaper by this share, so that the one just torn out is not found again.
const LEAST_SAVED_SHARE: f64 = 2e-5;

/// Lists the nodes at which a new road for a loose branch or load may start, each with the cost of bringing
/// the timber there. `cost_limit` and `most_joints` bound the list of a branch only.
pub fn origins_of<const N: usize>(
    tree: &Tree<N>,
    loose: Loose,
    cost_limit: f64,
    most_joints: usize,
) -> Vec<Origin> {
    match loose {
        Loose::Load(load) => origins_of_load(tree, load),
        Loose::Branch(top) => origins_of_branch(tree, top, cost_limit, most_joints),
    }
}

/// Lists the load's possible loading points, each at the cost of skidding to it and of setting up there.
fn origins_of_load<const N: usize>(tree: &Tree<N>, index: usize) -> Vec<Origin> {
    let task = tree.task;
    let load = &task.loads[index];
    let stage = tree.stage_of(index).unwrap_or(0);
    let cost_per_m = task.rates.skid_cost_per_m(load, stage);
    let origin = |node| {
        let mut cost = cost_per_m * task.graph.skid_m(load, node);
        if load.machine.setup_cost > 0.0 {
            cost += setup_cost_at(tree, index, node);
        }
        Origin::new(task.graph, node, cost)
    };
    task.access[index].nodes().map(origin).collect()
}

/// Lists about `most_joints` joints of a branch, breadth first from its top. Each is at the cost of turning
/// the flow round between the top and that joint, so that all the timber leaves from there.
fn origins_of_branch<const N: usize>(
    tree: &Tree<N>,
    top: Slot,
    cost_limit: f64,
    most_joints: usize,
) -> Vec<Origin> {
    let mut found = vec![(top, 0.0)];
    let mut next = 0;
    while found.len() < most_joints
        && let Some(&(slot, cost)) = found.get(next)
    {
        for child in tree.children(slot) {
            let turned_flow = tree[top].flow - tree[child].flow;
            let child_cost = cost + tree.cost_turned(child, turned_flow) - tree[child].cost;
            // A cheaper way out may win back some of what turning costs, but hardly twice the limit.
            if child_cost <= 2.0 * cost_limit.abs() {
                found.push((child, child_cost));
            }
        }
        next += 1;
    }
    let origin = |(slot, cost): (Slot, f64)| Origin {
        is_on_branch: true,
        ..Origin::new(tree.task.graph, tree[slot].node, cost)
    };
    found.into_iter().map(origin).collect()
}

/// Joins a loose branch or load to the tree by the best route that leaves the npv above `floor`. Returns
/// false, with the tree unchanged, if the router finds none.
pub fn join<const N: usize>(
    worker: &mut Worker<N>,
    loose: Loose,
    anchor: Slot,
    floor: f64,
) -> bool {
    join_all(worker, &[loose], anchor, floor)
}

/// Joins the loose parts in turn, as [`join`] does. Returns false as soon as one of them finds no route.
pub fn join_all<const N: usize>(
    worker: &mut Worker<N>,
    parts: &[Loose],
    anchor: Slot,
    floor: f64,
) -> bool {
    for (place, &part) in parts.iter().enumerate() {
        let Some(route) = best_route(worker, part, &parts[place + 1..], anchor, floor) else {
            return false;
        };
        worker.tree_mut().graft(part, &route, anchor);
    }
    true
}

/// Finds the route that [`join`] would take. The parts `to_come` will be joined after it.
pub fn best_route<const N: usize>(
    worker: &mut Worker<N>,
    loose: Loose,
    to_come: &[Loose],
    anchor: Slot,
    floor: f64,
) -> Option<Route> {
    let tuning = worker.tuning();
    let headroom = worker.tree().npv() - floor;
    // The sign makes the limit stricter even where the headroom is negative.
    let limit = headroom * (1.0 - LEAST_SAVED_SHARE * headroom.signum());
    let most_joints = if limit.is_finite() {
        let (fewest, most) = tuning.moves.branch_joints;
        worker.random().usize(fewest..most)
    } else {
        // A join that must succeed does not turn its branch round, which could need further repairs.
        1
    };
    let mut origins = origins_of(worker.tree(), loose, limit, most_joints);
    let companions = companions_of(worker.tree(), loose, to_come);
    if !companions.is_empty() && tuning.is_on(Switch::LookAhead) {
        look_ahead(worker.tree(), &mut origins, &companions);
        worker.count_steps((origins.len() * companions.len()) as u64);
    }
    let lookout = tuning.moves.lookout_cells * worker.random().f32();
    let flow = worker.tree().flow_of(loose);
    let query = Query {
        origins: &origins,
        flow,
        anchor,
        limit,
        lookout,
    };
    worker.route(&query)
}

/// Lists the loads among the parts `to_come` that could share a set-up with the loose one.
fn companions_of<const N: usize>(tree: &Tree<N>, loose: Loose, to_come: &[Loose]) -> Vec<usize> {
    let companion = |&part: &Loose| match (loose, part) {
        (Loose::Load(load), Loose::Load(other)) if tree.could_share_setup(load, other) => {
            Some(other)
        }
        _ => None,
    };
    to_come.iter().filter_map(companion).collect()
}

/// Joins a loose branch or load at whatever cost. If no road fits a branch, it is split and its parts are
/// joined one by one. Timber that still finds no road is left standing.
pub fn join_by_all_means<const N: usize>(worker: &mut Worker<N>, loose: Loose, anchor: Slot) {
    join_or_split(worker, loose, anchor, worker.tuning().moves.most_splits);
}

fn join_or_split<const N: usize>(
    worker: &mut Worker<N>,
    loose: Loose,
    anchor: Slot,
    splits_left: usize,
) {
    if join(worker, loose, anchor, f64::NEG_INFINITY) {
        return;
    }
    match loose {
        Loose::Branch(top) if splits_left > 0 => {
            for part in split_at_top(worker.tree_mut(), top) {
                join_or_split(worker, part, anchor, splits_left - 1);
            }
        }
        Loose::Branch(_) => worker.tree_mut().abandon(loose, anchor),
        Loose::Load(load) => {
            worker.tree_mut().abandon(loose, anchor);
            worker.remark(load, Remark::NoRoad);
        }
    }
}

/// Removes the top of a loose branch and the stretches that lead to it. Returns the parts, the heaviest first.
fn split_at_top<const N: usize>(tree: &mut Tree<N>, top: Slot) -> Vec<Loose> {
    let loads = Vec::from_iter(tree.loads_at(top));
    for &load in &loads {
        tree.assign(load, NO_SLOT);
    }
    let mut parts = Vec::from_iter(loads.into_iter().map(Loose::Load));
    for child in Vec::from_iter(tree.children(top)) {
        let (_, loose_parts) = tree.tear(&tree.stretch(child), false);
        parts.extend(loose_parts);
    }
    tree.remove_joint(top);
    parts.sort_by(|&a, &b| tree.flow_of(b).total().total_cmp(&tree.flow_of(a).total()));
    parts
}

/// Joins the loose parts in turn, removes any dead end left at the anchor, and repairs what has changed since
/// `start`. Returns false, with the tree broken, if that cannot be done above `floor`.
pub fn rejoin<const N: usize>(
    worker: &mut Worker<N>,
    parts: &[Loose],
    anchor: Slot,
    start: &Checkpoint,
    floor: f64,
) -> bool {
    let are_all_joined = join_all(worker, parts, anchor, floor);
    worker.tree_mut().prune(anchor);
    are_all_joined && repair(worker, start, floor)
}

/// Reroutes the roads at every joint that has changed since the checkpoint and is too sharp for a truck. A
/// junction may become so when it loses a branch, or when its flow is turned round. Only terrain has bends.
///
/// With a finite `floor` it returns false, with the tree broken, if the repairs cost too much or are too many.
/// With a floor of minus infinity it does not fail, but may leave timber standing.
pub fn repair<const N: usize>(worker: &mut Worker<N>, since: &Checkpoint, floor: f64) -> bool {
    let may_fail = floor.is_finite();
    let mut most_repairs = worker.tuning().moves.most_repairs;
    if !may_fail {
        // Such a repair may follow a change to the whole tree.
        most_repairs *= 1 + worker.task().loads.len();
    }
    let mut repairs = 0;
    let mut next = 0;
    // Each repair adds to the touched nodes, so its new roads are checked in their turn.
    while let tree = worker.tree()
        && let Some(layout) = Layout::of(tree)
        && let Some(&node) = tree.touched_since(since).get(next)
    {
        let is_too_sharp = |&slot: &Slot| !layout.is_drivable(slot, None);
        let Some(slot) = tree.slot_at(node).filter(is_too_sharp) else {
            next += 1;
            continue;
        };
        repairs += 1;
        let is_exhausted = repairs > most_repairs;
        // The road with the least timber is likely the cheapest to move.
        let lightest_child = tree
            .children(slot)
            .min_by(|&a, &b| tree[a].flow.total().total_cmp(&tree[b].flow.total()));
        let stretch = tree.stretch(lightest_child.unwrap_or(slot));
        let (anchor, parts) = worker.tree_mut().tear(&stretch, false);
        for part in parts {
            if may_fail {
                if is_exhausted || !join(worker, part, anchor, floor) {
                    return false;
                }
            } else if is_exhausted {
                worker.tree_mut().abandon(part, anchor);
            } else {
                join_by_all_means(worker, part, anchor);
            }
        }
        worker.tree_mut().prune(anchor);
    }
    true
}
