//! What a crew does to a tree: grow it, schedule its harvest, and improve it in rounds of moves.

use super::breaches::end_breaches;
use super::crew::Crew;
use super::design::Design;
use super::growth::{take_turn, try_again_alone, waves};
use super::moves::{self, Move};
use super::planting::{Outline, adopt_standing, plant};
use super::schedule::{end_undue_waiting, schedule};
use super::seasons::choose_seasons;
use super::tree::Slot;
use super::tuning::{
    KEYS_AT_ONCE, REBUILDS_AT_ONCE, ROUND_WORK, SHAKES_AT_ONCE, SHORTFALL_PRICES, TURNS_AT_ONCE,
};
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

/// The key joints that carry timber, and always one landing, so that there is a place to shake.
fn keys<const N: usize>(crew: &Crew<N>) -> Vec<Slot> {
    let tree = crew.lead().tree();
    let order = tree.top_down();
    let is_wanted =
        |&&slot: &&Slot| tree.is_key(slot) && (slot == order[0] || tree[slot].flow.total() > 0.0);
    let mut keys: Vec<_> = order.iter().filter(is_wanted).copied().collect();
    keys.sort_unstable_by_key(|&slot| tree[slot].node);
    keys
}

fn moves_near<const N: usize>(crew: &Crew<N>, touched: &[Node], descent: Descent) -> Vec<Move<N>> {
    let tree = crew.lead().tree();
    moves::for_roads_at(tree, &tree.keys_near(touched), descent.with_junctions)
}

/// Runs the moves, then the quick moves wherever something changed.
fn descend<const N: usize>(crew: &mut Crew<N>, moves: &[Move<N>], descent: Descent) {
    let mut touched = crew.run(moves);
    for _ in 0..descent.passes {
        touched = crew.run(&moves_near(crew, &touched, descent));
    }
}

fn descend_everywhere<const N: usize>(crew: &mut Crew<N>, descent: Descent) {
    descend(
        crew,
        &moves::for_roads_at(crew.lead().tree(), &keys(crew), descent.with_junctions),
        descent,
    );
}

fn descend_harvest<const N: usize>(crew: &mut Crew<N>, descent: Descent) {
    let random = &mut crew.random().fork();
    descend(crew, &moves::for_harvest(crew.lead(), random), descent);
}

/// Connects every candidate load, and ends any bias of the links.
pub fn grow<const N: usize>(crew: &mut Crew<N>, noise: f32, care: Care) {
    let waves = waves::<N>(crew.lead().context(), crew.random(), noise);
    for (index, wave) in waves.iter().enumerate() {
        for turns in wave.chunks(TURNS_AT_ONCE) {
            crew.each(|worker| turns.iter().for_each(|turn| take_turn(worker, turn)));
        }
        match care {
            _ if index + 1 == waves.len() => {}
            Care::None => {}
            Care::Quick => descend_everywhere(
                crew,
                Descent {
                    passes: 0,
                    ..Descent::BRIEF
                },
            ),
            Care::Full => descend_everywhere(crew, Descent::FULL),
        }
    }
    crew.each(|worker| {
        waves
            .iter()
            .flatten()
            .for_each(|turn| try_again_alone(worker, turn));
        worker.set_link_bias(None);
    });
    descend_everywhere(crew, Descent::BRIEF);
}

pub fn start_harvest<const N: usize>(crew: &mut Crew<N>) {
    crew.each(|worker| worker.start_deciding_harvest());
    // Timber that pays in one season only must be in that one before what does not pay is let go.
    set_shortfall_price(crew, SHORTFALL_PRICES[0]);
    choose_all_seasons(crew, Descent::BRIEF);
    if crew.lead().may_change_harvest() {
        let touched = crew.each(schedule);
        descend_from(crew, touched, Descent::BRIEF);
    }
    descend_harvest(crew, Descent::BRIEF);
    meet_summer_demand(crew);
}

/// Plants the outline, and returns the nodes at which it had to be mended.
pub fn take_up<const N: usize>(crew: &mut Crew<N>, outline: &Outline) -> Vec<Node> {
    crew.each(|worker| {
        plant(worker, outline);
        worker.start_deciding_harvest();
    })
}

/// At the roads that were mended, and at the harvest. With `reschedules`, every stage is decided anew, gain or not.
pub fn look_again<const N: usize>(crew: &mut Crew<N>, mended: Vec<Node>, reschedules: bool) {
    descend_from(crew, mended, Descent::FULL);
    // A plan that meets the summer demand must not give any of it up.
    let is_short = crew.lead().tree().shortfall_m3() > 0.0;
    set_shortfall_price(
        crew,
        SHORTFALL_PRICES[if is_short {
            0
        } else {
            SHORTFALL_PRICES.len() - 1
        }],
    );
    if reschedules && crew.lead().may_change_harvest() {
        let touched = crew.each(schedule);
        descend_from(crew, touched, Descent::BRIEF);
    }
    improve_harvest(crew, Descent::BRIEF);
    meet_summer_demand(crew);
}

/// Connects all the standing timber at once, and keeps what then pays, if that gains. A region that has
/// come to pay is too large for a move.
pub fn adopt_all<const N: usize>(crew: &mut Crew<N>) {
    if crew.lead().may_change_harvest() {
        let touched = crew.each(|worker| _ = worker.keep_if_better(adopt_standing));
        descend_from(crew, touched, Descent::BRIEF);
    }
}

