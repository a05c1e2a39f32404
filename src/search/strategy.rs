//! How the work is spent: on one long search or, for a small task, on many starts.

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::{Care, finish, grow, improve, start_harvest};
use super::task::Task;
use super::tuning::{SECOND, Switch, Tuning, Workload};
use crate::graph::{Graph, Node};
use crate::model::Load;
use crate::progress::{Progress, Step};

/// Flows are arrays, so the search is compiled for a few numbers of stages.
macro_rules! for_stages {
    ($task:expr, $function:ident) => {
        match $task.rates.stages() {
            1 => $function::<1>,
            2..=4 => $function::<4>,
            _ => $function::<{ $crate::model::caps::STAGES }>,
        }
    };
}

pub(super) use for_stages;

/// The best design at the end of each phase, so that the caller can keep whichever the final accounts prefer.
pub fn optimise(task: Task, workload: Workload, seed: u64, progress: &Progress) -> Vec<Design> {
    progress.report(Step::Prepare, 0.0);
    let context = &Context::new(task);
    let limits: Vec<_> = workload
        .phases
        .iter()
        .map(|share| share * normal_work(context))
        .collect();
    let search = if has_few_loads(context) && limits[0] > 0.0 {
        for_stages!(task, many_starts)
    } else {
        for_stages!(task, one_search)
    };
    search(context, &limits, seed, progress)
}

pub(super) fn has_few_loads(context: &Context) -> bool {
    let few = if context.is_on_terrain() {
        context.task.tuning.strategy.few_loads_on_terrain
    } else {
        context.task.tuning.strategy.few_loads_on_links
    };
    candidates(context) <= few
}

fn candidates(context: &Context) -> usize {
    context
        .is_candidate
        .iter()
        .filter(|&&is_candidate| is_candidate)
        .count()
}

pub(super) fn normal_work(context: &Context) -> f64 {
    let loads = context.task.loads.iter().zip(&context.is_candidate);
    let share = |(load, _): (&Load, _)| {
        if load.spread.is_some() {
            context.task.tuning.work.weight_of_part
        } else {
            1.0
        }
    };
    let weight: f64 = loads.filter(|own| *own.1).map(share).sum();
    let least =
        context
            .steep_landscape()
            .map_or(context.task.tuning.work.least_seconds, |landscape| {
                context.task.tuning.work.least_seconds_on_steep
                    * (context.task.tuning.work.usual_cell_m / landscape.grid().cell_m)
                        .clamp(1.0, 2.0)
            });
    SECOND * (weight / context.task.tuning.work.loads_per_second).max(least)
}

fn one_search<const N: usize>(
    context: &Context,
    limits: &[f64],
    seed: u64,
    progress: &Progress,
) -> Vec<Design> {
    let pool = &mut first_tree::<N>(context, limits, seed, progress);
    pool.step = Step::Design;
    let finalist = |(phase, &limit): (usize, &f64)| {
        let mut idle_rounds = 0;
        while pool.work() < limit
            && idle_rounds < context.task.tuning.strategy.idle_rounds * (1 + phase)
        {
            idle_rounds = if improve(pool, limit) {
                0
            } else {
                idle_rounds + 1
            };
        }
        finish(pool)
    };
    limits.iter().enumerate().map(finalist).collect()
}

fn first_tree<'a, const N: usize>(
    context: &'a Context,
    limits: &[f64],
    seed: u64,
    progress: &Progress,
) -> WorkerPool<'a, N> {
    let growing =
        SECOND * context.task.loads.len() as f64 / context.task.tuning.work.loads_grown_per_second;
    let care = if limits[0] > 0.0 {
        Care::Full
    } else {
        Care::Quick
    };
    let start = |seed: u64, spent: f64| {
        let mut pool = WorkerPool::<N>::on_all_cores(context, seed);
        pool.report_to(progress, growing + limits[limits.len() - 1]);
        pool.count_work(spent as u64);
        grow(&mut pool, 0.0, care);
        pool.step = Step::Schedule;
        start_harvest(&mut pool);
        pool
    };
    // In mountains no move can shift a main road to another valley, so where a start is cheap the best of several is taken.
    let (mut pool, mut random) = (start(seed, 0.0), Rng::with_seed(seed));
    let starts =
        (context.task.tuning.strategy.share_for_first_trees * limits[0] / pool.work()) as usize;
    for _ in 1..starts.min(
        context
            .steep_landscape()
            .map_or(1, |_| context.task.tuning.strategy.most_first_trees),
    ) {
        let other = start(random.u64(..), pool.work());
        pool.count_work((other.work() - pool.work()) as u64);
        if other.lead().tree().merit() > pool.lead().tree().merit() {
            pool = other;
        }
    }
    pool
}

