//! The seven shortest-path algorithms that the published method was chosen from.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

/// Per vertex, the edges that leave it. No weight is negative.
pub type Edges = [Vec<(usize, f64)>];

fn start(edges: &Edges, source: usize) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; edges.len()];
    distances[source] = 0.0;
    distances
}

pub fn dijkstra(edges: &Edges, source: usize) -> Vec<f64> {
    dijkstra_by(edges, source, |_, _, weight| weight).0
}

/// Also returns the vertex before each. An infinite weight closes an edge.
fn dijkstra_by(
    edges: &Edges,
    source: usize,
    weigh: impl Fn(usize, usize, f64) -> f64,
) -> (Vec<f64>, Vec<Option<usize>>) {
    let (mut distances, mut before) = (start(edges, source), vec![None; edges.len()]);
    let mut queue = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((bits, from))) = queue.pop() {
        if bits != distances[from].to_bits() {
            continue;
        }
        for &(to, weight) in &edges[from] {
            let distance = distances[from] + weigh(from, to, weight);
            if distance < distances[to] {
                (distances[to], before[to]) = (distance, Some(from));
                queue.push(Reverse((distance.to_bits(), to)));
            }
        }
    }
    (distances, before)
}

/// Dijkstra with buckets as wide as the lightest edge, within which the order does not matter.
/// Across an edge of no weight a vertex may return to its bucket.
pub fn dijkstra_gribov(edges: &Edges, source: usize) -> Vec<f64> {
    let width = edges
        .iter()
        .flatten()
        .map(|edge| edge.1)
        .filter(|&weight| weight > 0.0)
        .fold(f64::MAX, f64::min);
    let (mut distances, mut buckets) = (
        start(edges, source),
        BTreeMap::from([(0, vec![(source, 0.0)])]),
    );
    while let Some((_, bucket)) = buckets.pop_first() {
        for (from, distance) in bucket {
            if distance == distances[from] {
                relax(edges, from, &mut distances, |to, distance| {
                    buckets
                        .entry((distance / width) as u64)
                        .or_default()
                        .push((to, distance))
                });
            }
        }
    }
    distances
}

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

/// A vertex that must be scanned again goes into an urgent queue, ahead of the main one.
pub fn levit(edges: &Edges, source: usize) -> Vec<f64> {
    let (mut distances, mut is_queued, mut was_scanned) = (
        start(edges, source),
        vec![false; edges.len()],
        vec![false; edges.len()],
    );
    let (mut main, mut urgent) = (VecDeque::from([source]), VecDeque::new());
    while let Some(from) = urgent.pop_front().or_else(|| main.pop_front()) {
        (is_queued[from], was_scanned[from]) = (false, true);
        relax(edges, from, &mut distances, |to, _| {
            if !std::mem::replace(&mut is_queued[to], true) {
                if was_scanned[to] {
                    &mut urgent
                } else {
                    &mut main
                }
                .push_back(to);
            }
        });
    }
    distances
}

pub fn bellman_ford(edges: &Edges, source: usize) -> Vec<f64> {
    relax_until_settled(edges, start(edges, source))
}

fn relax_until_settled(edges: &Edges, mut distances: Vec<f64>) -> Vec<f64> {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        (0..edges.len())
            .for_each(|from| relax(edges, from, &mut distances, |_, _| has_changed = true));
    }
    distances
}

/// All pairs: Bellman–Ford finds potentials that leave no weight negative, then Dijkstra runs from every vertex.
pub fn johnson(edges: &Edges) -> Vec<Vec<f64>> {
    let potentials = relax_until_settled(edges, vec![0.0; edges.len()]);
    let from = |source: usize| {
        let shifted = dijkstra_by(edges, source, |from, to, weight| {
            weight + potentials[from] - potentials[to]
        })
        .0;
        shifted
            .iter()
            .zip(&potentials)
            .map(|(distance, potential)| distance + potential - potentials[source])
            .collect()
    };
    (0..edges.len()).map(from).collect()
}

