//! From a tree to a design, and back.

use super::{Assignment, Slot, Tree};
use crate::accounts::Remark;
use crate::graph::Course;
use crate::search::design::{Cut, Design};

impl<const N: usize> Tree<'_, N> {
    /// Makes a tree of landings alone into that of a design on the same graph.
    pub fn plant(&mut self, design: &Design) {
        let on_tree = |tree: &Self, node| tree.slot_at(node).expect("a design hangs together");
        for &(from, to, piece) in &design.roads {
            let curve = design.curves.get(&from).map(|&curve| Course::Curve(curve));
            let slot = self.add_joint(from);
            self.link(
                slot,
                on_tree(self, to),
                piece,
                curve.unwrap_or_else(|| self.task.graph.course(from, to)),
            );
        }
        for (load, cut) in design
            .cuts
            .iter()
            .enumerate()
            .filter_map(|(load, cut)| Some((load, (*cut)?)))
        {
            self.set_season(load, cut.season);
            self.set_stage(load, Some(cut.stage), self.flow_in(load, Some(cut.stage)));
            self.assign(load, on_tree(self, cut.node));
        }
        self.refresh_flows(&self.top_down());
    }

    pub fn design(&self, remarks: Vec<Remark>) -> Design {
        let road = |slot: Slot| {
            (
                self[slot].node,
                self[self[slot].parent].node,
                self[slot].piece,
            )
        };
        let cut = |assignment: &Assignment<N>| {
            Some(Cut {
                node: self[assignment.slot].node,
                stage: assignment.stage? as usize,
                season: assignment.season,
            })
        };
        let curve = |slot: &Slot| match self[*slot].course {
            Course::Curve(curve) => Some((self[*slot].node, curve)),
            _ => None,
        };
        let order = self.top_down();
        Design {
            curves: order.iter().filter_map(curve).collect(),
            roads: order
                .into_iter()
                .filter(|&slot| !self[slot].is_root)
                .map(road)
                .collect(),
            cuts: self.assignments.iter().map(cut).collect(),
            npv: self.totals.npv,
            unserved: self.totals.unserved,
            shortfall_m3: self.shortfall_m3(),
            remarks,
        }
    }
}