/// For a tree that is good already: the quick moves, the heaviest roads first, and then whole rounds, while the budget lasts.
pub fn improve_for<const N: usize>(crew: &mut Crew<N>, budget: f64) {
    let (tree, mut keys) = (crew.lead().tree(), keys(crew));
    keys.sort_by(|&a, &b| tree[b].flow.total().total_cmp(&tree[a].flow.total()));
    let shares = Vec::from_iter(
        keys.chunks(KEYS_AT_ONCE)
            .map(|keys| moves::for_roads_at(tree, keys, true)),
    );
    for share in shares {
        if crew.work() < budget {
            descend(crew, &share, Descent::FULL);
        }
    }
    let round = crew.work();
    while crew.work() + round < budget && improve(crew, budget) {}
    at_every_key(crew, moves::rebuild, REBUILDS_AT_ONCE, budget);
}

fn descend_from<const N: usize>(crew: &mut Crew<N>, mut touched: Vec<Node>, descent: Descent) {
    touched.sort_unstable();
    descend(crew, &moves_near(crew, &touched, descent), descent);
}

fn choose_all_seasons<const N: usize>(crew: &mut Crew<N>, descent: Descent) {
    if crew.lead().may_change_seasons() {
        let touched = crew.each(|worker| _ = worker.keep_if_better(choose_seasons));
        descend_from(crew, touched, descent);
    }
}

/// In usual prices of a m³.
fn set_shortfall_price<const N: usize>(crew: &mut Crew<N>, price: f64) {
    if crew.lead().task().rates.summer_demand_m3() > 0.0 {
        let price = price * crew.lead().context().usual_price();
        crew.each(|worker| worker.tree_mut().shortfall_price = price);
    }
}

/// Raises the price of missing summer timber step by step, so that the cheapest ways to it come first.
/// The last price outweighs all money, and stays.
fn meet_summer_demand<const N: usize>(crew: &mut Crew<N>) {
    for price in SHORTFALL_PRICES {
        set_shortfall_price(crew, price);
        if crew.lead().tree().shortfall_m3() > 0.0 {
            choose_all_seasons(crew, Descent::BRIEF);
            supply_summer(crew);
        }
    }
    if crew.lead().task().rates.summer_demand_m3() > 0.0 {
        improve_harvest(crew, Descent::BRIEF);
    }
}

fn supply_summer<const N: usize>(crew: &mut Crew<N>) {
    if crew.lead().tree().shortfall_m3() > 0.0 {
        let random = &mut crew.random().fork();
        descend(
            crew,
            &moves::for_summer_demand(crew.lead(), random),
            Descent::BRIEF,
        );
    }
}

/// Decides again what is cut, when and in which season, and mends the roads where that changes.
fn improve_harvest<const N: usize>(crew: &mut Crew<N>, descent: Descent) {
    choose_all_seasons(crew, descent);
    if crew.lead().may_change_harvest() {
        crew.each(|worker| {
            worker.keep_if_better(|worker| {
                schedule(worker);
                true
            });
        });
    }
    descend_harvest(crew, descent);
    supply_summer(crew);
    if crew.lead().may_change_seasons() {
        descend(
            crew,
            &moves::for_seasons_at(crew.lead(), &keys(crew)),
            descent,
        );
    }
}

/// The design with each further load that pays by itself.
pub fn adopt_in_reach<const N: usize>(crew: &mut Crew<N>, design: &Design) -> Design {
    crew.each(|worker| worker.plant(design));
    set_shortfall_price(crew, SHORTFALL_PRICES[SHORTFALL_PRICES.len() - 1]);
    let is_candidate = &crew.lead().context().is_candidate;
    let standing =
        (0..is_candidate.len()).filter(|&load| is_candidate[load] && design.cuts[load].is_none());
    // Each try draws a season.
    let tries = if crew.lead().task().rates.has_winter_roads() {
        3
    } else {
        1
    };
    crew.run(&Vec::from_iter(standing.map(moves::adopt_alone)).repeat(tries));
    finish(crew)
}

/// The design after one look at its harvest, with the summer demand in force or not.
pub fn reconsider<const N: usize>(
    crew: &mut Crew<N>,
    design: &Design,
    keeps_demand: bool,
) -> Design {
    crew.each(|worker| {
        worker.plant(design);
        worker.start_deciding_harvest();
    });
    set_shortfall_price(
        crew,
        if keeps_demand {
            SHORTFALL_PRICES[SHORTFALL_PRICES.len() - 1]
        } else {
            0.0
        },
    );
    improve_harvest(crew, Descent::BRIEF);
    finish(crew)
}

/// One round of every kind of move, the dearer ones while the budget lasts. Returns whether it gained.
pub fn improve<const N: usize>(crew: &mut Crew<N>, budget: f64) -> bool {
    let start = crew.lead().tree().checkpoint();
    crew.count_work(ROUND_WORK);
    descend_everywhere(
        crew,
        Descent {
            passes: 3,
            ..Descent::FULL
        },
    );
    improve_harvest(crew, Descent::FULL);
    at_every_key(crew, moves::rebuild, REBUILDS_AT_ONCE, budget);
    at_every_key(crew, moves::shake, SHAKES_AT_ONCE, budget);
    crew.lead().has_gained(&start)
}

fn at_every_key<const N: usize>(
    crew: &mut Crew<N>,
    kind: fn(Node) -> Move<N>,
    at_once: usize,
    budget: f64,
) {
    let mut moves: Vec<_> = keys(crew)
        .into_iter()
        .map(|slot| kind(crew.lead().tree()[slot].node))
        .collect();
    crew.random().shuffle(&mut moves);
    for share in moves.chunks(at_once) {
        if crew.work() < budget {
            descend(crew, share, Descent::FULL);
        }
    }
}

pub fn finish<const N: usize>(crew: &mut Crew<N>) -> Design {
    crew.each(|worker| {
        end_undue_waiting(worker);
        end_breaches(worker);
    });
    crew.lead().design()
}
