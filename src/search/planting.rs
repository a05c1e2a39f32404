//! Makes a tree of roads that come from elsewhere, and mends what is not allowed of them.

use rustc_hash::FxHashSet;

use super::design::{Design, RoadEdge};
use super::moves::{join_by_all_means, repair};
use super::schedule::schedule;
use super::tree::{Layout, Loose, NO_SLOT, Slot, Tree};
use super::worker::Worker;
use crate::geometry::PointIndex;
use crate::graph::{Course, Node};

/// Only the nodes where it mends count as touched.
pub fn plant<const N: usize>(worker: &mut Worker<N>, design: &Design) {
    let tree = worker.tree_mut();
    let (slots, mut faulty) = lay_roads(tree, design);
    let unplaced = place_loads(tree, design);
    let mut tops = settle_flows(tree, &slots);
    faulty.extend(
        slots
            .iter()
            .filter(|&&slot| is_at_fault(tree, slot))
            .map(|&slot| tree[slot].node),
    );
    tree.forget_touches();
    let start = tree.checkpoint();
    tops.sort_by(|&a, &b| tree[b].flow.total().total_cmp(&tree[a].flow.total()));
    tops.into_iter()
        .for_each(|top| join_by_all_means(worker, Loose::Branch(top), NO_SLOT));
    replace_faulty(worker, faulty);
    for (load, stage) in unplaced {
        let tree = worker.tree_mut();
        tree.set_stage(load, Some(stage), tree.flow_in(load, Some(stage)));
        join_by_all_means(worker, Loose::Load(load), NO_SLOT);
    }
    let tree = worker.tree_mut();
    let is_too_sharp =
        |&slot: &Slot| Layout::of(tree).is_some_and(|layout| !layout.is_drivable(slot, None));
    let sharp = Vec::from_iter(tree.top_down().into_iter().filter(is_too_sharp));
    sharp.into_iter().for_each(|slot| tree.touch(slot));
    repair(worker, &start, f64::NEG_INFINITY);
}

/// Returns the joints, and the nodes whose roads the graph lacks. Those lie there for now, to pass on the timber.
fn lay_roads<const N: usize>(tree: &mut Tree<N>, design: &Design) -> (Vec<Slot>, FxHashSet<Node>) {
    let (graph, mut slots, mut lacking) = (tree.task.graph, Vec::new(), FxHashSet::default());
    let mut groups = Groups::default();
    for edge in &design.edges {
        let &RoadEdge {
            from,
            to,
            piece,
            course,
        } = edge;
        let [slot, parent] = [from, to].map(|node| {
            tree.slot_at(node).unwrap_or_else(|| {
                slots.push(tree.add_joint(node));
                slots[slots.len() - 1]
            })
        });
        if tree[slot].is_root || tree[slot].parent != NO_SLOT || !groups.unite(slot, parent) {
            continue;
        }
        if edge.is_missing_from(graph) {
            lacking.insert(from);
        }
        tree.link(slot, parent, piece, course);
    }
    (slots, lacking)
}

/// Which joints hang together, so that no road closes a circle.
#[derive(Default)]
struct Groups(Vec<Slot>);

impl Groups {
    /// Returns false if they did already.
    fn unite(&mut self, a: Slot, b: Slot) -> bool {
        self.0.extend(self.0.len() as Slot..=a.max(b));
        let [a, b] = [a, b].map(|mut slot| {
            while self.0[slot as usize] != slot {
                self.0[slot as usize] = self.0[self.0[slot as usize] as usize];
                slot = self.0[slot as usize];
            }
            slot
        });
        self.0[a as usize] = b;
        a != b
    }
}

/// Returns those that are to be cut and have no place yet, with their stages.
fn place_loads<const N: usize>(tree: &mut Tree<N>, design: &Design) -> Vec<(usize, usize)> {
    let (task, mut unplaced) = (tree.task, Vec::new());
    for (number, (load, cut)) in task.loads.iter().zip(&design.cuts).enumerate() {
        if task.access[number].is_empty() || (cut.is_none() && !load.required) {
            continue;
        }
        let stage = cut
            .map_or(0, |cut| cut.stage)
            .min(task.rates.stages() - 1)
            .max(load.stage);
        if let Some(cut) = cut.filter(|_| task.rates.is_flexible(load)) {
            tree.set_season(number, cut.season);
        }
        match cut
            .filter(|cut| task.access[number].holds(cut.loading_point))
            .and_then(|cut| tree.slot_at(cut.loading_point))
        {
            Some(slot) => {
                tree.set_stage(number, Some(stage), tree.flow_in(number, Some(stage)));
                tree.assign(number, slot);
            }
            None => unplaced.push((number, stage)),
        }
    }
    unplaced
}

