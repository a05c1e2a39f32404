//! How a label meets the tree, and the route that it then stands for.

use super::{Expansion, Label, Via};
use crate::graph::stencil::STEPS;
use crate::model::Ray;
use crate::search::tree::{Layout, Route, RoutePiece, Slot};

impl<const N: usize> Expansion<'_, N> {
    /// The label has met the tree, or a loose branch.
    pub(super) fn arrive(&mut self, label: Label) {
        let Some(slot) = self
            .tree
            .slot_at(label.node)
            .filter(|_| self.goal.seeks_tree)
        else {
            return;
        };
        let total = label.cost + self.scratch.marginal.at(self.tree, slot) as f32;
        if total >= self.goal.limit {
            return;
        }
        match self.layout.filter(|_| label.via != Via::Start) {
            Some(layout) if !layout.is_drivable(slot, Some(self.ray_back(layout, label))) => {
                self.arrive_by_fork(layout, slot, label, total - label.cost)
            }
            Some(_) if !self.is_clear(label) => {}
            _ => (self.goal.limit, self.best) = (total, Some(label)),
        }
    }

    /// The label's last piece meets the joint at too sharp an angle. `onward` is what entering there costs.
    fn arrive_by_fork(&mut self, layout: Layout<N>, slot: Slot, label: Label, onward: f32) {
        let (lattice, before) = (
            &layout.landscape.lattice,
            self.scratch.labels[label.before as usize],
        );
        let cells = match label.via {
            Via::Heading(heading) => STEPS[heading as usize],
            Via::Curve(curve) if !lattice.curves[curve].is_hairpin => lattice.curves[curve].cells,
            _ => return,
        };
        let Some(terrain) = self
            .context
            .task
            .terrain
            .filter(|_| !lattice.is_easy(label.node))
        else {
            return;
        };
        for curve in lattice.curves.forks(cells) {
            let (shape, mut forked) = (
                &lattice.curves[curve],
                Label {
                    via: Via::Curve(curve),
                    ..label
                },
            );
            let fits = layout.is_drivable(slot, Some(self.ray_back(layout, forked)))
                && self.may_leave(layout, before, Ray::new_road(shape.leaving()));
            let exit = fits
                .then(|| lattice.fork(before.node, curve, terrain))
                .flatten();
            let fare = exit.and_then(|exit| {
                self.tariff
                    .fare(|| lattice.curve_rise_pct(before.node, &exit))
            });
            if let Some((exit, fare)) = exit.zip(fare) {
                forked.cost = before.cost
                    + fare.curve(shape.length_m as f32, exit.effort_per_m(self.tariff.season));
                if forked.cost + onward < self.goal.limit && self.is_clear(forked) {
                    (self.goal.limit, self.best) = (forked.cost + onward, Some(forked));
                }
                return;
            }
        }
    }

    pub(super) fn route_to(&self, last: Label) -> Route {
        let (mut steps, mut label) = (Vec::new(), last);
        while let Some(&before) = self.scratch.labels.get(label.before as usize) {
            let lattice = self.layout.map(|layout| &layout.landscape.lattice);
            let piece = match (label.via, lattice) {
                (Via::Link(number), _) => Some(self.graph.links.all()[number as usize].piece),
                (Via::Heading(heading), Some(lattice)) => {
                    Some(lattice.piece(before.node, heading.into()))
                }
                (Via::Curve(curve), Some(lattice)) => {
                    let exit = lattice
                        .curves
                        .from(before.node)
                        .iter()
                        .find(|exit| exit.curve == curve);
                    let exit = exit
                        .copied()
                        .or_else(|| lattice.fork(before.node, curve, self.context.task.terrain?));
                    exit.map(|exit| lattice.curve_piece(before.node, &exit))
                }
                _ => None,
            };
            let piece = piece.expect("a label that follows another came by a road of the graph");
            steps.push(RoutePiece {
                from: before.node,
                piece,
                course: label.via.course(),
            });
            label = before;
        }
        steps.reverse();
        Route {
            steps,
            end: last.node,
        }
    }
}
