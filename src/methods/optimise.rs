//! The default method: the search on the grid or on a link table.

use super::{Method, Search, link_problem, terrain_loads};
use crate::design::{self, Effort, Problem};
use crate::error::Result;
use crate::graph::{Cause, Reach, graph_of_terrain};
use crate::input::Site;
use crate::job::Job;
use crate::plan::{Fate, Network, Plan, smooth};
use crate::progress::Progress;
use crate::terrain::{Terrain, Turning};

pub fn solve(job: &Job, terrain: Option<&Terrain>, search: Search, progress: &Progress) -> Result<Plan> {
    let (project, rates) = (&job.project, &job.rates);
    let (graph, loads, causes) = match (&job.lease.site, terrain) {
        (Site::Ground(ground), Some(terrain)) => {
            Turning::check_cell(&project.terrain)?;
            let mut loads = terrain_loads(job)?;
            let (graph, forbidden_ties) = graph_of_terrain(terrain, ground, project, &mut loads);
            let reach = Reach::new(&graph);
            let cut_off = reach.restrict(&mut loads);
            let causes = reach.causes(&cut_off, terrain, &forbidden_ties);
            (graph, loads, causes)
        }
        (Site::Links(links), _) => {
            let (graph, loads) = link_problem(job, links);
            (graph, loads, Vec::new())
        }
        (Site::Ground(_), None) => unreachable!("ground has terrain"),
    };
    let problem = Problem { graph: &graph, loads: &loads, rates };
    let designs = design::optimise(problem, search.effort, search.seed, &progress.part(0.05, 0.92));
    let networks: Vec<_> = designs.iter().map(|design| Network::of_design(problem, design, Cause::NoLink)).collect();
    drop(graph);
    progress.report("smoothing the roads", 0.92);
    let finish = |mut network: Network| {
        let without_access = network.fates.iter_mut().zip(&loads).filter(|(_, load)| load.access.is_empty());
        without_access.zip(&causes).for_each(|((fate, _), &cause)| *fate = Fate::Unreachable(cause));
        let passes = if search.effort == Effort::Quick { 2 } else { 8 };
        terrain
            .into_iter()
            .for_each(|terrain| smooth(&mut network, terrain, &loads, rates, project.skidding.max_distance_m, passes));
        Plan::new(job, Method::Optimise.code(), network, &loads, terrain)
    };
    let merit = |plan: &Plan| (-(plan.summary.required_unreached as i64), plan.summary.totals.npv);
    Ok(networks
        .into_iter()
        .map(finish)
        .reduce(|best, plan| if merit(&plan) > merit(&best) { plan } else { best })
        .expect("there is a design"))
}
