//! Grows the first tree.
//!
//! Where haul matters, main roads come first: a few loads far apart are connected, each with the
//! flow of all the loads that will later branch off near it, and that small tree is improved before
//! four times as many follow. The rest join best connection first, as in Prim's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::context::Context;
use super::moves::join;
use super::tree::{Flow, Loose, NO_SLOT};
use super::tuning::Switch;
use super::worker::Worker;
use crate::accounts::Remark;
use crate::model::{Piece, Resource, Season};

/// A load's turn to be connected.
#[derive(Debug, Clone, Copy)]
pub struct Connection<const N: usize> {
    load: usize,
    /// The earlier load that carries this one's flow until now.
    leader: Option<usize>,
    season: Season,
    flow: Flow<N>,
}

/// The turns, in waves; the tree is improved after each.
pub fn waves<const N: usize>(
    context: &Context,
    random: &mut Rng,
    noise: f32,
) -> Vec<Vec<Connection<N>>> {
    let (loads, landings) = (context.task.loads, context.neighbours.landings());
    let mut order = pioneers(context, random, noise);
    let pioneers = order.len();
    append_by_prim(context, &mut order, random, noise);

    let seasons = first_seasons(context, random, noise);
    let mut flows: Vec<_> = loads
        .iter()
        .zip(&seasons)
        .map(|(load, &season)| Flow::single(load.stage, load.volume_m3, season))
        .chain([Flow::ZERO])
        .collect();
    order
        .iter()
        .rev()
        .for_each(|&(load, leader)| flows[leader] = flows[leader] + flows[load]);
    let mut turns: Vec<_> = order
        .into_iter()
        .map(|(load, leader)| Connection {
            load,
            leader: (leader != landings).then_some(leader),
            season: seasons[load],
            flow: flows[load],
        })
        .collect();
    let mut waves = Vec::new();
    let mut end = pioneers;
    while end > 0 {
        waves.push(turns.split_off(end));
        end = if end > context.task.tuning.growth.first_wave {
            end / context.task.tuning.growth.wave_growth
        } else {
            0
        };
    }
    waves.push(turns);
    waves.reverse();
    waves
}

/// Loads that have the choice start in the season in which roads to their neighbours would cost less,
/// all in the same, since a few in summer would make most roads all-season. Those nearest the landings
/// start in summer as far as its demand goes or, with noise, a random share of them.
fn first_seasons(context: &Context, random: &mut Rng, noise: f32) -> Vec<Season> {
    let (rates, loads) = (context.task.rates, context.task.loads);
    let mut seasons: Vec<_> = loads
        .iter()
        .map(|load| load.season.unwrap_or_default())
        .collect();
    let is_flexible = |&load: &usize| context.is_candidate[load] && rates.is_flexible(&loads[load]);
    let mut flexible: Vec<_> = (0..loads.len()).filter(is_flexible).collect();
    if flexible.is_empty() || !context.task.tuning.is_on(Switch::FirstSeasons) {
        return seasons;
    }
    let cost = |load: usize, season| {
        let effort_m = context.neighbours.0[load]
            .first()
            .map_or(0.0, |own| own.1.into());
        let (own, road) = (&loads[load], Piece::new_road(effort_m, effort_m, 0.0));
        let road_share = if own.spread.is_some() {
            context.task.tuning.growth.road_share_of_part
        } else {
            1.0
        };
        road_share * rates.cost(&road, &rates.traffic(&[own.volume_m3], season))
            + rates.storage_cost(own.volume_m3, season)
    };
    let sum = |season| flexible.iter().map(|&load| cost(load, season)).sum::<f64>();
    let share = match noise > 0.0 {
        true => 2.0 * random.f64() - 0.5,
        false => f64::from(sum(Season::Summer) <= sum(Season::Winter)),
    };
    let mut nearest = Nearest::new(context);
    nearest.spread_from(context.neighbours.landings());
    flexible.sort_by(|&a, &b| nearest.efforts[a].total_cmp(&nearest.efforts[b]));
    let mut wanted_m3 = vec![
        rates
            .stage_limits
            .wanted_of(Resource::TimberIn(Season::Summer));
        rates.stages()
    ];
    for load in loads
        .iter()
        .filter(|load| load.season == Some(Season::Summer))
    {
        wanted_m3[load.stage] -= load.volume_m3;
    }
    for (place, &load) in flexible.iter().enumerate() {
        let wanted_m3 = &mut wanted_m3[loads[load].stage];
        if *wanted_m3 <= 0.0 && place as f64 >= share * flexible.len() as f64 {
            seasons[load] = Season::Winter;
        }
        *wanted_m3 -= loads[load].volume_m3;
    }
    seasons
}

/// Loads far from each other and from the landings, drawn as k-means++ draws its centres, each with its leader.
fn pioneers(context: &Context, random: &mut Rng, noise: f32) -> Vec<(usize, usize)> {
    let (loads, landings) = (context.task.loads, context.neighbours.landings());
    let mut nearest = Nearest::new(context);
    nearest.spread_from(landings);
    let mut order = Vec::new();
    for _ in 0..pioneer_count(context, random, noise) {
        let weight = |load: usize| {
            if context.is_candidate[load] && nearest.efforts[load].is_finite() {
                loads[load].volume_m3 * (nearest.efforts[load] as f64).powi(2)
            } else {
                0.0
            }
        };
        let mut drawn = random.f64() * (0..loads.len()).map(weight).sum::<f64>();
        let is_drawn = |&load: &usize| {
            drawn -= weight(load);
            drawn < 0.0
        };
        let Some(load) = (0..loads.len()).find(is_drawn) else {
            break;
        };
        order.push((load, nearest.owners[load]));
        nearest.spread_from(load);
    }
    order
}

