//! Holds what the moves of the harvest share: which stages a load may take, and how it is moved there.
//!
//! Unless it *waits freely*, a load may wait only if the stage is full, or if it loses money
//! there: if its margin is less than it adds to the cost of that stage and the earlier ones. A
//! required load waits only for room. Any other may also wait for a stage that is short of a demand.
//!
//! Several functions take a `group` of loads and a joint, `top`, through which all their timber passes. The
//! roads from there to the landing are then visited once for the whole group. A stage of `None` leaves loads
//! standing. `mod.rs` explains the other terms.

use rustc_hash::FxHashMap;

use super::joining::join;
use crate::model::Season;
use crate::search::tree::{Flow, Loose, NO_SLOT, Slot, Tree};
use crate::search::worker::Worker;

/// Holds the flow that a group of loads puts on one piece of road.
#[derive(Clone, Copy)]
struct GroupFlow<const N: usize> {
    /// The group has this flow now.
    present: Flow<N>,
    /// It would have this flow in the stage that is being judged.
    proposed: Flow<N>,
}

/// Returns whether the group's margin in the stage covers what the group adds to the cost of its roads
/// and loading points.
/// The timber of later stages is left out, so it does not help to pay for them.
pub fn pays_in<const N: usize>(
    worker: &mut Worker<N>,
    group: &[usize],
    top: Slot,
    stage: usize,
) -> bool {
    let tree = worker.tree();
    let flows = group_flows(tree, group, top, stage);
    let up_to_top = flows.iter().map(|(&slot, &flow)| (slot, flow));
    let after_top = tree
        .way_out(tree[top].parent)
        .map(|slot| (slot, flows[&top]));
    let roadside_margin: f64 = group.iter().map(|&load| tree.roadside_margin(load)).sum();
    let mut margin =
        roadside_margin * tree.task.rates.discounts[stage] - tree.added_setup_cost(group, stage);
    let mut steps = 0;
    for (slot, flow) in up_to_top.chain(after_top) {
        let other_flow = (tree[slot].flow - flow.present).through(stage);
        margin -=
            tree.cost_with(slot, other_flow + flow.proposed) - tree.cost_with(slot, other_flow);
        steps += 2;
    }
    worker.count_steps(steps);
    margin >= 0.0
}

/// Returns the group's flow at each joint from its loading points up to and including `top`.
fn group_flows<const N: usize>(
    tree: &Tree<N>,
    group: &[usize],
    top: Slot,
    stage: usize,
) -> FxHashMap<Slot, GroupFlow<N>> {
    let mut flows = FxHashMap::default();
    for &load in group {
        let assignment = tree.assignment(load);
        let before_top = tree
            .way_out(assignment.slot)
            .take_while(|&slot| slot != top);
        for slot in before_top.chain([top]) {
            let flow = flows.entry(slot).or_insert(GroupFlow {
                present: Flow::ZERO,
                proposed: Flow::ZERO,
            });
            flow.present = flow.present + assignment.flow;
            flow.proposed = flow.proposed + tree.flow_in(load, Some(stage));
        }
    }
    flows
}

/// Cuts the group in another stage, or leaves it standing and removes the roads that only it used.
pub fn reschedule<const N: usize>(
    tree: &mut Tree<N>,
    group: &[usize],
    top: Slot,
    stage: Option<usize>,
) {
    change_loads(tree, group, top, |tree, load| {
        tree.set_stage(load, stage, tree.flow_in(load, stage))
    });
    if stage.is_none() {
        for &load in group {
            let slot = tree.assignment(load).slot;
            tree.assign(load, NO_SLOT);
            tree.prune(slot);
        }
    }
}

/// Hauls the group in that season, on the roads that it has now.
pub fn change_season<const N: usize>(
    tree: &mut Tree<N>,
    group: &[usize],
    top: Slot,
    season: Season,
) {
    change_loads(tree, group, top, |tree, load| tree.set_season(load, season));
}

/// Applies `change` to each load of the group, and updates the flows of the roads from there to the landing.
fn change_loads<const N: usize>(
    tree: &mut Tree<N>,
    group: &[usize],
    top: Slot,
    change: impl Fn(&mut Tree<N>, usize),
) {
    let mut group_difference = Flow::ZERO;
    for &load in group {
        let flow_before = tree.assignment(load).flow;
        let mut slot = tree.assignment(load).slot;
        change(tree, load);
        let difference = tree.assignment(load).flow - flow_before;
        while slot != top {
            tree.set_flow(slot, tree[slot].flow + difference);
            slot = tree[slot].parent;
        }
        group_difference = group_difference + difference;
    }
    tree.shift(group_difference, NO_SLOT, top);
}

