//! Estimates what a design gives up to meet the demands of its stages.

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::reconsider;
use super::strategy::optimise;
use super::task::{Task, for_stages};
use super::tuning::Workload;
use crate::progress::Progress;

/// Returns what the design could gain if the demands were dropped, or `None` if there are none. It is an
/// estimate: the harvest is decided again, but the main roads are those that were laid for the demands.
pub fn cost_of_demands(task: Task, design: &Design) -> Option<f64> {
    let has_demand = task.rates.stage_limits.has_demand();
    has_demand.then(|| for_stages!(task, gain_without_demands)(&Context::new(task), design))
}

fn gain_without_demands<const N: usize>(context: &Context, design: &Design) -> f64 {
    let reconsidered = |keeps_demands| {
        let pool = &mut WorkerPool::<N>::on_all_cores(context, 1);
        reconsider(pool, design, keeps_demands).merit
    };
    let mut without = reconsidered(false);
    if context.has_few_loads() {
        // A small task is cheap enough to be searched afresh, which also frees its main roads.
        let mut rates = context.task.rates.clone();
        rates.stage_limits = rates.stage_limits.without_demands();
        let task = Task {
            rates: &rates,
            ..context.task
        };
        let afresh = optimise(task, Workload::NORMAL, 1, &Progress::silent());
        without.npv = without.npv.max(afresh[0].merit.npv);
    } else if without.imbalance.shortfall == 0.0 {
        // The demands are met unasked, so they cost nothing.
        return 0.0;
    }
    // What a second look would gain in any case is not the demands' cost.
    (without.npv - reconsidered(true).npv).max(0.0)
}
