//! Times the seven shortest-path algorithms on a project's complete graph.

use std::time::Instant;

use super::candidates::Candidates;
use super::shortest_paths::{
    AllPairs, bellman_ford, dijkstra, dijkstra_gribov, johnson, levit, yen,
};
use crate::model::{Load, Piece, Rates};

const YEN_ROUTES: usize = 5;

#[derive(Debug, Clone)]
pub struct Study {
    pub vertices: usize,
    pub edges: usize,
    pub timings: Vec<Timing>,
}

#[derive(Debug, Clone)]
pub struct Timing {
    /// The id of its label, as is `task`.
    pub algorithm: &'static str,
    pub task: &'static str,
    pub seconds: f64,
    /// With Dijkstra's distances.
    pub agrees: bool,
}

/// The best of several runs, as far as a fifth of a second allows.
fn timed<T>(run: impl Fn() -> T) -> (T, f64) {
    let (start, mut least) = (Instant::now(), f64::INFINITY);
    for round in 1.. {
        let clock = Instant::now();
        let result = std::hint::black_box(run());
        least = least.min(clock.elapsed().as_secs_f64());
        if round == 25 || start.elapsed().as_secs_f64() > 0.2 {
            return (result, least);
        }
    }
    unreachable!("the rounds end")
}

/// An edge weighs its construction plus the haul of the mean load.
fn edges(graph: &mut Candidates, loads: &[Load], rates: &Rates) -> Vec<Vec<(usize, f64)>> {
    let mean_m3 = loads.iter().map(|load| load.volume_m3).sum::<f64>() / loads.len().max(1) as f64;
    let weight = |piece: &Piece| {
        rates.least_charges(piece).build + mean_m3 * rates.least_charges(piece).haul_per_m3
    };
    let count = graph.len();
    let from = |from: usize| {
        let listed = graph.listed[from]
            .iter()
            .map(|(to, piece)| (*to, weight(piece)));
        let mut own: Vec<_> = listed.collect();
        own.extend((0..count).filter_map(|to| Some((to, weight(&graph.straight(from, to)?)))));
        own
    };
    (0..count).map(from).collect()
}

pub fn run(graph: &mut Candidates, loads: &[Load], rates: &Rates) -> Study {
    let (count, mut edges) = (graph.len(), edges(graph, loads, rates));
    let edge_count = edges.iter().map(Vec::len).sum::<usize>() / 2;
    // One more vertex leads to every landing.
    edges.push(graph.roots.iter().map(|&root| (root, 0.0)).collect());
    let reference = dijkstra(&edges, count);
    let is_close = |a: f64, b: f64| a == b || (a - b).abs() <= 1e-9 * a.min(b);
    let timing = |algorithm, task, (distances, seconds): (Vec<f64>, f64)| Timing {
        algorithm,
        task,
        seconds,
        agrees: distances
            .iter()
            .zip(&reference)
            .all(|(&a, &b)| is_close(a, b)),
    };
    let from_landing = |all: AllPairs| (0..=count).map(|to| all.distance(count, to)).collect();
    let one_to_all = |name, run: &dyn Fn() -> Vec<f64>| timing(name, "one_to_all", timed(run));
    let all_pairs = |name, run: &dyn Fn() -> Vec<f64>| timing(name, "all_pairs", timed(run));
    let mut timings = vec![
        one_to_all("dijkstra", &|| dijkstra(&edges, count)),
        one_to_all("dijkstra_gribov", &|| dijkstra_gribov(&edges, count)),
        one_to_all("levit", &|| levit(&edges, count)),
        one_to_all("bellman_ford", &|| bellman_ford(&edges, count)),
        all_pairs("floyd_warshall", &|| {
            from_landing(AllPairs::floyd_warshall(&edges))
        }),
        all_pairs("johnson", &|| johnson(&edges).swap_remove(count)),
    ];
    let reached = graph
        .homes
        .iter()
        .copied()
        .filter(|&home| reference[home].is_finite());
    let farthest = reached
        .max_by(|&a, &b| reference[a].total_cmp(&reference[b]))
        .unwrap_or(graph.roots[0]);
    let (routes, seconds) = timed(|| yen(&edges, count, farthest, YEN_ROUTES));
    let agrees = routes
        .first()
        .is_some_and(|best| is_close(best.0, reference[farthest]));
    timings.push(Timing {
        algorithm: "yen",
        task: "best_routes",
        seconds,
        agrees,
    });
    Study {
        vertices: count,
        edges: edge_count,
        timings,
    }
}
