//! The seven shortest-path algorithms that the published method was chosen from.
//!
//! They are Dijkstra's, its variant by Gribov, Levit's, Bellman–Ford, Johnson's, Floyd–Warshall and Yen's.
//! A vertex that cannot be reached has an infinite distance.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

/// Lists the edges that leave each vertex, each as its end and its weight. No weight is negative.
pub type Edges = [Vec<(usize, f64)>];

fn initial_distances(edges: &Edges, source: usize) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; edges.len()];
    distances[source] = 0.0;
    distances
}

/// Shortens the distances that the edges from one vertex can shorten, and tells `on_shorter` of each.
fn relax(
    edges: &Edges,
    from: usize,
    distances: &mut [f64],
    mut on_shorter: impl FnMut(usize, f64),
) {
    for &(to, weight) in &edges[from] {
        if distances[from] + weight < distances[to] {
            distances[to] = distances[from] + weight;
            on_shorter(to, distances[to]);
        }
    }
}

/// Returns the distances from the source, by Dijkstra's algorithm with a binary heap.
pub fn dijkstra(edges: &Edges, source: usize) -> Vec<f64> {
    let (distances, _) = dijkstra_by(edges, source, |_, _, weight| weight);
    distances
}

/// Returns the distances from the source, and the vertex before each on its way. `reweigh` is given the
/// start, the end and the weight of an edge, and returns the weight to use. An infinite one closes the edge.
fn dijkstra_by(
    edges: &Edges,
    source: usize,
    reweigh: impl Fn(usize, usize, f64) -> f64,
) -> (Vec<f64>, Vec<Option<usize>>) {
    let mut distances = initial_distances(edges, source);
    let mut previous = vec![None; edges.len()];
    // Floats that are not negative have the same order as their bits.
    let mut queue = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((distance_bits, from))) = queue.pop() {
        let is_stale = distance_bits != distances[from].to_bits();
        if is_stale {
            continue;
        }
        for &(to, weight) in &edges[from] {
            let distance = distances[from] + reweigh(from, to, weight);
            if distance < distances[to] {
                distances[to] = distance;
                previous[to] = Some(from);
                queue.push(Reverse((distance.to_bits(), to)));
            }
        }
    }
    (distances, previous)
}

/// Returns the distances from the source, by Dijkstra's algorithm with buckets in place of a heap.
///
/// A bucket is as wide as the lightest edge, so the order within it does not matter. Edges of no weight are
/// the exception: across one, a vertex may return to the bucket that it was in.
pub fn dijkstra_gribov(edges: &Edges, source: usize) -> Vec<f64> {
    let bucket_width = edges
        .iter()
        .flatten()
        .map(|&(_, weight)| weight)
        .filter(|&weight| weight > 0.0)
        .fold(f64::MAX, f64::min);
    let mut distances = initial_distances(edges, source);
    let mut buckets = BTreeMap::from([(0, vec![(source, 0.0)])]);
    while let Some((_, bucket)) = buckets.pop_first() {
        for (from, distance) in bucket {
            if distance == distances[from] {
                relax(edges, from, &mut distances, |to, distance| {
                    buckets
                        .entry((distance / bucket_width) as u64)
                        .or_default()
                        .push((to, distance))
                });
            }
        }
    }
    distances
}

/// Returns the distances from the source, by Levit's algorithm. Vertices are scanned first in, first out, but
/// one that must be scanned again goes into an urgent queue, ahead of the main one.
pub fn levit(edges: &Edges, source: usize) -> Vec<f64> {
    let mut distances = initial_distances(edges, source);
    let mut is_queued = vec![false; edges.len()];
    let mut was_scanned = vec![false; edges.len()];
    let mut main = VecDeque::from([source]);
    let mut urgent = VecDeque::new();
    while let Some(from) = urgent.pop_front().or_else(|| main.pop_front()) {
        is_queued[from] = false;
        was_scanned[from] = true;
        relax(edges, from, &mut distances, |to, _| {
            if is_queued[to] {
                return;
            }
            is_queued[to] = true;
            if was_scanned[to] {
                urgent.push_back(to);
            } else {
                main.push_back(to);
            }
        });
    }
    distances
}

