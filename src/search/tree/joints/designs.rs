//! From a tree to a design, and back.

use super::{Berth, NO_HEADING, Slot, Tree};
use crate::accounts::Remark;
use crate::search::design::{Cut, Design};

impl<const N: usize> Tree<'_, N> {
    /// Makes a tree of landings alone into that of a design on the same graph.
    pub fn plant(&mut self, design: &Design) {
        let on_tree = |tree: &Self, node| tree.slot_at(node).expect("a design hangs together");
        let lattice = self
            .task
            .graph
            .landscape()
            .map(|landscape| &landscape.lattice);
        for &(from, to, piece) in &design.roads {
            let heading = lattice.and_then(|lattice| lattice.heading_between(from, to));
            let slot = self.add_joint(from);
            self.link(
                slot,
                on_tree(self, to),
                piece,
                heading.map_or(NO_HEADING, |own| own as u8),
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
            self.set_berth(load, on_tree(self, cut.node));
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
        let cut = |berth: &Berth<N>| {
            Some(Cut {
                node: self[berth.slot].node,
                stage: berth.stage? as usize,
                season: berth.season,
            })
        };
        Design {
            roads: self
                .top_down()
                .into_iter()
                .filter(|&slot| !self[slot].is_root)
                .map(road)
                .collect(),
            cuts: self.berths.iter().map(cut).collect(),
            npv: self.totals.npv,
            unserved: self.totals.unserved,
            shortfall_m3: self.shortfall_m3(),
            remarks,
        }
    }
}
