//! What a pool does to a tree: grow it, schedule its harvest, and improve it in rounds of moves.

use super::breaches::end_breaches;
use super::design::Design;
use super::growth::{connect, try_again_alone, waves};
use super::moves::{self, Move};
use super::planting::{adopt_standing, plant};
use super::pool::WorkerPool;
use super::schedule::{end_undue_waiting, schedule};
use super::seasons::choose_seasons;
use super::tree::Slot;
use super::tuning::Switch;
use crate::graph::Node;

/// How the tree is improved between the waves of its growth.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// Not at all, as when it follows the roads of other trees.
    None,
    Quick,
    Full,
}

/// The quick moves that follow up a change, and how often they follow up their own.
#[derive(Clone, Copy)]
struct Descent {
    with_junctions: bool,
    passes: usize,
}

impl Descent {
    const BRIEF: Self = Self {
        with_junctions: false,
        passes: 1,
    };
    const FULL: Self = Self {
        with_junctions: true,
        passes: 2,
    };
}

/// The stretch_end joints that carry timber, and always one landing, so that there is a place to shake.
fn stretch_ends<const N: usize>(pool: &WorkerPool<N>) -> Vec<Slot> {
    let tree = pool.lead().tree();
    let order = tree.top_down();
    let is_wanted = |&&slot: &&Slot| {
        tree.is_stretch_end(slot) && (slot == order[0] || tree[slot].flow.total() > 0.0)
    };
    let mut stretch_ends: Vec<_> = order.iter().filter(is_wanted).copied().collect();
    stretch_ends.sort_unstable_by_key(|&slot| tree[slot].node);
    stretch_ends
}

fn moves_near<const N: usize>(
    pool: &WorkerPool<N>,
    touched: &[Node],
    descent: Descent,
) -> Vec<Move<N>> {
    let tree = pool.lead().tree();
    moves::for_roads_at(
        tree,
        &tree.stretch_ends_near(touched),
        descent.with_junctions,
    )
}

/// Runs the moves, then the quick moves wherever something changed.
fn descend<const N: usize>(pool: &mut WorkerPool<N>, moves: &[Move<N>], descent: Descent) {
    let mut touched = pool.run(moves);
    for _ in 0..descent.passes {
        touched = pool.run(&moves_near(pool, &touched, descent));
    }
}

fn descend_everywhere<const N: usize>(pool: &mut WorkerPool<N>, descent: Descent) {
    descend(
        pool,
        &moves::for_roads_at(
            pool.lead().tree(),
            &stretch_ends(pool),
            descent.with_junctions,
        ),
        descent,
    );
}

fn descend_harvest<const N: usize>(pool: &mut WorkerPool<N>, descent: Descent) {
    let random = &mut pool.random().fork();
    descend(pool, &moves::for_harvest(pool.lead(), random), descent);
}

/// Connects every candidate load, and ends any bias of the links.
pub fn grow<const N: usize>(pool: &mut WorkerPool<N>, noise: f32, care: Care) {
    let waves = waves::<N>(pool.lead().context(), pool.random(), noise);
    for (index, wave) in waves.iter().enumerate() {
        for turns in wave.chunks(pool.tuning().growth.connections_at_once) {
            pool.each(|worker| turns.iter().for_each(|turn| connect(worker, turn)));
        }
        match care {
            _ if index + 1 == waves.len() => {}
            Care::None => {}
            Care::Quick => descend_everywhere(
                pool,
                Descent {
                    passes: 0,
                    ..Descent::BRIEF
                },
            ),
            Care::Full => descend_everywhere(pool, Descent::FULL),
        }
    }
    pool.each(|worker| {
        waves
            .iter()
            .flatten()
            .for_each(|turn| try_again_alone(worker, turn));
        worker.set_link_bias(None);
    });
    descend_everywhere(pool, Descent::BRIEF);
}

pub fn start_harvest<const N: usize>(pool: &mut WorkerPool<N>) {
    pool.each(|worker| worker.start_deciding_harvest());
    // Timber that pays in one season only must be in that one before what does not pay is let go.
    set_shortfall_price(pool, pool.tuning().moves.shortfall_prices[0]);
    choose_all_seasons(pool, Descent::BRIEF);
    if pool.lead().may_change_harvest() {
        let touched = pool.each(schedule);
        descend_from(pool, touched, Descent::BRIEF);
    }
    descend_harvest(pool, Descent::BRIEF);
    meet_demands(pool);
}

