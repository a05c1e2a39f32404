//! The network as far as the greedy method has built it, and lower bounds on the way to it.
//!
//! A *point* is a vertex that is on the network. A road is *open* in the stage in which it is built or
//! restored, and must be restored again before it is used in a later one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::Vector;
use crate::methods::published::candidates::{CandidateEdge, Candidates};
use crate::model::{Piece, Rates};

/// Holds the way from a point of the network to its landing.
#[derive(Clone, Copy)]
pub struct NetworkPoint {
    /// This edge leads on toward the landing. A landing has none.
    onward: Option<CandidateEdge>,
    /// That edge was last open in this stage.
    open_in: usize,
    /// Hauling a m³ from here to the landing costs this much.
    haul_per_m3: f64,
    /// Restoring the roads from here to the landing that are not yet open costs this much.
    restoration: f64,
}

impl NetworkPoint {
    /// Returns what so much timber pays from here to its landing, in the current stage.
    pub fn entry_cost(&self, volume_m3: f64) -> f64 {
        self.restoration + volume_m3 * self.haul_per_m3
    }
}

/// Holds the way of one load to the network.
pub struct GreedyRoute {
    /// Lists each edge with the vertex that it leaves, from the junction back to the load. There are none if
    /// the load is skidded to the network, or already lies on it.
    pub edges: Vec<(usize, CandidateEdge)>,
    /// The route meets the network at this point.
    pub junction: usize,
}

/// Holds lower bounds on the way from a vertex to the network, as the crow flies.
#[derive(Clone, Copy)]
pub struct NetworkGap {
    /// The nearest point of the network is this far away.
    pub to_network_m: f64,
    /// Hauling a m³ over a new road to any point, and on to the landing, costs at least this much.
    pub haul_per_m3: f64,
    /// The nearest *loose* road is this far away. That is an existing road which does not lead to a landing.
    /// A route may run along it for almost nothing, so the other two bounds hold only up to there.
    pub to_loose_road_m: f64,
}

/// Holds the network that has been built so far.
pub struct BuiltNetwork<'a> {
    pub rates: &'a Rates,
    /// Lists the vertices that are points, each after the one that it leads to.
    pub order: Vec<usize>,
    /// Holds the bounds of each vertex that the graph had at the start. Later vertices are all points.
    pub gaps: Vec<NetworkGap>,
    /// This is the current stage.
    pub stage: usize,
    /// Holds the point at each vertex, or `None` for a vertex that is not on the network.
    pub points: Vec<Option<NetworkPoint>>,
}

