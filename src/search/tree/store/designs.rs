//! Turns the tree into a design: the plain lists of roads and cuts that a search hands on.

use super::Tree;
use super::records::Slot;
use crate::accounts::Remark;

use crate::search::design::{Design, RoadEdge};

impl<const N: usize> Tree<'_, N> {
    /// Returns the roads and the harvest as they stand. Every joint must be connected to a landing.
    pub fn design(&self, remarks: Vec<Remark>) -> Design {
        let edge = |slot: Slot| RoadEdge {
            from: self[slot].node,
            to: self[self[slot].parent].node,
            piece: self[slot].piece,
            course: self[slot].course,
        };
        let cut = |load: usize| {
            self.cut_of(load)
                .map(|cut| cut.at(self[cut.loading_point].node))
        };
        let joints_with_roads = self
            .top_down()
            .into_iter()
            .filter(|&slot| !self[slot].is_root);
        Design {
            edges: joints_with_roads.map(edge).collect(),
            cuts: (0..self.assignments.len()).map(cut).collect(),
            remarks,
            merit: self.merit(),
        }
    }
}
