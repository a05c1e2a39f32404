//! The published methods, which choose among straight roads. `docs/methods.md` states how each was read.
//!
//! A method decides on *shares*, which are whole stands or equal pieces of them (`shares.rs`). It lays its
//! roads on the complete graph of their centres (`candidates.rs`). The search then settles how the true
//! parts of the stands use those roads, so that all methods are judged by the same rules.

mod candidates;
mod greedy;
mod rerouting;
mod routes;
mod shares;
mod shortest_paths;
mod spanning;
mod study;

use super::budget::within_budget;
use super::choices::Method;
use crate::accounts::{Outcome, Plan, Remark};
use crate::error::{Failure, Result};
use crate::graph::{Access, Cause, Node, Reach, access_of_loads, graph_of_links};
use crate::model::{Lease, Load, Piece, Rates, Site, caps, highest_class};
use crate::progress::Progress;
use crate::search::{self, Task};
use crate::terrain::{Parting, Terrain};
use crate::text::{Fault, Warning};
use candidates::Candidates;
use routes::{build_routes, connected_loads};
use shares::StandShares;
use spanning::spanning_tree;

pub use study::Study;

/// Times the shortest-path algorithms on the lease's complete graph. It fails if that has too many vertices.
pub fn study(lease: &Lease) -> Result<Study> {
    let terrain = Terrain::of_lease(lease);
    let loads = StandShares::new(lease, &Parting::of_lease(lease)?).loads;
    let mut graph = candidates(
        lease,
        terrain.as_ref(),
        &loads,
        "--shortest-paths",
        caps::FLOYD_WARSHALL_VERTICES,
    )?;
    Ok(study::run(&mut graph, &loads, &lease.rates))
}

/// Makes a plan by one of the published methods. It fails if the graph has too many vertices for that method.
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
    let shares = StandShares::new(lease, parting);
    let graph = candidates(
        lease,
        terrain,
        &shares.loads,
        &format!("--method {}", method.code()),
        most_vertices,
    )?;
    let mut plan = solve_on(graph, &shares, parting, lease, method, progress);
    if terrain.is_some_and(|terrain| terrain.rules.turning().is_some()) {
        plan.warn(lease, Warning::StraightRoads);
    }
    Ok(plan)
}

/// Builds the graph of candidate roads. If it has more than `most_vertices`, the error names the `flag` that
/// asked for it.
fn candidates<'a>(
    lease: &Lease,
    terrain: Option<&'a Terrain>,
    shares: &[Load],
    flag: &str,
    most_vertices: usize,
) -> Result<Candidates<'a>> {
    let graph = match (&lease.site, terrain) {
        (Site::Ground(ground), Some(terrain)) => {
            let highest = &lease.rates.classes[highest_class(&lease.rates.classes)];
            Candidates::of_terrain(terrain, ground, shares, highest.limits)
        }
        (Site::Links(links), _) => {
            let homes = shares
                .iter()
                .map(|share| links.stand_nodes[share.stand])
                .collect();
            let (table, _) = graph_of_links(links, shares, &lease.rates);
            Candidates::of_links(&table, homes)
        }
        (Site::Ground(_), None) => unreachable!("ground has terrain"),
    };
    if graph.len() > most_vertices {
        return Err(Failure::new(
            flag,
            Fault::TooManyVertices {
                count: graph.len(),
                most: most_vertices,
            },
        ));
    }
    Ok(graph)
}

/// Holds what a method has decided for one share.
struct ShareDecision {
    /// The share is handed on to the search on these terms. There are none if the method leaves it standing.
    terms: Option<HarvestTerms>,
    /// Tells whether any road of the graph could reach the share, built or not.
    is_connected: bool,
}

/// Says from which stage on the search may cut the parts of a share, and whether it must.
#[derive(Clone, Copy)]
struct HarvestTerms {
    stage: usize,
    required: bool,
}

/// Runs the greedy method, which builds its roads into the graph. It chooses the harvest too, so the search
/// must cut what it has cut. But it knows no felling rules and no budget, so where loads wait freely the search
/// decides the harvest of the shares that it serves.
fn decide_greedily(
    graph: &mut Candidates,
    shares: &[Load],
    lease: &Lease,
    progress: &Progress,
) -> Vec<ShareDecision> {
    let (stages, is_connected) = greedy::design(graph, shares, &lease.rates, progress);
    let decision = |(number, share): (usize, &Load)| {
        let terms = |stage| {
            if lease.loads_wait_freely {
                HarvestTerms {
                    stage: share.earliest_stage,
                    required: share.required,
                }
            } else {
                HarvestTerms {
                    stage,
                    required: true,
                }
            }
        };
        ShareDecision {
            terms: stages[number].map(terms),
            is_connected: is_connected[number],
        }
    };
    shares.iter().enumerate().map(decision).collect()
}

