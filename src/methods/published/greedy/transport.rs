//! The cheapest way from one load to the network: lower bounds on its cost, and an A* search that they guide.
//!
//! The load starts at its *home*, the vertex at its centre, and meets the network at a *point*, a vertex that
//! is on it. A *loose* road is an existing one that does not lead to a landing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::built::{BuiltNetwork, GreedyRoute};
use crate::methods::published::candidates::{CandidateEdge, Candidates};
use crate::model::{Load, Piece};
use crate::terrain::SkidView;

/// The home of a load may be this far from its centre, where it lies on an existing road.
const HOME_OFFSET_M: f64 = 1.0;

/// Tells how a search for a road ended.
pub enum RoadSearch {
    /// This is the cheapest route, with its cost.
    Found(f64, GreedyRoute),
    /// No route costs less than the limit, but a dearer one may exist.
    NoneSoCheap,
    /// No route exists at any cost.
    NoneAtAll,
}

/// Holds the tentative cost of one way from the home to a vertex.
#[derive(Clone, Copy)]
struct PathLabel {
    vertex: usize,
    /// The way comes from the label with this index. The home's label has the index 0.
    previous: usize,
    /// The way arrives by this piece. It is `None` for a straight road that is yet to be priced, and the cost
    /// is then only a lower bound.
    piece: Option<Piece>,
    cost: f64,
}

/// Holds a vertex that a straight road may lead to.
#[derive(Clone, Copy)]
struct RoadTarget {
    vertex: usize,
    /// At least this much is left to pay from there to the landing.
    least_left: f64,
}

/// Prices the ways of one load to the network as it now is.
pub struct Transport<'a> {
    built: &'a BuiltNetwork<'a>,
    load: &'a Load,
    home: usize,
    /// Building a metre of new road costs at least this much.
    least_build_per_m: f64,
    /// Building a metre and hauling the load over it cost at least this much.
    least_cost_per_m: f64,
}

impl<'a> Transport<'a> {
    pub fn new(built: &'a BuiltNetwork, graph: &Candidates, load: &'a Load, home: usize) -> Self {
        let metre = built.rates.plain_metre();
        let least_build_per_m = metre.build * graph.least_effort_per_m;
        Self {
            built,
            load,
            home,
            least_build_per_m,
            least_cost_per_m: least_build_per_m + metre.haul_per_m3 * load.volume_m3,
        }
    }

    /// Returns what the load pays from a point to its landing.
    fn entry_cost(&self, point: usize) -> f64 {
        self.built.point(point).entry_cost(self.load.volume_m3)
    }

    /// Returns a lower bound on the cost of taking the load to any of these points, by road or by skidding,
    /// and on to the landing.
    pub fn bound_via(&self, graph: &Candidates, points: &[usize]) -> f64 {
        let via_point = |&point: &usize| {
            let distance_m = graph.distance_m(self.home, point);
            // A new road is needed only as far as the nearest loose one.
            let new_road_m = distance_m.min(self.built.gaps[self.home].to_loose_road_m);
            let mut to_point = self.least_cost_per_m * new_road_m;
            let skid_m = (distance_m - HOME_OFFSET_M).max(0.0);
            if skid_m <= self.load.machine.reach_m {
                to_point = to_point.min(self.load.skid_cost(skid_m));
            }
            to_point + self.entry_cost(point)
        };
        points.iter().map(via_point).fold(f64::INFINITY, f64::min)
    }

    /// Returns a lower bound on what is left to pay by road from a vertex. It is exact at a point.
    pub fn bound_from(&self, vertex: usize) -> f64 {
        if self.built.contains(vertex) {
            return self.entry_cost(vertex);
        }
        let gap = self.built.gaps[vertex];
        let by_new_road =
            self.least_build_per_m * gap.to_network_m + self.load.volume_m3 * gap.haul_per_m3;
        by_new_road.min(self.least_cost_per_m * gap.to_loose_road_m)
    }

    /// Returns the cheapest way that needs no new road, with its cost. Returns `None` if no point is within
    /// skidding reach, and on a link table.
    pub fn by_skidding(&self, graph: &Candidates) -> Option<(f64, GreedyRoute)> {
        let view = SkidView::new(graph.terrain?, self.load);
        let with_cost = |&point: &usize| {
            let skid_m = self.load.skid_m(graph.places[point]);
            (point, self.load.skid_cost(skid_m) + self.entry_cost(point))
        };
        let (junction, cost) = self
            .built
            .order
            .iter()
            .filter(|&&point| view.reaches(graph.places[point]))
            .map(with_cost)
            .min_by(|(_, a), (_, b)| a.total_cmp(b))?;
        let edges = Vec::new();
        Some((cost, GreedyRoute { edges, junction }))
    }

    /// Returns what the load pays for an edge that is not yet on the network. After the first stage, an
    /// existing road must be restored.
    fn edge_cost(&self, piece: &Piece) -> f64 {
        let charges = self.built.rates.least_charges(piece);
        let restoration = if !piece.is_new() && self.built.stage > 0 {
            charges.restoration
        } else {
            0.0
        };
        charges.build + restoration + self.load.volume_m3 * charges.haul_per_m3
    }

