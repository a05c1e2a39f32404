//! The network as far as the greedy method has built it, and bounds on the way to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::Vector;
use crate::methods::published::candidates::Candidates;
use crate::model::{Piece, Rates};

/// A vertex or an extra point on the network.
#[derive(Clone, Copy)]
pub struct Point {
    onward: Option<(usize, Piece)>,
    /// The last stage in which its road was built or restored.
    open_in: usize,
    haul_per_m3: f64,
    /// Of the roads after it that are not yet open in this stage.
    restoration: f64,
}

impl Point {
    /// What timber pays from here to its landing.
    pub fn entry_cost(&self, volume_m3: f64) -> f64 {
        self.restoration + volume_m3 * self.haul_per_m3
    }
}

/// A way to the network.
pub struct GreedyRoute {
    /// Last first.
    pub edges: Vec<(usize, usize, Piece)>,
    pub junction: usize,
}

/// Lower bounds for an original vertex.
#[derive(Clone, Copy)]
pub struct Gap {
    pub to_network_m: f64,
    pub haul_per_m3: f64,
    /// To an existing road that is not part of the network.
    pub to_loose_road_m: f64,
}

pub struct Built<'a> {
    pub rates: &'a Rates,
    /// The vertices of the points, each after the next one toward the landing.
    pub order: Vec<usize>,
    pub gaps: Vec<Gap>,
    pub stage: usize,
    /// Per vertex.
    pub points: Vec<Option<Point>>,
}

impl<'a> Built<'a> {
    /// The existing roads that lead to a landing, each by its cheapest haul.
    pub fn of_existing_roads(graph: &mut Candidates, rates: &'a Rates) -> Self {
        let far = Gap {
            to_network_m: f64::INFINITY,
            haul_per_m3: f64::INFINITY,
            to_loose_road_m: f64::INFINITY,
        };
        let mut built = Self {
            rates,
            order: Vec::new(),
            gaps: vec![far; graph.len()],
            stage: 0,
            points: vec![None; graph.len()],
        };
        let from_root = |&root: &usize| Reverse((0, root, None::<(usize, usize)>));
        let mut queue: BinaryHeap<_> = graph.roots.iter().map(from_root).collect();
        while let Some(Reverse((_, vertex, via))) = queue.pop() {
            if built.points[vertex].is_some() {
                continue;
            }
            let onward = via.map(|(next, edge)| (next, graph.listed[next][edge].1.reversed()));
            if let Some((next, piece)) = onward {
                graph.build(vertex, next, piece);
            }
            built.add_point(graph, vertex, onward);
            for (edge, (other, piece)) in graph.listed[vertex].iter().enumerate() {
                if piece.is_given() {
                    let haul = built.haul_by(piece, vertex);
                    queue.push(Reverse((haul.to_bits(), *other, Some((vertex, edge)))));
                }
            }
        }
        for vertex in (0..graph.len()).filter(|_| graph.terrain.is_some()) {
            if built.points[vertex].is_none() && !graph.listed[vertex].is_empty() {
                for (gap, place) in built.gaps.iter_mut().zip(&graph.places) {
                    let distance_m = place.distance(graph.places[vertex]);
                    gap.to_loose_road_m = gap.to_loose_road_m.min(distance_m);
                }
            }
        }
        built
    }

    pub fn point(&self, vertex: usize) -> &Point {
        self.points[vertex]
            .as_ref()
            .expect("the vertex is on the network")
    }

    /// Of a m³, over a piece that leads to a point and on from there.
    fn haul_by(&self, piece: &Piece, next: usize) -> f64 {
        self.point(next).haul_per_m3 + self.rates.least_charges(piece).haul_per_m3
    }

    fn add_point(&mut self, graph: &Candidates, vertex: usize, onward: Option<(usize, Piece)>) {
        let haul_per_m3 = onward.map_or(0.0, |(next, piece)| self.haul_by(&piece, next));
        self.points.resize(graph.len(), None);
        self.points[vertex] = Some(Point {
            onward,
            open_in: self.stage,
            haul_per_m3,
            restoration: 0.0,
        });
        self.order.push(vertex);
        let per_m = self.rates.plain_metre().haul_per_m3;
        for (gap, place) in self.gaps.iter_mut().zip(&graph.places) {
            let distance_m = place.distance(graph.places[vertex]);
            gap.to_network_m = gap.to_network_m.min(distance_m);
            gap.haul_per_m3 = gap.haul_per_m3.min(haul_per_m3 + per_m * distance_m);
        }
    }

    pub fn begin_stage(&mut self, stage: usize) {
        self.stage = stage;
        self.update_restoration();
    }

    fn update_restoration(&mut self) {
        for &vertex in &self.order {
            let mut point = *self.point(vertex);
            if let Some((next, piece)) = point.onward {
                point.restoration = self.point(next).restoration;
                if point.open_in < self.stage {
                    point.restoration += self.rates.least_charges(&piece).restoration;
                }
                self.points[vertex] = Some(point);
            }
        }
    }

    /// Builds the route and opens the roads after it. Returns what their restoration cost.
    pub fn add_route(&mut self, graph: &mut Candidates, route: GreedyRoute) -> f64 {
        let restored = self.point(route.junction).restoration;
        let mut next = Some(route.junction);
        while let Some(point) = next.and_then(|vertex| self.points[vertex].as_mut())
            && point.restoration > 0.0
        {
            point.open_in = self.stage;
            next = point.onward.map(|(next, _)| next);
        }
        if restored > 0.0 {
            self.update_restoration();
        }
        for (from, to, piece) in route.edges {
            let pieces = graph.build(from, to, piece);
            for (place, &onward) in pieces.iter().enumerate().rev() {
                let start = place.checked_sub(1).map_or(from, |before| pieces[before].0);
                self.add_point(graph, start, Some(onward));
            }
        }
        restored
    }
}
