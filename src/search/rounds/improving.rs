//! Improves a whole tree in rounds of moves, for as long as its share of the work lasts.
//!
//! `work_limit` is the count of the pool's work at which a step stops. The quick moves of a round always
//! run. Rebuilds and shakes cost far more, so they are tried in batches, with a look at the count before each.

use super::descent::{Descent, descend, descend_everywhere, stretch_ends};
use super::harvest::improve_harvest;
use crate::graph::Node;
use crate::search::moves::{self, Move};
use crate::search::pool::WorkerPool;

/// Runs one round of every kind of move, and returns whether it has gained.
pub fn improve<const N: usize>(pool: &mut WorkerPool<N>, work_limit: f64) -> bool {
    let tuning = pool.tuning();
    let start = pool.lead().tree().checkpoint();
    // A round that finds nothing to try must still count, or a search of a tiny task would never end.
    pool.count_work(tuning.work.per_round);
    descend_everywhere(pool, Descent::DEEP);
    improve_harvest(pool, Descent::FULL);
    try_everywhere(
        pool,
        moves::rebuild,
        tuning.strategy.rebuilds_at_once,
        work_limit,
    );
    try_everywhere(
        pool,
        moves::shake,
        tuning.strategy.shakes_at_once,
        work_limit,
    );
    pool.lead().has_gained(&start)
}

/// Improves a tree that is good already, with work that may not last for one round.
pub fn improve_for<const N: usize>(pool: &mut WorkerPool<N>, work_limit: f64) {
    let tuning = &pool.tuning().strategy;
    let tree = pool.lead().tree();
    // The heaviest roads have the most to gain, so they come first.
    let mut ends = stretch_ends(pool);
    ends.sort_by(|&a, &b| tree[b].flow.total().total_cmp(&tree[a].flow.total()));
    let batches: Vec<_> = ends
        .chunks(tuning.stretch_ends_at_once)
        .map(|ends| moves::for_roads_at(tree, ends, true))
        .collect();
    for batch in batches {
        if pool.work() < work_limit {
            descend(pool, &batch, Descent::FULL);
        }
    }
    // A round cannot stop during its quick moves, so it begins only if there is as much work left as they took.
    let work_of_quick_moves = pool.work();
    while pool.work() + work_of_quick_moves < work_limit && improve(pool, work_limit) {}
    try_everywhere(pool, moves::rebuild, tuning.rebuilds_at_once, work_limit);
}

/// Tries one kind of move at the stretch ends, in a random order, until the work is spent.
fn try_everywhere<const N: usize>(
    pool: &mut WorkerPool<N>,
    move_at: fn(Node) -> Move<N>,
    batch_size: usize,
    work_limit: f64,
) {
    let tree = pool.lead().tree();
    let mut moves: Vec<_> = stretch_ends(pool)
        .into_iter()
        .map(|slot| move_at(tree[slot].node))
        .collect();
    pool.random().shuffle(&mut moves);
    for batch in moves.chunks(batch_size) {
        if pool.work() < work_limit {
            descend(pool, batch, Descent::FULL);
        }
    }
}
