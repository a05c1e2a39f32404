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
use super::tuning::{FIRST_WAVE, MOST_PIONEERS, PIONEERS_A_LOT, WAVE_GROWTH};
use super::worker::Worker;
use crate::accounts::Remark;

/// A load's turn to be connected.
#[derive(Debug, Clone, Copy)]
pub struct Turn<const N: usize> {
    load: usize,
    /// The earlier load that carries this one's flow until now.
    leader: Option<usize>,
    flow: Flow<N>,
}

/// The turns, in waves; the tree is improved after each.
pub fn waves<const N: usize>(context: &Context, random: &mut Rng, noise: f32) -> Vec<Vec<Turn<N>>> {
    let (loads, landings) = (context.task.loads, context.neighbours.landings());
    let mut order = pioneers(context, random, noise);
    let pioneers = order.len();
    append_by_prim(context, &mut order, random, noise);

    let mut flows: Vec<_> = loads
        .iter()
        .map(|load| Flow::single(load.stage, load.volume_m3))
        .chain([Flow::ZERO])
        .collect();
    order
        .iter()
        .rev()
        .for_each(|&(load, leader)| flows[leader] = flows[leader] + flows[load]);
    let mut turns: Vec<_> = order
        .into_iter()
        .map(|(load, leader)| Turn {
            load,
            leader: (leader != landings).then_some(leader),
            flow: flows[load],
        })
        .collect();
    let mut waves = Vec::new();
    let mut end = pioneers;
    while end > 0 {
        waves.push(turns.split_off(end));
        end = if end > FIRST_WAVE {
            end / WAVE_GROWTH
        } else {
            0
        };
    }
    waves.push(turns);
    waves.reverse();
    waves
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
    let count = (PIONEERS_A_LOT * lots)
        .min(candidates.count() as f64 / WAVE_GROWTH as f64)
        .min(MOST_PIONEERS);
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
pub fn take_turn<const N: usize>(worker: &mut Worker<N>, turn: &Turn<N>) {
    let tree = worker.tree_mut();
    let leader = turn
        .leader
        .filter(|&leader| tree.stage_of(leader).is_some());
    let anchor = leader.map_or(NO_SLOT, |leader| tree.berth(leader).slot);
    if let Some(leader) = leader {
        tree.set_stage(
            leader,
            tree.stage_of(leader),
            tree.berth(leader).flow - turn.flow,
        );
    }
    tree.set_stage(turn.load, Some(tree.task.loads[turn.load].stage), turn.flow);
    if !join(worker, Loose::Load(turn.load), anchor, f64::NEG_INFINITY) {
        worker.tree_mut().abandon(Loose::Load(turn.load), anchor);
        worker.remark(turn.load, Remark::NoRoad);
    }
}
