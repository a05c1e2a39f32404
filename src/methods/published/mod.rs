//! The published methods on the complete graph. `docs/methods.md` states how each was read.

mod candidates;
mod greedy;
mod rerouting;
mod shortest_paths;
mod spanning;
mod study;

use super::choices::Method;
use crate::accounts::{Fate, Plan, Remark};
use crate::error::{Error, Result};
use crate::graph::{Access, Cause, Node, Reach, access_of_loads, graph_of_links};
use crate::model::{Lease, Load, Piece, Site, caps};
use crate::progress::Progress;
use crate::search::{self, Task};
use crate::terrain::{Terrain, loads_of_stands};
use crate::text::{Fault, Warning};
use candidates::Candidates;
use spanning::{Routes, loads_on, spanning_tree};

pub use study::Study;

fn candidates<'a>(
    lease: &Lease,
    terrain: Option<&'a Terrain>,
    purpose: &str,
    most_vertices: usize,
) -> Result<(Candidates<'a>, Vec<Load>)> {
    let (graph, loads) = match (&lease.site, terrain) {
        (Site::Ground(ground), Some(terrain)) => {
            let loads = loads_of_stands(&lease.stands, &lease.skidding)?;
            (Candidates::of_terrain(terrain, ground, &loads), loads)
        }
        (Site::Links(links), _) => {
            let (graph, loads, _) = graph_of_links(links, &lease.stands, &lease.rates);
            (
                Candidates::of_links(
                    &graph,
                    loads
                        .iter()
                        .map(|load| links.stand_nodes[load.stand])
                        .collect(),
                ),
                loads,
            )
        }
        (Site::Ground(_), None) => unreachable!("ground has terrain"),
    };
    if graph.len() > most_vertices {
        return Err(Error::new(
            purpose,
            Fault::TooManyVertices {
                count: graph.len(),
                most: most_vertices,
            },
        ));
    }
    Ok((graph, loads))
}

pub fn study(lease: &Lease) -> Result<Study> {
    let terrain = Terrain::of_lease(lease);
    let (mut graph, loads) = candidates(
        lease,
        terrain.as_ref(),
        "--shortest-paths",
        caps::FLOYD_WARSHALL_VERTICES,
    )?;
    Ok(study::run(&mut graph, &loads, &lease.rates))
}

pub fn solve(
    lease: &Lease,
    terrain: Option<&Terrain>,
    method: Method,
    progress: &Progress,
) -> Result<Plan> {
    let most_vertices = if method == Method::FloydWarshall {
        caps::FLOYD_WARSHALL_VERTICES
    } else {
        caps::COMPLETE_GRAPH_VERTICES
    };
    let (graph, loads) = candidates(
        lease,
        terrain,
        &format!("--method {}", method.code()),
        most_vertices,
    )?;
    let mut plan = solve_on(graph, loads, lease, method, progress);
    if terrain.is_some_and(|terrain| terrain.rules.turning().is_some()) {
        plan.warn(lease, Warning::StraightRoads);
    }
    Ok(plan)
}

/// What a method makes of the loads. Its roads are built into the graph.
struct Decided {
    /// As the method hands them on; `None` for one that it leaves.
    loads: Vec<Option<Load>>,
    /// Whether any road could reach the load.
    is_connected: Vec<bool>,
}

fn decide(
    graph: &mut Candidates,
    loads: &[Load],
    lease: &Lease,
    method: Method,
    progress: &Progress,
) -> Decided {
    let rates = &lease.rates;
    if method == Method::Greedy {
        let (stages, is_connected) =
            greedy::design(graph, loads, rates, lease.skidding.max_distance_m, progress);
        let held = |(load, stage): (&Load, Option<usize>)| {
            Some(Load {
                stage: stage?,
                required: true,
                ..load.clone()
            })
        };
        return Decided {
            loads: loads.iter().zip(stages).map(held).collect(),
            is_connected,
        };
    }
    let reroutes = method == Method::FloydWarshall;
    let weight = |piece: &Piece| {
        let charges = rates.least_charges(piece);
        charges.build + if reroutes { charges.restoration } else { 0.0 }
    };
    let tree = spanning_tree(graph, 0..graph.len(), weight);
    let is_connected = loads_on(&tree, graph);
    let (routes, is_active) = if reroutes {
        rerouting::design(graph, &tree, loads, rates, progress)
    } else {
        (tree, is_connected.clone())
    };
    build_routes(graph, &routes, &is_active);
    // One that no road reaches may still be skidded to another's.
    let handed_on =
        |load: usize| (is_active[load] || !is_connected[load]).then(|| loads[load].clone());
    Decided {
        loads: (0..loads.len()).map(handed_on).collect(),
        is_connected,
    }
}

