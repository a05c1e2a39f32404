//! The minimum spanning tree, by Prim's algorithm.
//!
//! Pricing a straight road is slow, so each vertex outside the tree keeps only a lower bound on its unpriced
//! edges to the tree. They are priced when that bound is the least of all, and most never are.

use super::candidates::{CandidateEdge, Candidates};
use super::routes::Routes;
use crate::model::Piece;

/// Joins the given vertices to the landings by the edges of least total weight. The landings count as one
/// vertex. A vertex that no edge can join gets no route.
pub fn spanning_tree(
    graph: &mut Candidates,
    vertices: impl IntoIterator<Item = usize>,
    weight: impl Fn(&Piece) -> f64,
) -> Routes {
    let mut is_outside = vec![false; graph.len()];
    for vertex in vertices {
        is_outside[vertex] = true;
    }
    for &root in &graph.roots {
        is_outside[root] = false;
    }
    let outside = (0..graph.len()).filter(|&vertex| is_outside[vertex]);
    let mut prim = Prim {
        routes: vec![None; graph.len()],
        best_weights: vec![f64::INFINITY; graph.len()],
        outside: outside
            .map(|vertex| OutsideVertex::new(vertex, 0))
            .collect(),
        inside: Vec::new(),
        is_outside,
        weight,
    };
    for &root in &graph.roots {
        prim.take_in(root, graph);
    }
    while let Some(index) = prim.most_promising() {
        let candidate = prim.outside[index];
        if candidate.least_bound >= prim.best_weights[candidate.vertex] {
            // No edge that is still unpriced can beat its best one.
            prim.outside.swap_remove(index);
            prim.take_in(candidate.vertex, graph);
        } else {
            prim.price_edges(index, graph);
        }
    }
    prim.routes
}

/// Holds what is known of the unpriced edges from one vertex to the tree.
#[derive(Clone, Copy)]
struct OutsideVertex {
    vertex: usize,
    /// None of those edges weighs less than this.
    least_bound: f64,
    /// Its edges to the first so many vertices of the tree have been priced or ruled out.
    examined: usize,
}

impl OutsideVertex {
    fn new(vertex: usize, examined: usize) -> Self {
        Self {
            vertex,
            least_bound: f64::INFINITY,
            examined,
        }
    }
}

/// Holds the state of Prim's algorithm.
struct Prim<W> {
    /// Holds each vertex's best edge to the tree, among those that are priced.
    routes: Routes,
    /// Holds the weight of each of those edges.
    best_weights: Vec<f64>,
    is_outside: Vec<bool>,
    outside: Vec<OutsideVertex>,
    /// Lists the vertices of the tree, in the order in which they joined.
    inside: Vec<usize>,
    weight: W,
}

impl<W: Fn(&Piece) -> f64> Prim<W> {
    /// Keeps a priced edge to the tree, if it is the best so far from a vertex outside.
    fn consider_edge(&mut self, from: usize, to: usize, piece: Piece) {
        let weight = (self.weight)(&piece);
        if self.is_outside[from] && weight < self.best_weights[from] {
            self.best_weights[from] = weight;
            self.routes[from] = Some(CandidateEdge { to, piece });
        }
    }

    /// Adds a vertex to the tree, which gives those outside new edges and new bounds.
    fn take_in(&mut self, vertex: usize, graph: &Candidates) {
        self.is_outside[vertex] = false;
        self.inside.push(vertex);
        for edge in &graph.listed[vertex] {
            self.consider_edge(edge.to, vertex, edge.piece.reversed());
        }
        if graph.terrain.is_none() {
            return;
        }
        for other in &mut self.outside {
            if let Some(bound) = graph.bound(vertex, other.vertex) {
                other.least_bound = other.least_bound.min((self.weight)(&bound));
            }
        }
    }

    /// Returns the index in `outside` of the vertex that might join most cheaply, or `None` if none can join.
    fn most_promising(&self) -> Option<usize> {
        let (index, _) = self
            .outside
            .iter()
            .map(|other| other.least_bound.min(self.best_weights[other.vertex]))
            .enumerate()
            .filter(|(_, least_weight)| least_weight.is_finite())
            .min_by(|(_, a), (_, b)| a.total_cmp(b))?;
        Some(index)
    }

    /// Prices the edges from one outside vertex in the order of their bounds, until none could beat its best.
    fn price_edges(&mut self, index: usize, graph: &mut Candidates) {
        let OutsideVertex {
            vertex, examined, ..
        } = self.outside[index];
        let with_bound = |&to: &usize| Some((to, (self.weight)(&graph.bound(to, vertex)?)));
        let mut bounds: Vec<_> = self.inside[examined..]
            .iter()
            .filter_map(with_bound)
            .collect();
        bounds.sort_unstable_by(|(a, bound_a), (b, bound_b)| {
            bound_a.total_cmp(bound_b).then(a.cmp(b))
        });
        for (to, bound) in bounds {
            if bound >= self.best_weights[vertex] {
                break;
            }
            if let Some(piece) = graph.straight(vertex, to) {
                self.consider_edge(vertex, to, piece);
            }
        }
        self.outside[index] = OutsideVertex::new(vertex, self.inside.len());
    }
}
