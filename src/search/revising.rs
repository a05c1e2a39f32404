//! Revises a stored plan for a project that may have changed since. It is a local search, so the plan keeps
//! its main roads unless they are no longer allowed.

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::{self, StartingHarvest};
use super::task::{Task, for_stages};
use super::tuning::{SECOND, Workload};
use crate::progress::{Progress, Step};

/// What becomes of a stored plan. At least one of the two is there.
pub struct Revision {
    /// The plan as it was, if it still keeps every limit.
    pub unchanged: Option<Design>,
    /// What the search made of it, unless that is no better.
    pub revised: Option<Design>,
}

/// Mends a stored plan where it breaks a limit, and improves it with a small share of the workload. A workload
/// without phases only mends it.
pub fn revise(
    task: Task,
    stored: &Design,
    workload: Workload,
    seed: u64,
    progress: &Progress,
) -> Revision {
    let context = &Context::for_given_tree(task);
    for_stages!(task, revise_design)(context, stored, workload, seed, progress)
}

fn revise_design<const N: usize>(
    context: &Context,
    stored: &Design,
    workload: Workload,
    seed: u64,
    progress: &Progress,
) -> Revision {
    let share = workload.phases.last().unwrap_or(&0.0);
    let work_limit = share * context.task.tuning.work.revising_share * context.normal_work();
    let pool = &mut WorkerPool::<N>::on_all_cores(context, seed);
    pool.report_to(progress, work_limit.max(SECOND));
    pool.step = Step::Design;
    pool.thoroughness = *share;

    let mended = rounds::take_up(pool, stored);
    let broken = StartingHarvest::if_broken(pool);
    let is_allowed = mended.is_empty() && broken.is_none();
    let mut unchanged = is_allowed.then(|| pool.lead().design());
    let mut revised = None;
    if is_allowed && workload.phases.is_empty() {
        rounds::learn_what_is_crowded_out(pool);
    } else {
        rounds::look_again(pool, mended, broken);
        rounds::adopt_all(pool);
        rounds::improve_for(pool, work_limit);
        let design = rounds::finish(pool);
        let beats =
            |unchanged: &Design| design.merit > unchanged.merit && !design.is_twin_of(unchanged);
        if unchanged.as_ref().is_none_or(beats) {
            revised = Some(design);
        }
    }
    // What the search has learned since also explains why the unchanged plan leaves timber standing.
    if let Some(unchanged) = &mut unchanged {
        unchanged.remarks = pool.lead().design().remarks;
    }
    Revision { unchanged, revised }
}
