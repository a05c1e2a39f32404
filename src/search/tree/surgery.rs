//! Tearing roads out of the tree, and grafting the loose branches and loads back on.
//!
//! While one is loose its timber still counts on the roads after the tear, entering at an
//! *anchor*. The trunks thus keep their true flows and classes, and a graft has to change only the
//! roads between the anchor, the new junction and the place where their ways meet.

use super::flow::Flow;
use super::joints::{Joint, NO_SLOT, Slot, Tree};
use crate::graph::{Course, Node};
use crate::model::Piece;

#[derive(Debug, Clone, Copy)]
pub struct RoutePiece {
    pub from: Node,
    pub piece: Piece,
    pub course: Course,
}

/// A road in the loaded direction, which ends on the tree.
#[derive(Debug)]
pub struct Route {
    pub steps: Vec<RoutePiece>,
    pub end: Node,
}

/// What a tear leaves without a way out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Loose {
    /// A subtree, by its top joint.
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

    /// The joints of the unbranched stretch of road to which this joint's piece belongs, from its
    /// far end toward the landing.
    pub fn stretch(&self, mut slot: Slot) -> Vec<Slot> {
        while !self.is_stretch_end(slot) {
            slot = self.children(slot).next().unwrap_or(slot);
        }
        std::iter::once(slot)
            .chain(
                self.way_out(self[slot].parent)
                    .take_while(|&next| !self.is_stretch_end(next)),
            )
            .collect()
    }

    /// The stretch_end joints at which a stretch starts and ends.
    pub fn ends_of(&self, stretch: &[Slot]) -> [Slot; 2] {
        [stretch[0], self[stretch[stretch.len() - 1]].parent]
    }

    /// The stretch_end joints at both ends of the stretches on which these sorted nodes lie.
    pub fn stretch_ends_near(&self, nodes: &[Node]) -> Vec<Slot> {
        let is_untouched = |slot: Slot| nodes.binary_search(&self[slot].node).is_err();
        let mut stretch_ends = Vec::new();
        for slot in nodes.iter().filter_map(|&node| self.slot_at(node)) {
            // Inside a stretch that was laid whole, its ends were touched too.
            if self.is_stretch_end(slot) {
                stretch_ends.push(slot);
            } else if self
                .children(slot)
                .chain([self[slot].parent])
                .any(is_untouched)
            {
                stretch_ends.extend(self.ends_of(&self.stretch(slot)));
            }
        }
        stretch_ends.sort_unstable_by_key(|&slot| self[slot].node);
        stretch_ends.dedup();
        stretch_ends
    }

    /// Removes the pieces of connected joints, and returns the anchor and what is loose. Loads at
    /// the top of a loose branch come loose too if `free_loads` is set.
    pub fn tear(&mut self, region: &[Slot], free_loads: bool) -> (Slot, Vec<Loose>) {
        let anchor = region
            .iter()
            .rev()
            .map(|&slot| self[slot].parent)
            .find(|parent| !region.contains(parent))
            .unwrap_or(NO_SLOT);
        region.iter().for_each(|&slot| self.unlink(slot));
        let mut loose = Vec::new();
        for &slot in region {
            if self[slot].has_loads() && (free_loads || self[slot].is_leaf()) {
                let loads: Vec<_> = self.loads_at(slot).collect();
                loads.iter().for_each(|&load| self.assign(load, NO_SLOT));
                loose.extend(loads.into_iter().map(Loose::Load));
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

    /// Joins what is loose to the tree by the route, which starts on it.
    pub fn graft(&mut self, loose: Loose, route: &Route, anchor: Slot) {
        let flow = self.flow_of(loose);
        match loose {
            Loose::Load(load) => {
                let start = self.lay(route);
                self.assign(load, start);
                self.shift(flow, anchor, start);
            }
            Loose::Branch(top) => {
                self.turn_round(
                    self.slot_at(route.steps[0].from)
                        .expect("the route starts on the branch"),
                );
                let start = self.lay(route);
                self.shift(flow, anchor, self[start].parent);
                self.prune(top);
            }
        }
    }

    /// Makes a joint the top of its loose branch.
    fn turn_round(&mut self, new_top: Slot) {
        let way: Vec<_> = self.way_out(new_top).collect();
        let whole = self[way[way.len() - 1]].flow;
        for pair in way.windows(2).rev() {
            let (below, above) = (pair[0], pair[1]);
            let Joint {
                piece,
                course,
                flow,
                ..
            } = self[below];
            self.unlink(below);
            self.set_flow(above, whole - flow);
            self.link(above, below, piece.reversed(), course.reversed());
        }
        self.set_flow(new_top, whole);
    }

    /// Removes the dead end, if any, that starts at this joint.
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

    /// The joints of the subtree, each after its parent; `None` if there are more than `most`.
    pub fn subtree(&self, top: Slot, most: usize) -> Option<Vec<Slot>> {
        let (mut slots, mut next) = (vec![top], 0);
        while let Some(&slot) = slots.get(next).filter(|_| slots.len() <= most) {
            slots.extend(self.children(slot));
            next += 1;
        }
        (slots.len() <= most).then_some(slots)
    }

    /// Leaves all the timber of what is loose standing.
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