/// Takes away what carries nothing. Returns the tops of the branches that lead nowhere.
fn settle_flows<const N: usize>(tree: &mut Tree<N>, slots: &[Slot]) -> Vec<Slot> {
    let mut tops = Vec::from_iter(
        slots
            .iter()
            .copied()
            .filter(|&slot| tree[slot].parent == NO_SLOT),
    );
    let loose = tops.iter().filter_map(|&top| tree.subtree(top, usize::MAX));
    tree.refresh_flows(&Vec::from_iter(
        tree.top_down().into_iter().chain(loose.flatten()),
    ));
    slots.iter().for_each(|&slot| tree.prune(slot));
    for top in tops
        .extract_if(.., |top| tree[*top].flow.total() == 0.0)
        .collect::<Vec<_>>()
    {
        tree.remove_joint(top);
    }
    tops
}

/// Whether its road is too steep for its timber, or crosses another.
fn is_at_fault<const N: usize>(tree: &Tree<N>, slot: Slot) -> bool {
    let joint = &tree[slot];
    let crosses = |layout: Layout<N>| {
        let piece = layout
            .landscape
            .segment(joint.node, tree[joint.parent].node);
        // A curve comes only from a search, which has checked its true line.
        !matches!(joint.course, Course::Curve(_))
            && !tree.task.graph.kept.contains_key(&joint.node)
            && layout.is_crossed_by(piece.bounds(), [piece.0, piece.1].into_iter())
    };
    joint.parent != NO_SLOT
        && !joint.piece.is_given()
        && (tree.allowed_cost_with(slot, joint.flow).is_infinite()
            || Layout::of(tree).is_some_and(crosses))
}

/// From the landings outward.
fn replace_faulty<const N: usize>(worker: &mut Worker<N>, mut faulty: FxHashSet<Node>) {
    let tree = worker.tree();
    let order = Vec::from_iter(
        tree.top_down()
            .into_iter()
            .map(|slot| tree[slot].node)
            .filter(|node| faulty.contains(node)),
    );
    for node in order {
        let tree = worker.tree_mut();
        let Some(slot) = tree.slot_at(node).filter(|_| faulty.contains(&node)) else {
            continue;
        };
        let stretch = tree.stretch(slot);
        stretch
            .iter()
            .for_each(|&slot| _ = faulty.remove(&tree[slot].node));
        let (anchor, all) = tree.tear(&stretch, false);
        all.into_iter()
            .for_each(|loose| join_by_all_means(worker, loose, anchor));
        worker.tree_mut().prune(anchor);
    }
}

/// Gives a road to each standing load that would pay for its haul, nearest first, and schedules the harvest again.
pub fn adopt_standing<const N: usize>(worker: &mut Worker<N>) -> bool {
    let (context, tree) = (worker.context(), worker.tree());
    let (loads, rates) = (context.task.loads, context.task.rates);
    let on_tree = PointIndex::new(
        tree.top_down()
            .into_iter()
            .filter_map(|slot| Some((context.task.graph.place(tree[slot].node)?, slot))),
    );
    let gap_m = |load: usize| {
        on_tree.nearest(loads[load].centre).map_or(0.0, |slot| {
            context.task.graph.skid_m(&loads[load], tree[slot].node)
        })
    };
    let own_road =
        |load: usize| loads[load].radius_m() * rates.cheapest_metre() * context.usual_effort;
    let is_promising = |&load: &usize| {
        context.is_candidate[load]
            && tree.stage_of(load).is_none()
            && context.best_margins[load] > own_road(load)
    };
    let mut standing = Vec::from_iter(
        (0..loads.len())
            .filter(is_promising)
            .map(|load| (gap_m(load), load)),
    );
    standing.sort_by(|a, b| a.0.total_cmp(&b.0));
    for &(_, load) in &standing {
        let tree = worker.tree_mut();
        tree.set_stage(
            load,
            Some(loads[load].stage),
            tree.flow_in(load, Some(loads[load].stage)),
        );
        join_by_all_means(worker, Loose::Load(load), NO_SLOT);
    }
    !standing.is_empty() && {
        schedule(worker);
        true
    }
}