/// One pioneer for each lot of timber whose haul over a road would cost a few times the road itself.
fn pioneer_count(context: &Context, random: &mut Rng, noise: f32) -> usize {
    let (rates, loads) = (context.task.rates, context.task.loads);
    let candidates = loads
        .iter()
        .zip(&context.is_candidate)
        .filter(|(_, is_candidate)| **is_candidate)
        .map(|(load, _)| load);
    let discounted_m3: f64 = candidates
        .clone()
        .map(|load| load.volume_m3 * rates.discounts[load.stage])
        .sum();
    let lots = discounted_m3 * rates.plain_metre().haul_per_m3 / rates.plain_metre().build;
    let count = (context.task.tuning.growth.pioneer_rate * lots)
        .min(candidates.count() as f64 / context.task.tuning.growth.wave_growth as f64)
        .min(context.task.tuning.growth.most_pioneers);
    if noise > 0.0 {
        random.usize(..=2 * count as usize + 2)
    } else {
        count as usize
    }
}

/// Appends every other candidate with its leader. Loads that are not candidates pass the lead on.
fn append_by_prim(
    context: &Context,
    order: &mut Vec<(usize, usize)>,
    random: &mut Rng,
    noise: f32,
) {
    let (lists, landings) = (&context.neighbours.0, context.neighbours.landings());
    let mut is_placed = vec![false; lists.len()];
    order
        .iter()
        .map(|turn| turn.0)
        .chain([landings])
        .for_each(|load| is_placed[load] = true);
    let mut queue = BinaryHeap::new();
    let mut offer_neighbours =
        |queue: &mut BinaryHeap<_>, load: usize, leader: usize, passed: f32| {
            queue.extend(lists[load].iter().map(|&(other, effort)| {
                Reverse((
                    (passed + effort * (1.0 + noise * random.f32())).to_bits(),
                    other,
                    leader,
                ))
            }));
        };
    (0..lists.len())
        .filter(|&load| is_placed[load])
        .for_each(|load| offer_neighbours(&mut queue, load, load, 0.0));
    while let Some(Reverse((effort, load, leader))) = queue.pop() {
        match (
            std::mem::replace(&mut is_placed[load], true),
            load < landings && context.is_candidate[load],
        ) {
            (true, _) => {}
            (false, true) => {
                order.push((load, leader));
                offer_neighbours(&mut queue, load, load, 0.0);
            }
            (false, false) => offer_neighbours(&mut queue, load, leader, f32::from_bits(effort)),
        }
    }
    order.extend(
        (0..landings)
            .filter(|&load| context.is_candidate[load] && !is_placed[load])
            .map(|load| (load, landings)),
    );
}

/// Each load's nearest pioneer, or the landings, by way of its neighbours.
struct Nearest<'a> {
    lists: &'a [Vec<(usize, f32)>],
    efforts: Vec<f32>,
    owners: Vec<usize>,
}

impl<'a> Nearest<'a> {
    fn new(context: &'a Context) -> Self {
        let lists = &context.neighbours.0;
        Self {
            lists,
            efforts: vec![f32::INFINITY; lists.len()],
            owners: vec![context.neighbours.landings(); lists.len()],
        }
    }

    fn spread_from(&mut self, owner: usize) {
        let mut queue = BinaryHeap::from([Reverse((0f32.to_bits(), owner))]);
        while let Some(Reverse((effort, load))) = queue.pop() {
            let effort = f32::from_bits(effort);
            if effort < self.efforts[load] {
                (self.efforts[load], self.owners[load]) = (effort, owner);
                let nearer = self.lists[load]
                    .iter()
                    .filter(|&&(other, step)| effort + step < self.efforts[other]);
                queue.extend(
                    nearer.map(|&(other, step)| Reverse(((effort + step).to_bits(), other))),
                );
            }
        }
    }
}

/// Connects the load at whatever cost. If no road fits, its followers lose their leader.
pub fn connect<const N: usize>(worker: &mut Worker<N>, turn: &Connection<N>) {
    let tree = worker.tree_mut();
    let leader = turn
        .leader
        .filter(|&leader| tree.stage_of(leader).is_some());
    let anchor = leader.map_or(NO_SLOT, |leader| tree.assignment(leader).slot);
    if let Some(leader) = leader {
        tree.set_stage(
            leader,
            tree.stage_of(leader),
            tree.assignment(leader).flow - turn.flow,
        );
    }
    tree.set_season(turn.load, turn.season);
    tree.set_stage(turn.load, Some(tree.task.loads[turn.load].stage), turn.flow);
    if !join(worker, Loose::Load(turn.load), anchor, f64::NEG_INFINITY) {
        worker.tree_mut().abandon(Loose::Load(turn.load), anchor);
        worker.remark(turn.load, Remark::NoRoad);
    }
}

/// A load that found no road for the timber of its followers may find one for its own, in a lower class.
pub fn try_again_alone<const N: usize>(worker: &mut Worker<N>, turn: &Connection<N>) {
    let own = worker
        .tree()
        .flow_in(turn.load, Some(worker.task().loads[turn.load].stage));
    if worker.tree().stage_of(turn.load).is_none() && own != turn.flow {
        worker.remark(turn.load, Remark::None);
        connect(
            worker,
            &Connection {
                leader: None,
                flow: own,
                ..*turn
            },
        );
    }
}
