//! Searches a small task many times over, from different trees, and keeps the best.
//!
//! The starts run side by side in *generations*, and the best designs so far are the *elite*. On a link table a
//! later start grows along the roads of two of the elite, its *parents*, as Pajor, Uchoa and Werneck combine
//! Steiner trees.

use std::cmp::Reverse;

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::context::Context;
use super::design::Design;
use super::pool::WorkerPool;
use super::rounds::{Care, finish, grow, improve, start_harvest};
use super::task::Task;
use super::tuning::Switch;
use crate::graph::Node;
use crate::progress::{Progress, Step};

/// Returns the best design at the end of each phase. A phase ends when its work is spent, or when some
/// generations in a row have found nothing better.
pub fn many_starts<const N: usize>(
    context: &Context,
    work_limits: &[f64],
    seed: u64,
    progress: &Progress,
) -> Vec<Design> {
    let tuning = &context.task.tuning.strategy;
    let first_patience = if context.is_on_terrain() {
        tuning.idle_generations_on_terrain
    } else {
        tuning.idle_generations_on_links
    };
    let mut random = Rng::with_seed(seed);
    let mut elite = Vec::<Design>::new();
    let mut work = 0.0;
    let mut best_of_phases = Vec::new();
    for (phase, &work_limit) in work_limits.iter().enumerate() {
        let patience = first_patience * (1 + tuning.patience_per_phase * phase);
        let mut idle_generations = 0;
        while work < work_limit && idle_generations < patience {
            progress.report(Step::Design, work / work_limits[work_limits.len() - 1]);
            let seeds: Vec<_> = (0..tuning.starts_per_generation)
                .map(|_| random.u64(..))
                .collect();
            let run = |(number, &seed): (usize, &u64)| {
                // The very first start draws no noise, so the result is no worse than that of a plain search.
                let is_plain = elite.is_empty() && number == 0;
                one_start::<N>(
                    context,
                    seed,
                    &elite,
                    is_plain,
                    work_limit / tuning.least_starts,
                )
            };
            let results: Vec<_> = seeds.par_iter().enumerate().map(run).collect();

            let best_before = elite.first().map(|best| best.merit);
            for (design, work_of_start) in results {
                work += work_of_start;
                // Copies of one design would crowd out the others, and leave nothing to combine.
                if !elite.iter().any(|known| known.is_twin_of(&design)) {
                    elite.push(design);
                }
            }
            elite.sort_by_key(|design| Reverse(design.merit));
            elite.truncate(tuning.elite_size);
            let has_gained = Some(elite[0].merit) > best_before;
            idle_generations = if has_gained { 0 } else { idle_generations + 1 };
        }
        best_of_phases.push(elite[0].clone());
    }
    best_of_phases
}

/// Grows and improves one tree on one core. Returns its design, and the work that it took.
fn one_start<const N: usize>(
    context: &Context,
    seed: u64,
    elite: &[Design],
    is_plain: bool,
    work_limit: f64,
) -> (Design, f64) {
    let tuning = context.task.tuning;
    let pool = &mut WorkerPool::<N>::lone(context, seed);
    if is_plain {
        grow(pool, 0.0, Care::Full);
    } else if context.is_on_terrain() {
        grow(pool, tuning.growth.noise, Care::Full);
    } else {
        let bias = bias_toward_parents(context.task, elite, pool.random());
        pool.count_work(tuning.work.per_link_bias * bias.len() as u64);
        pool.each(|worker| worker.set_link_bias(Some(bias.clone())));
        grow(pool, tuning.growth.noise, Care::None);
    }
    pool.thoroughness = work_limit / context.normal_work();
    start_harvest(pool);
    // A round on links is so cheap that one without gain proves little.
    let least_work = if context.is_on_terrain() {
        0.0
    } else {
        work_limit * tuning.strategy.least_share_of_start
    };
    while (improve(pool, work_limit) || pool.work() < least_work) && pool.work() < work_limit {}
    (finish(pool), pool.work())
}

/// Draws a factor on the cost of each link of the graph, which is the lower the more parents use the link.
fn bias_toward_parents(task: Task, elite: &[Design], random: &mut Rng) -> Vec<f32> {
    let tuning = &task.tuning.strategy;
    let mut parents: Vec<_> = (0..2).filter_map(|_| random.choice(elite)).collect();
    if random.u8(..tuning.orphan_odds) == 0 || !task.tuning.is_on(Switch::Recombination) {
        parents.clear();
    }
    let links_of = |parent: &Design| -> FxHashSet<_> {
        let edges = parent.edges.iter();
        edges
            .flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)])
            .collect()
    };
    let links_of_parents: Vec<_> = parents.into_iter().map(links_of).collect();
    let mut bias = Vec::new();
    for node in 0..task.graph.nodes() as Node {
        for link in task.graph.links.from(node) {
            let users = links_of_parents
                .iter()
                .filter(|links| links.contains(&(node, link.to)));
            let (least, range) = tuning.bias_by_parents[users.count()];
            bias.push(if range > 0.0 {
                least + range * random.f32()
            } else {
                least
            });
        }
    }
    bias
}