/// Returns the distances from the source, by relaxing every edge until none shortens a distance.
pub fn bellman_ford(edges: &Edges, source: usize) -> Vec<f64> {
    relax_until_settled(edges, initial_distances(edges, source))
}

fn relax_until_settled(edges: &Edges, mut distances: Vec<f64>) -> Vec<f64> {
    loop {
        let mut has_changed = false;
        for from in 0..edges.len() {
            relax(edges, from, &mut distances, |_, _| has_changed = true);
        }
        if !has_changed {
            return distances;
        }
    }
}

/// Returns the distances from every vertex, by Johnson's algorithm. Bellman–Ford finds potentials that leave
/// no weight negative, and then Dijkstra's algorithm runs from each vertex.
pub fn johnson(edges: &Edges) -> Vec<Vec<f64>> {
    let potentials = relax_until_settled(edges, vec![0.0; edges.len()]);
    let distances_from = |source: usize| {
        let (shifted, _) = dijkstra_by(edges, source, |from, to, weight| {
            weight + potentials[from] - potentials[to]
        });
        shifted
            .iter()
            .zip(&potentials)
            .map(|(distance, potential)| distance + potential - potentials[source])
            .collect()
    };
    (0..edges.len()).map(distances_from).collect()
}

/// Holds the shortest ways between all pairs of vertices, in matrices with a row for each start.
pub struct AllPairs {
    vertex_count: usize,
    distances: Vec<f64>,
    /// Holds the vertex that follows the start on each way.
    next: Vec<u32>,
}

impl AllPairs {
    /// Runs the Floyd–Warshall algorithm, whose time grows with the cube of the number of vertices.
    pub fn floyd_warshall(edges: &Edges) -> Self {
        let vertex_count = edges.len();
        let mut pairs = Self {
            vertex_count,
            distances: vec![f64::INFINITY; vertex_count * vertex_count],
            next: (0..vertex_count * vertex_count)
                .map(|cell| (cell % vertex_count) as u32)
                .collect(),
        };
        for (from, leaving) in edges.iter().enumerate() {
            for &(to, weight) in leaving.iter().chain(&[(from, 0.0)]) {
                pairs.distances[from * vertex_count + to] = weight.min(pairs.distance(from, to));
            }
        }
        for via in 0..vertex_count {
            pairs.allow_ways_through(via);
        }
        pairs
    }

    /// Shortens each way that is shorter through the vertex `via`.
    fn allow_ways_through(&mut self, via: usize) {
        let from_via = self.distances[via * self.vertex_count..][..self.vertex_count].to_vec();
        let distance_rows = self.distances.chunks_mut(self.vertex_count);
        for (distances, next) in distance_rows.zip(self.next.chunks_mut(self.vertex_count)) {
            let to_via = distances[via];
            if !to_via.is_finite() {
                continue;
            }
            let toward_via = next[via];
            for ((distance, next), onward) in distances.iter_mut().zip(next).zip(&from_via) {
                // Both arms store, so that the loop can be compiled without a branch.
                (*distance, *next) = if to_via + onward < *distance {
                    (to_via + onward, toward_via)
                } else {
                    (*distance, *next)
                };
            }
        }
    }

    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.distances[from * self.vertex_count + to]
    }

    /// Returns the vertex that follows `from` on the shortest way, or `None` if there is no way.
    pub fn next(&self, from: usize, to: usize) -> Option<usize> {
        if self.distance(from, to).is_finite() {
            Some(self.next[from * self.vertex_count + to] as usize)
        } else {
            None
        }
    }
}

/// Holds a route that visits no vertex twice.
pub struct LooplessRoute {
    pub length: f64,
    vertices: Vec<usize>,
}

