//! Decides whether a task is sketched and with how much work, and polishes a sketch into a design.
//!
//! A sketch is a tree of straight roads that knows the ground only roughly. Its roads are added to the graph,
//! and the local search then *polishes* it: it mends what breaks a limit, and improves it at the true prices.

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::{self, StartingHarvest};
use super::sketch::{self, Board};
use super::task::{Task, for_stages};
use super::tracing::Tracing;
use super::tuning::{SECOND, Switch, Workload};
use crate::graph::stencil::HEADINGS;
use crate::graph::{Landscape, Node};
use crate::progress::{Progress, Step};

/// Returns a sketch for each phase of the workload, with the phase's share of a normal search. There are none
/// where growing a tree does better: on a link table, in mountains, and for few loads.
pub fn sketches(
    task: Task,
    workload: Workload,
    seed: u64,
    progress: &Progress,
) -> Vec<(Tracing, f64)> {
    let tuning = &task.tuning.sketch;
    let (Some(landscape), Some(terrain)) = (task.graph.landscape(), task.terrain) else {
        return Vec::new();
    };
    if !task.tuning.is_on(Switch::Sketch) || closed_share(task, landscape) > tuning.most_closed {
        return Vec::new();
    }
    let context = &Context::for_given_tree(task);
    if context.has_few_loads() {
        return Vec::new();
    }
    progress.report(Step::Sketch, 0.0);
    let shares = workload.shares();
    // A quick search has a share of 0, but its sketch needs some work all the same.
    let work_of = |share: &f64| {
        share.max(tuning.quick_share) * tuning.lots_per_second * context.normal_work() / SECOND
    };
    let works: Vec<_> = shares.iter().map(work_of).collect();
    let board = Board { landscape, terrain };
    let tracings = for_stages!(task, sketch::sketches)(context, board, &works, seed, progress);
    tracings.into_iter().zip(shares).collect()
}

/// Returns the share of the headings from the loads' cells in which no road may leave. It is high in mountains.
fn closed_share(task: Task, landscape: &Landscape) -> f64 {
    let mut cells = 0;
    let mut closed_headings = 0;
    for load in task.loads {
        if let Some(cell) = landscape.grid().cell_at(load.centre) {
            cells += 1;
            closed_headings += landscape.lattice.open_headings(cell as Node).count_zeros();
        }
    }
    f64::from(closed_headings) / (HEADINGS * cells.max(1)) as f64
}

/// Makes a design of a sketch whose roads are on the graph. `share` is the one that came with the sketch.
pub fn polish(task: Task, sketch: &Design, share: f64, seed: u64, progress: &Progress) -> Design {
    let context = &Context::for_given_tree(task);
    for_stages!(task, polish_sketch)(context, sketch, share, seed, progress)
}

fn polish_sketch<const N: usize>(
    context: &Context,
    sketch: &Design,
    share: f64,
    seed: u64,
    progress: &Progress,
) -> Design {
    let work_limit = share * context.task.tuning.work.polishing_share * context.normal_work();
    let pool = &mut WorkerPool::<N>::on_all_cores(context, seed);
    pool.report_to(progress, work_limit.max(SECOND));
    pool.step = Step::Design;
    pool.thoroughness = share;
    let mended = rounds::take_up(pool, sketch);
    // The sketch only prices the stage limits, so its stages are decided anew.
    rounds::look_again(pool, mended, Some(StartingHarvest::Planned));
    rounds::learn_what_is_crowded_out(pool);
    rounds::improve_for(pool, work_limit);
    rounds::finish(pool)
}
