//! The older published method: reroute with Floyd–Warshall until the total cost settles.

use super::candidates::Candidates;
use super::shortest_paths::AllPairs;
use super::spanning::Routes;
use super::spanning::loads_on;
use crate::model::{Load, Piece, Rates};
use crate::progress::{Progress, Step};

/// Rerouting need not converge; the cheapest network met so far is kept.
const MOST_REROUTINGS: usize = 12;

/// The use of the edge that leads on from a vertex.
#[derive(Clone, Copy, Default)]
struct Use {
    volume_m3: f64,
    /// The first and the last.
    stages: Option<(usize, usize)>,
}

struct Rerouting<'g> {
    loads: &'g [Load],
    homes: Vec<usize>,
    rates: &'g Rates,
    /// Unset for a load whose vertex has become auxiliary.
    is_active: Vec<bool>,
}

/// The routes that follow from the first `tree`, and which loads use them.
pub fn design(
    graph: &mut Candidates,
    tree: &Routes,
    loads: &[Load],
    rates: &Rates,
    progress: &Progress,
) -> (Routes, Vec<bool>) {
    let is_active = loads_on(tree, graph);
    let mut method = Rerouting {
        loads,
        homes: graph.homes.clone(),
        rates,
        is_active,
    };
    for restart in 1.. {
        progress.report(Step::Reroute, 1.0 - 1.0 / restart as f64);
        let (mut routes, mut totals) = (tree.clone(), Vec::new());
        let mut best = (f64::INFINITY, tree.clone());
        // A total that was seen before means that the routes have settled, or go round in a cycle.
        while let Some(total) = Some(method.total_cost(&routes))
            .filter(|total| !totals.contains(total) && totals.len() <= MOST_REROUTINGS)
        {
            totals.push(total);
            if total < best.0 {
                best = (total, routes.clone());
            }
            routes = method.reroute(graph, &routes);
        }
        if !method.drop_losers(&best.1) {
            return (best.1, method.is_active);
        }
    }
    unreachable!("each restart drops a load")
}

/// The vertices whose edges a route from `start` takes.
pub fn way(routes: &Routes, start: usize) -> impl Iterator<Item = (usize, Piece)> {
    std::iter::successors(Some(start), |&vertex| Some(routes[vertex]?.0))
        .map_while(|vertex| Some((vertex, routes[vertex]?.1)))
        .take(routes.len())
}

