//! Searches on a graph of roads that are already drawn. They choose loading points, ways and stages, and lay no road.

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::{self, Care, StartingHarvest, finish};
use super::task::{Task, for_stages};

/// Finds the best use of the roads. It begins with the start, if there is one, and otherwise grows a tree.
pub fn settle(task: Task, start: Option<&Design>) -> Design {
    for_stages!(task, settle_use)(&Context::new(task), start)
}

fn settle_use<const N: usize>(context: &Context, start: Option<&Design>) -> Design {
    let pool = &mut WorkerPool::<N>::on_all_cores(context, 1);
    if let Some(start) = start {
        let mended = rounds::take_up(pool, start);
        rounds::look_again(pool, mended, StartingHarvest::if_broken(pool));
        rounds::adopt_all(pool);
    } else {
        rounds::grow(pool, 0.0, Care::Quick);
        rounds::start_harvest(pool);
    }
    let tuning = &context.task.tuning.work;
    let work_limit = tuning.settling_share * context.normal_work();
    for _ in 0..tuning.settling_rounds {
        if !rounds::improve(pool, work_limit) {
            break;
        }
    }
    finish(pool)
}

/// Returns what the task still allows of a stored harvest. It changes only what breaks a limit or loses money.
pub fn still_allowed(task: Task, stored: &Design) -> Design {
    for_stages!(task, mend_harvest)(&Context::new(task), stored)
}

fn mend_harvest<const N: usize>(context: &Context, stored: &Design) -> Design {
    let pool = &mut WorkerPool::<N>::on_all_cores(context, 1);
    let mended = rounds::take_up(pool, stored);
    if let Some(start) = StartingHarvest::if_broken(pool) {
        rounds::look_again(pool, mended, Some(start));
    }
    rounds::meet_demands_and_drop_losers(pool);
    finish(pool)
}
