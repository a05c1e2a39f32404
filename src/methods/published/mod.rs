//! The published methods on the complete graph. `docs/methods.md` states how each was read.

mod candidates;
mod greedy;
mod rerouting;
mod shortest_paths;
mod spanning;
mod study;

use super::{Method, link_problem, terrain_loads};
use crate::design::{self, Problem, Remark};
use crate::error::{Error, Result};
use crate::graph::{Cause, Load, Reach, open_access};
use crate::input::Site;
use crate::job::Job;
use crate::language::tr;
use crate::limits;
use crate::plan::{Fate, Network, Plan};
use crate::progress::Progress;
use crate::terrain::Terrain;
use candidates::{Candidates, construction};
use spanning::{Routes, spanning_tree};

pub use study::Study;

fn candidates<'a>(
    job: &Job,
    terrain: Option<&'a Terrain<'a>>,
    purpose: &str,
    most_vertices: usize,
) -> Result<(Candidates<'a>, Vec<Load>)> {
    let (graph, loads) = match (&job.lease.site, terrain) {
        (Site::Ground(ground), Some(terrain)) => {
            let loads = terrain_loads(job)?;
            (Candidates::of_terrain(terrain, ground, job.project.snap_m(), &loads), loads)
        }
        (Site::Links(links), _) => {
            let (graph, loads) = link_problem(job, links);
            (Candidates::of_links(&graph, loads.iter().map(|load| links.stand_nodes[load.stand]).collect()), loads)
        }
        (Site::Ground(_), None) => unreachable!("ground has terrain"),
    };
    if graph.len() > most_vertices {
        let fault = format!("the graph has {} vertices, over the limit of {most_vertices}", graph.len());
        return Err(Error::new(
            purpose,
            fault,
            "Use the default method, optimise, or take fewer stands with stands.where.",
        ));
    }
    Ok((graph, loads))
}

pub fn study(job: &Job) -> Result<Study> {
    let terrain = job.terrain();
    let (mut graph, loads) = candidates(job, terrain.as_ref(), "--shortest-paths", limits::FLOYD_WARSHALL_VERTICES)?;
    Ok(study::run(&mut graph, &loads, &job.rates))
}

pub fn solve(job: &Job, terrain: Option<&Terrain>, method: Method, progress: &Progress) -> Result<Plan> {
    let most_vertices =
        if method == Method::FloydWarshall { limits::FLOYD_WARSHALL_VERTICES } else { limits::COMPLETE_GRAPH_VERTICES };
    let (graph, loads) = candidates(job, terrain, &format!("--method {}", method.code()), most_vertices)?;
    let mut plan = solve_on(graph, loads, job, method, progress);
    if terrain.is_some_and(|terrain| terrain.turning().is_some()) {
        plan.summary.warnings.push(tr!(
            job.project.language,
            "this method draws straight roads: terrain.min_radius_m is not kept, and roads may cross",
            "этот метод строит прямые дороги: terrain.min_radius_m не соблюдается, дороги могут пересекаться"
        ));
    }
    Ok(plan)
}

fn solve_on(mut graph: Candidates, mut loads: Vec<Load>, job: &Job, method: Method, progress: &Progress) -> Plan {
    let (rates, skid_m, terrain) = (&job.rates, job.project.skidding.max_distance_m, graph.terrain);
    let vertices = 0..graph.len();
    let tree = spanning_tree(&mut graph, vertices, |piece| construction(piece, rates));
    let is_connected: Vec<_> =
        graph.homes.iter().map(|home| tree[*home].is_some() || graph.roots.contains(home)).collect();
    // The loads as the method hands them on; `None` for one that it has decided to leave.
    let decided: Vec<Option<Load>> = match method {
        Method::Greedy => {
            let stages = greedy::design(&mut graph, &loads, rates, skid_m, progress);
            loads
                .iter()
                .zip(stages)
                .map(|(load, stage)| Some(Load { stage: stage?, required: true, ..load.clone() }))
                .collect()
        }
        Method::FloydWarshall => {
            let (routes, is_active) = rerouting::design(&mut graph, &loads, rates, progress);
            build_routes(&mut graph, &routes, &is_active);
            (0..loads.len()).map(|load| (is_active[load] || !is_connected[load]).then(|| loads[load].clone())).collect()
        }
        _ => {
            build_routes(&mut graph, &tree, &is_connected);
            loads.iter().cloned().map(Some).collect()
        }
    };
    let built = graph.into_built();
    terrain.into_iter().for_each(|terrain| open_access(&mut loads, &built, terrain, skid_m));
    Reach::new(&built).restrict(&mut loads);
    let with_access = |(decided, load): (Option<Load>, &Load)| {
        decided.map_or_else(Load::default, |decided| Load { access: load.access.clone(), ..decided })
    };
    let decided: Vec<_> = decided.into_iter().zip(&loads).map(with_access).collect();
    let problem = Problem { graph: &built, loads: &decided, rates };
    let mut network = Network::of_design(
        problem,
        &design::settle(problem),
        if terrain.is_some() { Cause::NoStraightRoad } else { Cause::NoLink },
    );
    for (load, fate) in network.fates.iter_mut().enumerate() {
        if matches!(fate, Fate::Unreachable(_)) && (is_connected[load] || !loads[load].access.is_empty()) {
            let remark =
                if method == Method::Greedy && loads[load].margin_per_m3 > 0.0 { Remark::Paid } else { Remark::None };
            *fate = Fate::Standing { approach: None, remark };
        }
    }
    Plan::new(job, method.code(), network, &loads, terrain)
}

fn build_routes(graph: &mut Candidates, routes: &Routes, is_active: &[bool]) {
    let mut is_built = vec![false; routes.len()];
    for home in
        graph.homes.clone().into_iter().zip(is_active).filter(|(_, is_active)| **is_active).map(|(home, _)| home)
    {
        for (vertex, _) in
            rerouting::way(routes, home).take_while(|(vertex, _)| !std::mem::replace(&mut is_built[*vertex], true))
        {
            routes[vertex].into_iter().for_each(|(next, piece)| _ = graph.build(vertex, next, piece));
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
            let job = crate::testing::random_job(seed, 25);
            let terrain = job.terrain();
            for method in [Method::Greedy, Method::FloydWarshall, Method::SpanningTree] {
                let npv = |is_lazy: bool| {
                    let (mut graph, loads) = candidates(&job, terrain.as_ref(), "", 1000).unwrap();
                    if !is_lazy {
                        graph.least_effort_per_m = 0.0;
                    }
                    solve_on(graph, loads, &job, method, &Progress::silent()).summary.totals.npv
                };
                let (lazy, eager) = (npv(true), npv(false));
                prop_assert!((lazy - eager).abs() <= 1e-6 * eager.abs(), "{:?}: {} against {}", method, lazy, eager);
            }
        }
    }

    #[test]
    fn the_spanning_tree_prices_few_edges() {
        let job = crate::testing::random_job(3, 60);
        let terrain = job.terrain();
        let (mut graph, _) = candidates(&job, terrain.as_ref(), "", 1000).unwrap();
        let count = graph.len();
        spanning_tree(&mut graph, 0..count, |piece| construction(piece, &job.rates));
        assert!(graph.edges_priced() < count * count / 8);
    }
}
