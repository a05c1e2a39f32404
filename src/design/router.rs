//! A*: the cheapest drivable road from a loose part to the tree, at the true marginal cost of its flow.
//!
//! A label is an arrival at a node by one piece. On open ground a node keeps only its cheapest label.
//! Where some heading is closed, the way in decides the ways on, so the node also keeps any label
//! that opens a heading which no cheaper label has. Each piece is thus still tried at most once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Context;
use super::flow::Flow;
use super::guide::{Aim, Guide, in_cells};
use super::layout::crosses_between_ends;
use super::marginal::Marginal;
use super::tariff::Tariff;
use super::tree::{NO_HEADING, Slot, Tree};
use super::visits::{Visits, order};
use crate::geometry::Segment;
use crate::graph::{Graph, Headings, Node, headings_in};
use crate::rates::Piece;
use crate::terrain::{Ray, STEPS};

/// A node at which a route may start, and what starting there costs.
#[derive(Debug, Clone, Copy)]
pub struct Start {
    pub node: Node,
    pub at: [f32; 2],
    pub cost: f32,
    /// Whether the node belongs to the loose branch itself.
    pub is_on_branch: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub from: Node,
    pub piece: Piece,
    pub heading: u8,
}

#[derive(Debug)]
pub struct Route {
    pub steps: Vec<Step>,
    pub end: Node,
}

pub struct Query<'a, const N: usize> {
    pub starts: &'a [Start],
    pub flow: Flow<N>,
    pub anchor: Slot,
    /// Only a cheaper route is wanted. Without a limit the search does not give up.
    pub limit: f64,
    pub lookout: f32,
}

const NO_LABEL: u32 = u32::MAX;
/// A search that has a limit gives up after this many labels.
const PATIENCE: usize = 60_000;
/// First connections are long and are improved later, so their estimates are raised by this to save time.
/// One that still takes too long starts again with higher ones, a few times.
const HASTE: f64 = 1.1;
const MOST_HASTES: i32 = 4;
/// A search that must succeed also starts again to keep all headings, or to avoid a loop.
const MOST_ATTEMPTS: usize = 12;
/// A road is checked this many pieces back for a loop over itself, and in full at the end.
const LOOP_MEMORY: usize = 40;

#[derive(Debug, Clone, Copy)]
struct Label {
    node: Node,
    at: [f32; 2],
    before: u32,
    /// A heading, or 16 plus the number of a link.
    via: u32,
    cost: f32,
    /// How far the road has swung, in headings, from its leftmost and its rightmost bearing.
    swing: [u8; 2],
}

#[derive(Clone)]
pub struct Router<const N: usize> {
    marginal: Marginal<N>,
    guide: Guide,
    visits: Visits,
    labels: Vec<Label>,
    queue: BinaryHeap<Reverse<u64>>,
    /// Multiplies the cost of each link, to lead a search somewhere new.
    pub link_bias: Vec<f32>,
    labels_made: u64,
}

/// One run of the search.
struct Run<'r, 'a, const N: usize> {
    router: &'r mut Router<N>,
    context: &'r Context<'a>,
    graph: &'a Graph,
    tree: &'r Tree<'a, N>,
    tariff: &'r Tariff,
    flow: Flow<N>,
    /// The cost to beat, and the arrival at the tree that set it.
    bound: f32,
    best: Option<Label>,
    seeks_tree: bool,
    /// Whether every node keeps labels by heading.
    is_exhaustive: bool,
}

impl<const N: usize> Router<N> {
    pub fn new(graph: &Graph) -> Self {
        let visits = Visits::new(graph.nodes());
        Self {
            marginal: Marginal::new(),
            guide: Guide::default(),
            visits,
            labels: Vec::new(),
            queue: BinaryHeap::new(),
            link_bias: Vec::new(),
            labels_made: 0,
        }
    }

    /// A count of the work done so far, roughly in proportion to time.
    pub fn work(&self) -> u64 {
        200 * self.labels_made + 40 * self.marginal.steps + self.guide.cells_scanned
    }