/// Finds the minimum spanning tree, reroutes it if the method is Floyd–Warshall, and builds the roads into the
/// graph. The stages are left to the search.
fn decide_from_tree(
    graph: &mut Candidates,
    shares: &[Load],
    rates: &Rates,
    method: Method,
    progress: &Progress,
) -> Vec<ShareDecision> {
    let reroutes = method == Method::FloydWarshall;
    let weight = |piece: &Piece| {
        let charges = rates.least_charges(piece);
        charges.build + if reroutes { charges.restoration } else { 0.0 }
    };
    let tree = spanning_tree(graph, 0..graph.len(), weight);
    let is_connected = connected_loads(&tree, graph);
    let (routes, is_served) = if reroutes {
        rerouting::design(graph, &tree, shares, rates, progress)
    } else {
        (tree, is_connected.clone())
    };
    build_routes(graph, &routes, &is_served);
    let decision = |(number, share): (usize, &Load)| {
        // A share that no road reaches may still be skidded to the road of another.
        let is_handed_on = is_served[number] || !is_connected[number];
        ShareDecision {
            terms: is_handed_on.then_some(HarvestTerms {
                stage: share.earliest_stage,
                required: share.required,
            }),
            is_connected: is_connected[number],
        }
    };
    shares.iter().enumerate().map(decision).collect()
}

/// Lets the method lay its roads, and the search settle their use by the true parts of the stands.
fn solve_on(
    mut graph: Candidates,
    shares: &StandShares,
    parting: &Parting,
    lease: &Lease,
    method: Method,
    progress: &Progress,
) -> Plan {
    let rates = &lease.rates;
    let decisions = if method == Method::Greedy {
        decide_greedily(&mut graph, &shares.loads, lease, progress)
    } else {
        decide_from_tree(&mut graph, &shares.loads, rates, method, progress)
    };
    let decision_of = |load: usize| &decisions[shares.share_of[load]];

    let loads = &parting.loads;
    let terrain = graph.terrain;
    let homes = graph.homes.clone();
    let built = graph.into_built();
    let mut access = match terrain {
        Some(terrain) => access_of_loads(loads, &built, terrain),
        None => homes.iter().map(|&home| Access::at(home as Node)).collect(),
    };
    Reach::new(&built).restrict(&mut access);

    // A load that the method leaves standing is given no access, so that the search cannot cut it.
    let mut allowed_access = vec![Access::default(); loads.len()];
    let mut handed_on = loads.clone();
    for (number, load) in handed_on.iter_mut().enumerate() {
        if let Some(terms) = decision_of(number).terms {
            load.earliest_stage = terms.stage;
            load.required = terms.required;
            allowed_access[number] = access[number].clone();
        }
    }
    let plan_under = |rates: &Rates| {
        let task = Task {
            graph: &built,
            loads: &handed_on,
            access: &allowed_access,
            terrain: None,
            rates,
            felling: parting.felling.as_ref(),
            tuning: &search::DEFAULT_TUNING,
        };
        let design = search::settle(task, None);
        let cause = terrain.map_or(Cause::NoLink, |_| Cause::NoStraightRoad);
        let mut network = search::network_of(lease, task, &design, terrain, cause);
        for (load, outcome) in network.outcomes.iter_mut().enumerate() {
            let has_paid = method == Method::Greedy && loads[load].margin_per_m3 > 0.0;
            correct_outcome(outcome, decision_of(load), &access[load], has_paid);
        }
        if let Some(terrain) = terrain {
            search::grade(&mut network, terrain, loads, rates, |_| false);
        }
        let mut plan = Plan::new(lease, method.code(), network, parting, terrain);
        plan.summary.summer_demand_cost = search::cost_of_demands(task, &design);
        plan
    };
    within_budget(
        rates,
        plan_under(rates),
        |plan| plan,
        |_, rates| plan_under(rates),
    )
}

/// Gives the true reason for a load that the search calls unreachable because it was given no access.
/// `access` holds the built roads that really are in the load's reach.
fn correct_outcome(
    outcome: &mut Outcome,
    decision: &ShareDecision,
    access: &Access,
    has_paid: bool,
) {
    let lacked_access =
        matches!(*outcome, Outcome::Unreachable(cause) if cause != Cause::ClassTooSteep);
    let is_truly_unreachable = !decision.is_connected && access.is_empty();
    if !lacked_access || is_truly_unreachable {
        return;
    }
    *outcome = if decision.terms.is_some() && access.is_empty() {
        // The method serves the centre of the share, but this part lies too far from its roads.
        Outcome::Unreachable(Cause::NoRoadInReach)
    } else {
        Outcome::Standing {
            approach: None,
            remark: if has_paid { Remark::Paid } else { Remark::None },
        }
    };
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
            let shares = StandShares::new(&lease, &parting);
            for method in [Method::Greedy, Method::FloydWarshall, Method::SpanningTree] {
                let npv = |is_lazy: bool| {
                    let mut graph = candidates(&lease, terrain.as_ref(), &shares.loads, "", 1000).unwrap();
                    if !is_lazy {
                        graph.least_effort_per_m = 0.0;
                    }
                    solve_on(graph, &shares, &parting, &lease, method, &Progress::silent()).summary.totals.npv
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