impl Rerouting<'_> {
    fn active(&self) -> impl Iterator<Item = (usize, &Load)> {
        self.loads
            .iter()
            .enumerate()
            .filter(|(number, _)| self.is_active[*number])
    }

    fn uses(&self, routes: &Routes) -> Vec<Use> {
        let mut uses = vec![Use::default(); routes.len()];
        for (number, load) in self.active() {
            for (vertex, _) in way(routes, self.homes[number]) {
                let (first, last) = uses[vertex].stages.unwrap_or((load.stage, load.stage));
                uses[vertex] = Use {
                    volume_m3: uses[vertex].volume_m3 + load.volume_m3,
                    stages: Some((first.min(load.stage), last.max(load.stage))),
                };
            }
        }
        uses
    }

    /// Construction, and a restoration for each stage from the first of its use to the last.
    fn fixed_cost(&self, piece: &Piece, used: Use) -> f64 {
        let (first, last) = used.stages.unwrap_or((0, 0));
        self.rates.least_charges(piece).build
            + self.rates.least_charges(piece).restoration
                * (last
                    - if piece.is_new() {
                        first
                    } else {
                        first.saturating_sub(1)
                    }) as f64
    }

    fn total_cost(&self, routes: &Routes) -> f64 {
        let used = routes
            .iter()
            .zip(self.uses(routes))
            .filter_map(|(route, used)| {
                Some((route.as_ref()?.1, used)).filter(|_| used.volume_m3 > 0.0)
            });
        used.map(|(piece, used)| {
            self.fixed_cost(&piece, used)
                + used.volume_m3 * self.rates.least_charges(&piece).haul_per_m3
        })
        .sum()
    }

    /// An edge's weight is its cost per m³, with its fixed cost spread over the timber that leaves
    /// its start. Straight roads enter the matrix only once their bound promises a shorter route.
    fn reroute(&self, graph: &mut Candidates, routes: &Routes) -> Routes {
        let (count, uses) = (graph.len(), self.uses(routes));
        let mean_m3 =
            self.loads.iter().map(|load| load.volume_m3).sum::<f64>() / self.loads.len() as f64;
        let weight = |from: usize, piece: &Piece| {
            let volume_m3 = if uses[from].volume_m3 > 0.0 {
                uses[from].volume_m3
            } else {
                mean_m3
            };
            // Never quite nothing, so that routes cannot run in circles.
            self.fixed_cost(piece, uses[from]) / volume_m3
                + self.rates.least_charges(piece).haul_per_m3
                + 1e-7
        };
        let mut edges: Vec<Vec<(usize, Piece)>> = (0..count)
            .map(|from| {
                graph.listed[from]
                    .iter()
                    .copied()
                    .chain(routes[from])
                    .collect()
            })
            .collect();
        let mut is_priced = vec![false; count * count];
        loop {
            let shortest = shortest_ways(&edges, &graph.roots, weight);
            let mut is_final = true;
            for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
                let shortens = |piece: &Piece| {
                    weight(from, piece) + shortest.distance(to, count)
                        < shortest.distance(from, count)
                };
                if graph.bound(from, to).is_some_and(|bound| shortens(&bound))
                    && !std::mem::replace(&mut is_priced[from * count + to], true)
                {
                    let piece = graph.straight(from, to);
                    is_final &= !piece.is_some_and(|piece| shortens(&piece));
                    edges[from].extend(piece.map(|piece| (to, piece)));
                }
            }
            let first_edge = |from: usize| {
                let next = shortest.next(from, count)?;
                edges[from]
                    .iter()
                    .filter(|(to, _)| *to == next)
                    .min_by(|a, b| weight(from, &a.1).total_cmp(&weight(from, &b.1)))
                    .copied()
            };
            if is_final {
                return (0..count).map(first_edge).collect();
            }
        }
    }

    /// Makes auxiliary the stands that do not pay for their haul, and the branches that do not pay
    /// for their roads. Returns whether there were any.
    fn drop_losers(&mut self, routes: &Routes) -> bool {
        let (uses, mut surplus) = (self.uses(routes), vec![0.0; routes.len()]);
        let margin = |(number, load): (usize, &Load)| {
            let haul: f64 = way(routes, self.homes[number])
                .map(|(_, piece)| self.rates.least_charges(&piece).haul_per_m3)
                .sum();
            (
                number,
                if load.required {
                    f64::INFINITY
                } else {
                    load.volume_m3 * (load.margin_per_m3 - haul)
                },
            )
        };
        let margins: Vec<_> = self.active().map(margin).collect();
        margins
            .iter()
            .for_each(|&(number, margin)| surplus[self.homes[number]] += margin.max(0.0));
        let mut farthest_first: Vec<_> = (0..routes.len()).collect();
        farthest_first.sort_by_cached_key(|&vertex| std::cmp::Reverse(way(routes, vertex).count()));
        for (vertex, (next, piece)) in farthest_first
            .into_iter()
            .filter_map(|vertex| Some((vertex, routes[vertex]?)))
        {
            surplus[vertex] -= self.fixed_cost(&piece, uses[vertex]);
            surplus[next] += surplus[vertex].max(0.0);
        }
        let loses = |&&(number, margin): &&(usize, f64)| {
            margin < 0.0 || way(routes, self.homes[number]).any(|(vertex, _)| surplus[vertex] < 0.0)
        };
        let losers: Vec<_> = margins
            .iter()
            .filter(loses)
            .map(|&(number, _)| number)
            .collect();
        losers
            .iter()
            .for_each(|&number| self.is_active[number] = false);
        !losers.is_empty()
    }
}

/// One more vertex, the last, stands for all the landings.
fn shortest_ways(
    edges: &[Vec<(usize, Piece)>],
    roots: &[usize],
    weight: impl Fn(usize, &Piece) -> f64,
) -> AllPairs {
    let weighed = |(from, own): (usize, &Vec<(usize, Piece)>)| {
        own.iter()
            .map(|(to, piece)| (*to, weight(from, piece)))
            .collect()
    };
    let mut weights: Vec<Vec<_>> = edges.iter().enumerate().map(weighed).collect();
    for &root in roots {
        weights[root] = vec![(edges.len(), 0.0)];
    }
    weights.push(Vec::new());
    AllPairs::floyd_warshall(&weights)
}