/// Plants the design, and returns the nodes at which it had to be mended.
pub fn take_up<const N: usize>(pool: &mut WorkerPool<N>, design: &Design) -> Vec<Node> {
    pool.each(|worker| {
        plant(worker, design);
        worker.start_deciding_harvest();
    })
}

/// At the roads that were mended, and at the harvest. With `reschedules`, every stage is decided anew, gain or not.
pub fn look_again<const N: usize>(pool: &mut WorkerPool<N>, mended: Vec<Node>, reschedules: bool) {
    descend_from(pool, mended, Descent::FULL);
    price_shortfall_for_given_tree(pool);
    if reschedules && pool.lead().may_change_harvest() {
        let touched = pool.each(schedule);
        descend_from(pool, touched, Descent::BRIEF);
    }
    improve_harvest(pool, Descent::BRIEF);
    meet_demands(pool);
}

/// A tree that meets its demands must not give any of them up. One that does not starts at the lowest price.
fn price_shortfall_for_given_tree<const N: usize>(pool: &mut WorkerPool<N>) {
    let [lowest, .., highest] = pool.tuning().moves.shortfall_prices;
    let is_short = pool.lead().tree().imbalance().shortfall > 0.0;
    set_shortfall_price(pool, if is_short { lowest } else { highest });
}

/// Makes up for any shortfall, and puts off or leaves standing what loses money. The rest of the harvest stays.
pub fn meet_demands_and_drop_losers<const N: usize>(pool: &mut WorkerPool<N>) {
    price_shortfall_for_given_tree(pool);
    if pool.lead().tree().imbalance().shortfall > 0.0 {
        meet_demands(pool);
    }
    pool.run(&moves::retimings(pool.lead().tree()));
}

/// Connects all the standing timber at once, and keeps what then pays, if that gains. A region that has
/// come to pay is too large for a move.
pub fn adopt_all<const N: usize>(pool: &mut WorkerPool<N>) {
    if pool.lead().may_change_harvest() {
        let touched = pool.each(|worker| _ = worker.keep_if_better(adopt_standing));
        descend_from(pool, touched, Descent::BRIEF);
    }
}

/// For a tree that is good already: the quick moves, the heaviest roads first, and then whole rounds, while the work_limit lasts.
pub fn improve_for<const N: usize>(pool: &mut WorkerPool<N>, work_limit: f64) {
    let (tree, mut stretch_ends) = (pool.lead().tree(), stretch_ends(pool));
    stretch_ends.sort_by(|&a, &b| tree[b].flow.total().total_cmp(&tree[a].flow.total()));
    let shares = Vec::from_iter(
        stretch_ends
            .chunks(pool.tuning().strategy.stretch_ends_at_once)
            .map(|stretch_ends| moves::for_roads_at(tree, stretch_ends, true)),
    );
    for share in shares {
        if pool.work() < work_limit {
            descend(pool, &share, Descent::FULL);
        }
    }
    let round = pool.work();
    while pool.work() + round < work_limit && improve(pool, work_limit) {}
    at_every_stretch_end(
        pool,
        moves::rebuild,
        pool.tuning().strategy.rebuilds_at_once,
        work_limit,
    );
}

fn descend_from<const N: usize>(
    pool: &mut WorkerPool<N>,
    mut touched: Vec<Node>,
    descent: Descent,
) {
    touched.sort_unstable();
    descend(pool, &moves_near(pool, &touched, descent), descent);
}

fn choose_all_seasons<const N: usize>(pool: &mut WorkerPool<N>, descent: Descent) {
    if pool.lead().may_change_seasons() && pool.tuning().is_on(Switch::SeasonsAtOnce) {
        let touched = pool.each(|worker| _ = worker.keep_if_better(choose_seasons));
        descend_from(pool, touched, descent);
    }
}

/// Returns the price at which a shortfall outweighs all money.
fn highest_shortfall_price<const N: usize>(pool: &WorkerPool<N>) -> f64 {
    let [.., highest] = pool.tuning().moves.shortfall_prices;
    highest
}

/// In usual prices of a m³.
fn set_shortfall_price<const N: usize>(pool: &mut WorkerPool<N>, price: f64) {
    if pool.lead().task().rates.stage_limits.has_demand() {
        let price = price * pool.lead().context().usual_price();
        pool.each(|worker| worker.tree_mut().shortfall_price = price);
    }
}

