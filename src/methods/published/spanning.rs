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
    let mut is_outside = vec![false; graph.len()];
    vertices
        .into_iter()
        .for_each(|vertex| is_outside[vertex] = true);
    graph
        .roots
        .iter()
        .for_each(|&root| is_outside[root] = false);
    let outside = (0..graph.len()).filter(|&vertex| is_outside[vertex]);
    let mut prim = Prim {
        routes: vec![None; graph.len()],
        costs: vec![f64::INFINITY; graph.len()],
        outside: outside.map(|vertex| Outside::new(vertex, 0)).collect(),
        inside: Vec::new(),
        is_outside,
        weight,
    };
    graph
        .roots
        .iter()
        .for_each(|&root| prim.take_in(root, graph));
    while let Some(place) = prim.most_promising() {
        let Outside {
            vertex,
            least_bound,
            ..
        } = prim.outside[place];
        if least_bound >= prim.costs[vertex] {
            prim.outside.swap_remove(place);
            prim.take_in(vertex, graph);
        } else {
            prim.price_edges(place, graph);
        }
    }
    prim.routes
}

struct Outside {
    vertex: usize,
    least_bound: f64,
    /// How many of the tree's vertices have been priced against it or ruled out.
    settled: usize,
}

impl Outside {
    fn new(vertex: usize, settled: usize) -> Self {
        Self {
            vertex,
            least_bound: f64::INFINITY,
            settled,
        }
    }
}

struct Prim<W> {
    routes: Routes,
    /// The weight of each vertex's best edge to the tree, among those that are priced.
    costs: Vec<f64>,
    is_outside: Vec<bool>,
    outside: Vec<Outside>,
    inside: Vec<usize>,
    weight: W,
}

impl<W: Fn(&Piece) -> f64> Prim<W> {
    fn offer(&mut self, from: usize, to: usize, piece: Piece) {
        let cost = (self.weight)(&piece);
        if self.is_outside[from] && cost < self.costs[from] {
            (self.costs[from], self.routes[from]) = (cost, Some((to, piece)));
        }
    }

    fn take_in(&mut self, vertex: usize, graph: &Candidates) {
        self.is_outside[vertex] = false;
        self.inside.push(vertex);
        for &(other, piece) in &graph.listed[vertex] {
            self.offer(other, vertex, piece.reversed());
        }
        for other in self.outside.iter_mut().filter(|_| graph.terrain.is_some()) {
            if let Some(bound) = graph.bound(vertex, other.vertex) {
                other.least_bound = other.least_bound.min((self.weight)(&bound));
            }
        }
    }

    fn most_promising(&self) -> Option<usize> {
        let key = |other: &Outside| other.least_bound.min(self.costs[other.vertex]);
        let keys = self.outside.iter().map(key).enumerate();
        let best = keys
            .filter(|(_, key)| key.is_finite())
            .min_by(|a, b| a.1.total_cmp(&b.1));
        best.map(|(place, _)| place)
    }

    /// Prices those edges from one outside vertex whose bounds could beat its best.
    fn price_edges(&mut self, place: usize, graph: &mut Candidates) {
        let Outside {
            vertex, settled, ..
        } = self.outside[place];
        let bound_to = |&to: &usize| Some(((self.weight)(&graph.bound(to, vertex)?), to));
        let mut bounds: Vec<_> = self.inside[settled..].iter().filter_map(bound_to).collect();
        bounds.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for (bound, to) in bounds {
            if bound >= self.costs[vertex] {
                break;
            }
            if let Some(piece) = graph.straight(vertex, to) {
                self.offer(vertex, to, piece);
            }
        }
        self.outside[place] = Outside::new(vertex, self.inside.len());
    }
}