fn solve_on(
    mut graph: Candidates,
    loads: Vec<Load>,
    lease: &Lease,
    method: Method,
    progress: &Progress,
) -> Plan {
    let decided = decide(&mut graph, &loads, lease, method, progress);
    let (terrain, homes) = (graph.terrain, graph.homes.clone());
    let built = graph.into_built();
    let mut access = match terrain {
        Some(terrain) => access_of_loads(&loads, &built, terrain, lease.skidding.max_distance_m),
        None => homes
            .into_iter()
            .map(|home| Access::at(home as Node))
            .collect(),
    };
    Reach::new(&built).restrict(&mut access);
    // A load that the method leaves is given no access.
    let hand_on = |(number, held): (usize, Option<Load>)| match held {
        Some(held) => (held, access[number].clone()),
        None => (loads[number].clone(), Access::default()),
    };
    let (handed_on, open): (Vec<_>, Vec<_>) =
        decided.loads.into_iter().enumerate().map(hand_on).unzip();
    let task = Task {
        graph: &built,
        loads: &handed_on,
        access: &open,
        rates: &lease.rates,
    };
    let cause = if terrain.is_some() {
        Cause::NoStraightRoad
    } else {
        Cause::NoLink
    };
    let mut network = search::network_of(lease, task, &search::settle(task), terrain, cause);
    for (load, fate) in network.fates.iter_mut().enumerate() {
        if matches!(fate, Fate::Unreachable(_))
            && (decided.is_connected[load] || !access[load].is_empty())
        {
            let remark = if method == Method::Greedy && loads[load].margin_per_m3 > 0.0 {
                Remark::Paid
            } else {
                Remark::None
            };
            *fate = Fate::Standing {
                approach: None,
                remark,
            };
        }
    }
    Plan::new(lease, method.code(), network, &loads, terrain)
}

fn build_routes(graph: &mut Candidates, routes: &Routes, is_active: &[bool]) {
    let mut is_built = vec![false; routes.len()];
    for home in graph
        .homes
        .clone()
        .into_iter()
        .zip(is_active)
        .filter(|(_, is_active)| **is_active)
        .map(|(home, _)| home)
    {
        for (vertex, _) in rerouting::way(routes, home)
            .take_while(|(vertex, _)| !std::mem::replace(&mut is_built[*vertex], true))
        {
            routes[vertex]
                .into_iter()
                .for_each(|(next, piece)| _ = graph.build(vertex, next, piece));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(12))]

        #[test]
        fn lazy_pricing_gives_the_plan_that_pricing_every_edge_gives(seed: u64) {
            let lease = crate::testing::random_lease(seed, 25);
            let terrain = Terrain::of_lease(&lease);
            for method in [Method::Greedy, Method::FloydWarshall, Method::SpanningTree] {
                let npv = |is_lazy: bool| {
                    let (mut graph, loads) = candidates(&lease, terrain.as_ref(), "", 1000).unwrap();
                    if !is_lazy {
                        graph.least_effort_per_m = 0.0;
                    }
                    solve_on(graph, loads, &lease, method, &Progress::silent()).summary.totals.npv
                };
                let (lazy, eager) = (npv(true), npv(false));
                prop_assert!((lazy - eager).abs() <= 1e-6 * eager.abs(), "{:?}: {} against {}", method, lazy, eager);
            }
        }
    }

    #[test]
    fn the_spanning_tree_prices_few_edges() {
        let lease = crate::testing::random_lease(3, 60);
        let terrain = Terrain::of_lease(&lease);
        let (mut graph, _) = candidates(&lease, terrain.as_ref(), "", 1000).unwrap();
        let count = graph.len();
        spanning_tree(&mut graph, 0..count, |piece| {
            lease.rates.least_charges(piece).build
        });
        assert!(graph.edges_priced() < count * count / 8);
    }
}
