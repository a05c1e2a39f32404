//! A tree of routes to the landings, as the spanning tree and the rerouting method make it.

use super::candidates::{CandidateEdge, Candidates};

/// Holds, for each vertex, the edge that leads on toward a landing. A landing has none, and nor has a vertex
/// that cannot reach one.
pub type Routes = Vec<Option<CandidateEdge>>;

/// Yields each vertex on the route from `start`, with the edge that leaves it. It ends even if the routes
/// should run in a circle.
pub fn route_from(routes: &Routes, start: usize) -> impl Iterator<Item = (usize, CandidateEdge)> {
    std::iter::successors(Some(start), |&vertex| Some(routes[vertex]?.to))
        .map_while(|vertex| Some((vertex, routes[vertex]?)))
        .take(routes.len())
}

/// Tells, for each load, whether it is at a landing or has a route to one.
pub fn connected_loads(routes: &Routes, graph: &Candidates) -> Vec<bool> {
    graph
        .homes
        .iter()
        .map(|home| routes[*home].is_some() || graph.roots.contains(home))
        .collect()
}

/// Builds the routes of the loads that are served into the graph, each edge once.
pub fn build_routes(graph: &mut Candidates, routes: &Routes, is_served: &[bool]) {
    let mut is_built = vec![false; routes.len()];
    for load in (0..is_served.len()).filter(|&load| is_served[load]) {
        for (vertex, edge) in route_from(routes, graph.homes[load]) {
            if is_built[vertex] {
                break;
            }
            is_built[vertex] = true;
            graph.build(vertex, edge);
        }
    }
}
