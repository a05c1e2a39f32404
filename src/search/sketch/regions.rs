//! Shares a sketch out among searches that run side by side, with the same result on any number of cores.

use fastrand::Rng;
use glam::Vec2;
use rayon::prelude::*;

use super::annealer::{Cooling, Region};
use super::cooling::anneal;
use super::draft::Draft;
use super::level::Level;
use super::net::{Id, Net};
use super::waiting::end_undue_waiting;
use crate::progress::{Progress, Step};

/// A vertex, or a lot that has no free vertex.
#[derive(Clone, Copy)]
enum Member {
    Vertex(Id),
    Lot(u32),
}

/// `count` regions of about one size, parted by straight lines in random directions.
pub fn regions<const N: usize>(net: &Net<N>, count: usize, random: &mut Rng) -> Vec<Region> {
    let vertices =
        (net.level.given.len() as Id..net.len()).map(|id| (net[id].at, Member::Vertex(id)));
    let lots = net
        .level
        .lots
        .iter()
        .zip(0..)
        .filter(|own| net.is_given(net.assignment(own.1).vertex));
    let mut members =
        Vec::from_iter(vertices.chain(lots.map(|(lot, number)| (lot.centre, Member::Lot(number)))));
    let (mut waiting, mut regions) = (
        vec![(
            members.as_mut_slice(),
            count,
            Vec2::new(random.f32() - 0.5, random.f32() - 0.5),
        )],
        Vec::new(),
    );
    while let Some((members, count, axis)) = waiting.pop() {
        if count > 1 && members.len() > 1 {
            let share = (count / 2) as f32 / count as f32 * (0.9 + 0.2 * random.f32());
            let middle = ((members.len() as f32 * share) as usize).clamp(1, members.len() - 1);
            members.select_nth_unstable_by(middle, |a, b| a.0.dot(axis).total_cmp(&b.0.dot(axis)));
            let (first, second) = members.split_at_mut(middle);
            waiting.extend([
                (first, count / 2, axis.perp()),
                (second, count - count / 2, axis.perp()),
            ]);
            continue;
        }
        let mut region = Region::default();
        for &(_, member) in members.iter() {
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
        regions.push(region);
    }
    regions.sort_by_key(|region| std::cmp::Reverse(region.vertices.len()));
    regions
}

/// One cooling of the whole, in rounds with `count` other regions each.
pub fn cool<const N: usize>(
    level: &Level<N>,
    mut draft: Draft,
    cooling: Cooling,
    count: usize,
    random: &mut Rng,
    progress: &Progress,
) -> Draft {
    let rounds = cooling.passes.div_ceil(level.tuning.passes_per_round);
    for round in 0..rounds {
        progress.report(Step::Sketch, round as f64 / rounds as f64);
        let [from, to] = [round, round + 1].map(|own| cooling.at(own as f32 / rounds as f32));
        let (part, mut net) = (
            Cooling {
                from,
                to,
                passes: cooling.passes.div_ceil(rounds),
            },
            draft.net(level),
        );
        net.share_limits_among(count);
        let jobs = Vec::from_iter(
            regions(&net, count, random)
                .into_iter()
                .map(|region| (region, random.u64(..))),
        );
        let patches: Vec<_> = jobs
            .par_iter()
            .with_max_len(1)
            .map(|(region, seed)| anneal(&net, region, part, *seed))
            .collect();
        patches
            .iter()
            .for_each(|patch| draft.apply(patch, net.len() as usize));
        draft = draft.tidied(level.given.len());
        if level.ends_waiting {
            end_undue_waiting(level, &mut draft);
        }
    }
    draft
}
