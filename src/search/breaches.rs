//! Leaves timber standing where a road is too steep for every class that could carry it all.
//!
//! Such a road is *in breach*. Routes avoid breaches and moves gain by mending them, so this is the last
//! resort that keeps every plan legal. `moves/mod.rs` explains joints, stretches and branches.

use std::cmp::Ordering;

use super::moves::{net_margin_per_m3, repair, reschedule};
use super::tree::{Slot, Tree};
use super::worker::Worker;
use crate::accounts::Remark;

/// Leaves loads standing until no stretch of road is in breach.
pub fn end_breaches<const N: usize>(worker: &mut Worker<N>) {
    while let Some(stretch_end) = outermost_breach(worker.tree()) {
        let start = worker.tree().checkpoint();
        lighten_stretch(worker, stretch_end);
        repair(worker, &start, f64::NEG_INFINITY);
    }
}

/// Returns the start of a stretch in breach that has no other behind it. Mending that one first also
/// lightens the stretches between it and the landing.
fn outermost_breach<const N: usize>(tree: &Tree<N>) -> Option<Slot> {
    let starts_breach = |&slot: &Slot| {
        tree.is_stretch_end(slot)
            && !tree[slot].is_root
            && tree[slot].flow.total() > 0.0
            && tree.is_in_breach(&tree.stretch(slot))
    };
    tree.top_down().into_iter().rev().find(starts_breach)
}

/// Leaves loads behind a stretch standing, one at a time, until some class can carry the rest. Each is
/// taken from the stage that is then the busiest, since that stage decides the class.
fn lighten_stretch<const N: usize>(worker: &mut Worker<N>, stretch_end: Slot) {
    let mut ranked = least_valuable_first(worker.tree(), stretch_end);
    // The joint is looked up by its node each time, since it goes away with its last load.
    let node = worker.tree()[stretch_end].node;
    while let tree = worker.tree_mut()
        && let Some(slot) = tree.slot_at(node)
        && tree.is_in_breach(&tree.stretch(slot))
    {
        let flows_m3 = tree[slot].flow.stages;
        let busiest_stage = (0..N).max_by(|&a, &b| flows_m3[a].total_cmp(&flows_m3[b]));
        let is_in_busiest_stage = |&load: &usize| tree.stage_of(load) == busiest_stage;
        let Some(position) = ranked.iter().position(is_in_busiest_stage) else {
            break;
        };
        let load = ranked.remove(position);
        reschedule(tree, &[load], tree.assignment(load).slot, None);
        worker.remark(load, Remark::TooSteepForClass);
    }
}

/// Lists the loads behind a joint by rising margin per m³, with the required ones after all others.
fn least_valuable_first<const N: usize>(tree: &Tree<N>, top: Slot) -> Vec<usize> {
    let rank_of = |load: usize| {
        (
            tree.task.loads[load].required,
            net_margin_per_m3(tree, load),
        )
    };
    let mut ranked: Vec<_> = tree
        .subtree(top, usize::MAX)
        .into_iter()
        .flatten()
        .flat_map(|slot| tree.loads_at(slot))
        .map(|load| (rank_of(load), load))
        .collect();
    ranked.sort_by(|(rank, _), (other_rank, _)| {
        rank.partial_cmp(other_rank).unwrap_or(Ordering::Equal)
    });
    ranked.into_iter().map(|(_, load)| load).collect()
}