    /// Lists the vertices to which a route that costs less than `limit` could take a straight road.
    fn promising_targets(&self, graph: &Candidates, limit: f64) -> Vec<RoadTarget> {
        if graph.terrain.is_none() {
            return Vec::new();
        }
        let targets = (0..graph.len()).map(|vertex| RoadTarget {
            vertex,
            least_left: self.bound_from(vertex),
        });
        // A route that can afford to reach a loose road may follow it anywhere, so no vertex is ruled out.
        if self.least_cost_per_m * self.built.gaps[self.home].to_loose_road_m < limit {
            return targets.collect();
        }
        let least_cost_via = |from: usize, target: &RoadTarget| {
            self.least_cost_per_m * graph.distance_m(from, target.vertex) + target.least_left
        };
        let is_affordable = |target: &RoadTarget| least_cost_via(self.home, target) < limit;
        let (points, off_network): (Vec<_>, Vec<_>) = targets
            .filter(is_affordable)
            .partition(|target| self.built.contains(target.vertex));
        // The route must end at one of those points, which gives the other vertices a tighter bound.
        let tightened = |RoadTarget { vertex, .. }| RoadTarget {
            vertex,
            least_left: points
                .iter()
                .map(|point| least_cost_via(vertex, point))
                .fold(f64::INFINITY, f64::min),
        };
        let on_the_way = off_network.into_iter().map(tightened).filter(is_affordable);
        points.iter().copied().chain(on_the_way).collect()
    }

    /// Seeks the cheapest route by road that costs less than `limit`. It ends at the first point that it meets.
    ///
    /// This is A* with lazy edges. A straight road enters the queue at its lower bound. It is priced only when
    /// it comes to the front, and then enters again at its true cost.
    pub fn by_road(&self, graph: &mut Candidates, limit: f64) -> RoadSearch {
        let targets = self.promising_targets(graph, limit);
        let mut labels = vec![PathLabel {
            vertex: self.home,
            previous: 0,
            piece: Some(Piece::NONE),
            cost: 0.0,
        }];
        // An entry holds a bound on the whole route's cost, as bits that have the order of the number, and the
        // index of a label.
        let mut queue = BinaryHeap::from([Reverse((self.bound_from(self.home).to_bits(), 0))]);
        let mut settled_costs: FxHashMap<usize, f64> = FxHashMap::default();
        let mut is_cut_short = graph.terrain.is_some() && targets.len() < graph.len();
        while let Some(Reverse((total_bits, index))) = queue.pop() {
            let least_total = f64::from_bits(total_bits);
            if least_total >= limit {
                return RoadSearch::NoneSoCheap;
            }
            let label = labels[index];
            let settled_cost = settled_costs.get(&label.vertex);
            if settled_cost.is_some_and(|&settled| settled <= label.cost) {
                continue;
            }
            if label.piece.is_none() {
                if let Some(total) = self.price_last_road(graph, &mut labels, index, least_total) {
                    queue.push(Reverse((total.to_bits(), index)));
                }
                continue;
            }
            if self.built.contains(label.vertex) {
                return RoadSearch::Found(least_total, route_to(&labels, index));
            }
            settled_costs.insert(label.vertex, label.cost);
            for (next, least_left) in self.successors(graph, &targets, label, index) {
                let total = next.cost + least_left;
                is_cut_short |= total >= limit;
                if total < limit {
                    queue.push(Reverse((total.to_bits(), labels.len())));
                    labels.push(next);
                }
            }
        }
        if is_cut_short {
            RoadSearch::NoneSoCheap
        } else {
            RoadSearch::NoneAtAll
        }
    }

    /// Prices the straight road by which the label at `index` arrives, and gives the label its true cost.
    /// Returns the bound that replaces `least_total`, or `None` if that road breaks a limit.
    fn price_last_road(
        &self,
        graph: &mut Candidates,
        labels: &mut [PathLabel],
        index: usize,
        least_total: f64,
    ) -> Option<f64> {
        let previous = labels[labels[index].previous];
        let label = &mut labels[index];
        let piece = graph.straight(previous.vertex, label.vertex)?;
        // At a point the total becomes the route's cost, so it must be free of a subtraction's rounding error.
        let least_left = if self.built.contains(label.vertex) {
            self.entry_cost(label.vertex)
        } else {
            least_total - label.cost
        };
        label.piece = Some(piece);
        label.cost = previous.cost + self.edge_cost(&piece);
        Some(label.cost + least_left.max(0.0))
    }

    /// Yields the labels that follow the one at `index`, each with the least that is then left to pay.
    fn successors(
        &self,
        graph: &Candidates,
        targets: &[RoadTarget],
        label: PathLabel,
        index: usize,
    ) -> impl Iterator<Item = (PathLabel, f64)> {
        let next_label = move |vertex, piece, edge_cost: f64| PathLabel {
            vertex,
            previous: index,
            piece,
            cost: label.cost + edge_cost,
        };
        let by_listed_edges = graph.listed[label.vertex].iter().map(move |edge| {
            let next = next_label(edge.to, Some(edge.piece), self.edge_cost(&edge.piece));
            (next, self.bound_from(edge.to))
        });
        let by_straight_roads = targets.iter().map(move |target| {
            let least_cost = self.least_cost_per_m * graph.distance_m(label.vertex, target.vertex);
            (
                next_label(target.vertex, None, least_cost),
                target.least_left,
            )
        });
        by_listed_edges.chain(by_straight_roads)
    }
}

/// Follows the labels back from the one at the index `last` to the home.
fn route_to(labels: &[PathLabel], last: usize) -> GreedyRoute {
    let mut edges = Vec::new();
    let mut index = last;
    while index != 0 {
        let label = labels[index];
        let edge = CandidateEdge {
            to: label.vertex,
            piece: label.piece.unwrap_or_default(),
        };
        edges.push((labels[label.previous].vertex, edge));
        index = label.previous;
    }
    GreedyRoute {
        edges,
        junction: labels[last].vertex,
    }
}
