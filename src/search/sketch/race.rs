//! Takes a sketch from the coarsest level to the finest, with as many layouts side by side as the work allows.
//!
//! A *run* anneals one draft (a stored layout) at one level, and a *race* is all the runs of a level. The better
//! half of each race start the runs of the next level. Work is counted in lots passed over.

use fastrand::Rng;
use rayon::prelude::*;

use super::cooling::Cooling;
use super::draft::Draft;
use super::level::Level;
use super::net::Net;
use super::regions::anneal;
use crate::model::Season;
use crate::progress::{Progress, Step};

/// Holds the result of one run.
struct Runner {
    cost: f64,
    draft: Draft,
}

/// Returns the best draft of the finest level. The levels come coarsest first.
pub fn best_draft<const N: usize>(
    levels: &[Level<N>],
    work: f64,
    random: &mut Rng,
    progress: &Progress,
) -> Draft {
    let coarse_levels = &levels[..levels.len() - 1];
    let total_weight: f64 = coarse_levels.iter().map(weight_of).sum();
    let mut runners = Vec::<Runner>::new();
    let mut share_done = 0.0;
    for (depth, level) in levels.iter().enumerate() {
        let is_coarsest = depth == 0;
        let is_finest = depth == coarse_levels.len();
        let share = if is_finest {
            1.0 - share_done
        } else {
            (1.0 - level.tuning.finest_share) * weight_of(level) / total_weight
        };
        let start_of_run = |run: usize| {
            if is_coarsest {
                Draft::star(level, Season::ALL[run % 2])
            } else {
                let better_half = runners.len().div_ceil(2);
                runners[run % better_half]
                    .draft
                    .refined(&levels[depth - 1], level)
            }
        };
        let (runs, cooling) = plan_runs(level, share * work, is_coarsest, is_finest);
        let progress = progress.part(share_done, share_done + share);
        runners = race(level, start_of_run, runs, cooling, random, &progress);
        share_done += share;
    }
    runners.swap_remove(0).draft
}

/// Returns the weight by which a level of groups shares in the work. Those that decide the main roads get more.
fn weight_of<const N: usize>(level: &Level<N>) -> f64 {
    let (fewest_lots, most_lots) = level.tuning.decisive_lots;
    if (fewest_lots..most_lots).contains(&level.lots.len()) {
        level.tuning.decisive_weight
    } else {
        1.0
    }
}

/// Returns how many runs a level's work pays for, and the schedule of each. The work first lengthens one run
/// to the passes that it wants, and only then goes to more runs.
fn plan_runs<const N: usize>(
    level: &Level<N>,
    work: f64,
    is_coarsest: bool,
    is_finest: bool,
) -> (usize, Cooling) {
    let tuning = level.tuning;
    let lot_count = level.lots.len() as f64;
    let total_passes = (work / lot_count) as usize;
    let wanted_passes = if is_finest {
        level.most_passes
    } else {
        let (fewest, most) = tuning.coarse_passes;
        (tuning.passes_by_root / lot_count.sqrt()).clamp(fewest, most) as usize
    };
    let runs = (total_passes / wanted_passes).clamp(1, tuning.most_runs);
    let cooling = Cooling {
        from: if is_coarsest {
            tuning.first_heat
        } else if level.empty_openings.is_some() {
            tuning.heat_of_openings
        } else {
            tuning.heat
        },
        to: tuning.last_heat,
        passes: total_passes.clamp(tuning.fewest_passes, wanted_passes),
    };
    (runs, cooling)
}

/// Makes so many runs side by side, each with random numbers of its own, and returns the results, best first.
fn race<const N: usize>(
    level: &Level<N>,
    start_of_run: impl Fn(usize) -> Draft + Sync,
    runs: usize,
    cooling: Cooling,
    random: &mut Rng,
    progress: &Progress,
) -> Vec<Runner> {
    let tuning = level.tuning;
    progress.report(Step::Sketch, 0.0);
    // Runs side by side would report over each other.
    let run_progress = if runs == 1 {
        progress
    } else {
        &Progress::silent()
    };
    // A lone run keeps the cores busy by its regions.
    let fewest_regions = if runs == 1 && level.lots.len() > tuning.lots_to_part {
        2
    } else {
        1
    };
    let region_count = (level.lots.len() / tuning.lots_per_region).max(fewest_regions);
    let make_run = |(run, mut random): (usize, Rng)| {
        let start = start_of_run(run);
        let draft = anneal(
            level,
            start,
            cooling,
            region_count,
            &mut random,
            run_progress,
        );
        Runner {
            cost: Net::new(level, &draft).cost(),
            draft,
        }
    };
    let jobs = Vec::from_iter((0..runs).map(|run| (run, random.fork())));
    let mut runners: Vec<_> = jobs.into_par_iter().map(make_run).collect();
    runners.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    runners
}
