//! Times the seven shortest-path algorithms on a project's complete graph.

use std::time::Instant;

use super::candidates::Candidates;
use super::shortest_paths::{
    AllPairs, bellman_ford, dijkstra, dijkstra_gribov, johnson, levit, yen,
};
use crate::model::{Load, Piece, Rates};

/// Yen's algorithm is asked for this many routes.
const YEN_ROUTES: usize = 5;
/// An algorithm is run at most this many times.
const MOST_RUNS: usize = 25;
/// It is not run again once its runs have taken this many seconds.
const MOST_SECONDS: f64 = 0.2;

/// Holds the size of the graph, and how each algorithm did on it.
#[derive(Debug, Clone)]
pub struct Study {
    pub vertices: usize,
    /// A road counts once, though it may be driven both ways.
    pub edges: usize,
    pub timings: Vec<AlgorithmTiming>,
}

/// Holds how one algorithm did.
#[derive(Debug, Clone)]
pub struct AlgorithmTiming {
    /// This is the identifier of the text that names the algorithm.
    pub algorithm: &'static str,
    /// This is the identifier of the text that says what it computes.
    pub task: &'static str,
    /// Its fastest run took this long.
    pub seconds: f64,
    /// Tells whether its distances are those of Dijkstra's algorithm.
    pub agrees: bool,
}

/// Prices every edge of the graph, and runs each algorithm from the landings. Yen's algorithm seeks its routes
/// to the farthest load.
pub fn run(graph: &mut Candidates, loads: &[Load], rates: &Rates) -> Study {
    let vertex_count = graph.len();
    let mut edges = weighed_edges(graph, loads, rates);
    let edge_count = edges.iter().map(Vec::len).sum::<usize>() / 2;
    // The source is one more vertex, which leads to every landing at no cost.
    let source = vertex_count;
    edges.push(graph.roots.iter().map(|&root| (root, 0.0)).collect());

    let reference = dijkstra(&edges, source);
    let is_close = |a: f64, b: f64| a == b || (a - b).abs() <= 1e-9 * a.min(b);
    let time = |algorithm, task, run: &dyn Fn() -> Vec<f64>| {
        let (distances, seconds) = timed(run);
        let mut pairs = distances.iter().zip(&reference);
        AlgorithmTiming {
            algorithm,
            task,
            seconds,
            agrees: pairs.all(|(&a, &b)| is_close(a, b)),
        }
    };
    let mut timings = vec![
        time("dijkstra", "one_to_all", &|| dijkstra(&edges, source)),
        time("dijkstra_gribov", "one_to_all", &|| {
            dijkstra_gribov(&edges, source)
        }),
        time("levit", "one_to_all", &|| levit(&edges, source)),
        time("bellman_ford", "one_to_all", &|| {
            bellman_ford(&edges, source)
        }),
        time("floyd_warshall", "all_pairs", &|| {
            let all_pairs = AllPairs::floyd_warshall(&edges);
            (0..=source)
                .map(|to| all_pairs.distance(source, to))
                .collect()
        }),
        time("johnson", "all_pairs", &|| {
            johnson(&edges).swap_remove(source)
        }),
    ];

    let farthest = graph
        .homes
        .iter()
        .copied()
        .filter(|&home| reference[home].is_finite())
        .max_by(|&a, &b| reference[a].total_cmp(&reference[b]))
        .unwrap_or(graph.roots[0]);
    let (routes, seconds) = timed(|| yen(&edges, source, farthest, YEN_ROUTES));
    timings.push(AlgorithmTiming {
        algorithm: "yen",
        task: "best_routes",
        seconds,
        agrees: routes
            .first()
            .is_some_and(|best| is_close(best.length, reference[farthest])),
    });
    Study {
        vertices: vertex_count,
        edges: edge_count,
        timings,
    }
}

/// Lists the edges that leave each vertex. An edge weighs its construction plus the haul of the mean load.
fn weighed_edges(graph: &mut Candidates, loads: &[Load], rates: &Rates) -> Vec<Vec<(usize, f64)>> {
    let mean_m3 = loads.iter().map(|load| load.volume_m3).sum::<f64>() / loads.len().max(1) as f64;
    let weight = |piece: &Piece| {
        let charges = rates.least_charges(piece);
        charges.build + mean_m3 * charges.haul_per_m3
    };
    let vertex_count = graph.len();
    let edges_from = |from: usize| {
        let listed = graph.listed[from].iter();
        let mut edges = Vec::from_iter(listed.map(|edge| (edge.to, weight(&edge.piece))));
        for to in 0..vertex_count {
            if let Some(piece) = graph.straight(from, to) {
                edges.push((to, weight(&piece)));
            }
        }
        edges
    };
    (0..vertex_count).map(edges_from).collect()
}

/// Runs a function several times, and returns its result with the seconds of its fastest run.
fn timed<T>(run: impl Fn() -> T) -> (T, f64) {
    let first_start = Instant::now();
    let mut least_seconds = f64::INFINITY;
    let mut runs = 0;
    loop {
        let start = Instant::now();
        let result = std::hint::black_box(run());
        least_seconds = least_seconds.min(start.elapsed().as_secs_f64());
        runs += 1;
        if runs == MOST_RUNS || first_start.elapsed().as_secs_f64() > MOST_SECONDS {
            return (result, least_seconds);
        }
    }
}