impl<'a> BuiltNetwork<'a> {
    /// Starts the network with the landings, and the existing and fixed roads that lead to them.
    pub fn of_existing_roads(graph: &mut Candidates, rates: &'a Rates) -> Self {
        let far = NetworkGap {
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
        built.add_given_roads(graph);
        if graph.terrain.is_some() {
            built.measure_to_loose_roads(graph);
        }
        built
    }

    /// Runs Dijkstra's algorithm from the landings over the existing and fixed roads, so that each vertex on
    /// them gets the way of cheapest haul.
    fn add_given_roads(&mut self, graph: &mut Candidates) {
        // An entry holds the bits of the haul, which have the order of the number, and a vertex. Last come the
        // point from which that vertex was reached, and the index of the edge in that point's list.
        let at_root = |&root: &usize| Reverse((0, root, None::<(usize, usize)>));
        let mut queue: BinaryHeap<_> = graph.roots.iter().map(at_root).collect();
        while let Some(Reverse((_, vertex, reached_by))) = queue.pop() {
            if self.contains(vertex) {
                continue;
            }
            let onward = reached_by.map(|(point, index)| CandidateEdge {
                to: point,
                piece: graph.listed[point][index].piece.reversed(),
            });
            if let Some(edge) = onward {
                graph.build(vertex, edge);
            }
            self.add_point(graph, vertex, onward);
            for (index, edge) in graph.listed[vertex].iter().enumerate() {
                if edge.piece.is_given() {
                    let haul_per_m3 = self.haul_through(&edge.piece, vertex);
                    queue.push(Reverse((
                        haul_per_m3.to_bits(),
                        edge.to,
                        Some((vertex, index)),
                    )));
                }
            }
        }
    }

    fn measure_to_loose_roads(&mut self, graph: &Candidates) {
        for vertex in 0..graph.len() {
            let is_on_loose_road = !self.contains(vertex) && !graph.listed[vertex].is_empty();
            if is_on_loose_road {
                for (gap, place) in self.gaps.iter_mut().zip(&graph.places) {
                    let distance_m = place.distance(graph.places[vertex]);
                    gap.to_loose_road_m = gap.to_loose_road_m.min(distance_m);
                }
            }
        }
    }

    /// Tells whether the vertex is a point of the network.
    pub fn contains(&self, vertex: usize) -> bool {
        self.points[vertex].is_some()
    }

    /// Returns the point at a vertex, and panics if that is not on the network.
    pub fn point(&self, vertex: usize) -> &NetworkPoint {
        self.points[vertex]
            .as_ref()
            .expect("the vertex is on the network")
    }

    /// Returns the cost of hauling a m³ over a piece that leads to a point, and on to the landing.
    fn haul_through(&self, piece: &Piece, point: usize) -> f64 {
        self.point(point).haul_per_m3 + self.rates.least_charges(piece).haul_per_m3
    }

    /// Puts a vertex on the network, with its road open, and lowers the bounds of all the others.
    fn add_point(&mut self, graph: &Candidates, vertex: usize, onward: Option<CandidateEdge>) {
        let haul_per_m3 = onward.map_or(0.0, |edge| self.haul_through(&edge.piece, edge.to));
        self.points.resize(graph.len(), None);
        self.points[vertex] = Some(NetworkPoint {
            onward,
            open_in: self.stage,
            haul_per_m3,
            restoration: 0.0,
        });
        self.order.push(vertex);
        let haul_per_m3_m = self.rates.plain_metre().haul_per_m3;
        for (gap, place) in self.gaps.iter_mut().zip(&graph.places) {
            let distance_m = place.distance(graph.places[vertex]);
            gap.to_network_m = gap.to_network_m.min(distance_m);
            gap.haul_per_m3 = gap
                .haul_per_m3
                .min(haul_per_m3 + haul_per_m3_m * distance_m);
        }
    }

    /// Moves on to a stage, in which the roads of earlier ones need restoring.
    pub fn begin_stage(&mut self, stage: usize) {
        self.stage = stage;
        self.update_restoration();
    }

    /// Sums the restoration of the roads that are not open, from the landings outward.
    fn update_restoration(&mut self) {
        for &vertex in &self.order {
            let mut point = *self.point(vertex);
            if let Some(edge) = point.onward {
                point.restoration = self.point(edge.to).restoration;
                if point.open_in < self.stage {
                    point.restoration += self.rates.least_charges(&edge.piece).restoration;
                }
                self.points[vertex] = Some(point);
            }
        }
    }

    /// Builds the route, and opens the roads from its junction to the landing. Returns what their restoration
    /// cost.
    pub fn add_route(&mut self, graph: &mut Candidates, route: GreedyRoute) -> f64 {
        let restoration = self.point(route.junction).restoration;
        let mut next = Some(route.junction);
        while let Some(point) = next.and_then(|vertex| self.points[vertex].as_mut())
            && point.restoration > 0.0
        {
            point.open_in = self.stage;
            next = point.onward.map(|edge| edge.to);
        }
        if restoration > 0.0 {
            self.update_restoration();
        }
        // A point can be added only after the one that it leads to, so the work goes backward.
        for (from, edge) in route.edges {
            let pieces = graph.build(from, edge);
            for (index, &onward) in pieces.iter().enumerate().rev() {
                let start = if index == 0 {
                    from
                } else {
                    pieces[index - 1].to
                };
                self.add_point(graph, start, Some(onward));
            }
        }
        restoration
    }
}
