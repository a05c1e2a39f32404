//! Runs A* once, from the origins toward the tree.
//!
//! A *label* is a tentative cost at a node, with the piece of road that led there. On open ground a node
//! keeps only its cheapest label. Where some heading is closed, the turning radius makes the way in
//! decide the ways on. So there the node also keeps any label that opens a heading which no cheaper
//! label has. Each step and curve is still tried at most once.
//!
//! This file holds the queue and the main loop. `onward.rs` makes the labels that follow one, `fit.rs`
//! checks their geometry, and `arrival.rs` deals with those that meet the tree.

mod arrival;
mod fit;
mod label;
mod onward;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::guide::Guide;
use super::marginal::MarginalCosts;
use super::prices::RoutePrices;
use super::query::Origin;
use super::visits::{Visits, sortable_bits};
use crate::graph::stencil::{ALL_HEADINGS, Headings};
use crate::graph::{Graph, Lattice, Node};
use crate::model::Turning;
use crate::search::context::Context;
use crate::search::tree::{Flow, Layout, Route, Tree};
use label::Label;

/// Holds the memory that one search leaves to the next, so that it need not be allocated again.
pub struct Scratch<const N: usize> {
    pub marginal: MarginalCosts<N>,
    pub guide: Guide,
    visits: Visits,
    /// This holds every label that has been queued.
    labels: Vec<Label>,
    /// An entry has the [`sortable_bits`] of a label's estimated total in its upper half, and the
    /// label's index in its lower half.
    queue: BinaryHeap<Reverse<u64>>,
}

impl<const N: usize> Scratch<N> {
    pub fn new(nodes: usize) -> Self {
        Self {
            marginal: MarginalCosts::new(),
            guide: Guide::default(),
            visits: Visits::new(nodes),
            labels: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Returns each node that the last search labelled, with the cost of its cheapest label.
    pub fn reached(&self) -> impl Iterator<Item = (Node, f32)> {
        self.labels
            .iter()
            .filter(|label| !self.visits.has_cheaper_label(label.node, label.cost))
            .map(|label| (label.node, label.cost))
    }

    /// Forgets the last search, in which those nodes were banned. Returns how many labels it made.
    pub fn clean(&mut self, banned: &[Node]) -> usize {
        let count = self.labels.len();
        for label in self.labels.drain(..) {
            self.visits.forget(label.node);
        }
        for &node in banned {
            self.visits.forget(node);
        }
        self.queue.clear();
        count
    }
}

/// Says what a run of A* is to find.
#[derive(Clone, Copy)]
pub struct Goal<const N: usize> {
    pub flow: Flow<N>,
    /// A route must cost less than this. Each better route that is found lowers it.
    pub limit: f32,
    /// If this is not set, the search only spreads from the origins, and finds no route.
    pub seeks_tree: bool,
    /// If this is set, cells on open ground also keep labels by heading. That is slower, but misses less.
    pub keeps_all_headings: bool,
}

/// Holds the state of one run of A*.
pub struct Expansion<'r, const N: usize> {
    scratch: &'r mut Scratch<N>,
    context: &'r Context<'r>,
    graph: &'r Graph,
    tree: &'r Tree<'r, N>,
    /// This is `None` on a link table.
    layout: Option<Layout<'r, N>>,
    /// This is the rule for bends, or `None` where any turn is allowed.
    turning: Option<Turning>,
    prices: &'r RoutePrices,
    /// The cost of each link is multiplied by its entry here.
    link_bias: Option<&'r [f32]>,
    goal: Goal<N>,
    /// This is the last label of the best route so far.
    best: Option<Label>,
}

impl<'r, const N: usize> Expansion<'r, N> {
    pub fn new(
        scratch: &'r mut Scratch<N>,
        context: &'r Context<'r>,
        tree: &'r Tree<'r, N>,
        prices: &'r RoutePrices,
        link_bias: Option<&'r [f32]>,
        goal: Goal<N>,
    ) -> Self {
        let layout = Layout::of(tree);
        Self {
            scratch,
            context,
            graph: context.task.graph,
            tree,
            layout,
            turning: layout.and_then(|layout| layout.landscape.lattice.turning),
            prices,
            link_bias,
            goal,
            best: None,
        }
    }

