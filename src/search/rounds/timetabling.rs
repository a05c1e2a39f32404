//! Runs the annealing of `search/timetable` on a pool's tree, and says when that is the way to decide the harvest.

use super::descent::{Descent, descend, descend_from};
use crate::search::moves::Move;
use crate::search::pool::WorkerPool;
use crate::search::timetable::{Annealing, best_harvest, take_harvest};
use crate::search::tuning::Switch;

/// A harvest can pass the budget by a little once its roads are mended. It is then annealed again, this often.
const MOST_CORRECTIONS: usize = 3;

/// Says what is known of the harvest from which a timetable starts.
#[derive(Clone, Copy, PartialEq)]
pub enum StartingHarvest {
    /// It takes no account of the limits.
    Unlimited,
    /// It was planned under the limits, though it may not quite keep them.
    Planned,
}

impl StartingHarvest {
    /// Returns what to start from if the pool's harvest breaks a limit, and `None` if it keeps them all.
    pub fn if_broken<const N: usize>(pool: &WorkerPool<N>) -> Option<Self> {
        pool.lead()
            .tree()
            .breaks_limits()
            .then_some(Self::Unlimited)
    }
}

/// Whether the harvest is decided by a timetable, in which a load may take any stage.
///
/// That is so where loads wait freely. Where they may wait only for room, it is so while there is none: every
/// stage but the last is full.
pub fn is_timetabled<const N: usize>(pool: &WorkerPool<N>) -> bool {
    let worker = pool.lead();
    let rates = worker.task().rates;
    let full_within = pool.tuning().timetable.full_within;
    let is_full = |stage: usize| {
        let mut accounts = worker.tree().ledger().accounts_of(stage);
        accounts.any(|account| account.plus(full_within * account.bound.amount()).excess() > 0.0)
    };
    let are_stages_full =
        rates.stage_limits.has_ceiling() && (0..rates.stage_count() - 1).all(is_full);
    worker.may_change_harvest()
        && (worker.context().waits_freely
            || (are_stages_full && pool.tuning().is_on(Switch::Timetable)))
}

/// Anneals the harvest at length, and takes the result whether it gains or not. It then keeps every limit.
pub fn make_timetable<const N: usize>(pool: &mut WorkerPool<N>, start: StartingHarvest) {
    let tuning = &pool.tuning().timetable;
    let context = pool.lead().context();
    let load_count = context.candidate_count().max(1);
    let work = pool.thoroughness * tuning.work_share * context.normal_work();
    let passes = (work / tuning.work_per_move) as usize / load_count;
    let annealing = Annealing {
        heat: match start {
            _ if context.has_few_loads() => tuning.heat_of_few,
            StartingHarvest::Unlimited => tuning.hot,
            StartingHarvest::Planned => tuning.warm,
        },
        passes: passes
            .min(tuning.most_passes_per_load * load_count)
            .max(tuning.fewest_passes),
    };
    // This work comes on top of the search's, so it is not counted.
    let random = pool.random().fork();
    let cuts = best_harvest(pool.lead(), annealing, random);
    let touched = pool.each(|worker| take_harvest(worker, &cuts));
    end_excess(pool);
    descend_from(pool, touched, Descent::BRIEF);
    put_off_timetable(pool);
}

/// Anneals the harvest briefly, and keeps the result if it gains.
pub fn improve_timetable<const N: usize>(pool: &mut WorkerPool<N>) {
    let tuning = &pool.tuning().timetable;
    let context = pool.lead().context();
    let annealing = Annealing {
        heat: if context.has_few_loads() {
            tuning.heat_of_few
        } else {
            tuning.cool
        },
        passes: tuning.fewest_passes,
    };
    if pool.work() < pool.timetable_due && !context.has_few_loads() {
        return;
    }
    pool.count_work(work_of_brief_timetable(pool) as u64);
    put_off_timetable(pool);
    let random = pool.random().fork();
    let cuts = best_harvest(pool.lead(), annealing, random);
    pool.each(|worker| {
        worker.keep_if_better(|worker| {
            take_harvest(worker, &cuts);
            true
        });
    });
}

fn work_of_brief_timetable<const N: usize>(pool: &WorkerPool<N>) -> f64 {
    let tuning = &pool.tuning().timetable;
    let passes = tuning.fewest_passes + tuning.fewest_hard_passes;
    (passes * pool.lead().context().candidate_count()) as f64 * tuning.work_per_move
}

/// Another annealing gains only once the roads have changed, so it waits until they have had as much work.
fn put_off_timetable<const N: usize>(pool: &mut WorkerPool<N>) {
    pool.timetable_due = pool.work() + work_of_brief_timetable(pool);
}

/// Tries moves of the harvest. Beside a timetable it takes them in a random order, and only for a small share of
/// the work: under tight limits most loads stand, and each would seek a road far and wide for every stage.
pub fn try_in_share<const N: usize>(
    pool: &mut WorkerPool<N>,
    mut moves: Vec<Move<N>>,
    descent: Descent,
) {
    if !is_timetabled(pool) {
        return descend(pool, &moves, descent);
    }
    let tuning = &pool.tuning().timetable;
    let work_limit = pool.work() + tuning.share_for_routes * pool.lead().context().normal_work();
    pool.random().shuffle(&mut moves);
    for batch in moves.chunks(tuning.routes_at_once) {
        if pool.work() < work_limit {
            descend(pool, batch, descent);
        }
    }
}

/// Puts off or leaves standing what is over a ceiling, as far as that helps.
pub fn end_excess<const N: usize>(pool: &mut WorkerPool<N>) {
    for _ in 0..MOST_CORRECTIONS {
        if pool.lead().tree().imbalance().excess == 0.0 {
            break;
        }
        let random = pool.random().fork();
        let cuts = best_harvest(
            pool.lead(),
            Annealing {
                heat: 0.0,
                passes: 0,
            },
            random,
        );
        pool.each(|worker| take_harvest(worker, &cuts));
    }
}
