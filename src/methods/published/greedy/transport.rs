//! The cheapest way from one load to the network: bounds on it, and Dijkstra guided by them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::built::{Built, GreedyRoute};
use crate::methods::published::candidates::Candidates;
use crate::model::{Load, Piece};
use crate::terrain::SkidView;

/// A load's vertex may be this far from its centre, on an existing road.
const HOME_OFFSET_M: f64 = 1.0;

pub enum RoadSearch {
    Found(f64, GreedyRoute),
    NoneSoCheap,
    NoneAtAll,
}

#[derive(Clone, Copy)]
struct PathLabel {
    vertex: usize,
    before: usize,
    /// `None` while the straight road to it is yet to be priced.
    edge: Option<Piece>,
    cost: f64,
}

pub struct Transport<'a> {
    built: &'a Built<'a>,
    load: &'a Load,
    home: usize,

    /// What a metre of new road costs at least, without and with the haul of the load.
    build_per_m: f64,
    per_m: f64,
}

impl<'a> Transport<'a> {
    pub fn new(built: &'a Built, graph: &Candidates, load: &'a Load, home: usize) -> Self {
        let metre = built.rates.plain_metre();
        let build_per_m = metre.build * graph.least_effort_per_m;
        Self {
            built,
            load,
            home,
            build_per_m,
            per_m: build_per_m + metre.haul_per_m3 * load.volume_m3,
        }
    }

    fn entry_cost(&self, point: usize) -> f64 {
        self.built.point(point).entry_cost(self.load.volume_m3)
    }

    /// A lower bound on the cost of taking the load to any of these points, and on from there.
    pub fn bound_by(&self, graph: &Candidates, points: &[usize]) -> f64 {
        let by_point = |&vertex: &usize| {
            let distance_m = graph.distance_m(self.home, vertex);
            let mut least = self.per_m * distance_m.min(self.built.gaps[self.home].to_loose_road_m);
            let skid_m = (distance_m - HOME_OFFSET_M).max(0.0);
            if skid_m <= self.load.skidder.reach_m {
                least = least.min(self.load.skid_cost(skid_m));
            }
            least + self.entry_cost(vertex)
        };
        points.iter().map(by_point).fold(f64::INFINITY, f64::min)
    }

    /// A lower bound on what is left to pay from a vertex.
    pub fn estimate(&self, vertex: usize) -> f64 {
        if self.built.points[vertex].is_some() {
            return self.entry_cost(vertex);
        }
        let gap = self.built.gaps[vertex];
        let by_new_road =
            self.build_per_m * gap.to_network_m + self.load.volume_m3 * gap.haul_per_m3;
        by_new_road.min(self.per_m * gap.to_loose_road_m)
    }

