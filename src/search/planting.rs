//! Makes the tree from a design that comes from elsewhere, such as the sketch or a stored plan.
//!
//! Such a design may break any rule. Its roads may close circles, lead nowhere, cross each other, or be too
//! steep or too sharp, and its loads may lack a loading point. Planting keeps what is allowed and routes the
//! rest again. [`adopt_standing`] can then extend the tree to the timber that the design leaves standing.
//!
//! `moves/mod.rs` explains joints, stretches, loose branches and anchors.

use rustc_hash::FxHashSet;

use super::design::Design;
use super::moves::{best_route, join_by_all_means, repair};
use super::schedule::schedule;
use super::tree::{Crowding, Flow, Layout, Loose, NO_SLOT, Slot, Tree};
use super::worker::Worker;
use crate::accounts::Remark;
use crate::geometry::PointIndex;
use crate::graph::{Course, Node};

/// Plants the design on a tree that holds only the landings, and mends it at whatever cost. Timber for which
/// no road is found is left standing.
///
/// Only the nodes at which it mends count as touched, so later moves can leave the rest of the design alone.
pub fn plant<const N: usize>(worker: &mut Worker<N>, design: &Design) {
    let tree = worker.tree_mut();
    let (slots, mut faulty_nodes) = lay_roads(tree, design);
    let unplaced_loads = place_loads(tree, design);
    let mut loose_tops = settle_flows(tree, &slots);
    for &slot in &slots {
        if is_faulty(tree, slot) {
            faulty_nodes.insert(tree[slot].node);
        }
    }
    tree.forget_touches();
    let start = tree.checkpoint();
    // The heaviest branch is joined first, so that the lighter ones can use its road.
    loose_tops.sort_by(|&a, &b| tree[b].flow.total().total_cmp(&tree[a].flow.total()));
    for top in loose_tops {
        join_by_all_means(worker, Loose::Branch(top), NO_SLOT);
    }
    replace_faulty_stretches(worker, faulty_nodes);
    for (load, stage) in unplaced_loads {
        cut_by_all_means(worker, load, stage);
    }
    // A repair looks only at touched joints.
    touch_sharp_bends(worker.tree_mut());
    repair(worker, &start, f64::NEG_INFINITY);
}

/// Lays the roads of the design, except those that leave a landing, give a joint a second way out or close a circle.
///
/// Returns the new joints, and the nodes whose roads are missing from the graph. Those roads are laid for now,
/// so that the roads after them get their true flows.
fn lay_roads<const N: usize>(tree: &mut Tree<N>, design: &Design) -> (Vec<Slot>, FxHashSet<Node>) {
    let mut new_slots = Vec::new();
    let mut missing = FxHashSet::default();
    let mut components = JointComponents::default();
    for edge in &design.edges {
        let [slot, parent] = [edge.from, edge.to].map(|node| {
            tree.slot_at(node).unwrap_or_else(|| {
                let slot = tree.add_joint(node);
                new_slots.push(slot);
                slot
            })
        });
        let has_way_out = tree[slot].is_root || tree[slot].parent != NO_SLOT;
        if has_way_out || !components.unite(slot, parent) {
            continue;
        }
        if edge.is_missing_from(tree.task.graph) {
            missing.insert(edge.from);
        }
        tree.link(slot, parent, edge.piece, edge.course);
    }
    (new_slots, missing)
}

/// Records which joints are connected, as a union-find.
#[derive(Default)]
struct JointComponents {
    /// Each joint points to another of its component, and the representative points to itself.
    parents: Vec<Slot>,
}

impl JointComponents {
    /// Connects two joints. Returns false if they were connected already.
    fn unite(&mut self, first: Slot, second: Slot) -> bool {
        // Each joint that is new here starts as a component by itself.
        let known_count = self.parents.len() as Slot;
        self.parents.extend(known_count..=first.max(second));
        let [first, second] = [first, second].map(|slot| self.representative(slot));
        self.parents[first as usize] = second;
        first != second
    }

    /// Returns the joint that stands for the whole component, and halves the path to it for later calls.
    fn representative(&mut self, mut slot: Slot) -> Slot {
        while self.parents[slot as usize] != slot {
            let grandparent = self.parents[self.parents[slot as usize] as usize];
            self.parents[slot as usize] = grandparent;
            slot = grandparent;
        }
        slot
    }
}