    pub fn route<'a>(&mut self, context: &Context<'a>, tree: &Tree<'a, N>, query: &Query<N>) -> Option<Route> {
        let (graph, tariff) = (context.problem.graph, Tariff::new(context, query.flow));
        self.labels_made += 20 + query.starts.len() as u64 / 8;
        self.marginal.ask(tree, query.flow, query.anchor);
        let is_needed = query.limit == f64::INFINITY;
        let aim = Aim {
            starts: query.starts,
            limit: query.limit as f32,
            per_cell: tariff.per_effort[0] * (context.usual_effort * if is_needed { HASTE } else { 1.0 }) as f32
                + tariff.haul[0],
            haul_per_m: (context.problem.rates.lowest_haul_per_m3_m() * tariff.traffic.discounted_m3) as f32,
            lookout: query.lookout,
        };
        if query.starts.is_empty() || !self.guide.aim(context, tree, &mut self.marginal, &aim) {
            return None;
        }
        if !self.link_bias.is_empty() {
            self.guide.clear();
        }
        let (mut banned, mut is_exhaustive) = (Vec::new(), false);
        let mut hastes = 0;
        for _ in 0..if is_needed { MOST_ATTEMPTS } else { 1 } {
            let mut run = Run {
                router: self,
                context,
                graph,
                tree,
                tariff: &tariff,
                flow: query.flow,
                bound: aim.limit,
                best: None,
                seeks_tree: true,
                is_exhaustive,
            };
            let may_hasten = graph.has_lattice() && hastes < MOST_HASTES;
            let patience = if !is_needed {
                PATIENCE
            } else if may_hasten {
                5 * PATIENCE
            } else {
                usize::MAX
            };
            run.search(query.starts, &banned, patience);
            let (route, gave_up) = (run.best.map(|last| run.route_to(last)), self.labels.len() > patience);
            self.clean(&banned);
            match route.map(|route| (loop_in(&route, graph), route)) {
                Some((None, route)) => return Some(route),
                Some((Some(node), _)) => banned.push(node),
                None if gave_up => {
                    hastes += 1;
                    self.guide.hasten(HASTE.powi(hastes) as f32);
                }
                None if is_exhaustive || graph.turning.is_none() => break,
                None => is_exhaustive = true,
            }
        }
        None
    }

    /// The cost of a road for the flow from the starts to each of about `count` nodes nearest to them.
    pub fn spread<'a>(
        &mut self,
        context: &Context<'a>,
        tree: &Tree<'a, N>,
        starts: &[Start],
        flow: Flow<N>,
        limit: f64,
        count: usize,
    ) -> Vec<(Node, f32)> {
        self.guide.clear();
        let (graph, tariff) = (context.problem.graph, &Tariff::new(context, flow));
        Run {
            router: self,
            context,
            graph,
            tree,
            tariff,
            flow,
            bound: limit as f32,
            best: None,
            seeks_tree: false,
            is_exhaustive: false,
        }
        .search(starts, &[], count);
        let is_best = |label: &&Label| {
            !self.visits.is_better_than(label.node, label.cost) && tree.marks[label.node as usize] == 0
        };
        let reached = self.labels.iter().filter(is_best).map(|label| (label.node, label.cost)).collect();
        self.clean(&[]);
        reached
    }

    fn clean(&mut self, banned: &[Node]) {
        self.labels_made += self.labels.len() as u64;
        self.labels
            .drain(..)
            .map(|label| label.node)
            .chain(banned.iter().copied())
            .for_each(|node| self.visits.forget(node));
        self.queue.clear();
    }
}

/// A node in the middle of a loop, if the route crosses or revisits itself.
fn loop_in(route: &Route, graph: &Graph) -> Option<Node> {
    graph.turning?;
    let places: Vec<_> =
        route.steps.iter().map(|step| step.from).chain([route.end]).map(|node| graph.place(node)).collect();
    let piece = |index: usize| Segment(places[index], places[index + 1]);
    let loops = |early: usize, late: usize| {
        let both_new = route.steps[early].piece.is_new() && route.steps[late].piece.is_new();
        route.steps[early].from == route.steps[late].from
            || (both_new && crosses_between_ends(piece(early), piece(late)))
    };
    let mut pairs = (0..route.steps.len()).flat_map(|late| (0..late).map(move |early| (early, late)));
    pairs.find(|&(early, late)| loops(early, late)).map(|(early, late)| route.steps[(early + late).div_ceil(2)].from)
}

