//! Which nodes a drivable road from a landing can reach.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::access::Access;
use super::lattice::Lattice;
use super::links::Node;
use super::road_graph::Graph;
use super::stencil::{ALL_HEADINGS, Headings, headings_in};
use crate::model::GradeLimits;

/// The nodes that a road from a root can reach, found by a flood fill over pairs of node and
/// heading.
///
/// The flood keeps the turning radius: a node passes on only the headings that may follow one by
/// which it was entered. It also keeps the steepest climb that any class allows a loaded truck,
/// which drives against the flood.
#[derive(Clone)]
pub struct Reach<'a> {
    graph: &'a Graph,
    /// For each node, the headings in which a road may go on. The set is empty where the node is
    /// not reached.
    onward: Vec<Headings>,
    /// For each node, those of its `onward` headings that the flood has already followed.
    followed: Vec<Headings>,
    /// The nodes that have headings still to be followed.
    queue: VecDeque<Node>,
}

impl<'a> Reach<'a> {
    /// Floods the graph from all its roots.
    pub fn new(graph: &'a Graph) -> Self {
        let mut reach = Self {
            graph,
            onward: vec![0; graph.nodes()],
            followed: vec![0; graph.nodes()],
            queue: VecDeque::new(),
        };
        for &root in &graph.roots {
            reach.enter(root, ALL_HEADINGS);
        }
        reach.flood(|_, _, _| {});
        reach
    }

    /// Whether the node is reached.
    pub fn holds(&self, node: Node) -> bool {
        self.onward[node as usize] != 0
    }

    /// Takes the nodes that are not reached out of each load's access. Returns the numbers of the
    /// loads that have none left, each with the access that it had.
    pub fn restrict(&self, access: &mut [Access]) -> Vec<(usize, Access)> {
        let restrict = |(load, access): (usize, &mut Access)| {
            let reached = access.nodes().filter(|&node| self.holds(node)).collect();
            let before = std::mem::replace(access, reached);
            access.is_empty().then_some((load, before))
        };
        access
            .par_iter_mut()
            .enumerate()
            .filter_map(restrict)
            .collect()
    }

    /// Lets a road go on from the node in these headings. The next flood follows those that are
    /// new.
    #[inline]
    pub(super) fn enter(&mut self, node: Node, headings: Headings) {
        let onward = &mut self.onward[node as usize];
        if headings & !*onward != 0 {
            // A node with headings still to be followed is in the queue already.
            if *onward == self.followed[node as usize] {
                self.queue.push_back(node);
            }
            *onward |= headings;
        }
    }

    /// Makes the next flood visit every reached node again, as if it were newly reached.
    pub(super) fn rewind(&mut self) {
        self.followed.fill(0);
        self.queue = (0..self.graph.nodes() as Node)
            .filter(|&node| self.holds(node))
            .collect();
    }

    /// Spreads until nothing more can be reached. At each visit of a node, `meet` is given the
    /// node, the headings that were found closed there, and whether it is newly reached.
    pub(super) fn flood(&mut self, mut meet: impl FnMut(Node, Headings, bool)) {
        let graph = self.graph;
        let landscape = graph.landscape();
        while let Some(node) = self.queue.pop_front() {
            let followed = std::mem::replace(
                &mut self.followed[node as usize],
                self.onward[node as usize],
            );
            let fresh = self.onward[node as usize] & !followed;
            let closed = match landscape {
                Some(landscape) if landscape.is_cell(node) => {
                    self.leave_cell(&landscape.lattice, node, fresh)
                }
                _ => 0,
            };
            // Links are taken whatever the heading, so once is enough.
            if followed == 0 {
                let limits = landscape.map_or_else(GradeLimits::default, |landscape| {
                    landscape.lattice.rules.limits
                });
                for link in graph.links.from(node) {
                    if limits.allow(&link.piece.reversed()) {
                        self.enter(link.to, ALL_HEADINGS);
                    }
                }
            }
            meet(node, closed, followed == 0);
        }
    }

    /// Follows the steps and curves that leave a cell in these headings, and returns the headings
    /// whose steps are closed. The timber comes the other way, so each rise is negated.
    #[inline]
    fn leave_cell(&mut self, lattice: &Lattice, cell: Node, headings: Headings) -> Headings {
        let limits = lattice.rules.limits;
        let mut closed = headings & !lattice.open_headings(cell);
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