/// Puts each load that the design cuts at its loading point, in the nearest stage that is allowed.
///
/// Returns the loads that still need a loading point, each with its stage. The design gives them none that is
/// on the tree and within their reach, or leaves them standing although they are required.
fn place_loads<const N: usize>(tree: &mut Tree<N>, design: &Design) -> Vec<(usize, usize)> {
    let task = tree.task;
    let mut unplaced = Vec::new();
    for (index, (load, cut)) in task.loads.iter().zip(&design.cuts).enumerate() {
        let access = &task.access[index];
        if access.is_empty() || (cut.is_none() && !load.required) {
            continue;
        }
        let stage = cut
            .map_or(0, |cut| cut.stage)
            .min(task.rates.stage_count() - 1)
            .max(load.earliest_stage);
        if let Some(cut) = cut
            && task.rates.is_flexible(load)
        {
            tree.set_season(index, cut.season);
        }
        if let Some(cut) = cut
            && access.holds(cut.loading_point)
            && let Some(slot) = tree.slot_at(cut.loading_point)
        {
            tree.set_stage(index, Some(stage), tree.flow_in(index, Some(stage)));
            tree.assign(index, slot);
        } else {
            unplaced.push((index, stage));
        }
    }
    unplaced
}

/// Gives the new joints their flows, and removes those that carry nothing. Returns the tops of the branches
/// that carry timber but reach no landing.
fn settle_flows<const N: usize>(tree: &mut Tree<N>, slots: &[Slot]) -> Vec<Slot> {
    let has_no_way_out = |&slot: &Slot| tree[slot].parent == NO_SLOT;
    let tops = Vec::from_iter(slots.iter().copied().filter(has_no_way_out));
    let mut top_down = tree.top_down();
    for &top in &tops {
        top_down.extend(tree.subtree(top, usize::MAX).into_iter().flatten());
    }
    tree.refresh_flows(&top_down);
    for &slot in slots {
        tree.prune(slot);
    }
    // Pruning stops at a joint without a road, so the top of an empty branch is still there.
    let (empty_tops, loaded_tops): (Vec<_>, Vec<_>) = tops
        .into_iter()
        .partition(|&top| tree[top].flow.total() == 0.0);
    for top in empty_tops {
        tree.remove_joint(top);
    }
    loaded_tops
}

/// Returns whether the joint's piece of road is too steep for its timber, crosses another, or lacks room beside
/// one. An existing or fixed road is never faulty, since the search may not move it.
fn is_faulty<const N: usize>(tree: &Tree<N>, slot: Slot) -> bool {
    let joint = &tree[slot];
    if joint.parent == NO_SLOT || joint.piece.is_given() {
        return false;
    }
    if tree.allowed_cost_with(slot, joint.flow).is_infinite() {
        return true;
    }
    // Roads can cross only on terrain.
    let Some(layout) = Layout::of(tree) else {
        return false;
    };
    // A curve comes only from a search, which has checked its true line. A kept road must keep its line.
    if matches!(joint.course, Course::Curve(_)) || tree.task.graph.kept.contains_key(&joint.node) {
        return false;
    }
    let line = layout
        .landscape
        .segment(joint.node, tree[joint.parent].node);
    layout.is_crossed_by(line.bounds(), [line.0, line.1].into_iter())
        || Crowding::of(layout).is_some_and(|crowding| crowding.lacks_room_at(slot))
}

/// Routes again each stretch that has a faulty node, from the landings outward.
fn replace_faulty_stretches<const N: usize>(
    worker: &mut Worker<N>,
    mut faulty_nodes: FxHashSet<Node>,
) {
    let tree = worker.tree();
    let order: Vec<_> = tree
        .top_down()
        .into_iter()
        .map(|slot| tree[slot].node)
        .filter(|node| faulty_nodes.contains(node))
        .collect();
    for node in order {
        // The node may have been replaced with an earlier stretch, or removed with a branch that found no road.
        if !faulty_nodes.contains(&node) {
            continue;
        }
        let tree = worker.tree_mut();
        let Some(slot) = tree.slot_at(node) else {
            continue;
        };
        let stretch = tree.stretch(slot);
        for &slot in &stretch {
            faulty_nodes.remove(&tree[slot].node);
        }
        let (anchor, parts) = tree.tear(&stretch, false);
        for part in parts {
            join_by_all_means(worker, part, anchor);
        }
        worker.tree_mut().prune(anchor);
    }
}

