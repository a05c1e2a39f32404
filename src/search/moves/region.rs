//! Tears out a random region of roads around a joint, for the moves that build it again.
//!
//! The region consists of whole stretches, each the road between two joints at which the flow may change.
//! `mod.rs` explains the other terms.

use crate::search::tree::{Loose, Slot, Tree};
use crate::search::worker::Worker;

/// A plain junction has this many stretches: two that arrive and one that leaves.
pub const STRETCHES_OF_A_JUNCTION: usize = 3;

/// Holds what is left to join after a region has been torn out.
pub struct TornRegion {
    /// The timber of the loose parts enters the remaining roads at this joint.
    pub anchor: Slot,
    /// These branches and loads have lost their way out. All the branches come before the loads.
    pub parts: Vec<Loose>,
    /// So many pieces of road were torn out.
    pub piece_count: usize,
}

/// Tears out up to `most_stretches` connected stretches around a stretch end.
///
/// The loose parts come in a random order or, half of the time, the heaviest first.
pub fn tear_around<const N: usize>(
    worker: &mut Worker<N>,
    slot: Slot,
    most_stretches: usize,
) -> TornRegion {
    let region = draw_region(worker, slot, most_stretches);
    let (anchor, mut parts) = worker.tree_mut().tear(&region, true);
    worker.random().shuffle(&mut parts);
    if worker.random().bool() {
        let volume_m3 = |part: Loose| worker.tree().flow_of(part).total();
        parts.sort_by(|&a, &b| volume_m3(b).total_cmp(&volume_m3(a)));
    }
    // The loads come last, so that they can be skidded to the new roads of the branches.
    parts.sort_by_key(|part| matches!(part, Loose::Load(_)));
    TornRegion {
        anchor,
        parts,
        piece_count: region.len(),
    }
}

/// Returns the joints of up to `most_stretches` connected stretches. It first takes up to three that meet at
/// `centre`, and then draws from all that touch the region so far.
fn draw_region<const N: usize>(
    worker: &mut Worker<N>,
    centre: Slot,
    most_stretches: usize,
) -> Vec<Slot> {
    let mut frontier = stretches_at(worker.tree(), centre);
    let central_count = frontier.len().min(STRETCHES_OF_A_JUNCTION);
    let mut region = Vec::new();
    let mut taken = 0;
    while taken < most_stretches && !frontier.is_empty() {
        // The central stretches that are left are at the front of the list.
        let choices = if taken < central_count {
            central_count - taken
        } else {
            frontier.len()
        };
        let stretch = frontier.remove(worker.random().usize(..choices));
        region.extend(&stretch);
        taken += 1;
        if most_stretches > central_count {
            let tree = worker.tree();
            for end in tree.ends_of(&stretch) {
                let mut adjacent = stretches_at(tree, end);
                adjacent.retain(|other| !region.contains(&other[0]) && !frontier.contains(other));
                frontier.extend(adjacent);
            }
        }
    }
    region
}

/// Lists the stretches that arrive at a stretch end, and then the one that leaves it, unless it is a landing.
fn stretches_at<const N: usize>(tree: &Tree<N>, slot: Slot) -> Vec<Vec<Slot>> {
    let arriving = tree.children(slot).map(|child| tree.stretch(child));
    let mut stretches = Vec::from_iter(arriving);
    if !tree[slot].is_root {
        stretches.push(tree.stretch(slot));
    }
    stretches
}