/// Returns the `count` shortest routes without loops, or all if there are fewer, shortest first.
///
/// This is Yen's algorithm. Each route that is found yields a candidate for each of its vertices: the
/// shortest route that follows it as far as that vertex, and then leaves it.
pub fn yen(edges: &Edges, source: usize, target: usize, count: usize) -> Vec<LooplessRoute> {
    let mut found = Vec::new();
    let mut candidates = Vec::from_iter(deviation(edges, &[source], target, &found));
    while found.len() < count
        && let Some(shortest) = (0..candidates.len())
            .min_by(|&a, &b| candidates[a].length.total_cmp(&candidates[b].length))
    {
        found.push(candidates.swap_remove(shortest));
        let latest = &found[found.len() - 1].vertices;
        for followed in 1..latest.len() {
            if let Some(route) = deviation(edges, &latest[..followed], target, &found)
                && candidates
                    .iter()
                    .all(|known| known.vertices != route.vertices)
            {
                candidates.push(route);
            }
        }
    }
    found
}

/// Returns the shortest route to the target that starts with `prefix`, and goes on from there by an edge that
/// none of the `found` routes with that prefix takes.
fn deviation(
    edges: &Edges,
    prefix: &[usize],
    target: usize,
    found: &[LooplessRoute],
) -> Option<LooplessRoute> {
    let fork = prefix[prefix.len() - 1];
    let taken: Vec<_> = found
        .iter()
        .filter(|route| route.vertices.starts_with(prefix))
        .map(|route| route.vertices[prefix.len()])
        .collect();
    let (distances, previous) = dijkstra_by(edges, fork, |from, to, weight| {
        let is_closed = prefix.contains(&to) || (from == fork && taken.contains(&to));
        if is_closed { f64::INFINITY } else { weight }
    });
    if !distances[target].is_finite() {
        return None;
    }
    let mut vertices: Vec<_> = std::iter::successors(Some(target), |&vertex| previous[vertex])
        .chain(prefix.iter().rev().skip(1).copied())
        .collect();
    vertices.reverse();
    let length = vertices
        .windows(2)
        .fold(0.0, |sum, ends| sum + least_weight(edges, ends[0], ends[1]));
    Some(LooplessRoute { length, vertices })
}

/// Returns the weight of the lightest edge between two vertices.
fn least_weight(edges: &Edges, from: usize, to: usize) -> f64 {
    edges[from]
        .iter()
        .filter(|&&(end, _)| end == to)
        .map(|&(_, weight)| weight)
        .fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn graphs() -> impl Strategy<Value = Vec<Vec<(usize, f64)>>> {
        let row = proptest::collection::vec(proptest::option::of(0..20u8), 7);
        let edges_of = |row: Vec<Option<u8>>| {
            row.into_iter()
                .enumerate()
                .filter_map(|(to, weight)| Some((to, weight? as f64)))
                .collect()
        };
        proptest::collection::vec(row.prop_map(edges_of), 7)
    }

    /// Adds the length of every route without loops that starts with `route`.
    fn every_route(
        edges: &Edges,
        route: &mut Vec<usize>,
        target: usize,
        length: f64,
        lengths: &mut Vec<f64>,
    ) {
        let last = route[route.len() - 1];
        if last == target {
            return lengths.push(length);
        }
        for &(to, weight) in &edges[last] {
            if !route.contains(&to) {
                route.push(to);
                every_route(edges, route, target, length + weight, lengths);
                route.pop();
            }
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn all_seven_agree_with_each_other_and_with_brute_force(edges in graphs()) {
            let distances = dijkstra(&edges, 0);
            let all = AllPairs::floyd_warshall(&edges);
            let by_floyd = (0..7).map(|to| all.distance(0, to)).collect();
            for other in [dijkstra_gribov(&edges, 0), levit(&edges, 0), bellman_ford(&edges, 0), johnson(&edges).swap_remove(0), by_floyd] {
                prop_assert_eq!(&other, &distances);
            }
            let mut lengths = Vec::new();
            every_route(&edges, &mut vec![0], 6, 0.0, &mut lengths);
            lengths.sort_by(f64::total_cmp);
            lengths.truncate(5);
            prop_assert_eq!(distances[6], lengths.first().copied().unwrap_or(f64::INFINITY));
            prop_assert_eq!(yen(&edges, 0, 6, 5).into_iter().map(|route| route.length).collect::<Vec<_>>(), lengths);
        }
    }
}
