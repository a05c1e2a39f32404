//! Deals with a label that has come to a joint of the tree, and turns the best such label into a route.
//!
//! A *label* stands for a road from an origin to its node. If that road meets the tree at too sharp an
//! angle, its last piece may give way to a *fork*: a curve between the same two cells that swings out
//! before its end.

use super::Expansion;
use super::label::{Label, Via};
use crate::graph::Node;
use crate::graph::stencil::STEPS;
use crate::model::{Piece, Ray};
use crate::search::tree::{Layout, Route, RoutePiece, Slot};

impl<const N: usize> Expansion<'_, N> {
    /// Makes the label the best so far if it beats the limit, with the cost of entering the tree at its
    /// joint, and its road fits there. Entering a loose branch costs infinitely much.
    pub(super) fn arrive(&mut self, label: Label) {
        if !self.goal.seeks_tree {
            return;
        }
        let Some(slot) = self.tree.slot_at(label.node) else {
            return;
        };
        let total = label.cost + self.scratch.marginal.at(self.tree, slot) as f32;
        if total >= self.goal.limit {
            return;
        }
        // Geometry matters only on terrain, and only if there is a road to lay.
        if let Some(layout) = self.layout
            && label.via != Via::Origin
        {
            if !layout.is_drivable(slot, Some(self.ray_back(layout, label))) {
                return self.arrive_by_fork(layout, slot, label, total - label.cost);
            }
            if !self.is_clear(label) {
                return;
            }
        }
        self.accept(label, total);
    }

    /// Makes the label the end of the best route so far, whose total is then the cost to beat.
    fn accept(&mut self, label: Label, total: f32) {
        self.goal.limit = total;
        self.best = Some(label);
    }

    /// Tries a fork in place of the label's last piece, which meets the joint too sharply. It prices only
    /// the first fork that a truck can take. Entering the tree at the joint costs `entry_cost`.
    fn arrive_by_fork(&mut self, layout: Layout<N>, slot: Slot, label: Label, entry_cost: f32) {
        let lattice = &layout.landscape.lattice;
        let previous = self.scratch.labels[label.previous as usize];
        // Forks exist only for straight pieces between cells.
        let offset_cells = match label.via {
            Via::Step(heading) => STEPS[heading as usize],
            Via::Curve(curve) if !lattice.curves[curve].is_hairpin => lattice.curves[curve].cells,
            _ => return,
        };
        let Some(terrain) = self.context.task.terrain else {
            return;
        };
        // On open ground a road can come in from another side, so a fork is not worth measuring.
        if lattice.is_easy(label.node) {
            return;
        }
        for fork in lattice.curves.forks(offset_cells) {
            let shape = &lattice.curves[fork];
            let mut forked = Label {
                via: Via::Curve(fork),
                ..label
            };
            let keeps_radius = layout.is_drivable(slot, Some(self.ray_back(layout, forked)))
                && self.may_leave(layout, previous, Ray::new_road(shape.leaving()));
            if !keeps_radius {
                continue;
            }
            let Some(exit) = lattice.fork(previous.node, fork, terrain) else {
                continue;
            };
            let rise_pct = || lattice.curve_rise_pct(previous.node, &exit);
            let Some(prices) = self.prices.for_rise(rise_pct) else {
                continue;
            };
            let effort_per_m = exit.effort_per_m(self.prices.season);
            forked.cost = previous.cost + prices.curve_cost(shape.length_m as f32, effort_per_m);
            let total = forked.cost + entry_cost;
            if total < self.goal.limit && self.is_clear(forked) {
                self.accept(forked, total);
            }
            return;
        }
    }

    /// Returns the route that ends with the label, by following the labels back to their origin.
    pub(super) fn route_to(&self, last: Label) -> Route {
        let mut steps = Vec::new();
        let mut label = last;
        while let Some(&previous) = self.scratch.labels.get(label.previous as usize) {
            let piece = self
                .piece_from(previous.node, label.via)
                .expect("a label that follows another came by a road of the graph");
            steps.push(RoutePiece {
                from: previous.node,
                piece,
                course: label.via.course(),
            });
            label = previous;
        }
        steps.reverse();
        Route {
            steps,
            end: last.node,
        }
    }

    /// Returns the piece of road that leaves the node in that way, with all its quantities.
    fn piece_from(&self, node: Node, via: Via) -> Option<Piece> {
        match via {
            Via::Origin => None,
            Via::Link(number) => Some(self.graph.links.all()[number as usize].piece),
            Via::Step(heading) => Some(self.layout?.landscape.lattice.piece(node, heading.into())),
            Via::Curve(curve) => {
                let lattice = &self.layout?.landscape.lattice;
                let stored = lattice
                    .curves
                    .from(node)
                    .iter()
                    .find(|exit| exit.curve == curve);
                let exit = match stored {
                    Some(&exit) => exit,
                    // The lattice does not store forks, so this one is measured again.
                    None => lattice.fork(node, curve, self.context.task.terrain?)?,
                };
                Some(lattice.curve_piece(node, &exit))
            }
        }
    }
}
