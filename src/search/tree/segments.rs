//! Gives each segment one road class, as the accounts do.
//!
//! A *stretch* is an unbranched road along which the flow does not change, and a *segment* is a part of
//! it whose pieces have one status. A move prices each piece in the class that suits that piece, which
//! needs no look at its neighbours and is never too dear. Where the pieces of a segment disagree, one
//! class for all costs more, and the difference is the segment's *surcharge*. Surcharges are brought
//! up to date, or *settled*, only for a move that seems to gain.

use rustc_hash::FxHashSet;

use super::flow::Flow;
use super::store::{NO_SLOT, Slot, Tree};
use crate::graph::{Landscape, Space};
use crate::model::Piece;

impl<const N: usize> Tree<'_, N> {
    /// Settles the surcharge of every stretch that has changed, which makes the npv true again.
    /// Returns the number of joints that it looked at, as a count of work.
    pub fn settle_classes(&mut self) -> usize {
        let edited = self.take_unsettled();
        if self.each_piece_is_a_segment() || self.one_class_fits_every_piece() {
            return 0;
        }
        // A joint that has become a stretch end has also cut short the stretches that lead to it.
        let feeders = edited
            .iter()
            .filter(|&&slot| self.is_stretch_end(slot))
            .flat_map(|&slot| self.children(slot));
        let mut unsettled: Vec<_> = edited.iter().copied().chain(feeders).collect();
        unsettled.retain(|&slot| self[slot].parent != NO_SLOT);
        let mut settled = FxHashSet::default();
        for slot in unsettled {
            if !settled.contains(&slot) {
                let stretch = self.stretch(slot);
                self.settle_stretch(&stretch);
                settled.extend(stretch);
            }
        }
        // Setting the surcharges has edited joints too, and those edits need no settling.
        self.take_unsettled();
        settled.len()
    }

    /// Returns whether there is only one class, and every piece of the graph keeps its limits in both
    /// directions. No surcharge can then arise.
    fn one_class_fits_every_piece(&self) -> bool {
        let has_one_limit = |landscape: &Landscape| !landscape.lattice.rules.has_several_limits();
        self.task.rates.classes.len() == 1 && self.task.graph.landscape().is_some_and(has_one_limit)
    }

    /// Returns true on a link table, where each link has a class to itself.
    fn each_piece_is_a_segment(&self) -> bool {
        matches!(self.task.graph.space, Space::Table)
    }

    /// Returns whether a segment starts at the joint, or it is a landing.
    pub fn is_segment_start(&self, slot: Slot) -> bool {
        let is_unlike = |child: Slot| !self[child].piece.is_like(&self[slot].piece);
        self.each_piece_is_a_segment()
            || self.is_stretch_end(slot)
            || self.children(slot).any(is_unlike)
    }

    fn segments_of<'s>(&self, stretch: &'s [Slot]) -> Vec<&'s [Slot]> {
        stretch
            .chunk_by(|&slot, &next| {
                !self.each_piece_is_a_segment() && self[slot].piece.is_like(&self[next].piece)
            })
            .collect()
    }

    /// Returns the pieces of a segment, joined into one.
    fn joined_piece(&self, segment: &[Slot]) -> Piece {
        Piece::joined(segment.iter().map(|&slot| &self[slot].piece))
    }

    /// Returns what the segment would cost with that flow, in the best single class.
    fn cost_in_one_class(&self, segment: &[Slot], flow: Flow<N>) -> f64 {
        let rates = self.task.rates;
        rates.cost(&self.joined_piece(segment), &flow.traffic(rates))
    }

    /// Returns what the stretch would cost with that flow, with one class for each segment.
    pub fn cost_of_stretch(&self, stretch: &[Slot], flow: Flow<N>) -> f64 {
        self.segments_of(stretch)
            .into_iter()
            .map(|segment| self.cost_in_one_class(segment, flow))
            .sum()
    }

    /// Returns whether the stretch has a segment over which no class could carry its timber.
    pub fn is_in_breach(&self, stretch: &[Slot]) -> bool {
        let rates = self.task.rates;
        let flow = self[stretch[0]].flow;
        self.segments_of(stretch).into_iter().any(|segment| {
            rates
                .allowed_cost(&self.joined_piece(segment), &flow.traffic(rates))
                .is_infinite()
        })
    }

    /// Works out the surcharge of each segment of the stretch, and books it at the segment's first joint.
    fn settle_stretch(&mut self, stretch: &[Slot]) {
        for segment in self.segments_of(stretch) {
            let first = &self[segment[0]];
            let limits = self.task.rates.classes[first.class as usize].limits;
            let pieces_agree = segment
                .iter()
                .all(|&slot| self[slot].class == first.class && limits.allow(&self[slot].piece));
            let (class, surcharge) = if pieces_agree {
                (first.class, 0.0)
            } else {
                let rates = self.task.rates;
                let cost_by_piece: f64 = segment.iter().map(|&slot| self[slot].cost).sum();
                let (class, cost) =
                    rates.best_class(&self.joined_piece(segment), &first.flow.traffic(rates));
                (class as u8, cost - cost_by_piece)
            };
            for &slot in segment {
                self.set_surcharge(slot, if slot == segment[0] { surcharge } else { 0.0 });
                self.set_built_class(slot, class);
            }
        }
    }

    /// Works out the npv from the roads and assignments alone, to check the running total and the
    /// stored flows. Nothing may be loose.
    ///
    /// Returns the npv and the size of its terms, by which a check can scale its tolerance.
    pub fn npv_from_scratch(&self) -> (f64, f64) {
        let mut flows = vec![Flow::ZERO; self.slots()];
        let mut worth = 0.0;
        let mut cost = 0.0;
        for slot in self.top_down().into_iter().rev() {
            let index = slot as usize;
            for load in self.loads_at(slot) {
                let stage = self.stage_of(load).expect("a load on the tree is cut");
                worth += self.roadside_margin(load) * self.task.rates.discounts[stage];
                flows[index] = flows[index] + self.assignment(load).flow;
            }
            cost += self.setups_at(slot).map(|(_, cost)| cost).sum::<f64>();
            let parent = self[slot].parent as usize;
            flows[parent] = flows[parent] + flows[index];
            if self[slot].is_root {
                cost += self.cost_with(slot, flows[index]);
            } else if self.is_stretch_end(slot) {
                cost += self.cost_of_stretch(&self.stretch(slot), flows[index]);
            }
        }
        if let Some(map) = self.task.felling {
            let discounts = &self.task.rates.discounts;
            let stages = Vec::from_iter((0..self.task.loads.len()).map(|load| self.stage_of(load)));
            for (edge_cost, stage) in map.edge_costs(&stages).into_iter().zip(stages) {
                cost += edge_cost * discounts[stage.unwrap_or(0)];
            }
        }
        (worth - cost, worth.abs() + cost.abs())
    }
}