impl<const N: usize> Run<'_, '_, N> {
    fn search(&mut self, starts: &[Start], banned: &[Node], patience: usize) {
        banned.iter().for_each(|&node| self.router.visits.ban(node));
        let label = |start: &Start| Label {
            node: start.node,
            at: start.at,
            before: NO_LABEL,
            via: NO_LABEL,
            cost: start.cost,
            swing: [0; 2],
        };
        // A load may be skidded straight to the tree; that bounds all the rest.
        let tree = self.tree;
        let needs_road = |start: &&Start| start.is_on_branch || tree.marks[start.node as usize] == 0;
        for start in starts.iter().filter(|start| !needs_road(start)) {
            self.arrive(label(start));
        }
        for start in starts.iter().filter(needs_road) {
            self.offer(label(start), !0);
        }
        while let Some(Reverse(entry)) = self.router.queue.pop() {
            if (entry >> 32) as u32 >= order(self.bound) || self.router.labels.len() > patience {
                break;
            }
            let index = entry as u32;
            let label = self.router.labels[index as usize];
            if self.keeps_headings(label.node) || !self.router.visits.is_better_than(label.node, label.cost) {
                self.follow_lattice(index, label);
                self.follow_links(index, label);
            }
        }
    }

    #[inline]
    fn keeps_headings(&self, node: Node) -> bool {
        let graph = self.graph;
        graph.turning.is_some()
            && graph.is_cell(node)
            && (self.is_exhaustive || graph.lattice.open[node as usize] != !0)
    }

    fn follow_lattice(&mut self, index: u32, label: Label) {
        let (graph, lattice, node) = (self.graph, &self.graph.lattice, label.node);
        if !graph.is_cell(node) {
            return;
        }
        let allowed = match label.via {
            _ if graph.turning.is_none() => !0,
            heading @ 0..16 => lattice.may_follow[heading as usize],
            NO_LABEL if self.tree.marks[node as usize] == 0 => !0,
            _ => lattice.headings_where(|toward| self.may_leave(label, Ray { toward, is_new: true })),
        };
        let fresh = self.router.visits.try_headings(node, allowed & lattice.open[node as usize]);
        if fresh == 0 {
            return;
        }
        let (col, row) = (node % lattice.grid.cols as u32, node / lattice.grid.cols as u32);
        let (tariff, crossing_cost) = (self.tariff, &graph.detail(node).crossing_cost);
        let across_links =
            if self.seeks_tree && graph.is_near_links(node) { self.tree.headings_across_links(node) } else { 0 };
        for heading in headings_in(fresh & !across_links & !self.tree.crossed_headings(col as usize, row as usize)) {
            let to = lattice.neighbour(node, heading);
            let price = tariff.per_effort[heading] * lattice.effort_per_m(node, heading) + tariff.haul[heading];
            let cost = label.cost + price + tariff.per_crossing_cost * crossing_cost[heading];
            let opens_more = || {
                self.keeps_headings(to)
                    && lattice.may_follow[heading] & lattice.open[to as usize] & !self.router.visits.covered(to) != 0
            };
            if !self.router.visits.is_beaten_by(to, cost) && !opens_more() {
                continue;
            }
            let turn = if label.via < 16 { ((heading as i8 - label.via as i8) << 4) >> 4 } else { 0 };
            let swing = [label.swing[0].saturating_add_signed(turn), label.swing[1].saturating_add_signed(-turn)];
            let at = [(col as i32 + STEPS[heading].0) as f32, (row as i32 + STEPS[heading].1) as f32];
            let next = Label { node: to, at, before: index, via: heading as u32, cost, swing };
            if self.tree.marks[to as usize] != 0 {
                self.arrive(next);
            } else {
                self.offer(next, lattice.may_follow[heading]);
            }
        }
    }

    fn follow_links(&mut self, index: u32, label: Label) {
        let graph = self.graph;
        for number in graph.detail(label.node).links.clone() {
            let link = &graph.links[number as usize];
            let bias = self.router.link_bias.get(number as usize).copied().unwrap_or(1.0);
            let cost = label.cost + bias * self.context.problem.rates.cost(&link.piece, &self.tariff.traffic) as f32;
            let ray = || Ray { toward: graph.place(link.to) - graph.place(label.node), is_new: link.piece.is_new() };
            if !self.router.visits.is_beaten_by(link.to, cost)
                || (graph.turning.is_some() && !self.may_leave(label, ray()))
            {
                continue;
            }
            let at = in_cells(graph.grid(), graph.place(link.to));
            let next = Label { node: link.to, at, before: index, via: 16 + number, cost, swing: label.swing };
            match self.tree.marks[link.to as usize] {
                0 => self.offer(next, 0),
                _ => self.arrive(next),
            }
        }
    }

