//! Follows up a change with the quick moves, which mend the roads around it.
//!
//! A *stretch* is a road along which the flow does not change, and a *stretch end* is a joint where it may: a
//! landing, a junction, a loading point or the end of a spur. Moves are tried at stretch ends. A change
//! *touches* the nodes whose roads or loads it alters, and the next pass looks only near those.

use crate::graph::Node;
use crate::search::moves::{self, Move};
use crate::search::pool::WorkerPool;
use crate::search::tree::Slot;

/// Says how thoroughly a change is followed up.
#[derive(Clone, Copy)]
pub struct Descent {
    /// Whether junctions are moved too, which is the dearest of the quick moves.
    with_junctions: bool,
    /// How many times the quick moves are tried near whatever the last pass touched.
    passes: usize,
}

impl Descent {
    /// Makes the first moves, and does not follow them up.
    pub const NONE: Self = Self {
        with_junctions: false,
        passes: 0,
    };
    pub const BRIEF: Self = Self {
        with_junctions: false,
        passes: 1,
    };
    pub const FULL: Self = Self {
        with_junctions: true,
        passes: 2,
    };
    pub const DEEP: Self = Self {
        with_junctions: true,
        passes: 3,
    };
}

/// Lists the stretch ends that carry timber, in the order of their nodes. The first landing is always among
/// them, so that even an empty tree has a place at which to shake.
pub fn stretch_ends<const N: usize>(pool: &WorkerPool<N>) -> Vec<Slot> {
    let tree = pool.lead().tree();
    let mut slots = tree.top_down();
    let first_landing = slots.first().copied();
    slots.retain(|&slot| {
        tree.is_stretch_end(slot) && (Some(slot) == first_landing || tree[slot].flow.total() > 0.0)
    });
    slots.sort_unstable_by_key(|&slot| tree[slot].node);
    slots
}

/// Makes those of the moves that gain, and then the quick moves wherever something has changed.
pub fn descend<const N: usize>(pool: &mut WorkerPool<N>, moves: &[Move<N>], descent: Descent) {
    let mut touched = pool.run(moves);
    for _ in 0..descent.passes {
        touched = pool.run(&quick_moves_near(pool, &touched, descent));
    }
}

/// Begins with the quick moves at every stretch end.
pub fn descend_everywhere<const N: usize>(pool: &mut WorkerPool<N>, descent: Descent) {
    let tree = pool.lead().tree();
    let quick_moves = moves::for_roads_at(tree, &stretch_ends(pool), descent.with_junctions);
    descend(pool, &quick_moves, descent);
}

/// Begins with the quick moves near the nodes that some other change has touched.
pub fn descend_from<const N: usize>(
    pool: &mut WorkerPool<N>,
    mut touched: Vec<Node>,
    descent: Descent,
) {
    touched.sort_unstable();
    descend(pool, &quick_moves_near(pool, &touched, descent), descent);
}

fn quick_moves_near<const N: usize>(
    pool: &WorkerPool<N>,
    touched: &[Node],
    descent: Descent,
) -> Vec<Move<N>> {
    let tree = pool.lead().tree();
    moves::for_roads_at(
        tree,
        &tree.stretch_ends_near(touched),
        descent.with_junctions,
    )
}
