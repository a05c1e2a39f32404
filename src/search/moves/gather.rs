//! Gathers loads at fewer or better loading points, where a set-up costs money.
//!
//! No single load can close or move a loading point that it shares, since the set-up is saved only with the last
//! of them. So this move takes all the loads off one point, and often off a neighbouring one too, and joins them
//! again together. `sharing.rs` makes the first of them choose for all. `mod.rs` explains the other terms.

use super::attempt::Move;
use super::joining::rejoin;
use crate::graph::Node;
use crate::search::tree::{Loose, NO_SLOT, Slot, Tree};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that loads the timber of a loading point at the node afresh.
pub fn gather<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Gather, node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let with_setup = |&load: &usize| worker.tree().full_setup_cost(load) > 0.0;
    let candidates = Vec::from_iter(worker.tree().loads_at(slot).filter(with_setup));
    let Some(first) = worker.random().choice(candidates) else {
        return false;
    };
    let mut points = vec![slot];
    let mut others = other_points(worker.tree(), first, slot);
    worker.random().shuffle(&mut others);
    let most_others = worker.tuning().moves.most_gathered_points - 1;
    others.truncate(worker.random().usize(..=most_others));
    points.extend(others);

    let tree = worker.tree_mut();
    let start = tree.checkpoint();
    let mut parts = Vec::new();
    for &point in &points {
        let sharers = Vec::from_iter(
            tree.loads_at(point)
                .filter(|&load| tree.could_share_setup(first, load)),
        );
        for load in sharers {
            tree.assign(load, NO_SLOT);
            tree.shift(tree.assignment(load).flow, point, slot);
            parts.push(Loose::Load(load));
        }
    }
    for &point in &points[1..] {
        tree.prune(point);
    }
    // The loose timber would keep a dead end in use, and so hide what leaving it saves.
    let mut anchor = slot;
    if tree[slot].is_leaf() && !tree[slot].has_loads() && !tree[slot].is_root {
        (anchor, _) = tree.tear(&tree.stretch(slot), false);
    }
    worker.random().shuffle(&mut parts);
    rejoin(worker, &parts, anchor, &start, start.npv())
}

/// Lists the other loading points of the load's stage and machine that some load at the joint can reach.
fn other_points<const N: usize>(tree: &Tree<N>, load: usize, slot: Slot) -> Vec<Slot> {
    let sharers = tree
        .loads_at(slot)
        .filter(|&other| tree.could_share_setup(load, other));
    let in_reach = sharers.flat_map(|sharer| tree.task.access[sharer].nodes());
    let mut points = Vec::from_iter(
        in_reach
            .filter(|&node| tree.holds(node))
            .filter_map(|node| tree.slot_at(node))
            .filter(|&point| point != slot && tree.is_set_up_for(load, point)),
    );
    points.sort_unstable_by_key(|&point| tree[point].node);
    points.dedup();
    points
}