    #[inline]
    fn offer(&mut self, label: Label, allowed: Headings) {
        let estimate = label.cost + self.router.guide.estimate(self.context, label.node, label.at);
        if estimate >= self.bound || !self.is_clear(label) {
            return;
        }
        if self.router.visits.is_beaten_by(label.node, label.cost) {
            self.router.visits.set_best(label.node, label.cost, allowed);
        }
        self.router.queue.push(Reverse((order(estimate) as u64) << 32 | self.router.labels.len() as u64));
        self.router.labels.push(label);
    }

    /// The label has met the tree, or a loose part.
    fn arrive(&mut self, label: Label) {
        let Some(slot) = self.tree.slot_at(label.node).filter(|_| self.seeks_tree) else { return };
        let total = label.cost + self.router.marginal.at(self.tree, slot) as f32;
        if total < self.bound
            && (label.before == NO_LABEL
                || (self.tree.is_drivable(slot, Some(self.ray_back(label))) && self.is_clear(label)))
        {
            (self.bound, self.best) = (total, Some(label));
        }
    }

    fn is_new(&self, label: Label) -> bool {
        label.via < 16 || self.graph.links[label.via as usize - 16].piece.is_new()
    }

    fn last_piece(&self, label: Label) -> Segment {
        Segment(self.graph.place(label.node), self.graph.place(self.router.labels[label.before as usize].node))
    }

    fn ray_back(&self, label: Label) -> Ray {
        let piece = self.last_piece(label);
        Ray { toward: piece.1 - piece.0, is_new: self.is_new(label) }
    }

    fn may_leave(&self, label: Label, onward: Ray) -> bool {
        let (tree, Some(turning)) = (self.tree, self.graph.turning) else { return true };
        if label.before != NO_LABEL {
            return turning.allows_vertex(Some(onward), std::iter::once(self.ray_back(label)));
        }
        // Once a branch is turned round, the road that led on from its start feeds it.
        tree.slot_at(label.node).is_none_or(|slot| {
            let turned = tree.onward_ray(slot).filter(|_| tree[slot].flow != self.flow);
            turning.allows_vertex(Some(onward), tree.feeder_rays(slot).chain(turned))
        })
    }

    /// Whether the label's last piece crosses neither its own road nor, if it is a link, the tree.
    #[inline]
    fn is_clear(&self, label: Label) -> bool {
        if label.before == NO_LABEL || !self.seeks_tree {
            return true;
        }
        let labels = &self.router.labels;
        if label.via >= 16 && self.graph.has_lattice() && self.is_new(label) {
            let (piece, mut is_crossed) = (self.last_piece(label), false);
            self.tree.new_pieces_near(piece.bounds(), |other, _| is_crossed |= crosses_between_ends(piece, other));
            if is_crossed {
                return false;
            }
        }
        // Only a road that has swung through about a half turn can meet itself.
        if label.swing[0].max(label.swing[1]) < 8 {
            return true;
        }
        let earlier = std::iter::successors(labels.get(labels[label.before as usize].before as usize), |earlier| {
            labels.get(earlier.before as usize)
        });
        let is_near =
            |earlier: &&Label| (earlier.at[0] - label.at[0]).abs().max((earlier.at[1] - label.at[1]).abs()) < 4.0;
        let meets = |earlier: &Label| {
            earlier.node == label.node
                || (earlier.before != NO_LABEL
                    && crosses_between_ends(self.last_piece(label), self.last_piece(*earlier)))
        };
        !earlier.take(LOOP_MEMORY).filter(is_near).any(meets)
    }

    fn route_to(&self, last: Label) -> Route {
        let (mut steps, mut label) = (Vec::new(), last);
        while let Some(&before) = self.router.labels.get(label.before as usize) {
            let (piece, heading) = match label.via as usize {
                heading @ 0..16 => (self.graph.step_piece(before.node, heading), heading as u8),
                link => (self.graph.links[link - 16].piece, NO_HEADING),
            };
            steps.push(Step { from: before.node, piece, heading });
            label = before;
        }
        steps.reverse();
        Route { steps, end: last.node }
    }
}
