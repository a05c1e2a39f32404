//! Makes the labels that follow a label, one for each piece of road that may lead on from its node.
//!
//! A piece is a *step* to a neighbouring cell in one of 16 headings, a *curve* from a steep cell, or a
//! *link* that the graph lists. In each function here, `index` is the index of `label`.

use super::Expansion;
use super::label::{Label, Swing, Via};
use crate::graph::stencil::{
    ALL_HEADINGS, Headings, STEPS, headings_in, headings_where, turn_between,
};
use crate::model::Ray;
use crate::search::route::position::{position_of_cell, position_of_node};
use crate::search::tree::Layout;

impl<const N: usize> Expansion<'_, N> {
    /// Follows the curves and steps from the label's cell, in the headings that the label allows and no
    /// earlier label has tried.
    #[inline]
    pub(super) fn follow_lattice(&mut self, layout: Layout<N>, index: u32, label: Label) {
        let lattice = &layout.landscape.lattice;
        let cell = label.node;
        let allowed = self.allowed_headings(layout, label) & lattice.onward_headings(cell);
        let untried = self.scratch.visits.try_headings(cell, allowed);
        if untried & lattice.curves.first_headings(cell) != 0 {
            self.follow_curves(layout, index, label, untried);
        }
        let open = untried & lattice.open_headings(cell);
        if open != 0 {
            self.follow_steps(layout, index, label, open);
        }
    }

    /// Returns the headings in which the label's road may go on within the turning radius.
    #[inline]
    fn allowed_headings(&self, layout: Layout<N>, label: Label) -> Headings {
        if self.turning.is_none() {
            return ALL_HEADINGS;
        }
        let lattice = &layout.landscape.lattice;
        match label.via {
            Via::Step(heading) => lattice.may_follow[heading as usize],
            Via::Curve(curve) => lattice.curves[curve].may_follow,
            Via::Origin if !self.tree.holds(label.node) => ALL_HEADINGS,
            // No table covers the roads of a loose branch, or a link, so each heading is checked.
            Via::Origin | Via::Link(_) => headings_where(|heading| {
                self.may_leave(layout, label, Ray::new_road(lattice.vector(heading)))
            }),
        }
    }

    /// Follows the steps in those headings, except any that would cross a step of the tree.
    #[inline]
    fn follow_steps(&mut self, layout: Layout<N>, index: u32, label: Label, headings: Headings) {
        let lattice = &layout.landscape.lattice;
        let cell = label.node;
        let (col, row) = lattice.col_row(cell);
        let crossing_costs = lattice.crossing_costs(cell, self.prices.season);
        for heading in headings_in(headings & !layout.crossed_headings(col, row)) {
            let to = lattice.neighbour(cell, heading);
            let Some(prices) = self
                .prices
                .for_rise(|| lattice.step_rise_pct(cell, heading))
            else {
                continue;
            };
            let effort_per_m = lattice.effort_per_m(cell, heading, self.prices.season);
            let cost =
                label.cost + prices.step_cost(heading, effort_per_m, crossing_costs[heading]);
            if !self.is_worth_keeping(lattice, to, cost, lattice.may_follow[heading]) {
                continue;
            }
            let turn = match label.via {
                Via::Step(last_heading) => turn_between(last_heading as usize, heading),
                _ => 0,
            };
            let (east, south) = STEPS[heading];
            let to_col_row = ((col as i32 + east) as usize, (row as i32 + south) as usize);
            let next = Label {
                node: to,
                at: position_of_cell(layout.landscape, to, to_col_row),
                previous: index,
                via: Via::Step(heading as u8),
                cost,
                swing: label.swing.after_turn(turn),
            };
            self.add_label(next, lattice.may_follow[heading]);
        }
    }

    /// Follows the curves whose gate is among those headings. A curve's *gate* is the heading nearest to
    /// that in which it starts. So a curve is tried once, by the first label that may take its gate.
    fn follow_curves(&mut self, layout: Layout<N>, index: u32, label: Label, headings: Headings) {
        let lattice = &layout.landscape.lattice;
        let cell = label.node;
        for exit in lattice.curves.from(cell) {
            let curve = &lattice.curves[exit.curve];
            if curve.gate & headings == 0 {
                continue;
            }
            let Some(prices) = self.prices.for_rise(|| lattice.curve_rise_pct(cell, exit)) else {
                continue;
            };
            let to = lattice.curves.end(cell, exit.curve);
            let effort_per_m = exit.effort_per_m(self.prices.season);
            let cost = label.cost + prices.curve_cost(curve.length_m as f32, effort_per_m);
            if self.is_worth_keeping(lattice, to, cost, curve.may_follow)
                && self.may_leave(layout, label, Ray::new_road(curve.leaving()))
            {
                let next = Label {
                    node: to,
                    at: position_of_node(self.graph, to),
                    previous: index,
                    via: Via::Curve(exit.curve),
                    cost,
                    swing: Swing::default(),
                };
                self.add_label(next, curve.may_follow);
            }
        }
    }

    /// Follows each link from the label's node that gives its far end a cheaper label than it has.
    #[inline]
    pub(super) fn follow_links(&mut self, index: u32, label: Label) {
        let graph = self.graph;
        let rates = self.context.task.rates;
        for number in graph.links.numbers_from(label.node) {
            let link = &graph.links.all()[number];
            // A sunk cost may be more than the road would have cost, but no loop may gain.
            let link_cost = rates
                .allowed_cost(&link.piece, &self.prices.traffic)
                .max(0.0) as f32;
            let bias = self.link_bias.map_or(1.0, |bias| bias[number]);
            let cost = label.cost + bias * link_cost;
            let keeps_radius = |layout: Layout<N>| {
                let toward = layout.landscape.place(link.to) - layout.landscape.place(label.node);
                self.may_leave(layout, label, Ray::along(toward, &link.piece))
            };
            if self.scratch.visits.is_new_best(link.to, cost)
                && self.layout.is_none_or(keeps_radius)
            {
                let next = Label {
                    node: link.to,
                    at: position_of_node(graph, link.to),
                    previous: index,
                    via: Via::Link(number as u32),
                    cost,
                    swing: label.swing,
                };
                // The headings that may follow a link are worked out only if the label is expanded.
                self.add_label(next, 0);
            }
        }
    }
}