/// Cuts a standing load in the stage, and joins it at whatever cost. It stays standing if no road is found.
fn cut_by_all_means<const N: usize>(worker: &mut Worker<N>, load: usize, stage: usize) {
    let tree = worker.tree_mut();
    tree.set_stage(load, Some(stage), tree.flow_in(load, Some(stage)));
    join_by_all_means(worker, Loose::Load(load), NO_SLOT);
}

/// Marks every joint that is too sharp for a truck as touched.
fn touch_sharp_bends<const N: usize>(tree: &mut Tree<N>) {
    for slot in tree.top_down() {
        if Layout::of(tree).is_some_and(|layout| !layout.is_drivable(slot, None)) {
            tree.touch(slot);
        }
    }
}

/// Gives a road to each standing load that might pay, the nearest to the tree first. It then schedules the
/// harvest again, which lets go of those that do not pay. Returns false if there is no such load.
pub fn adopt_standing<const N: usize>(worker: &mut Worker<N>) -> bool {
    let standing = promising_standing_loads(worker);
    if standing.is_empty() {
        return false;
    }
    let loads = worker.task().loads;
    let start = worker.tree().checkpoint();
    for (_, load) in standing {
        lay_road_for(worker, load, loads[load].earliest_stage);
    }
    schedule(worker);
    repair(worker, &start, f64::NEG_INFINITY)
}

/// Cuts a standing load in the stage and lays a road for it, if one is found. Its timber is put on the new road
/// alone, so the flows must be summed afresh afterward. Carrying thousands of loads to the landing, one by
/// one, would fill the journal with gigabytes.
fn lay_road_for<const N: usize>(worker: &mut Worker<N>, load: usize, stage: usize) {
    let tree = worker.tree_mut();
    let flow = tree.flow_in(load, Some(stage));
    tree.set_stage(load, Some(stage), flow);
    let route = best_route(worker, Loose::Load(load), &[], NO_SLOT, f64::NEG_INFINITY);
    let tree = worker.tree_mut();
    let Some(route) = route else {
        tree.set_stage(load, None, Flow::ZERO);
        return worker.remark(load, Remark::NoRoad);
    };
    let mut slot = tree.lay(&route);
    tree.assign(load, slot);
    for _ in &route.steps {
        tree.set_flow(slot, flow);
        slot = tree[slot].parent;
    }
}

/// Lists the standing loads whose best margin would pay for a spur as long as their radius. Each comes after
/// its distance from the tree, and the nearest is first.
fn promising_standing_loads<const N: usize>(worker: &Worker<N>) -> Vec<(f64, usize)> {
    let context = worker.context();
    let task = worker.task();
    let tree = worker.tree();
    let joints = PointIndex::new(
        tree.top_down()
            .into_iter()
            .filter_map(|slot| Some((task.graph.place(tree[slot].node)?, slot))),
    );
    // On a link table the nodes have no places, and every distance counts as 0.
    let distance_m = |index: usize| {
        let load = &task.loads[index];
        let nearest = joints.nearest(load.centre);
        nearest.map_or(0.0, |slot| task.graph.skid_m(load, tree[slot].node))
    };
    let spur_cost = |load: usize| {
        task.loads[load].radius_m() * task.rates.cheapest_metre() * context.median_effort_per_m
    };
    let is_promising = |&load: &usize| {
        context.is_candidate[load]
            && tree.stage_of(load).is_none()
            && context.best_margins[load] > spur_cost(load)
    };
    let mut standing: Vec<_> = (0..task.loads.len())
        .filter(is_promising)
        .map(|load| (distance_m(load), load))
        .collect();
    standing
        .sort_by(|(distance_m, _), (other_distance_m, _)| distance_m.total_cmp(other_distance_m));
    standing
}
