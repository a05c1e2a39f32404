//! Searches that start from a whole network: a sketch, or a stored plan.

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::{self, finish, improve_for};
use super::sketch::{self, Board};
use super::strategy::{for_stages, has_few_loads, normal_work};
use super::task::Task;
use super::tracing::Tracing;
use super::tuning::{SECOND, Switch, Workload};
use crate::graph::stencil::HEADINGS;
use crate::graph::{Landscape, Node};
use crate::progress::{Progress, Step};

/// One for each phase, with that phase's share of work. There are none where growing a tree does better: for few loads, in
/// mountains, and for a quick look at points whose haul is free.
pub fn sketches(
    task: Task,
    workload: Workload,
    seed: u64,
    progress: &Progress,
) -> Vec<(Tracing, f64)> {
    if !task.tuning.is_on(Switch::Sketch) {
        return Vec::new();
    }
    let Some((landscape, terrain)) = task
        .graph
        .landscape()
        .zip(task.terrain)
        .filter(|own| closed_share(task, own.0) <= task.tuning.sketch.most_closed)
    else {
        return Vec::new();
    };
    let context = &Context::for_given_tree(task);
    if has_few_loads(context) {
        return Vec::new();
    }
    progress.report(Step::Sketch, 0.0);
    let shares = workload
        .phases
        .iter()
        .scan(0.0, |done, &end| Some(end - std::mem::replace(done, end)));
    let works = Vec::from_iter(shares.clone().map(|share| {
        share.max(task.tuning.sketch.quick_share)
            * task.tuning.sketch.lots_per_second
            * normal_work(context)
            / SECOND
    }));
    let draw = {
        use sketch::sketches;
        for_stages!(task, sketches)
    };
    draw(
        context,
        Board { landscape, terrain },
        &works,
        seed,
        progress,
    )
    .into_iter()
    .zip(shares)
    .collect()
}

/// Of the headings from the loads.
fn closed_share(task: Task, landscape: &Landscape) -> f64 {
    let cells = task
        .loads
        .iter()
        .filter_map(|load| landscape.grid().cell_at(load.centre));
    let open = cells.map(|cell| landscape.lattice.open_headings(cell as Node));
    open.clone()
        .map(|open| f64::from(open.count_zeros()))
        .sum::<f64>()
        / (HEADINGS * open.count().max(1)) as f64
}

/// Makes a design of a sketch. `share` is of a normal search.
pub fn polish(task: Task, start: &Design, share: f64, seed: u64, progress: &Progress) -> Design {
    for_stages!(task, polish_start)(&Context::for_given_tree(task), start, share, seed, progress)
}

fn polish_start<const N: usize>(
    context: &Context,
    start: &Design,
    share: f64,
    seed: u64,
    progress: &Progress,
) -> Design {
    let are_points = context.task.loads.iter().all(|load| load.spread.is_none());
    let polishing = if are_points {
        context.task.tuning.work.polishing_share_of_points
    } else {
        context.task.tuning.work.polishing_share
    };
    let (pool, limit) = (
        &mut WorkerPool::<N>::on_all_cores(context, seed),
        share * polishing * normal_work(context),
    );
    pool.report_to(progress, limit.max(SECOND));
    pool.step = Step::Design;
    let mended = rounds::take_up(pool, start);
    rounds::look_again(pool, mended, true);
    learn_what_is_crowded_out(pool);
    improve_for(pool, limit);
    finish(pool)
}

/// Only a schedule of all the timber tells which of it would pay, had it room.
fn learn_what_is_crowded_out<const N: usize>(pool: &mut WorkerPool<N>) {
    if pool.lead().task().rates.stage_limits.has_ceiling() {
        rounds::adopt_all(pool);
    }
}

/// The stored plan as it is, if it is still allowed, and what the search makes of it unless that is the same.
pub fn revise(
    task: Task,
    start: &Design,
    workload: Workload,
    seed: u64,
    progress: &Progress,
) -> [Option<Design>; 2] {
    for_stages!(task, revise_start)(
        &Context::for_given_tree(task),
        start,
        workload,
        seed,
        progress,
    )
}

fn revise_start<const N: usize>(
    context: &Context,
    start: &Design,
    workload: Workload,
    seed: u64,
    progress: &Progress,
) -> [Option<Design>; 2] {
    let pool = &mut WorkerPool::<N>::on_all_cores(context, seed);
    let limit = workload
        .phases
        .last()
        .map(|share| share * context.task.tuning.work.revising_share * normal_work(context));
    pool.report_to(progress, limit.unwrap_or(0.0).max(SECOND));
    pool.step = Step::Design;
    let mended = rounds::take_up(pool, start);
    let is_overcut = pool.lead().tree().imbalance().excess > 0.0;
    let as_it_is = (mended.is_empty() && !is_overcut).then(|| pool.lead().design());
    let with_remarks = |pool: &WorkerPool<N>, design: Design| Design {
        remarks: pool.lead().design().remarks,
        ..design
    };
    if limit.is_none() && as_it_is.is_some() {
        learn_what_is_crowded_out(pool);
        return [as_it_is.map(|design| with_remarks(pool, design)), None];
    }
    rounds::look_again(pool, mended, is_overcut);
    rounds::adopt_all(pool);
    improve_for(pool, limit.unwrap_or(0.0));
    let revised = Some(finish(pool)).filter(|revised| {
        as_it_is
            .as_ref()
            .is_none_or(|own| revised.merit > own.merit && !revised.is_twin_of(own))
    });
    [as_it_is.map(|design| with_remarks(pool, design)), revised]
}
