//! Decides what is cut, in which stage and in which season, and mends the roads where that changes.
//!
//! The ceilings of the stages always hold. A demand is priced instead: each unit of *shortfall* counts against
//! the tree at a price that starts low, so that the cheapest timber makes it up first. The last price outweighs
//! all money, so that no later move gives up a demand that is met.

use super::descent::{Descent, descend, descend_from, stretch_ends};
use super::starting::{finish, take_up};
use super::timetabling::{
    StartingHarvest, improve_timetable, is_timetabled, make_timetable, try_in_share,
};
use crate::graph::Node;
use crate::search::design::Design;
use crate::search::moves;
use crate::search::planting::{adopt_standing, plant};
use crate::search::pool::WorkerPool;
use crate::search::schedule::schedule;
use crate::search::seasons::choose_seasons;
use crate::search::tuning::Switch;

/// Decides the harvest of a tree that has just been grown, and on which every load is still cut.
pub fn start_harvest<const N: usize>(pool: &mut WorkerPool<N>) {
    pool.each(|worker| worker.start_deciding_harvest());
    set_shortfall_price(pool, lowest_shortfall_price(pool));
    // Timber that pays in one season only must be in that one before what does not pay is let go.
    choose_all_seasons(pool, Descent::BRIEF);
    if pool.lead().context().waits_freely {
        // A timetable does not tell which loads would pay if their stages had room.
        pool.learn_from(schedule);
    }
    schedule_afresh(pool, StartingHarvest::Unlimited);
    try_harvest_moves(pool, Descent::BRIEF);
    meet_demands(pool);
}

/// Improves a design that has just been taken up: first its roads near the `mended` nodes, then its harvest.
/// With a `start`, every stage is decided anew even at a loss, as it must be if a limit is broken.
pub fn look_again<const N: usize>(
    pool: &mut WorkerPool<N>,
    mended: Vec<Node>,
    start: Option<StartingHarvest>,
) {
    descend_from(pool, mended, Descent::FULL);
    price_shortfall_for_given_tree(pool);
    if let Some(start) = start {
        schedule_afresh(pool, start);
    }
    improve_harvest(pool, Descent::BRIEF);
    meet_demands(pool);
}

/// Tries every way to change the harvest once, and keeps each that gains.
pub fn improve_harvest<const N: usize>(pool: &mut WorkerPool<N>, descent: Descent) {
    choose_all_seasons(pool, descent);
    if pool.lead().may_change_harvest() && pool.lead().task().felling.is_none() {
        pool.each(|worker| {
            worker.keep_if_better(|worker| {
                schedule(worker);
                true
            });
        });
    }
    if is_timetabled(pool) {
        improve_timetable(pool);
    }
    try_harvest_moves(pool, descent);
    supply_demands(pool);
    if pool.lead().may_change_seasons() {
        let season_moves = moves::for_seasons_at(pool.lead(), &stretch_ends(pool));
        try_in_share(pool, season_moves, descent);
    }
}

/// Makes up for any shortfall, and puts off or leaves standing what loses money. The rest of the harvest stays.
pub fn meet_demands_and_drop_losers<const N: usize>(pool: &mut WorkerPool<N>) {
    price_shortfall_for_given_tree(pool);
    if has_shortfall(pool) {
        meet_demands(pool);
    }
    // A load that pays for its haul stays, even if some road could have a lower class without it.
    pool.run(&moves::retimings(pool.lead().tree(), 1.0));
}

/// Connects all the standing timber at once and keeps what then pays, if that gains. No move is large enough
/// to find a whole region that has come to pay.
pub fn adopt_all<const N: usize>(pool: &mut WorkerPool<N>) {
    if pool.lead().may_change_harvest() {
        let touched = pool.each(|worker| _ = worker.keep_if_better(adopt_standing));
        descend_from(pool, touched, Descent::BRIEF);
    }
}

/// Makes the workers remark which standing loads would pay if their stages had room, since the plan gives that
/// as the reason why they stand. Only a schedule of all the timber can tell.
pub fn learn_what_is_crowded_out<const N: usize>(pool: &mut WorkerPool<N>) {
    if !pool.lead().task().rates.stage_limits.has_ceiling() {
        return;
    }
    if is_timetabled(pool) {
        // The schedule that this makes is no match for a timetable.
        pool.learn_from(|worker| _ = adopt_standing(worker));
    } else {
        adopt_all(pool);
    }
}

