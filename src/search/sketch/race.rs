//! From the coarsest level to the finest, with as many layouts side by side as the work allows.

use fastrand::Rng;
use rayon::prelude::*;

use super::annealer::Cooling;
use super::draft::Draft;
use super::level::Level;
use super::regions::cool;
use crate::model::Season;
use crate::progress::{Progress, Step};

/// A draft and its cost.
type Runner = (f64, Draft);

/// The levels come coarsest first.
pub fn best_draft<const N: usize>(
    levels: &[Level<N>],
    work: f64,
    random: &mut Rng,
    progress: &Progress,
) -> Draft {
    let tuning = levels[0].tuning;
    let (fewest_decisive, most_decisive) = tuning.decisive_lots;
    let (fewest_coarse_passes, most_coarse_passes) = tuning.coarse_passes;
    let coarse = &levels[..levels.len() - 1];
    let weight = |level: &Level<N>| {
        if (fewest_decisive..most_decisive).contains(&level.lots.len()) {
            tuning.decisive_weight
        } else {
            1.0
        }
    };
    let (mut runners, mut done) = (Vec::<Runner>::new(), 0.0);
    for (place, level) in levels.iter().enumerate() {
        let is_finest = place == coarse.len();
        let share = match is_finest {
            true => 1.0 - done,
            false => {
                (1.0 - tuning.finest_share) * weight(level) / coarse.iter().map(weight).sum::<f64>()
            }
        };
        let start = |run: usize| match place.checked_sub(1) {
            Some(coarser) => runners[run % runners.len().div_ceil(2)]
                .1
                .refined(&levels[coarser], level),
            None => Draft::star(level, Season::ALL[run % 2]),
        };
        let passes = (share * work / level.lots.len() as f64) as usize;
        let wanted = if is_finest {
            tuning.most_passes
        } else {
            (tuning.passes_by_root / (level.lots.len() as f64).sqrt())
                .clamp(fewest_coarse_passes, most_coarse_passes) as usize
        };
        let heat = if place == 0 {
            tuning.first_heat
        } else {
            tuning.heat
        };
        runners = race(
            level,
            start,
            (passes / wanted).clamp(1, tuning.most_runs),
            Cooling {
                from: heat,
                to: tuning.last_heat,
                passes: passes.clamp(tuning.fewest_passes, wanted),
            },
            random,
            &progress.part(done, done + share),
        );
        done += share;
    }
    runners.swap_remove(0).1
}

/// Takes the time of so many `runs`, and returns the best first. Where there are enough, half that time
/// goes to crossing the best.
fn race<const N: usize>(
    level: &Level<N>,
    start: impl Fn(usize) -> Draft + Sync,
    runs: usize,
    cooling: Cooling,
    random: &mut Rng,
    progress: &Progress,
) -> Vec<Runner> {
    let tuning = level.tuning;
    let starts = if runs < tuning.runs_to_cross {
        runs
    } else {
        runs.div_ceil(2)
    };
    let progress_of_one = &if runs == 1 {
        progress.clone()
    } else {
        Progress::silent()
    };
    let run_all = |count: usize,
                   cooling: Cooling,
                   random: &mut Rng,
                   draft: &(dyn Fn(usize) -> Draft + Sync)| {
        // A lone run keeps the cores busy by its regions.
        let regions = (level.lots.len() / tuning.lots_per_region).max(
            if count == 1 && level.lots.len() > tuning.lots_to_part {
                2
            } else {
                1
            },
        );
        let run = |(run, mut random): (usize, Rng)| {
            let draft = cool(
                level,
                draft(run),
                cooling,
                regions,
                &mut random,
                progress_of_one,
            );
            (draft.cost(level), draft)
        };
        Vec::from_iter((0..count).map(|run| (run, random.fork())))
            .into_par_iter()
            .map(run)
            .collect::<Vec<_>>()
    };
    progress.report(Step::Sketch, 0.0);
    let mut runners = run_all(starts, cooling, random, &start);
    let healing = Cooling {
        from: tuning.healing_heat,
        passes: cooling.passes / tuning.crossings_per_run,
        ..cooling
    };
    for _ in 0..(runs - starts) * tuning.crossings_per_run / tuning.children {
        runners.sort_by(|a, b| a.0.total_cmp(&b.0));
        let child = |_| {
            let first = random.usize(..2).min(random.usize(..2));
            let second = (first + random.usize(1..starts)) % starts;
            (
                runners[first].1.crossed(&runners[second].1, level, random),
                first,
            )
        };
        let (children, parents): (Vec<_>, Vec<_>) = (0..tuning.children).map(child).unzip();
        // A child is mostly its first parent, and takes only that one's place, which keeps the others varied.
        for (child, first) in run_all(tuning.children, healing, random, &|run| {
            children[run].clone()
        })
        .into_iter()
        .zip(parents)
        {
            if child.0 < runners[first].0 {
                runners[first] = child;
            }
        }
    }
    runners.sort_by(|a, b| a.0.total_cmp(&b.0));
    runners
}