/// Independent searches in generations. On link graphs, later ones start from a tree that is grown
/// along the roads of two of the best so far, as Pajor, Uchoa and Werneck combine Steiner trees.
fn many_starts<const N: usize>(
    context: &Context,
    limits: &[f64],
    seed: u64,
    progress: &Progress,
) -> Vec<Design> {
    let (mut random, mut elite, mut work) = (Rng::with_seed(seed), Vec::<Design>::new(), 0.0);
    let patience = if context.is_on_terrain() {
        context.task.tuning.strategy.idle_generations_on_terrain
    } else {
        context.task.tuning.strategy.idle_generations_on_links
    };
    let finalist = |(phase, &limit): (usize, &f64)| {
        let mut idle_generations = 0;
        while work < limit
            && idle_generations
                < patience * (1 + context.task.tuning.strategy.patience_per_phase * phase)
        {
            progress.report(Step::Design, work / limits[limits.len() - 1]);
            let seeds: Vec<_> = (0..context.task.tuning.strategy.starts_per_generation)
                .map(|_| random.u64(..))
                .collect();
            let run = |(index, &seed): (usize, &u64)| {
                one_start::<N>(
                    context,
                    seed,
                    &elite,
                    elite.is_empty() && index == 0,
                    limit / context.task.tuning.strategy.least_starts,
                )
            };
            let results: Vec<_> = seeds.par_iter().enumerate().map(run).collect();
            let best_before = elite.first().map(|best| best.merit);
            for (design, spent) in results {
                work += spent;
                if !elite.iter().any(|known| known.is_twin_of(&design)) {
                    elite.push(design);
                }
            }
            elite.sort_by_key(|design| std::cmp::Reverse(design.merit));
            elite.truncate(context.task.tuning.strategy.elite_size);
            idle_generations = if Some(elite[0].merit) > best_before {
                0
            } else {
                idle_generations + 1
            };
        }
        elite[0].clone()
    };
    limits.iter().enumerate().map(finalist).collect()
}

/// A design, and the work that it took. The plain start draws no noise.
fn one_start<const N: usize>(
    context: &Context,
    seed: u64,
    elite: &[Design],
    is_plain: bool,
    limit: f64,
) -> (Design, f64) {
    let pool = &mut WorkerPool::<N>::lone(context, seed);
    let is_biased = !context.is_on_terrain() && !is_plain;
    if is_biased {
        let bias = bias_toward_parents(
            context.task.graph,
            context.task.tuning,
            elite,
            pool.random(),
        );
        pool.count_work(context.task.tuning.work.per_link_bias * bias.len() as u64);
        pool.each(|worker| worker.set_link_bias(Some(bias.clone())));
    }
    grow(
        pool,
        if is_plain {
            0.0
        } else {
            context.task.tuning.growth.noise
        },
        if is_biased { Care::None } else { Care::Full },
    );
    start_harvest(pool);
    let least_work = if context.is_on_terrain() {
        0.0
    } else {
        limit * context.task.tuning.strategy.least_share_of_start
    };
    while (improve(pool, limit) || pool.work() < least_work) && pool.work() < limit {}
    (finish(pool), pool.work())
}

fn bias_toward_parents(
    graph: &Graph,
    tuning: &Tuning,
    elite: &[Design],
    random: &mut Rng,
) -> Vec<f32> {
    let mut parents: Vec<_> = (0..2).filter_map(|_| random.choice(elite)).collect();
    if random.u8(..tuning.strategy.orphan_odds) == 0 || !tuning.is_on(Switch::Recombination) {
        parents.clear();
    }
    let roads_of = |parent: &Design| {
        parent
            .edges
            .iter()
            .flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)])
            .collect()
    };
    let roads: Vec<FxHashSet<_>> = parents.into_iter().map(roads_of).collect();
    let links = (0..graph.nodes() as Node).flat_map(|node| {
        graph
            .links
            .from(node)
            .iter()
            .map(move |link| (node, link.to))
    });
    let factor = |link| {
        let (least, range) = tuning.strategy.bias_by_parents
            [roads.iter().filter(|roads| roads.contains(&link)).count()];
        if range > 0.0 {
            least + range * random.f32()
        } else {
            least
        }
    };
    links.map(factor).collect()
}
