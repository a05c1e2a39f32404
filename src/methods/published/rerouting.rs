//! The older published method: reroute with Floyd–Warshall until the total cost settles.
//!
//! The routes so far tell how much timber leaves each vertex, and so what each edge would cost per m³. The
//! shortest ways by those costs are the next routes. Once they settle, the loads that lose money are dropped
//! and the method starts again. The vertex of a dropped load stays in the graph, as a possible junction.

use std::cmp::Reverse;

use super::candidates::{CandidateEdge, Candidates};
use super::routes::{Routes, connected_loads, route_from};
use super::shortest_paths::AllPairs;
use crate::model::{Load, Piece, Rates};
use crate::progress::{Progress, Step};

/// Rerouting need not converge, so it stops after this many times.
const MOST_REROUTINGS: usize = 12;
/// Every edge weighs this much more than it costs, so that routes cannot run in circles for nothing.
const LEAST_WEIGHT: f64 = 1e-7;

/// Holds the traffic on the edge that leads on from a vertex.
#[derive(Clone, Copy, Default)]
struct EdgeUse {
    volume_m3: f64,
    /// These are the first and the last stage in which the edge is used, if it is used at all.
    stages: Option<(usize, usize)>,
}

struct Rerouting<'a> {
    loads: &'a [Load],
    /// Holds the vertex of each load.
    homes: Vec<usize>,
    rates: &'a Rates,
    /// A load is served if it has a route and has not been dropped.
    is_served: Vec<bool>,
}

/// Returns the routes that follow from the first `tree`, and tells for each load whether they serve it.
pub fn design(
    graph: &mut Candidates,
    tree: &Routes,
    loads: &[Load],
    rates: &Rates,
    progress: &Progress,
) -> (Routes, Vec<bool>) {
    let mut method = Rerouting {
        loads,
        homes: graph.homes.clone(),
        rates,
        is_served: connected_loads(tree, graph),
    };
    for attempt in 1.. {
        progress.report(Step::Reroute, 1.0 - 1.0 / attempt as f64);
        let routes = method.cheapest_routes(graph, tree);
        let losers = method.losers(&routes);
        if losers.is_empty() {
            return (routes, method.is_served);
        }
        for load in losers {
            method.is_served[load] = false;
        }
    }
    unreachable!("each restart drops a load")
}

