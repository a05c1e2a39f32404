//! Leaves timber standing where a road is too steep for every class that could carry it all.
//!
//! Routes avoid such roads and moves gain by mending them, so this is the last resort that keeps every plan legal.

use super::moves::{density, repair, reschedule};
use super::tree::{Slot, Tree};
use super::worker::Worker;
use crate::accounts::Remark;

fn first_in_breach<const N: usize>(tree: &Tree<N>) -> Option<Slot> {
    let is_in_breach = |&stretch_end: &Slot| {
        tree.is_stretch_end(stretch_end)
            && !tree[stretch_end].is_root
            && tree[stretch_end].flow.total() > 0.0
            && tree.is_in_breach(&tree.stretch(stretch_end))
    };
    tree.top_down().into_iter().rev().find(is_in_breach)
}

/// The poorest loads of the busiest stage go first, and required ones last.
pub fn end_breaches<const N: usize>(worker: &mut Worker<N>) {
    let loads = worker.task().loads;
    while let Some(stretch_end) = first_in_breach(worker.tree()) {
        let (tree, start) = (worker.tree(), worker.tree().checkpoint());
        let behind = tree
            .subtree(stretch_end, usize::MAX)
            .into_iter()
            .flatten()
            .flat_map(|slot| tree.loads_at(slot));
        let mut ranked =
            Vec::from_iter(behind.map(|load| ((loads[load].required, density(tree, load)), load)));
        ranked.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
        let node = tree[stretch_end].node;
        while let Some(stretch_end) = worker.tree().slot_at(node).filter(|&stretch_end| {
            worker
                .tree()
                .is_in_breach(&worker.tree().stretch(stretch_end))
        }) {
            let (flows, tree) = (worker.tree()[stretch_end].flow.stages, worker.tree_mut());
            let busiest = (0..N).max_by(|&a, &b| flows[a].total_cmp(&flows[b]));
            let Some(place) = ranked
                .iter()
                .position(|own| tree.stage_of(own.1) == busiest)
            else {
                break;
            };
            let load = ranked.remove(place).1;
            reschedule(tree, &[load], tree.assignment(load).slot, None);
            worker.remark(load, Remark::TooSteepForClass);
        }
        repair(worker, &start, f64::NEG_INFINITY);
    }
}
