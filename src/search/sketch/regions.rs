//! Anneals a whole sketch by dividing it into regions, which are annealed side by side.
//!
//! The regions are drawn anew in each *round*, so no border lasts. Each has a seed of its own, and their
//! changes are applied in a fixed order, so the result is the same on any number of cores.

use std::cmp::Reverse;

use fastrand::Rng;
use glam::Vec2;
use rayon::prelude::*;

use super::annealer::Region;
use super::cooling::Cooling;
use super::draft::Draft;
use super::ids::{LotId, VertexId};
use super::level::Level;
use super::net::Net;
use super::passes::anneal_region;
use super::waiting::end_undue_waiting;
use crate::progress::{Progress, Step};
use crate::search::chance::geometric;

/// A member is what is dealt out to the regions.
#[derive(Clone, Copy)]
enum Member {
    /// A new vertex takes its lots with it.
    Vertex(VertexId),
    /// A lot goes by itself if it is left standing, or is loaded at a given vertex.
    Lot(LotId),
}

/// Anneals a draft through a whole cooling schedule, with `region_count` regions in each round.
pub fn anneal<const N: usize>(
    level: &Level<N>,
    mut draft: Draft,
    cooling: Cooling,
    region_count: usize,
    random: &mut Rng,
    progress: &Progress,
) -> Draft {
    let tuning = level.tuning;
    // The prices of the limits change only between rounds.
    let passes_per_round = if level.prices.rates.stage_limits.is_empty() {
        tuning.passes_per_round
    } else {
        tuning.passes_per_priced_round
    };
    let rounds = cooling.passes.div_ceil(passes_per_round);
    if level.empty_openings.is_some() {
        draft.make_lawful(level);
        draft = draft.tidied(level.given.len());
    }
    for round in 0..rounds {
        let share_done = round as f64 / rounds as f64;
        progress.report(Step::Sketch, share_done);
        let round_cooling = cooling.round(round, rounds);
        // Each annealer books its changes for all, so the limits are that much softer.
        let firmness = geometric(tuning.firmness, share_done) / region_count as f64;
        draft.limit_prices.soften(
            &level.empty_ledger,
            level.price_scale,
            firmness,
            tuning.highest_limit_price,
        );
        let mut net = Net::new(level, &draft);
        // A run starts far from its limits, which says nothing about their prices.
        if round >= tuning.unadjusted_rounds {
            net.books.prices.adjust(
                &net.books.ledger,
                level.price_scale,
                tuning.price_step,
                tuning.price_drift,
            );
        }
        draft.limit_prices = net.books.prices.clone();
        net.prepare_for(region_count);
        let regions = divide(&net, region_count, random);
        let jobs = Vec::from_iter(regions.into_iter().map(|region| (region, random.u64(..))));
        let patches: Vec<_> = jobs
            .par_iter()
            .with_max_len(1)
            .map(|(region, seed)| anneal_region(&net, region, round_cooling, *seed))
            .collect();
        for patch in &patches {
            draft.apply(patch, net.len() as usize);
        }
        if patches.len() > 1 {
            draft.make_lawful(level);
        }
        draft = draft.tidied(level.given.len());
        if level.ends_undue_waiting {
            end_undue_waiting(level, &mut draft);
        }
    }
    draft
}

/// Divides a net into at most `count` regions of about one size, as a k-d tree does whose first axis is
/// random. The largest come first, so that the cores finish together.
pub fn divide<const N: usize>(net: &Net<N>, count: usize, random: &mut Rng) -> Vec<Region> {
    let mut members = members_of(net);
    let first_axis = Vec2::new(random.f32() - 0.5, random.f32() - 0.5);
    let mut undivided = vec![(members.as_mut_slice(), count, first_axis)];
    let mut regions = Vec::new();
    while let Some((members, count, axis)) = undivided.pop() {
        if count <= 1 || members.len() <= 1 {
            regions.push(region_of(net, members));
            continue;
        }
        // The share varies by a tenth either way, or the borders would always meet in the same place.
        let share = (count / 2) as f32 / count as f32 * (0.9 + 0.2 * random.f32());
        let border = ((members.len() as f32 * share) as usize).clamp(1, members.len() - 1);
        members.select_nth_unstable_by(border, |(a_at, _), (b_at, _)| {
            a_at.dot(axis).total_cmp(&b_at.dot(axis))
        });
        let (first, second) = members.split_at_mut(border);
        undivided.push((first, count / 2, axis.perp()));
        undivided.push((second, count - count / 2, axis.perp()));
    }
    regions.sort_by_key(|region| Reverse(region.vertices.len()));
    regions
}

/// Returns every member of the net, each after its place.
fn members_of<const N: usize>(net: &Net<N>) -> Vec<(Vec2, Member)> {
    let new_vertices = net.level.given.len() as VertexId..net.len();
    let mut members = Vec::from_iter(new_vertices.map(|id| (net[id].at, Member::Vertex(id))));
    for (lot, id) in net.level.lots.iter().zip(0..) {
        let assignment = net.assignment(id);
        if !assignment.is_cut() || net.is_given(assignment.vertex) {
            members.push((lot.centre, Member::Lot(id)));
        }
    }
    members
}

fn region_of<const N: usize>(net: &Net<N>, members: &[(Vec2, Member)]) -> Region {
    let mut region = Region::default();
    for &(_, member) in members {
        match member {
            Member::Vertex(id) => {
                region.vertices.push(id);
                region.lots.extend(net.lots_at(id));
            }
            Member::Lot(lot) => region.lots.push(lot),
        }
    }
    region.vertices.sort_unstable();
    region.lots.sort_unstable();
    region
}