    /// The best way with no road of its own, and its cost.
    pub fn by_skidding(&self, graph: &Candidates) -> Option<(f64, GreedyRoute)> {
        let view = SkidView::new(&graph.terrain?.obstacles, self.load);
        let priced = |&junction: &usize| {
            let skid_m = self.load.skid_m(graph.places[junction]);
            let cost = self.load.skid_cost(skid_m) + self.entry_cost(junction);
            (
                cost,
                GreedyRoute {
                    edges: Vec::new(),
                    junction,
                },
            )
        };
        let in_reach = self
            .built
            .order
            .iter()
            .filter(|&&vertex| view.reaches(graph.places[vertex]));
        in_reach.map(priced).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn weight(&self, piece: &Piece) -> f64 {
        let charges = self.built.rates.least_charges(piece);
        let is_reopened = !piece.is_new() && self.built.stage > 0;
        let reopening = if is_reopened {
            charges.restoration
        } else {
            0.0
        };
        charges.build + reopening + self.load.volume_m3 * charges.haul_per_m3
    }

    /// The vertices that a straight road of a route under the limit could lead to, each with the
    /// least that is left to pay from there.
    fn promising(&self, graph: &Candidates, limit: f64) -> Vec<(usize, f64)> {
        let count = if graph.terrain.is_some() {
            graph.len()
        } else {
            0
        };
        let all = (0..count).map(|vertex| (vertex, self.estimate(vertex)));
        // Existing roads are cheaper than any straight line.
        if self.per_m * self.built.gaps[self.home].to_loose_road_m < limit {
            return all.collect();
        }
        let by = |from: usize, &(to, left): &(usize, f64)| {
            self.per_m * graph.distance_m(from, to) + left
        };
        let is_under = |vertex: &(usize, f64)| by(self.home, vertex) < limit;
        let (mut ends, others): (Vec<_>, Vec<_>) = all
            .filter(is_under)
            .partition(|&(vertex, _)| self.built.points[vertex].is_some());
        let tightened = |(vertex, _)| {
            let left = ends
                .iter()
                .map(|end| by(vertex, end))
                .fold(f64::INFINITY, f64::min);
            (vertex, left)
        };
        let others: Vec<_> = others.into_iter().map(tightened).filter(is_under).collect();
        ends.extend(others);
        ends
    }

    pub fn by_road(&self, graph: &mut Candidates, limit: f64) -> RoadSearch {
        let mut labels = vec![PathLabel {
            vertex: self.home,
            before: 0,
            edge: Some(Piece::NONE),
            cost: 0.0,
        }];
        let promising = self.promising(graph, limit);
        let mut queue = BinaryHeap::from([Reverse((self.estimate(self.home).to_bits(), 0))]);
        let mut settled: FxHashMap<usize, f64> = FxHashMap::default();
        let mut is_cut_short = graph.terrain.is_some() && promising.len() < graph.len();
        while let Some(Reverse((key, index))) = queue.pop() {
            let (key, label) = (f64::from_bits(key), labels[index]);
            let PathLabel { vertex, cost, .. } = label;
            let is_point = self.built.points[vertex].is_some();
            if key >= limit {
                return RoadSearch::NoneSoCheap;
            }
            if settled.get(&vertex).is_some_and(|&least| least <= cost) {
                continue;
            }
            if label.edge.is_none() {
                let before = labels[label.before];
                if let Some(piece) = graph.straight(before.vertex, vertex) {
                    let left = if is_point {
                        self.estimate(vertex)
                    } else {
                        key - cost
                    };
                    let cost = before.cost + self.weight(&piece);
                    (labels[index].edge, labels[index].cost) = (Some(piece), cost);
                    queue.push(Reverse(((cost + left.max(0.0)).to_bits(), index)));
                }
                continue;
            }
            if is_point {
                return RoadSearch::Found(key, route_to(&labels, index));
            }
            settled.insert(vertex, cost);
            for (next, left) in self.successors(graph, &promising, label, index) {
                is_cut_short |= next.cost + left >= limit;
                if next.cost + left < limit {
                    queue.push(Reverse(((next.cost + left).to_bits(), labels.len())));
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

    /// The labels that follow the one at `index`, each with the least that is left to pay.
    fn successors(
        &self,
        graph: &Candidates,
        promising: &[(usize, f64)],
        label: PathLabel,
        index: usize,
    ) -> impl Iterator<Item = (PathLabel, f64)> {
        let next = move |vertex, edge, step: f64| PathLabel {
            vertex,
            before: index,
            edge,
            cost: label.cost + step,
        };
        let listed = graph.listed[label.vertex]
            .iter()
            .map(move |&(other, piece)| {
                (
                    next(other, Some(piece), self.weight(&piece)),
                    self.estimate(other),
                )
            });
        let straight = promising.iter().map(move |&(other, left)| {
            let least = self.per_m * graph.distance_m(label.vertex, other);
            (next(other, None, least), left)
        });
        listed.chain(straight)
    }
}

fn route_to(labels: &[PathLabel], last: usize) -> GreedyRoute {
    let way = std::iter::successors(Some(last), |&index| Some(labels[index].before));
    let edge = |index: usize| {
        let label = labels[index];
        (
            labels[label.before].vertex,
            label.vertex,
            label.edge.unwrap_or_default(),
        )
    };
    GreedyRoute {
        edges: way.take_while(|&index| index != 0).map(edge).collect(),
        junction: labels[last].vertex,
    }
}