impl Rerouting<'_> {
    /// Reroutes again and again from the `tree`, and returns the cheapest routes that it meets.
    fn cheapest_routes(&self, graph: &mut Candidates, tree: &Routes) -> Routes {
        let mut routes = tree.clone();
        let mut cheapest = tree.clone();
        let mut least_total = f64::INFINITY;
        let mut totals = Vec::new();
        loop {
            let total = self.total_cost(&routes);
            // A total that was seen before means that the routes have settled, or go round in a cycle.
            if totals.contains(&total) || totals.len() > MOST_REROUTINGS {
                return cheapest;
            }
            totals.push(total);
            if total < least_total {
                least_total = total;
                cheapest = routes.clone();
            }
            routes = self.reroute(graph, &routes);
        }
    }

    /// Yields each load that is served, with its number.
    fn served_loads(&self) -> impl Iterator<Item = (usize, &Load)> {
        self.loads
            .iter()
            .enumerate()
            .filter(|(number, _)| self.is_served[*number])
    }

    /// Returns the traffic that leaves each vertex, if each load goes in its first stage.
    fn uses(&self, routes: &Routes) -> Vec<EdgeUse> {
        let mut uses = vec![EdgeUse::default(); routes.len()];
        for (number, load) in self.served_loads() {
            for (vertex, _) in route_from(routes, self.homes[number]) {
                let used = &mut uses[vertex];
                let (first, last) = used
                    .stages
                    .unwrap_or((load.earliest_stage, load.earliest_stage));
                used.volume_m3 += load.volume_m3;
                used.stages = Some((
                    first.min(load.earliest_stage),
                    last.max(load.earliest_stage),
                ));
            }
        }
        uses
    }

    /// Returns the cost of building an edge, and of restoring it in each later stage up to its last use.
    fn fixed_cost(&self, piece: &Piece, used: EdgeUse) -> f64 {
        let (first, last) = used.stages.unwrap_or((0, 0));
        // An existing road is restored for its first use too, unless that is in the first stage of all.
        let last_good_stage = if piece.is_new() {
            first
        } else {
            first.saturating_sub(1)
        };
        let charges = self.rates.least_charges(piece);
        charges.build + charges.restoration * (last - last_good_stage) as f64
    }

    fn haul_per_m3(&self, piece: &Piece) -> f64 {
        self.rates.least_charges(piece).haul_per_m3
    }

    /// Sums the fixed costs and the haul of the edges that carry timber.
    fn total_cost(&self, routes: &Routes) -> f64 {
        routes
            .iter()
            .zip(self.uses(routes))
            .filter(|(_, used)| used.volume_m3 > 0.0)
            .filter_map(|(edge, used)| {
                let piece = &edge.as_ref()?.piece;
                Some(self.fixed_cost(piece, used) + used.volume_m3 * self.haul_per_m3(piece))
            })
            .sum()
    }

    /// Returns the shortest ways to the landings, by the weights that the present `routes` give.
    ///
    /// An edge weighs its cost per m³, with its fixed cost spread over the timber that leaves its start. A
    /// straight road is priced only once its bound promises a shorter way, and Floyd–Warshall is run again
    /// until no such road keeps that promise.
    fn reroute(&self, graph: &mut Candidates, routes: &Routes) -> Routes {
        let vertex_count = graph.len();
        let uses = self.uses(routes);
        let mean_m3 =
            self.loads.iter().map(|load| load.volume_m3).sum::<f64>() / self.loads.len() as f64;
        let weight = |from: usize, piece: &Piece| {
            // A vertex that sends nothing counts as sending the mean load.
            let volume_m3 = if uses[from].volume_m3 > 0.0 {
                uses[from].volume_m3
            } else {
                mean_m3
            };
            self.fixed_cost(piece, uses[from]) / volume_m3 + self.haul_per_m3(piece) + LEAST_WEIGHT
        };
        let known_edges =
            |from: usize| Vec::from_iter(graph.listed[from].iter().copied().chain(routes[from]));
        let mut edges: Vec<_> = (0..vertex_count).map(known_edges).collect();
        let mut is_priced = vec![false; vertex_count * vertex_count];
        let sink = vertex_count;
        loop {
            let shortest = shortest_ways(&edges, &graph.roots, weight);
            let mut has_shortcut = false;
            for (from, leaving) in edges.iter_mut().enumerate() {
                for to in 0..vertex_count {
                    let is_shortcut = |piece: &Piece| {
                        weight(from, piece) + shortest.distance(to, sink)
                            < shortest.distance(from, sink)
                    };
                    let is_promising = graph
                        .bound(from, to)
                        .is_some_and(|bound| is_shortcut(&bound));
                    if !is_promising || is_priced[from * vertex_count + to] {
                        continue;
                    }
                    is_priced[from * vertex_count + to] = true;
                    if let Some(piece) = graph.straight(from, to) {
                        has_shortcut |= is_shortcut(&piece);
                        leaving.push(CandidateEdge { to, piece });
                    }
                }
            }
            if !has_shortcut {
                let first_edge = |from: usize| {
                    let next = shortest.next(from, sink)?;
                    edges[from]
                        .iter()
                        .filter(|edge| edge.to == next)
                        .min_by(|a, b| weight(from, &a.piece).total_cmp(&weight(from, &b.piece)))
                        .copied()
                };
                return (0..vertex_count).map(first_edge).collect();
            }
        }
    }

    /// Lists the served loads that do not pay for their haul, or whose branches do not pay for their roads.
    fn losers(&self, routes: &Routes) -> Vec<usize> {
        let margins: Vec<_> = self
            .served_loads()
            .map(|(number, _)| (number, self.margin_after_haul(routes, number)))
            .collect();
        let surpluses = self.branch_surpluses(routes, &margins);
        let mut losers = Vec::new();
        for (load, margin) in margins {
            let mut route = route_from(routes, self.homes[load]);
            if margin < 0.0 || route.any(|(vertex, _)| surpluses[vertex] < 0.0) {
                losers.push(load);
            }
        }
        losers
    }

    /// Returns what a load earns once it is hauled. That is infinite for a required load, which must stay.
    fn margin_after_haul(&self, routes: &Routes, number: usize) -> f64 {
        let load = &self.loads[number];
        if load.required {
            return f64::INFINITY;
        }
        let haul_per_m3: f64 = route_from(routes, self.homes[number])
            .map(|(_, edge)| self.haul_per_m3(&edge.piece))
            .sum();
        load.volume_m3 * (load.margin_per_m3 - load.machine.cost_per_m3 - haul_per_m3)
    }

    /// Returns, for each vertex, what the branch behind it earns after paying for its roads, including the edge
    /// that leads on. Loads and smaller branches that lose money count as nothing, since they will be dropped.
    fn branch_surpluses(&self, routes: &Routes, margins: &[(usize, f64)]) -> Vec<f64> {
        let uses = self.uses(routes);
        let mut surpluses = vec![0.0; routes.len()];
        for &(load, margin) in margins {
            surpluses[self.homes[load]] += margin.max(0.0);
        }
        let mut farthest_first: Vec<_> = (0..routes.len()).collect();
        farthest_first.sort_by_cached_key(|&vertex| Reverse(route_from(routes, vertex).count()));
        for vertex in farthest_first {
            if let Some(edge) = routes[vertex] {
                surpluses[vertex] -= self.fixed_cost(&edge.piece, uses[vertex]);
                surpluses[edge.to] += surpluses[vertex].max(0.0);
            }
        }
        surpluses
    }
}

/// Runs Floyd–Warshall on the edges. One more vertex, the last, is a *sink* to which every landing leads.
fn shortest_ways(
    edges: &[Vec<CandidateEdge>],
    roots: &[usize],
    weight: impl Fn(usize, &Piece) -> f64,
) -> AllPairs {
    let weighed = |(from, leaving): (usize, &Vec<CandidateEdge>)| {
        leaving
            .iter()
            .map(|edge| (edge.to, weight(from, &edge.piece)))
            .collect()
    };
    let mut weighed_edges: Vec<Vec<_>> = edges.iter().enumerate().map(weighed).collect();
    let sink = edges.len();
    for &root in roots {
        weighed_edges[root] = vec![(sink, 0.0)];
    }
    weighed_edges.push(Vec::new());
    AllPairs::floyd_warshall(&weighed_edges)
}
