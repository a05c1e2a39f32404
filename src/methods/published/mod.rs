//! The published methods on the complete graph. `docs/methods.md` states how each was read.

mod candidates;
mod greedy;
mod lots;
mod rerouting;
mod shortest_paths;
mod spanning;
mod study;

use super::choices::Method;
use crate::accounts::{Outcome, Plan, Remark};
use crate::error::{Error, Result};
use crate::graph::{Access, Cause, Node, Reach, access_of_loads, graph_of_links};
use crate::model::{Lease, Load, Piece, Site, caps, highest_class};
use crate::progress::Progress;
use crate::search::{self, Task};
use crate::terrain::{Parting, Terrain};
use crate::text::{Fault, Warning};
use candidates::Candidates;
use lots::Lots;
use spanning::{Routes, loads_on, spanning_tree};

pub use study::Study;

fn candidates<'a>(
    lease: &Lease,
    terrain: Option<&'a Terrain>,
    lots: &[Load],
    purpose: &str,
    most_vertices: usize,
) -> Result<Candidates<'a>> {
    let graph = match (&lease.site, terrain) {
        (Site::Ground(ground), Some(terrain)) => {
            let highest = &lease.rates.classes[highest_class(&lease.rates.classes)];
            Candidates::of_terrain(terrain, ground, lots, highest.limits)
        }
        (Site::Links(links), _) => {
            let homes = lots
                .iter()
                .map(|lot| links.stand_nodes[lot.stand])
                .collect();
            Candidates::of_links(&graph_of_links(links, lots, &lease.rates).0, homes)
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
    Ok(graph)
}

pub fn study(lease: &Lease) -> Result<Study> {
    let terrain = Terrain::of_lease(lease);
    let loads = Lots::new(lease, &Parting::of_lease(lease)?).loads;
    let mut graph = candidates(
        lease,
        terrain.as_ref(),
        &loads,
        "--shortest-paths",
        caps::FLOYD_WARSHALL_VERTICES,
    )?;
    Ok(study::run(&mut graph, &loads, &lease.rates))
}

pub fn solve(
    lease: &Lease,
    terrain: Option<&Terrain>,
    parting: &Parting,
    method: Method,
    progress: &Progress,
) -> Result<Plan> {
    let most_vertices = if method == Method::FloydWarshall {
        caps::FLOYD_WARSHALL_VERTICES
    } else {
        caps::COMPLETE_GRAPH_VERTICES
    };
    let lots = Lots::new(lease, parting);
    let graph = candidates(
        lease,
        terrain,
        &lots.loads,
        &format!("--method {}", method.code()),
        most_vertices,
    )?;
    let mut plan = solve_on(graph, &lots, parting, lease, method, progress);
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
        let (stages, is_connected) = greedy::design(graph, loads, rates, progress);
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
    lots: &Lots,
    parting: &Parting,
    lease: &Lease,
    method: Method,
    progress: &Progress,
) -> Plan {
    let decided = decide(&mut graph, &lots.loads, lease, method, progress);
    let (terrain, homes, loads) = (graph.terrain, graph.homes.clone(), &parting.loads);
    let built = graph.into_built();
    let mut access = match terrain {
        Some(terrain) => access_of_loads(loads, &built, terrain),
        None => homes.iter().map(|&home| Access::at(home as Node)).collect(),
    };
    Reach::new(&built).restrict(&mut access);
    // A load that the method leaves is given no access.
    let hand_on = |(number, load): (usize, &Load)| match &decided.loads[lots.lot_of[number]] {
        Some(lot) => (
            Load {
                stage: lot.stage,
                required: lot.required,
                ..load.clone()
            },
            access[number].clone(),
        ),
        None => (load.clone(), Access::default()),
    };
    let (handed_on, open): (Vec<_>, Vec<_>) = loads.iter().enumerate().map(hand_on).unzip();
    let task = Task {
        graph: &built,
        loads: &handed_on,
        access: &open,
        terrain: None,
        rates: &lease.rates,
        tuning: &search::DEFAULT_TUNING,
    };
    let cause = terrain.map_or(Cause::NoLink, |_| Cause::NoStraightRoad);
    let design = search::settle(task, None);
    let mut network = search::network_of(lease, task, &design, terrain, cause);
    for (load, outcome) in network.outcomes.iter_mut().enumerate() {
        let (lot, is_in_reach) = (lots.lot_of[load], !access[load].is_empty());
        if !matches!(outcome, Outcome::Unreachable(own) if *own != Cause::ClassTooSteep)
            || !(decided.is_connected[lot] || is_in_reach)
        {
            continue;
        }
        let has_paid = method == Method::Greedy && loads[load].margin_per_m3 > 0.0;
        *outcome = match decided.loads[lot] {
            Some(_) if !is_in_reach => Outcome::Unreachable(Cause::NoRoadInReach),
            _ => Outcome::Standing {
                approach: None,
                remark: if has_paid { Remark::Paid } else { Remark::None },
            },
        };
    }
    if let Some(terrain) = terrain {
        search::grade(&mut network, terrain, loads, &lease.rates, |_| false);
    }
    let mut plan = Plan::new(lease, method.code(), network, parting, terrain);
    plan.summary.summer_demand_cost = search::cost_of_demands(task, &design);
    plan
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
            let parting = Parting::of_lease(&lease).unwrap();
            let lots = Lots::new(&lease, &parting);
            for method in [Method::Greedy, Method::FloydWarshall, Method::SpanningTree] {
                let npv = |is_lazy: bool| {
                    let mut graph = candidates(&lease, terrain.as_ref(), &lots.loads, "", 1000).unwrap();
                    if !is_lazy {
                        graph.least_effort_per_m = 0.0;
                    }
                    solve_on(graph, &lots, &parting, &lease, method, &Progress::silent()).summary.totals.npv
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
        let loads = Parting::of_lease(&lease).unwrap().loads;
        let mut graph = candidates(&lease, terrain.as_ref(), &loads, "", 1000).unwrap();
        let count = graph.len();
        spanning_tree(&mut graph, 0..count, |piece| {
            lease.rates.least_charges(piece).build
        });
        assert!(graph.edges_priced() < count * count / 8);
    }
}
