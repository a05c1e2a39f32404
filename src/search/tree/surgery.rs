//! Tears roads out of the tree, and grafts back on the branches and loads that this leaves loose.
//!
//! A branch or a load is *loose* while it has no road to a landing. Its timber meanwhile still counts
//! on the roads after the tear, entering at a joint that is called its *anchor*. The trunks thus keep
//! their true flows and classes, and a graft has to change only the roads between the anchor, the new
//! junction and the place where their ways out meet. `mod.rs` explains joints and slots.

use super::flow::Flow;
use super::store::{Joint, NO_SLOT, Slot, Tree};
use crate::graph::{Course, Node};
use crate::model::Piece;

/// Describes one piece of a route. It ends where the next piece starts.
#[derive(Debug, Clone, Copy)]
pub struct RoutePiece {
    pub from: Node,
    pub piece: Piece,
    pub course: Course,
}

/// A route is a road that ends on the tree, in the direction in which loaded trucks drive.
#[derive(Debug)]
pub struct Route {
    /// This is empty for a load that is skidded straight to the tree.
    pub steps: Vec<RoutePiece>,
    pub end: Node,
}

/// Names something that a tear has left without a road to a landing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Loose {
    /// A subtree is named by its *top*, the joint toward which its timber flows.
    Branch(Slot),
    Load(usize),
}

impl<const N: usize> Tree<'_, N> {
    pub fn flow_of(&self, loose: Loose) -> Flow<N> {
        match loose {
            Loose::Branch(top) => self[top].flow,
            Loose::Load(load) => self.assignment(load).flow,
        }
    }

    /// Removes the pieces of road of the joints in `region`, which must be connected. Returns the
    /// anchor and what is now loose.
    ///
    /// A load at a joint of the region comes loose if no road leads to that joint any more. Otherwise
    /// it stays at the top of the loose branch, unless `free_loads` is set.
    pub fn tear(&mut self, region: &[Slot], free_loads: bool) -> (Slot, Vec<Loose>) {
        let anchor = region
            .iter()
            .rev()
            .map(|&slot| self[slot].parent)
            .find(|parent| !region.contains(parent))
            .unwrap_or(NO_SLOT);
        for &slot in region {
            self.unlink(slot);
        }
        let mut loose = Vec::new();
        for &slot in region {
            if self[slot].has_loads() && (free_loads || self[slot].is_leaf()) {
                for load in self.loads_at(slot).collect::<Vec<_>>() {
                    self.assign(load, NO_SLOT);
                    loose.push(Loose::Load(load));
                }
            }
            if self[slot].is_leaf() {
                self.remove_joint(slot);
            } else {
                self.set_flow(slot, self.inflow(slot));
                loose.push(Loose::Branch(slot));
            }
        }
        (anchor, loose)
    }

    /// Lays the route's road, as yet without flow, and returns the joint at its start.
    pub fn lay(&mut self, route: &Route) -> Slot {
        let mut onward = self.slot_at(route.end).expect("a route ends on the tree");
        for step in route.steps.iter().rev() {
            let slot = self
                .slot_at(step.from)
                .unwrap_or_else(|| self.add_joint(step.from));
            self.link(slot, onward, step.piece, step.course);
            onward = slot;
        }
        onward
    }

    /// Joins a loose branch or load to the tree by the route, and moves its timber there from the
    /// anchor. The route starts at a loading point of the load, or at any joint of the branch.
    pub fn graft(&mut self, loose: Loose, route: &Route, anchor: Slot) {
        let flow = self.flow_of(loose);
        match loose {
            Loose::Load(load) => {
                let start = self.lay(route);
                self.assign(load, start);
                self.shift(flow, anchor, start);
            }
            Loose::Branch(old_top) => {
                let new_top = self
                    .slot_at(route.steps[0].from)
                    .expect("the route starts on the branch");
                self.turn_round(new_top);
                let start = self.lay(route);
                // The top already carries the branch's timber, so only the joints after it gain any.
                self.shift(flow, anchor, self[start].parent);
                self.prune(old_top);
            }
        }
    }

    /// Makes a joint the top of its loose branch, by reversing the roads between it and the old top.
    fn turn_round(&mut self, new_top: Slot) {
        let way: Vec<_> = self.way_out(new_top).collect();
        let branch_flow = self[way[way.len() - 1]].flow;
        for pair in way.windows(2).rev() {
            let (old_child, old_parent) = (pair[0], pair[1]);
            let Joint {
                piece,
                course,
                flow,
                ..
            } = self[old_child];
            self.unlink(old_child);
            // The reversed piece carries just the timber that did not pass it before.
            self.set_flow(old_parent, branch_flow - flow);
            self.link(old_parent, old_child, piece.reversed(), course.reversed());
        }
        self.set_flow(new_top, branch_flow);
    }

    /// Removes the unused dead end, if any, that starts at this joint. An anchor stays for as long as
    /// loose timber enters at it.
    pub fn prune(&mut self, mut slot: Slot) {
        while self[slot].parent != NO_SLOT
            && self[slot].is_leaf()
            && !self[slot].has_loads()
            && self[slot].flow == Flow::ZERO
        {
            let parent = self[slot].parent;
            self.unlink(slot);
            self.remove_joint(slot);
            slot = parent;
        }
    }

    /// Gives up a loose branch or load: its timber is left standing, and its roads are removed.
    pub fn abandon(&mut self, loose: Loose, anchor: Slot) {
        self.shift(self.flow_of(loose), anchor, NO_SLOT);
        let top = match loose {
            Loose::Load(load) => return self.set_stage(load, None, Flow::ZERO),
            Loose::Branch(top) => top,
        };
        for slot in self.subtree(top, usize::MAX).into_iter().flatten().rev() {
            for load in self.loads_at(slot).collect::<Vec<_>>() {
                self.assign(load, NO_SLOT);
                self.set_stage(load, None, Flow::ZERO);
            }
            if slot != top {
                self.unlink(slot);
            }
            self.remove_joint(slot);
        }
    }
}
