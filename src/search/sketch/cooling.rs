//! Anneals a region, pass by pass.

use glam::Vec2;

use super::annealer::{Annealer, Cooling, Region};
use super::buckets::Buckets;
use super::draft::Patch;
use super::moves;
use super::net::{Id, Net};

impl<const N: usize> Annealer<'_, N> {
    pub fn cool(&mut self, region: &Region, cooling: Cooling) {
        let (level, bounds) = (self.net.level, bounds_of(&self.net, region));
        let is_inside = |&id: &Id| {
            self.net[id].at.cmpge(bounds[0]).all() && self.net[id].at.cmple(bounds[1]).all()
        };
        let given = Vec::from_iter((1..level.given.len() as Id).filter(is_inside));
        for pass in 0..cooling.passes {
            let vertices = self.free_vertices(region);
            let targets = [given.as_slice(), &vertices].concat();
            self.net.work_out_hauls(&top_down(&self.net, &targets));
            self.buckets = buckets_of(&self.net, &targets, bounds);
            self.temperature =
                level.stake * cooling.at((pass as f32 + 0.5) / cooling.passes as f32);
            moves::make_pass(self, &vertices, &region.lots);
        }
    }
}

pub fn anneal<const N: usize>(
    whole: &Net<N>,
    region: &Region,
    cooling: Cooling,
    seed: u64,
) -> Patch {
    let mut annealer = Annealer::new(whole, region, seed);
    annealer.cool(region, cooling);
    let net = &annealer.net;
    Patch {
        vertices: annealer
            .free_vertices(region)
            .into_iter()
            .map(|id| (id, net[id].at, net[id].parent))
            .collect(),
        assignments: region
            .lots
            .iter()
            .map(|&lot| (lot, net.assignment(lot).vertex, net.assignment(lot).offer))
            .collect(),
    }
}

/// The corners of the ground on which the region's roads may find others.
fn bounds_of<const N: usize>(net: &Net<N>, region: &Region) -> [Vec2; 2] {
    let level = net.level;
    let places = region.vertices.iter().map(|&id| net[id].at).chain(
        region
            .lots
            .iter()
            .map(|&lot| level.lots[lot as usize].centre),
    );
    let [low, high] = places.fold([level.size, Vec2::ZERO], |[low, high], at| {
        [low.min(at), high.max(at)]
    });
    let margin = if region.lots.len() == level.lots.len() {
        level.size.max_element()
    } else {
        net.level.tuning.margin_spacings * level.spacing
    };
    [
        (low - margin).max(Vec2::ZERO),
        (high + margin).min(level.size),
    ]
}

/// A given road counts only by its vertex.
fn buckets_of<const N: usize>(net: &Net<N>, ids: &[Id], [low, high]: [Vec2; 2]) -> Buckets<Id> {
    let side = (net.level.tuning.bucket_spacings * net.level.spacing)
        .max(((high - low).element_product() / (4 * ids.len() + 1) as f32).sqrt());
    let along = |&id: &Id| {
        let (from, to) = (
            net[id].at,
            net[if net.is_given(id) { id } else { net[id].parent }].at,
        );
        let count = (1.5 * from.distance(to) / side) as i32 + 1;
        (0..count).map(move |place| (from.lerp(to, (place as f32 + 0.5) / count as f32), id))
    };
    Buckets::new(ids.iter().flat_map(along), [low, high], side)
}

/// The vertices and their ways out, each after its parent.
fn top_down<const N: usize>(net: &Net<N>, ids: &[Id]) -> Vec<Id> {
    let (mut order, mut is_listed) = (
        Vec::with_capacity(2 * ids.len()),
        vec![false; net.len() as usize],
    );
    for &id in ids {
        let start = order.len();
        order.extend(
            net.way_out(id)
                .take_while(|&id| !std::mem::replace(&mut is_listed[id as usize], true)),
        );
        order[start..].reverse();
    }
    order
}
