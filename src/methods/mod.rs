//! The ways from a job to a plan.

mod evaluate;
mod optimise;
mod published;

use crate::design::Effort;
use crate::error::{Error, Result};
use crate::graph::{Graph, Load, Reach, graph_of_links, loads_of_stands};
use crate::input::Links;
use crate::job::Job;
use crate::plan::{Plan, StandResult};
use crate::progress::Progress;

pub use evaluate::evaluate;
pub use published::{Study, study};

/// How the network is designed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// Search for the greatest net present value, with roads that follow the terrain.
    #[default]
    Optimise,
    /// The published method that adds the stand with the cheapest transport, one at a time.
    Greedy,
    /// The older published method, which reroutes with Floyd–Warshall until the cost settles.
    FloydWarshall,
    /// The minimum spanning tree by construction cost, as a baseline.
    SpanningTree,
}

impl Method {
    pub(crate) const ALL: [Self; 4] = [Self::Optimise, Self::Greedy, Self::FloydWarshall, Self::SpanningTree];

    pub(crate) fn code(self) -> &'static str {
        ["optimise", "greedy", "floyd-warshall", "spanning-tree"][self as usize]
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Search {
    pub effort: Effort,
    pub seed: u64,
}

pub fn solve(job: &Job, method: Method, search: Search, progress: &Progress) -> Result<Plan> {
    progress.report("pricing the terrain", 0.0);
    let terrain = job.terrain();
    job.check(terrain.as_ref())?;
    let plan = match method {
        Method::Optimise => optimise::solve(job, terrain.as_ref(), search, progress)?,
        _ => published::solve(job, terrain.as_ref(), method, &progress.part(0.05, 0.95))?,
    };
    refuse_crowded_out_required(job, plan)
}

/// The graph of a link table and its loads; one that no link reaches has no access.
fn link_problem(job: &Job, links: &Links) -> (Graph, Vec<Load>) {
    let (graph, mut loads) =
        graph_of_links(links, &job.lease.stands, &job.project.rates(job.rates.stages()), &job.rates);
    Reach::new(&graph).restrict(&mut loads);
    (graph, loads)
}

fn terrain_loads(job: &Job) -> Result<Vec<Load>> {
    loads_of_stands(&job.lease.stands, &job.project.skidding)
}

/// The volumes may fit in sum, and still not as whole loads.
fn refuse_crowded_out_required(job: &Job, plan: Plan) -> Result<Plan> {
    let is_crowded_out = |&(number, stand): &(usize, &crate::input::Stand)| {
        stand.required && plan.stands[number].topic == StandResult::CROWDED_OUT
    };
    let Some((_, stand)) = job.lease.stands.iter().enumerate().find(is_crowded_out) else { return Ok(plan) };
    Err(Error::new(
        "stages.allowable_cut_m3",
        format_args!(
            "the required stand {} of {:.0} m³ does not fit, beside the others, into a stage of {:.0} m³",
            stand.id, stand.volume_m3, job.rates.stage_cut_m3
        ),
        "Raise it or stages.count, or lower skidding.max_part_ha so that stands are cut in parts.",
    ))
}
