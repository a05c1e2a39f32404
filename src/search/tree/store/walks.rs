//! Walks the tree without changing it: from a joint to its children, its loads and its landing, and
//! along its stretch.
//!
//! A *stretch end* is a joint where the flow may change. A *stretch* is the unbranched road from one
//! stretch end to the next, so all its pieces carry the same flow.

use super::Tree;
use super::records::{NO_LOAD, NO_SLOT, Slot};
use crate::graph::Node;

impl<const N: usize> Tree<'_, N> {
    /// Returns the joints whose pieces of road lead to this one, the one linked last coming first.
    pub fn children(&self, slot: Slot) -> impl Iterator<Item = Slot> + Clone {
        let first = self[slot].first_child;
        std::iter::successors(Some(first), |&child| Some(self[child].next_sibling))
            .take_while(|&child| child != NO_SLOT)
    }

    /// Returns the loads that are loaded at the joint.
    pub fn loads_at(&self, slot: Slot) -> impl Iterator<Item = usize> {
        let as_index = |load: u32| (load != NO_LOAD).then_some(load as usize);
        std::iter::successors(as_index(self[slot].first_load), move |&load| {
            as_index(self.assignments[load].next_load)
        })
    }

    /// Returns the joint and those after it, up to the landing or to the top of its loose branch.
    pub fn way_out(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        std::iter::successors(Some(slot), |&slot| Some(self[slot].parent))
            .take_while(|&slot| slot != NO_SLOT)
    }

    /// Returns every joint that is connected to a landing, each after its parent.
    pub fn top_down(&self) -> Vec<Slot> {
        let mut order: Vec<_> = (1..self.joints.len() as Slot)
            .filter(|&slot| self[slot].is_root)
            .collect();
        let mut next = 0;
        while let Some(&slot) = order.get(next) {
            order.extend(self.children(slot));
            next += 1;
        }
        order
    }

    /// Returns `top` and the joints whose timber passes it, each after its parent. Returns `None` if
    /// there are more than `most`.
    pub fn subtree(&self, top: Slot, most: usize) -> Option<Vec<Slot>> {
        let mut slots = vec![top];
        let mut next = 0;
        while slots.len() <= most {
            let Some(&slot) = slots.get(next) else {
                return Some(slots);
            };
            slots.extend(self.children(slot));
            next += 1;
        }
        None
    }

    /// Returns whether the joint is a landing, the top of a loose branch, a loading point, a dead end
    /// or a junction.
    pub fn is_stretch_end(&self, slot: Slot) -> bool {
        let joint = &self[slot];
        joint.parent == NO_SLOT
            || joint.has_loads()
            || joint.is_leaf()
            || self[joint.first_child].next_sibling != NO_SLOT
    }

    /// Returns the joints of the stretch to which this joint's piece belongs, in order toward the
    /// landing. The first is the stretch end where it starts; the one where it stops is left out.
    pub fn stretch(&self, slot: Slot) -> Vec<Slot> {
        let mut start = slot;
        while !self.is_stretch_end(start) {
            start = self[start].first_child;
        }
        let inner_joints = self
            .way_out(self[start].parent)
            .take_while(|&next| !self.is_stretch_end(next));
        std::iter::once(start).chain(inner_joints).collect()
    }

    /// Returns the stretch ends at which a stretch starts and stops.
    pub fn ends_of(&self, stretch: &[Slot]) -> [Slot; 2] {
        [stretch[0], self[stretch[stretch.len() - 1]].parent]
    }

    /// Returns the stretch ends among these nodes, and both ends of each stretch that passes through
    /// one of them. The nodes must be sorted, and the result is in the order of its nodes.
    pub fn stretch_ends_near(&self, nodes: &[Node]) -> Vec<Slot> {
        let is_unlisted = |slot: Slot| nodes.binary_search(&self[slot].node).is_err();
        let mut stretch_ends = Vec::new();
        for slot in nodes.iter().filter_map(|&node| self.slot_at(node)) {
            if self.is_stretch_end(slot) {
                stretch_ends.push(slot);
                continue;
            }
            // Only the first and last of a run of listed joints need to look for the ends.
            let mut adjacent = self.children(slot).chain([self[slot].parent]);
            if adjacent.any(is_unlisted) {
                stretch_ends.extend(self.ends_of(&self.stretch(slot)));
            }
        }
        stretch_ends.sort_unstable_by_key(|&slot| self[slot].node);
        stretch_ends.dedup();
        stretch_ends
    }
}
