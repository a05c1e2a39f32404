//! Which nodes a drivable road from a landing can reach.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::access::Access;
use super::lattice::Lattice;
use super::links::Node;
use super::road_graph::Graph;
use super::stencil::{ALL_HEADINGS, Headings, headings_in};
use crate::model::GradeLimits;

/// A flood from the landings that keeps the turning radius, and the steepest climb that any
/// class allows a loaded truck: a node passes on only the headings
/// that may follow one by which it was entered.
#[derive(Clone)]
pub struct Reach<'a> {
    graph: &'a Graph,
    /// Per node, the headings in which a road may go on; none where it is not reached.
    onward: Vec<Headings>,
    /// Per node, those of them that have been followed.
    followed: Vec<Headings>,
    queue: VecDeque<Node>,
}

impl<'a> Reach<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let mut reach = Self {
            graph,
            onward: vec![0; graph.nodes()],
            followed: vec![0; graph.nodes()],
            queue: VecDeque::new(),
        };
        graph
            .roots
            .iter()
            .for_each(|&root| reach.enter(root, ALL_HEADINGS));
        reach.flood(|_, _, _| {});
        reach
    }

    pub fn holds(&self, node: Node) -> bool {
        self.onward[node as usize] != 0
    }

    /// Leaves each load only the nodes that are reached. Returns the numbers of those that have none
    /// left, with the access that they had.
    pub fn restrict(&self, access: &mut [Access]) -> Vec<(usize, Access)> {
        let restrict = |(load, own): (usize, &mut Access)| {
            let reached = own.nodes().filter(|&node| self.holds(node)).collect();
            let was = std::mem::replace(own, reached);
            own.is_empty().then_some((load, was))
        };
        access
            .par_iter_mut()
            .enumerate()
            .filter_map(restrict)
            .collect()
    }

    #[inline]
    pub(super) fn enter(&mut self, node: Node, headings: Headings) {
        let onward = &mut self.onward[node as usize];
        if headings & !*onward != 0 {
            if *onward == self.followed[node as usize] {
                self.queue.push_back(node);
            }
            *onward |= headings;
        }
    }

    /// Makes the next flood meet every node that is reached anew.
    pub(super) fn rewind(&mut self) {
        self.followed.fill(0);
        self.queue = (0..self.graph.nodes() as Node)
            .filter(|&node| self.holds(node))
            .collect();
    }

    /// `meet` hears of each node, the closed headings met there, and whether it is newly reached.
    pub(super) fn flood(&mut self, mut meet: impl FnMut(Node, Headings, bool)) {
        let graph = self.graph;
        let landscape = graph.landscape();
        while let Some(node) = self.queue.pop_front() {
            let followed = std::mem::replace(
                &mut self.followed[node as usize],
                self.onward[node as usize],
            );
            let (fresh, mut closed) = (self.onward[node as usize] & !followed, 0);
            if let Some(landscape) = landscape.filter(|landscape| landscape.is_cell(node)) {
                closed = self.leave_cell(&landscape.lattice, node, fresh);
            }
            if followed == 0 {
                let limits =
                    landscape.map_or_else(GradeLimits::default, |own| own.lattice.rules.limits);
                let links = graph
                    .links
                    .from(node)
                    .iter()
                    .filter(|link| limits.allow(&link.piece.reversed()));
                links.for_each(|link| self.enter(link.to, ALL_HEADINGS));
            }
            meet(node, closed, followed == 0);
        }
    }

    /// Returns those of the headings that are closed. The timber comes the other way.
    #[inline]
    fn leave_cell(&mut self, lattice: &Lattice, cell: Node, headings: Headings) -> Headings {
        let (limits, mut closed) = (
            lattice.rules.limits,
            headings & !lattice.open_headings(cell),
        );
        let is_directed = limits.climb_pct < limits.grade_pct;
        for heading in headings_in(headings & !closed) {
            if is_directed && !limits.allow_rise(-lattice.step_rise_pct(cell, heading)) {
                closed |= 1 << heading;
            } else {
                self.enter(
                    lattice.neighbour(cell, heading),
                    lattice.may_follow[heading],
                );
            }
        }
        for exit in lattice.curves.from(cell) {
            let curve = &lattice.curves[exit.curve];
            if curve.gate & headings != 0 && limits.allow_rise(-lattice.curve_rise_pct(cell, exit))
            {
                self.enter(lattice.curves.end(cell, exit.curve), curve.may_follow);
            }
        }
        closed
    }

    /// Whether entering the node could change nothing.
    pub(super) fn has_entered(&self, node: Node, headings: Headings) -> bool {
        headings & !self.onward[node as usize] == 0
    }
}
