//! Tears down the roads around a joint.

use crate::search::tree::{Loose, Slot, Tree};
use crate::search::worker::Worker;

/// A plain junction has this many stretches.
pub const STRETCHES_OF_A_JUNCTION: usize = 3;

pub struct Torn {
    pub anchor: Slot,
    /// In a random order, with branches first.
    pub loose: Vec<Loose>,
    /// How many were torn out.
    pub pieces: usize,
}

/// The stretches that meet at a stretch_end joint.
fn stretches_at<const N: usize>(tree: &Tree<N>, slot: Slot) -> Vec<Vec<Slot>> {
    let own = Some(slot).filter(|&slot| !tree[slot].is_root);
    tree.children(slot)
        .chain(own)
        .map(|member| tree.stretch(member))
        .collect()
}

/// Takes up to `count` stretches that hang together, the joint's own first.
pub fn tear_around<const N: usize>(worker: &mut Worker<N>, slot: Slot, count: usize) -> Torn {
    let mut open = stretches_at(worker.tree(), slot);
    let (mut region, mut taken) = (Vec::new(), 0);
    let own = open.len().min(STRETCHES_OF_A_JUNCTION);
    while taken < count && !open.is_empty() {
        let stretch = open.remove(
            worker
                .random()
                .usize(..if taken < own { own - taken } else { open.len() }),
        );
        region.extend(&stretch);
        taken += 1;
        let tree = worker.tree();
        for end in tree.ends_of(&stretch).into_iter().filter(|_| count > own) {
            let mut more = stretches_at(tree, end);
            more.retain(|other| !region.contains(&other[0]) && !open.contains(other));
            open.extend(more);
        }
    }
    let (anchor, mut loose) = worker.tree_mut().tear(&region, true);
    worker.random().shuffle(&mut loose);
    if worker.random().bool() {
        let volume_m3 = |loose: Loose| worker.tree().flow_of(loose).total();
        loose.sort_by(|&a, &b| volume_m3(b).total_cmp(&volume_m3(a)));
    }
    loose.sort_by_key(|loose| matches!(loose, Loose::Load(_)));
    Torn {
        anchor,
        loose,
        pieces: region.len(),
    }
}
