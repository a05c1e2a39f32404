//! The minimum spanning tree, by Prim's algorithm with edges priced only when their bound is next.

use super::candidates::Candidates;
use crate::model::Piece;

/// Per vertex, the next vertex toward a landing and the edge to it.
pub type Routes = Vec<Option<(usize, Piece)>>;

/// Per load, whether it is at a landing or has a route to one.
pub fn loads_on(routes: &Routes, graph: &Candidates) -> Vec<bool> {
    graph
        .homes
        .iter()
        .map(|home| routes[*home].is_some() || graph.roots.contains(home))
        .collect()
}

/// Spans the landings and the given vertices, as far as edges allow.
pub fn spanning_tree(
    graph: &mut Candidates,
    vertices: impl IntoIterator<Item = usize>,
    weight: impl Fn(&Piece) -> f64,
) -> Routes {
    struct Outside {
        vertex: usize,
        least_bound: f64,
        /// How many of the tree's vertices have been priced against it or ruled out.
        settled: usize,
    }
    let (mut routes, mut costs): (Routes, _) =
        (vec![None; graph.len()], vec![f64::INFINITY; graph.len()]);
    let mut is_outside = vec![false; graph.len()];
    vertices
        .into_iter()
        .for_each(|vertex| is_outside[vertex] = true);
    graph
        .roots
        .iter()
        .for_each(|&root| is_outside[root] = false);
    let mut outside: Vec<_> = (0..graph.len())
        .filter(|&vertex| is_outside[vertex])
        .map(|vertex| Outside {
            vertex,
            least_bound: f64::INFINITY,
            settled: 0,
        })
        .collect();
    let (mut inside, mut announced) = (graph.roots.clone(), 0);
    loop {
        for &joined in &inside[std::mem::replace(&mut announced, inside.len())..] {
            for &(other, piece) in graph.listed[joined]
                .iter()
                .filter(|(other, _)| is_outside[*other])
            {
                if weight(&piece) < costs[other] {
                    (costs[other], routes[other]) =
                        (weight(&piece), Some((joined, piece.reversed())));
                }
            }
            for other in outside.iter_mut().filter(|_| graph.terrain.is_some()) {
                other.least_bound = graph
                    .bound(joined, other.vertex)
                    .map_or(other.least_bound, |bound| {
                        other.least_bound.min(weight(&bound))
                    });
            }
        }
        let keys = outside
            .iter()
            .map(|other| other.least_bound.min(costs[other.vertex]))
            .enumerate();
        let Some((place, _)) = keys
            .filter(|(_, key)| key.is_finite())
            .min_by(|a, b| a.1.total_cmp(&b.1))
        else {
            return routes;
        };
        let Outside {
            vertex,
            least_bound,
            settled,
        } = outside[place];
        if least_bound >= costs[vertex] {
            outside.swap_remove(place);
            is_outside[vertex] = false;
            inside.push(vertex);
            continue;
        }
        let mut bounds: Vec<_> = inside[settled..]
            .iter()
            .filter_map(|&joined| Some((weight(&graph.bound(joined, vertex)?), joined)))
            .collect();
        bounds.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for (bound, joined) in bounds {
            if bound >= costs[vertex] {
                break;
            }
            if let Some(piece) = graph
                .straight(vertex, joined)
                .filter(|piece| weight(piece) < costs[vertex])
            {
                (costs[vertex], routes[vertex]) = (weight(&piece), Some((joined, piece)));
            }
        }
        outside[place] = Outside {
            vertex,
            least_bound: f64::INFINITY,
            settled: inside.len(),
        };
    }
}