    /// Returns the best route below the limit that avoids the banned nodes. After `patience` labels it
    /// stops with the best so far. The caller must then call [`Scratch::clean`].
    pub fn search(mut self, origins: &[Origin], banned: &[Node], patience: usize) -> Option<Route> {
        for &node in banned {
            self.scratch.visits.ban(node);
        }
        self.start_from(origins);
        while let Some(Reverse(entry)) = self.scratch.queue.pop() {
            let estimate_bits = (entry >> 32) as u32;
            if estimate_bits >= sortable_bits(self.goal.limit)
                || self.scratch.labels.len() > patience
            {
                break;
            }
            self.expand(entry as u32);
        }
        self.best.map(|last| self.route_to(last))
    }

    #[inline]
    fn start_from(&mut self, origins: &[Origin]) {
        let tree = self.tree;
        let is_on_tree = |origin: &Origin| !origin.is_on_branch && tree.holds(origin.node);
        // A load may be skidded straight to the tree. That comes first, as it lowers the limit for the rest.
        for origin in origins.iter().filter(|origin| is_on_tree(origin)) {
            self.arrive(Label::at_origin(origin));
        }
        for origin in origins.iter().filter(|origin| !is_on_tree(origin)) {
            self.enqueue(Label::at_origin(origin), ALL_HEADINGS);
        }
    }

    /// Follows the roads on from the label with that index, unless a cheaper label has made it useless.
    #[inline]
    fn expand(&mut self, index: u32) {
        let label = self.scratch.labels[index as usize];
        let layout_if_cell = self
            .layout
            .filter(|layout| layout.landscape.is_cell(label.node));
        let keeps_headings = layout_if_cell
            .is_some_and(|layout| self.keeps_headings(&layout.landscape.lattice, label.node));
        if keeps_headings
            || !self
                .scratch
                .visits
                .has_cheaper_label(label.node, label.cost)
        {
            if let Some(layout) = layout_if_cell {
                self.follow_lattice(layout, index, label);
            }
            self.follow_links(index, label);
        }
    }

    /// Returns whether a cell keeps labels by heading, and not just its cheapest.
    #[inline]
    fn keeps_headings(&self, lattice: &Lattice, cell: Node) -> bool {
        self.turning.is_some() && (self.goal.keeps_all_headings || !lattice.is_easy(cell))
    }

    /// Returns whether a label would be the cheapest at its cell, or would open a way on that no cheaper
    /// label does. It may go on in the `allowed` headings.
    #[inline]
    fn is_worth_keeping(
        &self,
        lattice: &Lattice,
        cell: Node,
        cost: f32,
        allowed: Headings,
    ) -> bool {
        let visits = &self.scratch.visits;
        visits.is_new_best(cell, cost)
            || (self.keeps_headings(lattice, cell)
                && allowed & lattice.onward_headings(cell) & !visits.covered_headings(cell) != 0)
    }

    /// Takes in a new label. One at a joint goes no farther, since a route ends where it meets the tree.
    #[inline]
    fn add_label(&mut self, label: Label, allowed: Headings) {
        if self.tree.holds(label.node) {
            self.arrive(label)
        } else {
            self.enqueue(label, allowed)
        }
    }

    /// Queues a label, unless its estimate reaches the limit or its last piece crosses a road. It is
    /// known that the label may go on in the `allowed` headings.
    #[inline]
    fn enqueue(&mut self, label: Label, allowed: Headings) {
        let cost_left = self
            .scratch
            .guide
            .estimate(self.context, label.node, label.at);
        let estimate = label.cost + cost_left;
        if estimate >= self.goal.limit || !self.is_clear(label) {
            return;
        }
        let Scratch {
            visits,
            labels,
            queue,
            ..
        } = self.scratch;
        if visits.is_new_best(label.node, label.cost) {
            visits.set_best(label.node, label.cost, allowed);
        }
        let entry = (sortable_bits(estimate) as u64) << 32 | labels.len() as u64;
        queue.push(Reverse(entry));
        labels.push(label);
    }
}