pub struct AllPairs {
    count: usize,
    distances: Vec<f64>,
    next: Vec<u32>,
}

impl AllPairs {
    pub fn floyd_warshall(edges: &Edges) -> Self {
        let count = edges.len();
        let mut all = Self {
            count,
            distances: vec![f64::INFINITY; count * count],
            next: (0..count * count)
                .map(|cell| (cell % count) as u32)
                .collect(),
        };
        for (from, own) in edges.iter().enumerate() {
            for &(to, weight) in own.iter().chain(&[(from, 0.0)]) {
                all.distances[from * count + to] = weight.min(all.distance(from, to));
            }
        }
        for via in 0..count {
            let onward = all.distances[via * count..][..count].to_vec();
            for (distances, next) in all
                .distances
                .chunks_mut(count)
                .zip(all.next.chunks_mut(count))
                .filter(|(distances, _)| distances[via].is_finite())
            {
                let (to_via, first) = (distances[via], next[via]);
                for ((distance, next), onward) in distances.iter_mut().zip(next).zip(&onward) {
                    (*distance, *next) = if to_via + onward < *distance {
                        (to_via + onward, first)
                    } else {
                        (*distance, *next)
                    };
                }
            }
        }
        all
    }

    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.distances[from * self.count + to]
    }

    /// The first vertex on the way.
    pub fn next(&self, from: usize, to: usize) -> Option<usize> {
        self.distance(from, to)
            .is_finite()
            .then(|| self.next[from * self.count + to] as usize)
    }
}

/// The `count` shortest routes without loops, and their lengths, shortest first.
pub fn yen(edges: &Edges, source: usize, target: usize, count: usize) -> Vec<(f64, Vec<usize>)> {
    let weight = |pair: &[usize]| {
        edges[pair[0]]
            .iter()
            .filter(|edge| edge.0 == pair[1])
            .map(|edge| edge.1)
            .fold(f64::INFINITY, f64::min)
    };
    // The shortest route that starts with `root` and then leaves it otherwise than any route found.
    let deviation = |root: &[usize], found: &[(f64, Vec<usize>)]| {
        let spur = root[root.len() - 1];
        let taken: Vec<_> = found
            .iter()
            .filter(|(_, route)| route.starts_with(root))
            .map(|(_, route)| route[root.len()])
            .collect();
        let is_closed =
            |from: usize, to: usize| root.contains(&to) || (from == spur && taken.contains(&to));
        let (distances, before) = dijkstra_by(edges, spur, |from, to, weight| {
            if is_closed(from, to) {
                f64::INFINITY
            } else {
                weight
            }
        });
        let mut route: Vec<_> = std::iter::successors(Some(target), |&vertex| before[vertex])
            .chain(root.iter().rev().skip(1).copied())
            .collect();
        route.reverse();
        distances[target].is_finite().then(|| {
            (
                route.windows(2).fold(0.0, |sum, pair| sum + weight(pair)),
                route,
            )
        })
    };
    let mut found = Vec::new();
    let mut candidates: Vec<_> = deviation(&[source], &found).into_iter().collect();
    while let Some(best) = (0..candidates.len())
        .min_by(|&a, &b| candidates[a].0.total_cmp(&candidates[b].0))
        .filter(|_| found.len() < count)
    {
        found.push(candidates.swap_remove(best));
        let last = &found[found.len() - 1].1;
        for candidate in (1..last.len()).filter_map(|length| deviation(&last[..length], &found)) {
            if !candidates.iter().any(|known| known.1 == candidate.1) {
                candidates.push(candidate);
            }
        }
    }
    found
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

    /// The lengths of all routes without loops.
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
            prop_assert_eq!(yen(&edges, 0, 6, 5).into_iter().map(|route| route.0).collect::<Vec<_>>(), lengths);
        }
    }
}
