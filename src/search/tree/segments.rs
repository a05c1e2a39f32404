//! One class for each segment, as the accounts have it.
//!
//! A move prices each piece in the class that suits that piece, which needs no look at its
//! neighbours and is never too dear. Where the pieces of a segment disagree, one class for all costs
//! a *surcharge* more. Surcharges are brought up to date only for a move that seems to gain.

use super::flow::Flow;
use super::joints::{NO_SLOT, Slot, Tree};
use crate::graph::{Landscape, Space};
use crate::model::Piece;

impl<const N: usize> Tree<'_, N> {
    /// Makes the npv true again. Returns the number of joints that it looked at.
    pub fn settle_classes(&mut self) -> usize {
        let edited = self.take_unsettled();
        if self.each_piece_is_a_segment() || self.has_one_rule() {
            return 0;
        }
        // A joint that has become a stretch_end has also cut short the stretches that lead to it.
        let feeders = edited
            .iter()
            .filter(|&&slot| self.is_stretch_end(slot))
            .flat_map(|&slot| self.children(slot));
        let mut waiting: Vec<_> = edited.iter().copied().chain(feeders).collect();
        waiting.retain(|&slot| self[slot].parent != NO_SLOT);
        let mut is_done = rustc_hash::FxHashSet::default();
        for slot in waiting {
            if !is_done.contains(&slot) {
                let stretch = self.stretch(slot);
                self.settle_stretch(&stretch);
                is_done.extend(stretch);
            }
        }
        self.take_unsettled();
        is_done.len()
    }

    /// Whether there is one class, whose limits every piece of the graph keeps either way.
    fn has_one_rule(&self) -> bool {
        let is_free = |landscape: &Landscape| !landscape.lattice.rules.has_several_limits();
        self.task.rates.classes.len() == 1 && self.task.graph.landscape().is_some_and(is_free)
    }

    fn each_piece_is_a_segment(&self) -> bool {
        matches!(self.task.graph.space, Space::Table)
    }

    fn segments_of<'s>(&self, stretch: &'s [Slot]) -> Vec<&'s [Slot]> {
        stretch
            .chunk_by(|&a, &b| {
                !self.each_piece_is_a_segment() && self[a].piece.is_like(&self[b].piece)
            })
            .collect()
    }

    fn cost_as_one(&self, segment: &[Slot], flow: Flow<N>) -> f64 {
        let (rates, whole) = (
            self.task.rates,
            Piece::joined(segment.iter().map(|&slot| &self[slot].piece)),
        );
        rates.cost(&whole, &flow.traffic(rates))
    }

    /// What the stretch would cost with that flow.
    pub fn cost_of_stretch(&self, stretch: &[Slot], flow: Flow<N>) -> f64 {
        self.segments_of(stretch)
            .into_iter()
            .map(|own| self.cost_as_one(own, flow))
            .sum()
    }

    /// Whether no class could carry its timber over some segment of the stretch.
    pub fn is_in_breach(&self, stretch: &[Slot]) -> bool {
        let (rates, flow) = (self.task.rates, self[stretch[0]].flow);
        let whole = |segment: &[Slot]| Piece::joined(segment.iter().map(|&slot| &self[slot].piece));
        self.segments_of(stretch).into_iter().any(|own| {
            rates
                .allowed_cost(&whole(own), &flow.traffic(rates))
                .is_infinite()
        })
    }

    /// The first joint of a segment bears its surcharge.
    fn settle_stretch(&mut self, stretch: &[Slot]) {
        for segment in self.segments_of(stretch) {
            let first = &self[segment[0]];
            let limits = self.task.rates.classes[first.class as usize].limits;
            let surcharge = if segment
                .iter()
                .all(|&slot| self[slot].class == first.class && limits.allow(&self[slot].piece))
            {
                0.0
            } else {
                self.cost_as_one(segment, first.flow)
                    - segment.iter().map(|&slot| self[slot].cost).sum::<f64>()
            };
            self.set_surcharge(segment[0], surcharge);
            segment[1..]
                .iter()
                .for_each(|&slot| self.set_surcharge(slot, 0.0));
        }
    }

    /// The npv from the roads and assignments alone, trusting no running total or stored flow, and the
    /// size of its terms. Nothing may be loose.
    pub fn npv_from_scratch(&self) -> (f64, f64) {
        let (order, mut flows) = (self.top_down(), vec![Flow::ZERO; self.slots()]);
        let (mut worth, mut cost) = (0.0, 0.0);
        for &slot in order.iter().rev() {
            let (index, parent) = (slot as usize, self[slot].parent as usize);
            for load in self.loads_at(slot) {
                let stage = self.stage_of(load).expect("a load on the tree is cut");
                worth += self.roadside_margin(load) * self.task.rates.discounts[stage];
                flows[index] = flows[index] + self.assignment(load).flow;
            }
            flows[parent] = flows[parent] + flows[index];
            if self.is_stretch_end(slot) && !self[slot].is_root {
                cost += self.cost_of_stretch(&self.stretch(slot), flows[index]);
            } else if self[slot].is_root {
                cost += self.cost_with(slot, flows[index]);
            }
        }
        (worth - cost, worth.abs() + cost.abs())
    }
}
