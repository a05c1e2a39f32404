//! Escapes a local optimum, as iterated local search does.
//!
//! A shake first rebuilds the roads around a joint at random, and accepts a result that is somewhat worse. It
//! then tries the quick moves wherever something has changed. Like any move, the whole is kept only if it gains.
//! `mod.rs` explains the other terms.

use super::attempt::Move;

use super::rebuild::rebuild_with_slack;
use super::selection::{for_harvest_at, for_roads_at, for_seasons_at};
use crate::graph::{Node, Space};
use crate::search::tree::{Checkpoint, Slot};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// Returns the move that shakes the tree at the node.
pub fn shake<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Shake, node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let start = worker.tree().checkpoint();
    if !rebuild_for_the_worse(worker, slot) {
        return false;
    }
    // Roads that cost exactly what they did are most likely the same roads, which need no search.
    if worker.tree().gain_since(&start) != 0.0 {
        improve_changed(worker, &start);
    }
    true
}

fn is_on_link_table<const N: usize>(worker: &Worker<N>) -> bool {
    matches!(worker.task().graph.space, Space::Table)
}

/// Rebuilds the roads around the joint, and lets them cost somewhat more than before.
fn rebuild_for_the_worse<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let tuning = &worker.tuning().moves;
    let link_count = worker.task().graph.links.all().len();
    // Random factors on the costs of a table's links lead the routes somewhere new. Elsewhere the links are
    // roads that are already drawn, for which that would achieve nothing.
    if is_on_link_table(worker) && link_count < tuning.most_shaken_links {
        worker.count_steps(link_count as u64 / worker.tuning().work.shaken_links_per_step);
        let (least, range) = tuning.shake_bias;
        let bias = (0..link_count)
            .map(|_| least + range * worker.random().f32())
            .collect();
        worker.set_link_bias(Some(bias));
    }
    let most_stretches = if worker.context().is_on_terrain() {
        tuning.rebuilt_stretches
    } else {
        tuning.shaken_stretches_on_links
    };
    let is_rebuilt = rebuild_with_slack(worker, slot, most_stretches, tuning.shake_slack);
    worker.set_link_bias(None);
    is_rebuilt
}

/// Tries the quick moves wherever the tree has changed since the checkpoint, and again wherever they change
/// it, until nothing more changes.
fn improve_changed<const N: usize>(worker: &mut Worker<N>, since: &Checkpoint) {
    let mut seen_count = 0;
    while seen_count < worker.tree().touched_since(since).len() {
        let mut nodes = worker.tree().touched_since(since)[seen_count..].to_vec();
        seen_count += nodes.len();
        nodes.sort_unstable();
        nodes.dedup();
        let stretch_ends = worker.tree().stretch_ends_near(&nodes);
        let mut moves = for_roads_at(worker.tree(), &stretch_ends, true);
        // On terrain these would take most of the work, since each of them seeks routes.
        if is_on_link_table(worker) && worker.tuning().is_on(Switch::HarvestAfterShake) {
            if worker.may_change_harvest() {
                moves.extend(for_harvest_at(worker, &stretch_ends));
            }
            moves.extend(for_seasons_at(worker, &stretch_ends));
        }
        for quick_move in moves {
            quick_move.attempt(worker);
        }
    }
}
