//! Adds and removes joints, and the pieces of road that link them.
//!
//! These changes keep the npv and the indexes by node up to date. They leave the flows of all other
//! roads as they are, so the caller moves the timber with [`Tree::shift`].

use super::Tree;
use super::records::{Joint, NO_NODE, NO_SLOT, Slot};
use crate::graph::{Course, Node};
use crate::model::Piece;

impl<const N: usize> Tree<'_, N> {
    /// Adds a joint, as yet without a road, at a node that has none. Returns its slot.
    pub fn add_joint(&mut self, node: Node) -> Slot {
        let slot = match self.totals.first_vacant {
            NO_SLOT => {
                self.joints.push(Joint::VACANT);
                self.joints.len() as Slot - 1
            }
            vacant => {
                self.totals.first_vacant = self[vacant].next_sibling;
                vacant
            }
        };
        *self.edit_joint(slot) = Joint {
            node,
            ..Joint::VACANT
        };
        self.index_node(node, slot, Course::Link);
        slot
    }

    /// Removes a joint, which must have no road and no load.
    pub fn remove_joint(&mut self, slot: Slot) {
        self.unindex_node(self[slot].node);
        let next_vacant = std::mem::replace(&mut self.totals.first_vacant, slot);
        *self.edit_joint(slot) = Joint {
            next_sibling: next_vacant,
            ..Joint::VACANT
        };
    }

    /// Lays a piece of road to `parent` from a joint that has none.
    pub fn link(&mut self, slot: Slot, parent: Slot, piece: Piece, course: Course) {
        let next_sibling = std::mem::replace(&mut self.edit_joint(parent).first_child, slot);
        let joint = self.edit_joint(slot);
        joint.parent = parent;
        joint.next_sibling = next_sibling;
        self.set_road(slot, parent, piece, course);
    }

    /// Takes away the piece of road from a joint to its parent.
    pub fn unlink(&mut self, slot: Slot) {
        let Joint {
            parent,
            next_sibling,
            ..
        } = self[slot];
        let previous_sibling = self
            .children(parent)
            .find(|&child| self[child].next_sibling == slot);
        match previous_sibling {
            Some(previous) => self.edit_joint(previous).next_sibling = next_sibling,
            None => self.edit_joint(parent).first_child = next_sibling,
        }
        let joint = self.edit_joint(slot);
        joint.parent = NO_SLOT;
        joint.next_sibling = NO_SLOT;
        self.set_road(slot, parent, Piece::NONE, Course::Link);
    }

    /// Gives the joint another piece, and prices it. `other_end` is the parent that the joint has just
    /// gained or lost. The caller has already written the joint to the journal.
    fn set_road(&mut self, slot: Slot, other_end: Slot, piece: Piece, course: Course) {
        let parent_node = self[self[slot].parent].node;
        let outlays = self.outlays_of(slot);
        let joint = &mut self.joints[slot as usize];
        let old_off_grid = joint.off_grid_piece();
        joint.piece = piece;
        joint.course = course;
        joint.parent_node = parent_node;
        let landscape = self.task.graph.landscape();
        self.off_grid
            .replace(landscape, old_off_grid, joint.off_grid_piece());
        let Joint { node, flow, .. } = *joint;
        self.rebook_outlays(slot, outlays);
        self.marks.set(node, course);
        self.touched.extend([node, self[other_end].node]);
        self.set_surcharge(slot, 0.0);
        self.set_flow(slot, flow);
    }

    /// Notes that the node has a joint in that slot. The node of a vacant joint is ignored.
    pub(super) fn index_node(&mut self, node: Node, slot: Slot, course: Course) {
        if node != NO_NODE {
            self.slot_of_node[node as usize] = slot;
            self.marks.set(node, course);
        }
    }

    /// Notes that the node has no joint. The node of a vacant joint is ignored.
    pub(super) fn unindex_node(&mut self, node: Node) {
        if node != NO_NODE {
            self.slot_of_node[node as usize] = NO_SLOT;
            self.marks.clear(node);
        }
    }
}
