//! What the moves of the harvest share: which stages a load may take, and moving it there.
//!
//! A load is not free to pick its stage. It may wait only if the stage is full, or if it loses money
//! there: if its margin is less than it adds to the cost of that stage and the earlier ones. A
//! required load waits only for room. Any other may also wait for a stage that is short of a demand.

use rustc_hash::FxHashMap;

use super::joining::join;
use crate::model::Season;
use crate::search::tree::{Flow, Loose, NO_SLOT, Slot, Tree};
use crate::search::worker::Worker;

/// Whether loads behind `top` pay together in a stage, later stages aside.
pub fn pays_in<const N: usize>(
    worker: &mut Worker<N>,
    group: &[usize],
    top: Slot,
    stage: usize,
) -> bool {
    let tree = worker.tree();
    // Per joint: the flow of the group as it is, and as it would be.
    let mut shares: FxHashMap<Slot, (Flow<N>, Flow<N>)> = FxHashMap::default();
    for &load in group {
        for slot in tree
            .way_out(tree.assignment(load).slot)
            .take_while(|&slot| slot != top)
            .chain([top])
        {
            let (now, then) = shares.entry(slot).or_insert((Flow::ZERO, Flow::ZERO));
            (*now, *then) = (
                *now + tree.assignment(load).flow,
                *then + tree.flow_in(load, Some(stage)),
            );
        }
    }
    let after_top = tree
        .way_out(tree[top].parent)
        .map(|slot| (slot, shares[&top]));
    let mut margin = group
        .iter()
        .map(|&load| tree.roadside_margin(load))
        .sum::<f64>()
        * tree.task.rates.discounts[stage];
    let mut steps = 0;
    for (slot, (now, then)) in shares
        .iter()
        .map(|(&slot, &share)| (slot, share))
        .chain(after_top)
    {
        let without = (tree[slot].flow - now).through(stage);
        margin -= tree.cost_with(slot, without + then) - tree.cost_with(slot, without);
        steps += 2;
    }
    worker.count_steps(steps);
    margin >= 0.0
}

/// Cuts loads behind `top` in another stage, or leaves them standing.
pub fn reschedule<const N: usize>(
    tree: &mut Tree<N>,
    group: &[usize],
    top: Slot,
    stage: Option<usize>,
) {
    change_loads(tree, group, top, |tree, load| {
        tree.set_stage(load, stage, tree.flow_in(load, stage))
    });
    for &load in group.iter().filter(|_| stage.is_none()) {
        let slot = tree.assignment(load).slot;
        tree.assign(load, NO_SLOT);
        tree.prune(slot);
    }
}

/// Hauls loads behind `top` in that season.
pub fn reseason<const N: usize>(tree: &mut Tree<N>, group: &[usize], top: Slot, season: Season) {
    change_loads(tree, group, top, |tree, load| tree.set_season(load, season));
}

/// Passes the change in each load's flow on to the landing, which from `top` on is done once for all.
fn change_loads<const N: usize>(
    tree: &mut Tree<N>,
    group: &[usize],
    top: Slot,
    change: impl Fn(&mut Tree<N>, usize),
) {
    let mut whole_change = Flow::ZERO;
    for &load in group {
        let (before, mut slot) = (tree.assignment(load).flow, tree.assignment(load).slot);
        change(tree, load);
        let own_change = tree.assignment(load).flow - before;
        while slot != top {
            tree.set_flow(slot, tree[slot].flow + own_change);
            slot = tree[slot].parent;
        }
        whole_change = whole_change + own_change;
    }
    tree.shift(whole_change, NO_SLOT, top);
}

/// Draws a season for those of the standing loads that have the choice.
pub fn draw_season<const N: usize>(worker: &mut Worker<N>, group: &[usize]) {
    let task = worker.task();
    if task.rates.has_winter_roads() {
        let season = Season::ALL[worker.random().usize(..2)];
        let flexible = group
            .iter()
            .filter(|&&load| task.rates.is_flexible(&task.loads[load]));
        flexible.for_each(|&load| worker.tree_mut().set_season(load, season));
    }
}

/// Applies the best of the options, whether it gains or not.
pub fn take_best<const N: usize>(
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
        let (gain, changes) = (tree.gain_since(&start), tree.changes_since(&start));
        tree.roll_back(&start);
        worker.count_steps(changes as u64);
        best = best.filter(|best| best.0 >= gain).or(Some((gain, stage)));
    }
    best.map(|(_, stage)| reschedule(worker.tree_mut(), group, top, stage))
        .is_some()
}

/// The other stages in which the group is allowed and has room.
pub fn stages_with_room<const N: usize>(tree: &Tree<N>, group: &[usize]) -> Vec<usize> {
    let first_stages = group.iter().map(|&load| tree.task.loads[load].stage);
    let earliest = first_stages.max().unwrap_or(0);
    (earliest..tree.task.rates.stages())
        .filter(|&stage| Some(stage) != tree.stage_of(group[0]) && tree.has_room(stage, group))
        .collect()
}

/// None, if the branch is too large.
pub fn loads_behind<const N: usize>(worker: &mut Worker<N>, top: Slot) -> Vec<usize> {
    let slots = worker
        .tree()
        .subtree(top, worker.tuning().moves.largest_branch);
    worker.count_steps(
        slots
            .as_ref()
            .map_or(worker.tuning().moves.largest_branch, Vec::len) as u64,
    );
    slots
        .into_iter()
        .flatten()
        .flat_map(|slot| worker.tree().loads_at(slot))
        .collect()
}

/// Connects a standing load in a stage, if that leaves the npv above `floor`.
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

/// Whether the load is left standing, and could be cut.
pub fn is_open<const N: usize>(worker: &Worker<N>, load: usize) -> bool {
    worker.context().is_candidate[load] && worker.tree().stage_of(load).is_none()
}

/// Up to `count` standing loads around this one, itself first.
pub fn standing_neighbours<const N: usize>(
    worker: &Worker<N>,
    load: usize,
    count: usize,
) -> Vec<usize> {
    let (mut group, mut next) = (vec![load], 0);
    while let Some(&member) = group.get(next).filter(|_| group.len() < count) {
        let others = worker.context().neighbours.of(member);
        let more: Vec<_> = others
            .filter(|&other| is_open(worker, other) && !group.contains(&other))
            .take(count - group.len())
            .collect();
        group.extend(more);
        next += 1;
    }
    group
}

/// A cut load's margin per m³, after the roads that nothing else uses in its stage.
pub fn density<const N: usize>(tree: &Tree<N>, load: usize) -> f64 {
    let (assignment, stage) = (tree.assignment(load), tree.stage_of(load).unwrap_or(0));
    let own_roads = tree
        .way_out(assignment.slot)
        .take_while(|&slot| tree[slot].flow.stages[stage] <= assignment.flow.stages[stage]);
    let cost: f64 = own_roads
        .map(|slot| tree[slot].cost - tree.cost_with(slot, tree[slot].flow - assignment.flow))
        .sum();
    (assignment.worth - cost) / tree.task.loads[load].volume_m3
}