/// Returns the design with each further load that pays by itself.
pub fn adopt_in_reach<const N: usize>(pool: &mut WorkerPool<N>, design: &Design) -> Design {
    pool.each(|worker| plant(worker, design));
    set_shortfall_price(pool, highest_shortfall_price(pool));
    let context = pool.lead().context();
    let is_standing = |&load: &usize| context.is_candidate[load] && design.cuts[load].is_none();
    let standing = (0..design.cuts.len()).filter(is_standing);
    let adoptions: Vec<_> = standing.map(moves::adopt_alone).collect();
    // An adoption draws its season at random, so with two seasons one try may miss the one that pays.
    let tries = if context.task.rates.has_winter_roads() {
        3
    } else {
        1
    };
    pool.run(&adoptions.repeat(tries));
    finish(pool)
}

/// Returns the design after one look at its harvest, with the demands in force or not.
pub fn reconsider<const N: usize>(
    pool: &mut WorkerPool<N>,
    design: &Design,
    keeps_demands: bool,
) -> Design {
    take_up(pool, design);
    let price = if keeps_demands {
        highest_shortfall_price(pool)
    } else {
        0.0
    };
    set_shortfall_price(pool, price);
    improve_harvest(pool, Descent::BRIEF);
    finish(pool)
}

/// Decides the stages of all the loads on the tree anew, whether that gains or not.
fn schedule_afresh<const N: usize>(pool: &mut WorkerPool<N>, start: StartingHarvest) {
    if is_timetabled(pool) {
        make_timetable(pool, start);
    } else if pool.lead().may_change_harvest() {
        let touched = pool.each(schedule);
        descend_from(pool, touched, Descent::BRIEF);
    }
}

fn try_harvest_moves<const N: usize>(pool: &mut WorkerPool<N>, descent: Descent) {
    let is_timetabled = is_timetabled(pool);
    let mut moves = moves::retimings(pool.lead().tree(), pool.tuning().moves.generosity);
    if is_timetabled {
        // These seek no road, so there is time for them all.
        descend(pool, &std::mem::take(&mut moves), descent);
    }
    // A timetable makes room for a load far more cheaply, but it lays no road for one that stands.
    let only_standing = is_timetabled && !pool.lead().context().has_few_loads();
    let random = &mut pool.random().fork();
    moves.extend(moves::for_more_timber(pool.lead(), random, only_standing));
    try_in_share(pool, moves, descent);
}

fn choose_all_seasons<const N: usize>(pool: &mut WorkerPool<N>, descent: Descent) {
    if pool.lead().may_change_seasons() && pool.tuning().is_on(Switch::SeasonsAtOnce) {
        let touched = pool.each(|worker| _ = worker.keep_if_better(choose_seasons));
        descend_from(pool, touched, descent);
    }
}

/// Raises the price of a shortfall step by step, and at each price makes up for what is worth it.
fn meet_demands<const N: usize>(pool: &mut WorkerPool<N>) {
    if !pool.lead().task().rates.stage_limits.has_demand() {
        return;
    }
    for price in pool.tuning().moves.shortfall_prices {
        set_shortfall_price(pool, price);
        if has_shortfall(pool) {
            choose_all_seasons(pool, Descent::BRIEF);
            supply_demands(pool);
        }
    }
    improve_harvest(pool, Descent::BRIEF);
}

fn supply_demands<const N: usize>(pool: &mut WorkerPool<N>) {
    if has_shortfall(pool) {
        let random = &mut pool.random().fork();
        try_in_share(
            pool,
            moves::for_demands(pool.lead(), random),
            Descent::BRIEF,
        );
    }
}

fn has_shortfall<const N: usize>(pool: &WorkerPool<N>) -> bool {
    pool.lead().tree().imbalance().shortfall > 0.0
}

/// A tree that meets its demands must not give any of them up. One that does not starts at the lowest price.
fn price_shortfall_for_given_tree<const N: usize>(pool: &mut WorkerPool<N>) {
    let price = if has_shortfall(pool) {
        lowest_shortfall_price(pool)
    } else {
        highest_shortfall_price(pool)
    };
    set_shortfall_price(pool, price);
}

fn lowest_shortfall_price<const N: usize>(pool: &WorkerPool<N>) -> f64 {
    let [lowest, ..] = pool.tuning().moves.shortfall_prices;
    lowest
}

fn highest_shortfall_price<const N: usize>(pool: &WorkerPool<N>) -> f64 {
    let [.., highest] = pool.tuning().moves.shortfall_prices;
    highest
}

/// Sets what a unit of shortfall counts, as a multiple of the lease's usual price of a m³.
fn set_shortfall_price<const N: usize>(pool: &mut WorkerPool<N>, usual_prices: f64) {
    if pool.lead().task().rates.stage_limits.has_demand() {
        let price = usual_prices * pool.lead().context().usual_price();
        pool.each(|worker| worker.tree_mut().shortfall_price = price);
    }
}
