//! Designs a network from nothing, where there is no sketch: by one long search or, for a small task, by many starts.

use super::context::Context;
use super::design::Design;
use super::many_starts::many_starts;
use super::pool::WorkerPool;
use super::rounds::{Care, finish, grow, improve, start_harvest};
use super::task::{Task, for_stages};
use super::tuning::{SECOND, Workload};
use crate::progress::{Progress, Step};

/// Returns the best design at the end of each phase of the workload, so that the caller can keep whichever
/// the final accounts prefer.
pub fn optimise(task: Task, workload: Workload, seed: u64, progress: &Progress) -> Vec<Design> {
    progress.report(Step::Prepare, 0.0);
    let context = &Context::new(task);
    let phase_ends = workload.phases.iter();
    let work_limits: Vec<_> = phase_ends
        .map(|share| share * context.normal_work())
        .collect();
    // A quick search has no work for more than one tree.
    let search = if context.has_few_loads() && work_limits[0] > 0.0 {
        for_stages!(task, many_starts)
    } else {
        for_stages!(task, one_search)
    };
    search(context, &work_limits, seed, progress)
}

/// Grows one tree and improves it. A phase ends when its work is spent, or when some rounds in a row have gained nothing.
fn one_search<const N: usize>(
    context: &Context,
    work_limits: &[f64],
    seed: u64,
    progress: &Progress,
) -> Vec<Design> {
    let tuning = context.task.tuning;
    let pool = &mut WorkerPool::<N>::on_all_cores(context, seed);
    let work_of_growing =
        SECOND * context.task.loads.len() as f64 / tuning.work.loads_grown_per_second;
    pool.report_to(
        progress,
        work_of_growing + work_limits[work_limits.len() - 1],
    );
    let care = if work_limits[0] > 0.0 {
        Care::Full
    } else {
        Care::Quick
    };
    grow(pool, 0.0, care);
    pool.step = Step::Schedule;
    pool.thoroughness = work_limits[0] / context.normal_work();
    start_harvest(pool);

    pool.step = Step::Design;
    let mut designs = Vec::new();
    for (phase, &work_limit) in work_limits.iter().enumerate() {
        let patience = tuning.strategy.idle_rounds * (1 + phase);
        let mut idle_rounds = 0;
        while pool.work() < work_limit && idle_rounds < patience {
            let has_gained = improve(pool, work_limit);
            idle_rounds = if has_gained { 0 } else { idle_rounds + 1 };
        }
        designs.push(finish(pool));
    }
    designs
}
