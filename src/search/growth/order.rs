//! Decides the order in which loads join the first tree, and the leader of each.
//!
//! The pioneers, which lie far apart, come first. The rest join nearest first, as in Prim's algorithm.
//! Only *candidates* join, the loads that could ever be cut. Distances are efforts, that is, lengths weighted
//! by the terrain. `mod.rs` explains pioneers and leaders.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::nearest::NearestSources;
use crate::search::context::Context;

/// Holds a load with its leader.
#[derive(Clone, Copy)]
pub struct Follower {
    pub load: usize,
    /// The leader is an earlier load, or the index that stands for the landings.
    pub leader: usize,
}

/// Draws the pioneers, as k-means++ draws its centres.
///
/// A load's chance is its volume times the square of its distance from the nearest earlier pioneer or landing,
/// which becomes its leader.
pub fn draw_pioneers(context: &Context, random: &mut Rng, noise: f32) -> Vec<Follower> {
    let loads = context.task.loads;
    let mut nearest = NearestSources::from_landings(context);
    let mut pioneers = Vec::new();
    for _ in 0..pioneer_count(context, random, noise) {
        let weight = |load: usize| {
            if context.is_candidate[load] && nearest.efforts[load].is_finite() {
                loads[load].volume_m3 * (nearest.efforts[load] as f64).powi(2)
            } else {
                0.0
            }
        };
        let mut weight_left = random.f64() * (0..loads.len()).map(weight).sum::<f64>();
        let is_drawn = |&load: &usize| {
            weight_left -= weight(load);
            weight_left < 0.0
        };
        // Nothing is drawn once all the weights are 0.
        let Some(load) = (0..loads.len()).find(is_drawn) else {
            break;
        };
        let leader = nearest.sources[load];
        pioneers.push(Follower { load, leader });
        nearest.add_source(load);
    }
    pioneers
}

/// Returns how many pioneers to draw: one for each volume of timber whose haul over a road would cost a few
/// times as much as the road. With noise it is a random number, up to about twice that.
fn pioneer_count(context: &Context, random: &mut Rng, noise: f32) -> usize {
    let tuning = &context.task.tuning.growth;
    let rates = context.task.rates;
    let loads = context.task.loads;
    let candidates = (0..loads.len()).filter(|&load| context.is_candidate[load]);
    let discounted_m3: f64 = candidates
        .clone()
        .map(|load| loads[load].volume_m3 * rates.discounts[loads[load].earliest_stage])
        .sum();
    let metre = rates.plain_metre();
    let haul_to_build_ratio = discounted_m3 * metre.haul_per_m3 / metre.build;
    let count = (tuning.pioneer_rate * haul_to_build_ratio)
        .min(candidates.count() as f64 / tuning.wave_growth as f64)
        .min(tuning.most_pioneers) as usize;
    if noise > 0.0 {
        random.usize(..=2 * count + 2)
    } else {
        count
    }
}

/// Appends every candidate that is not yet in the order, by Prim's algorithm on the graph of neighbours.
///
/// Each distance is stretched by a random share of up to `noise`. A candidate that no neighbour leads to comes
/// last, and follows the landings.
pub fn append_by_prim(context: &Context, order: &mut Vec<Follower>, random: &mut Rng, noise: f32) {
    let neighbours = &context.neighbours.0;
    let landings = context.neighbours.landings();
    let mut is_reached = vec![false; neighbours.len()];
    is_reached[landings] = true;
    for pioneer in order.iter() {
        is_reached[pioneer.load] = true;
    }
    let mut queue = BinaryHeap::new();
    let mut queue_neighbours =
        |queue: &mut BinaryHeap<_>, load: usize, leader: usize, effort_from_leader: f32| {
            for &(neighbour, step) in &neighbours[load] {
                let effort = effort_from_leader + step * (1.0 + noise * random.f32());
                // Efforts are never negative, so their bits sort as they do.
                queue.push(Reverse((effort.to_bits(), neighbour, leader)));
            }
        };
    for load in (0..neighbours.len()).filter(|&load| is_reached[load]) {
        queue_neighbours(&mut queue, load, load, 0.0);
    }
    while let Some(Reverse((effort_bits, load, leader))) = queue.pop() {
        if is_reached[load] {
            continue;
        }
        is_reached[load] = true;
        if context.is_candidate[load] {
            order.push(Follower { load, leader });
            queue_neighbours(&mut queue, load, load, 0.0);
        } else {
            // This load will get no road, so its neighbours are measured from its leader and follow that.
            queue_neighbours(&mut queue, load, leader, f32::from_bits(effort_bits));
        }
    }
    for load in (0..landings).filter(|&load| context.is_candidate[load] && !is_reached[load]) {
        let leader = landings;
        order.push(Follower { load, leader });
    }
}