/// Raises the price of a shortfall step by step, so that the cheapest ways to end it come first.
/// The last price outweighs all money, and stays.
fn meet_demands<const N: usize>(pool: &mut WorkerPool<N>) {
    for price in pool.tuning().moves.shortfall_prices {
        set_shortfall_price(pool, price);
        if pool.lead().tree().imbalance().shortfall > 0.0 {
            choose_all_seasons(pool, Descent::BRIEF);
            supply_demands(pool);
        }
    }
    if pool.lead().task().rates.stage_limits.has_demand() {
        improve_harvest(pool, Descent::BRIEF);
    }
}

fn supply_demands<const N: usize>(pool: &mut WorkerPool<N>) {
    if pool.lead().tree().imbalance().shortfall > 0.0 {
        let random = &mut pool.random().fork();
        descend(
            pool,
            &moves::for_demands(pool.lead(), random),
            Descent::BRIEF,
        );
    }
}

/// Decides again what is cut, when and in which season, and mends the roads where that changes.
fn improve_harvest<const N: usize>(pool: &mut WorkerPool<N>, descent: Descent) {
    choose_all_seasons(pool, descent);
    if pool.lead().may_change_harvest() {
        pool.each(|worker| {
            worker.keep_if_better(|worker| {
                schedule(worker);
                true
            });
        });
    }
    descend_harvest(pool, descent);
    supply_demands(pool);
    if pool.lead().may_change_seasons() {
        descend(
            pool,
            &moves::for_seasons_at(pool.lead(), &stretch_ends(pool)),
            descent,
        );
    }
}

/// The design with each further load that pays by itself.
pub fn adopt_in_reach<const N: usize>(pool: &mut WorkerPool<N>, design: &Design) -> Design {
    pool.each(|worker| plant(worker, design));
    set_shortfall_price(pool, highest_shortfall_price(pool));
    let is_candidate = &pool.lead().context().is_candidate;
    let standing =
        (0..is_candidate.len()).filter(|&load| is_candidate[load] && design.cuts[load].is_none());
    // Each try draws a season.
    let tries = if pool.lead().task().rates.has_winter_roads() {
        3
    } else {
        1
    };
    pool.run(&Vec::from_iter(standing.map(moves::adopt_alone)).repeat(tries));
    finish(pool)
}

/// The design after one look at its harvest, with the demands in force or not.
pub fn reconsider<const N: usize>(
    pool: &mut WorkerPool<N>,
    design: &Design,
    keeps_demands: bool,
) -> Design {
    take_up(pool, design);
    set_shortfall_price(
        pool,
        if keeps_demands {
            highest_shortfall_price(pool)
        } else {
            0.0
        },
    );
    improve_harvest(pool, Descent::BRIEF);
    finish(pool)
}

/// One round of every kind of move, the dearer ones while the work_limit lasts. Returns whether it gained.
pub fn improve<const N: usize>(pool: &mut WorkerPool<N>, work_limit: f64) -> bool {
    let start = pool.lead().tree().checkpoint();
    pool.count_work(pool.tuning().work.per_round);
    descend_everywhere(
        pool,
        Descent {
            passes: 3,
            ..Descent::FULL
        },
    );
    improve_harvest(pool, Descent::FULL);
    at_every_stretch_end(
        pool,
        moves::rebuild,
        pool.tuning().strategy.rebuilds_at_once,
        work_limit,
    );
    at_every_stretch_end(
        pool,
        moves::shake,
        pool.tuning().strategy.shakes_at_once,
        work_limit,
    );
    pool.lead().has_gained(&start)
}

fn at_every_stretch_end<const N: usize>(
    pool: &mut WorkerPool<N>,
    kind: fn(Node) -> Move<N>,
    at_once: usize,
    work_limit: f64,
) {
    let mut moves: Vec<_> = stretch_ends(pool)
        .into_iter()
        .map(|slot| kind(pool.lead().tree()[slot].node))
        .collect();
    pool.random().shuffle(&mut moves);
    for share in moves.chunks(at_once) {
        if pool.work() < work_limit {
            descend(pool, share, Descent::FULL);
        }
    }
}

pub fn finish<const N: usize>(pool: &mut WorkerPool<N>) -> Design {
    pool.each(|worker| {
        end_undue_waiting(worker);
        end_breaches(worker);
    });
    pool.lead().design()
}