/// Draws one season, and gives it to all those of the standing loads that may go in either.
pub fn draw_season<const N: usize>(worker: &mut Worker<N>, group: &[usize]) {
    let task = worker.task();
    if !task.rates.has_winter_roads() {
        return;
    }
    let season = Season::ALL[worker.random().usize(..2)];
    for &load in group {
        if task.rates.is_flexible(&task.loads[load]) {
            worker.tree_mut().set_season(load, season);
        }
    }
}

/// Tries the group in each of the stages in `options`, and moves it to the best, even at a loss. Of equals
/// the first wins. Returns false if there are no options.
pub fn move_to_best_stage<const N: usize>(
    worker: &mut Worker<N>,
    group: &[usize],
    top: Slot,
    options: &[Option<usize>],
) -> bool {
    let start = worker.tree().checkpoint();
    let mut best: Option<(f64, Option<usize>)> = None;
    for &stage in options {
        let tree = worker.tree_mut();
        reschedule(tree, group, top, stage);
        let gain = tree.gain_since(&start);
        let change_count = tree.changes_since(&start);
        tree.roll_back(&start);
        worker.count_steps(change_count as u64);
        let is_no_better = best.is_some_and(|(best_gain, _)| best_gain >= gain);
        if !is_no_better {
            best = Some((gain, stage));
        }
    }
    let Some((_, best_stage)) = best else {
        return false;
    };
    reschedule(worker.tree_mut(), group, top, best_stage);
    true
}

/// Lists, in order, the stages in which the whole group may be cut and has room, except its present one.
pub fn stages_with_room<const N: usize>(tree: &Tree<N>, group: &[usize]) -> Vec<usize> {
    let first_stages = group
        .iter()
        .map(|&load| tree.task.loads[load].earliest_stage);
    let earliest = first_stages.max().unwrap_or(0);
    (earliest..tree.task.rates.stage_count())
        .filter(|&stage| Some(stage) != tree.stage_of(group[0]) && tree.has_room(stage, group))
        .collect()
}

/// Lists the loads at and behind a joint. The list is empty if the branch is too large to be moved as a whole.
pub fn loads_behind<const N: usize>(worker: &mut Worker<N>, top: Slot) -> Vec<usize> {
    let most_joints = worker.tuning().moves.largest_branch;
    let Some(slots) = worker.tree().subtree(top, most_joints) else {
        worker.count_steps(most_joints as u64);
        return Vec::new();
    };
    worker.count_steps(slots.len() as u64);
    slots
        .into_iter()
        .flat_map(|slot| worker.tree().loads_at(slot))
        .collect()
}

/// Cuts a standing load in the stage and joins it to the tree, if that leaves the npv above `floor`.
/// Otherwise it returns false, with the tree unchanged.
pub fn bring_in<const N: usize>(
    worker: &mut Worker<N>,
    load: usize,
    stage: usize,
    floor: f64,
) -> bool {
    let tree = worker.tree_mut();
    let start = tree.checkpoint();
    tree.set_stage(load, Some(stage), tree.flow_in(load, Some(stage)));
    let is_joined = join(worker, Loose::Load(load), NO_SLOT, floor);
    if !is_joined {
        worker.tree_mut().roll_back(&start);
    }
    is_joined
}

/// Returns whether the load is left standing, and could be cut.
pub fn is_standing_candidate<const N: usize>(worker: &Worker<N>, load: usize) -> bool {
    worker.context().is_candidate[load] && worker.tree().stage_of(load).is_none()
}

/// Lists the load and then the standing candidates around it, breadth first, up to `most_loads` in all.
pub fn standing_neighbours<const N: usize>(
    worker: &Worker<N>,
    load: usize,
    most_loads: usize,
) -> Vec<usize> {
    let mut group = vec![load];
    let mut next = 0;
    while group.len() < most_loads
        && let Some(&member) = group.get(next)
    {
        let neighbours = worker.context().neighbours.of(member);
        let newcomers: Vec<_> = neighbours
            .filter(|&other| is_standing_candidate(worker, other) && !group.contains(&other))
            .take(most_loads - group.len())
            .collect();
        group.extend(newcomers);
        next += 1;
    }
    group
}

/// Returns the discounted margin per m³ of a load that is cut. It is net of skidding, and of what the load
/// costs on the roads and at the loading point that nothing else uses in its stage. Haul on shared roads is not counted.
pub fn net_margin_per_m3<const N: usize>(tree: &Tree<N>, load: usize) -> f64 {
    let assignment = tree.assignment(load);
    let stage = tree.stage_of(load).unwrap_or(0);
    let unshared_roads = tree
        .way_out(assignment.slot)
        .take_while(|&slot| tree[slot].flow.stages[stage] <= assignment.flow.stages[stage]);
    let cost: f64 = unshared_roads
        .map(|slot| tree[slot].cost - tree.cost_with(slot, tree[slot].flow - assignment.flow))
        .sum();
    (assignment.worth - cost - tree.own_setup_cost(load)) / tree.task.loads[load].volume_m3
}
