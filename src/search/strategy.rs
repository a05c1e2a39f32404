//! Designs a network from nothing, where there is no sketch: by one long search or, for a small task, by many starts.

use fastrand::Rng;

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

/// Improves one tree. A phase ends when its work is spent, or when some rounds in a row have gained nothing.
fn one_search<const N: usize>(
    context: &Context,
    work_limits: &[f64],
    seed: u64,
    progress: &Progress,
) -> Vec<Design> {
    let pool = &mut first_tree::<N>(context, work_limits, seed, progress);
    pool.step = Step::Design;
    let mut designs = Vec::new();
    for (phase, &work_limit) in work_limits.iter().enumerate() {
        let patience = context.task.tuning.strategy.idle_rounds * (1 + phase);
        let mut idle_rounds = 0;
        while pool.work() < work_limit && idle_rounds < patience {
            let has_gained = improve(pool, work_limit);
            idle_rounds = if has_gained { 0 } else { idle_rounds + 1 };
        }
        designs.push(finish(pool));
    }
    designs
}

/// Grows a tree and decides its harvest. In mountains no move can shift a main road to another valley, so
/// there several trees are grown, if they are cheap, and the best is taken.
fn first_tree<'a, const N: usize>(
    context: &'a Context,
    work_limits: &[f64],
    seed: u64,
    progress: &Progress,
) -> WorkerPool<'a, N> {
    let tuning = context.task.tuning;
    let work_of_growing =
        SECOND * context.task.loads.len() as f64 / tuning.work.loads_grown_per_second;
    let care = if work_limits[0] > 0.0 {
        Care::Full
    } else {
        Care::Quick
    };
    let grow_tree = |seed: u64, work_so_far: f64| {
        let mut pool = WorkerPool::<N>::on_all_cores(context, seed);
        pool.report_to(
            progress,
            work_of_growing + work_limits[work_limits.len() - 1],
        );
        pool.count_work(work_so_far as u64);
        grow(&mut pool, 0.0, care);
        pool.step = Step::Schedule;
        start_harvest(&mut pool);
        pool
    };
    let mut best = grow_tree(seed, 0.0);
    if context.steep_landscape().is_none() {
        return best;
    }
    let affordable =
        (tuning.strategy.share_for_first_trees * work_limits[0] / best.work()) as usize;
    let mut random = Rng::with_seed(seed);
    for _ in 1..affordable.min(tuning.strategy.most_first_trees) {
        let rival = grow_tree(random.u64(..), best.work());
        // Whichever tree is kept, the work of all of them counts.
        best.count_work((rival.work() - best.work()) as u64);
        if rival.lead().tree().merit() > best.lead().tree().merit() {
            best = rival;
        }
    }
    best
}
