//! One run of A*.
//!
//! A label is an arrival at a node by one piece. On open ground a node keeps only its cheapest label.
//! Where some heading is closed, the way in decides the ways on, so the node also keeps any label
//! that opens a heading which no cheaper label has. Each piece is thus still tried at most once.

mod arrival;
mod fit;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::guide::Guide;
use super::marginal::Marginal;
use super::query::{InCells, Origin, cell_in_cells, node_in_cells};
use super::tariff::Tariff;
use super::visits::{Visits, order};

use crate::graph::stencil::{
    ALL_HEADINGS, Headings, STEPS, headings_in, headings_where, turn_between,
};
use crate::graph::{Course, CurveId, Graph, Lattice, Node};
use crate::model::{Ray, Turning};
use crate::search::context::Context;
use crate::search::tree::{Flow, Layout, Route, Tree};

const NO_LABEL: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Via {
    Start,
    Heading(u8),
    /// By its number.
    Link(u32),
    Curve(CurveId),
}

impl Via {
    fn course(self) -> Course {
        match self {
            Self::Heading(heading) => Course::Step(heading),
            Self::Curve(curve) => Course::Curve(curve),
            Self::Start | Self::Link(_) => Course::Link,
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Label {
    node: Node,
    at: InCells,
    before: u32,
    via: Via,
    cost: f32,
    /// How far the road has swung, in headings, from its leftmost and its rightmost bearing.
    swing: [u8; 2],
}

/// The memory that one search leaves to the next.
pub struct Scratch<const N: usize> {
    pub marginal: Marginal<N>,
    pub guide: Guide,
    visits: Visits,
    labels: Vec<Label>,
    /// An estimate as its [`order`], above the number of a label.
    queue: BinaryHeap<Reverse<u64>>,
}

impl<const N: usize> Scratch<N> {
    pub fn new(nodes: usize) -> Self {
        Self {
            marginal: Marginal::new(),
            guide: Guide::default(),
            visits: Visits::new(nodes),
            labels: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Each node that the last search came to, and its least cost.
    pub fn reached(&self) -> impl Iterator<Item = (Node, f32)> {
        let is_best = |label: &&Label| !self.visits.is_better_than(label.node, label.cost);
        self.labels
            .iter()
            .filter(is_best)
            .map(|label| (label.node, label.cost))
    }

    /// Returns the number of labels that there were.
    pub fn clean(&mut self, banned: &[Node]) -> usize {
        let count = self.labels.len();
        let nodes = self
            .labels
            .drain(..)
            .map(|label| label.node)
            .chain(banned.iter().copied());
        nodes.for_each(|node| self.visits.forget(node));
        self.queue.clear();
        count
    }
}

#[derive(Clone, Copy)]
pub struct Goal<const N: usize> {
    pub flow: Flow<N>,
    /// The cost to beat. Each arrival at the tree lowers it.
    pub limit: f32,
    /// Otherwise the search only spreads.
    pub seeks_tree: bool,
    /// Whether every node keeps labels by heading.
    pub is_exhaustive: bool,
}

pub struct Expansion<'r, const N: usize> {
    scratch: &'r mut Scratch<N>,
    context: &'r Context<'r>,
    graph: &'r Graph,
    tree: &'r Tree<'r, N>,
    layout: Option<Layout<'r, N>>,
    turning: Option<Turning>,
    tariff: &'r Tariff,
    link_bias: Option<&'r [f32]>,
    goal: Goal<N>,
    /// The arrival that set the limit.
    best: Option<Label>,
}

impl<'r, const N: usize> Expansion<'r, N> {
    pub fn new(
        scratch: &'r mut Scratch<N>,
        context: &'r Context<'r>,
        tree: &'r Tree<'r, N>,
        tariff: &'r Tariff,
        link_bias: Option<&'r [f32]>,
        goal: Goal<N>,
    ) -> Self {
        let (graph, layout) = (context.task.graph, Layout::of(tree));
        let turning = layout.and_then(|layout| layout.landscape.lattice.turning);
        Self {
            scratch,
            context,
            graph,
            tree,
            layout,
            turning,
            tariff,
            link_bias,
            goal,
            best: None,
        }
    }

    /// It stops after `patience` labels, with the best route so far.
    pub fn search(mut self, origins: &[Origin], banned: &[Node], patience: usize) -> Option<Route> {
        banned
            .iter()
            .for_each(|&node| self.scratch.visits.ban(node));
        let label = |start: &Origin| Label {
            node: start.node,
            at: start.at,
            before: NO_LABEL,
            via: Via::Start,
            cost: start.cost,
            swing: [0; 2],
        };
        // A load may be skidded straight to the tree; that bounds all the rest.
        let tree = self.tree;
        let needs_road = |start: &&Origin| start.is_on_branch || !tree.holds(start.node);
        for start in origins.iter().filter(|start| !needs_road(start)) {
            self.arrive(label(start));
        }
        for start in origins.iter().filter(needs_road) {
            self.offer(label(start), ALL_HEADINGS);
        }
        while let Some(Reverse(entry)) = self.scratch.queue.pop() {
            if (entry >> 32) as u32 >= order(self.goal.limit)
                || self.scratch.labels.len() > patience
            {
                break;
            }
            let index = entry as u32;
            let label = self.scratch.labels[index as usize];
            let on_cell = self
                .layout
                .filter(|layout| layout.landscape.is_cell(label.node));
            let keeps_headings = on_cell
                .is_some_and(|layout| self.keeps_headings(&layout.landscape.lattice, label.node));
            if keeps_headings || !self.scratch.visits.is_better_than(label.node, label.cost) {
                if let Some(layout) = on_cell {
                    self.follow_lattice(layout, index, label);
                }
                self.follow_links(index, label);
            }
        }
        self.best.map(|last| self.route_to(last))
    }

    /// Whether a cell keeps more than its cheapest label.
    #[inline]
    fn keeps_headings(&self, lattice: &Lattice, cell: Node) -> bool {
        self.turning.is_some() && (self.goal.is_exhaustive || !lattice.is_easy(cell))
    }

    /// Whether a label is the cheapest at its cell, or opens a way on that no cheaper one does.
    #[inline]
    fn is_of_use(&self, lattice: &Lattice, cell: Node, cost: f32, allowed: Headings) -> bool {
        let visits = &self.scratch.visits;
        visits.is_beaten_by(cell, cost)
            || (self.keeps_headings(lattice, cell)
                && allowed & lattice.ways_on(cell) & !visits.covered(cell) != 0)
    }

    #[inline]
    fn allowed_headings(&self, layout: Layout<N>, label: Label) -> Headings {
        let lattice = &layout.landscape.lattice;
        match label.via {
            _ if self.turning.is_none() => ALL_HEADINGS,
            Via::Heading(heading) => lattice.may_follow[heading as usize],
            Via::Curve(curve) => lattice.curves[curve].may_follow,
            Via::Start if !self.tree.holds(label.node) => ALL_HEADINGS,
            _ => headings_where(|heading| {
                let toward = lattice.vector(heading);
                self.may_leave(layout, label, Ray::new_road(toward))
            }),
        }
    }

    #[inline]
    fn follow_lattice(&mut self, layout: Layout<N>, index: u32, label: Label) {
        let (lattice, node) = (&layout.landscape.lattice, label.node);
        let allowed = self.allowed_headings(layout, label);
        let fresh = self
            .scratch
            .visits
            .try_headings(node, allowed & lattice.ways_on(node));
        if fresh & lattice.curves.gates(node) != 0 {
            self.follow_curves(layout, index, label, fresh);
        }
        let fresh = fresh & lattice.open_headings(node);
        if fresh == 0 {
            return;
        }
        let ((col, row), crossing_costs) = (
            lattice.col_row(node),
            lattice.crossing_costs(node, self.tariff.season),
        );
        let crossed = layout.crossed_headings(col, row);
        for heading in headings_in(fresh & !crossed) {
            let to = lattice.neighbour(node, heading);
            let Some(fare) = self.tariff.fare(|| lattice.step_rise_pct(node, heading)) else {
                continue;
            };
            let effort_per_m = lattice.effort_per_m(node, heading, self.tariff.season);
            let cost = label.cost + fare.step(heading, effort_per_m, crossing_costs[heading]);
            if !self.is_of_use(lattice, to, cost, lattice.may_follow[heading]) {
                continue;
            }
            let turn = if let Via::Heading(last) = label.via {
                turn_between(last as usize, heading)
            } else {
                0
            };
            let swing = [
                label.swing[0].saturating_add_signed(turn),
                label.swing[1].saturating_add_signed(-turn),
            ];
            let (east, south) = STEPS[heading];
            let at = cell_in_cells(
                layout.landscape,
                to,
                ((col as i32 + east) as usize, (row as i32 + south) as usize),
            );
            let next = Label {
                node: to,
                at,
                before: index,
                via: Via::Heading(heading as u8),
                cost,
                swing,
            };
            self.reach(next, lattice.may_follow[heading]);
        }
    }

    /// A curve is tried once, by the first label that may take its gate.
    fn follow_curves(&mut self, layout: Layout<N>, index: u32, label: Label, gates: Headings) {
        let (lattice, node) = (&layout.landscape.lattice, label.node);
        for exit in lattice.curves.from(node) {
            let (curve, to) = (
                &lattice.curves[exit.curve],
                lattice.curves.end(node, exit.curve),
            );
            let fare = (curve.gate & gates != 0)
                .then(|| self.tariff.fare(|| lattice.curve_rise_pct(node, exit)));
            let Some(fare) = fare.flatten() else { continue };
            let cost = label.cost
                + fare.curve(curve.length_m as f32, exit.effort_per_m(self.tariff.season));
            let onward = Ray::new_road(curve.leaving());
            if self.is_of_use(lattice, to, cost, curve.may_follow)
                && self.may_leave(layout, label, onward)
            {
                let (at, via) = (node_in_cells(self.graph, to), Via::Curve(exit.curve));
                self.reach(
                    Label {
                        node: to,
                        at,
                        before: index,
                        via,
                        cost,
                        swing: [0; 2],
                    },
                    curve.may_follow,
                );
            }
        }
    }

    #[inline]
    fn follow_links(&mut self, index: u32, label: Label) {
        let graph = self.graph;
        for number in graph.links.numbers_from(label.node) {
            let link = &graph.links.all()[number];
            // A sunk cost may be more than the road would have cost, and no loop may gain.
            let bias = self.link_bias.map_or(1.0, |bias| bias[number]);
            let cost = label.cost
                + bias
                    * self
                        .context
                        .task
                        .rates
                        .allowed_cost(&link.piece, &self.tariff.traffic)
                        .max(0.0) as f32;
            let may_turn = |layout: Layout<N>| {
                let toward = layout.landscape.place(link.to) - layout.landscape.place(label.node);
                self.may_leave(layout, label, Ray::along(toward, &link.piece))
            };
            if self.scratch.visits.is_beaten_by(link.to, cost) && self.layout.is_none_or(may_turn) {
                let (at, via) = (node_in_cells(graph, link.to), Via::Link(number as u32));
                self.reach(
                    Label {
                        node: link.to,
                        at,
                        before: index,
                        via,
                        cost,
                        swing: label.swing,
                    },
                    0,
                );
            }
        }
    }

    #[inline]
    fn reach(&mut self, label: Label, allowed: Headings) {
        if self.tree.holds(label.node) {
            self.arrive(label)
        } else {
            self.offer(label, allowed)
        }
    }

    /// `allowed` are the headings that are known to be allowed after the label.
    #[inline]
    fn offer(&mut self, label: Label, allowed: Headings) {
        let estimate = label.cost
            + self
                .scratch
                .guide
                .estimate(self.context, label.node, label.at);
        if estimate >= self.goal.limit || !self.is_clear(label) {
            return;
        }
        let Scratch {
            visits,
            labels,
            queue,
            ..
        } = self.scratch;
        if visits.is_beaten_by(label.node, label.cost) {
            visits.set_best(label.node, label.cost, allowed);
        }
        queue.push(Reverse(
            (order(estimate) as u64) << 32 | labels.len() as u64,
        ));
        labels.push(label);
    }
}
