//! Turns the tree into a design: the plain lists of roads and cuts that a search hands on.

use super::Tree;
use super::records::{Assignment, Slot};
use crate::accounts::Remark;
use crate::model::Cut;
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
        let cut = |assignment: &Assignment<N>| {
            Some(Cut {
                loading_point: self[assignment.slot].node,
                stage: assignment.stage?.into(),
                season: assignment.season,
            })
        };
        let joints_with_roads = self
            .top_down()
            .into_iter()
            .filter(|&slot| !self[slot].is_root);
        Design {
            edges: joints_with_roads.map(edge).collect(),
            cuts: self.assignments.iter().map(cut).collect(),
            remarks,
            merit: self.merit(),
        }
    }
}
