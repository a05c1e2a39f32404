//! Decides the whole harvest on the tree's roads by simulated annealing, where limits tie the loads together.
//!
//! Under felling rules or full stages, hardly any load can change its stage unless another gives way. Moves that
//! must each gain then stop early. A *timetable* gives each load a *booking*: a stage, a season and a loading
//! point, or none. It holds the tree as whole segments, and changes no road but by leaving it unused. So a move
//! takes about a microsecond, and each load can be tried thousands of times.
//!
//! The openings are lawful at every step. The limits of the stages are priced (`limit_prices.rs`): softly while
//! the timetable cools, and then ever harder until they hold.
//!
//! | file | job |
//! | --- | --- |
//! | `roads` | the segments, with their flows and prices |
//! | `choices` | the loading points that each load may take |
//! | `setups` | how many loads share the set-up of each loading point |
//! | `state` | the bookings, and the rule by which a change to them is kept |
//! | `moves` | the changes that are tried |
//! | `shedding` | the way back into a budget that is exceeded |

mod choices;
mod moves;
mod roads;
mod setups;
mod shedding;
mod state;

use fastrand::Rng;

use super::chance::geometric;
use super::moves::repair;
use super::tree::{NO_SLOT, Slot};
use super::worker::Worker;
use crate::model::Cut;
use shedding::shed_to_budget;
use state::Timetable;

/// Says how a timetable is annealed.
#[derive(Debug, Clone, Copy)]
pub struct Annealing {
    /// It starts at this temperature, as a share of what a usual load is worth.
    pub heat: f64,
    /// A pass tries about one move for each load.
    pub passes: usize,
}

/// Returns the best harvest that annealing finds on the worker's roads, starting from the one that it has. That
/// may break any limit. The result has an entry for each load.
pub fn best_harvest<const N: usize>(
    worker: &Worker<N>,
    annealing: Annealing,
    random: Rng,
) -> Vec<Option<Cut<Slot>>> {
    let (roads, choices, start) = choices::of_tree(worker.context(), worker.tree());
    let task = worker.task();
    // A search that puts no price on a shortfall wants to know what could be had without the demands.
    let mut limits = task.rates.stage_limits.clone();
    if worker.tree().shortfall_price == 0.0 {
        limits = limits.without_demands();
    }
    let timetable = &mut Timetable::new(
        worker.context(),
        task.empty_ledger_of(&limits),
        roads,
        &choices,
        &start,
        random,
    );
    anneal(timetable, annealing)
}

fn anneal(timetable: &mut Timetable, annealing: Annealing) -> Vec<Option<Cut<Slot>>> {
    let tuning = timetable.tuning;
    let hard_passes =
        ((tuning.hard_share * annealing.passes as f64) as usize).max(tuning.fewest_hard_passes);
    let mut best = (timetable.merit(), timetable.bookings().to_vec());
    let mut make_pass = |timetable: &mut Timetable, heat: f64| {
        timetable.start_pass(heat);
        moves::make_pass(timetable);
        let merit = timetable.merit();
        if merit.clearly_beats(best.0) {
            best = (merit, timetable.bookings().to_vec());
        }
    };
    for pass in 0..annealing.passes {
        let share = pass as f64 / annealing.passes as f64;
        // Shedding halfway leaves time to make the best of what remains.
        if pass == annealing.passes / 2 {
            shed_to_budget(timetable);
        }
        timetable.soften_limits(geometric(tuning.firmness, share));
        make_pass(
            timetable,
            geometric((annealing.heat, tuning.last_heat), share),
        );
    }
    for pass in 0..hard_passes {
        // The price reaches its height halfway, which leaves time to fill the room that was made.
        let share = (2.0 * pass as f64 / hard_passes as f64).min(1.0);
        if share >= 0.5 {
            shed_to_budget(timetable);
        }
        timetable.harden_limits(geometric(tuning.hard_prices, share * share));
        make_pass(timetable, tuning.last_heat * (1.0 - share));
    }
    let (_, bookings) = best;
    timetable.cuts_of(&bookings)
}

/// Gives the tree a harvest that [`best_harvest`] has found for it, and removes the roads that this leaves unused.
pub fn take_harvest<const N: usize>(worker: &mut Worker<N>, cuts: &[Option<Cut<Slot>>]) {
    let tree = worker.tree_mut();
    let start = tree.checkpoint();
    let top_down = tree.top_down();
    for (load, &cut) in cuts.iter().enumerate() {
        if cut == tree.cut_of(load) {
            continue;
        }
        if let Some(cut) = cut {
            tree.set_season(load, cut.season);
        }
        let stage = cut.map(|cut| cut.stage);
        tree.set_stage(load, stage, tree.flow_in(load, stage));
        tree.assign(load, cut.map_or(NO_SLOT, |cut| cut.loading_point));
    }
    tree.refresh_flows(&top_down);
    for &slot in &top_down {
        tree.prune(slot);
    }
    repair(worker, &start, f64::NEG_INFINITY);
}
