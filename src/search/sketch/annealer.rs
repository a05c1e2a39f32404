//! Simulated annealing of one region of a sketch.

use fastrand::Rng;
use glam::Vec2;

use super::buckets::Buckets;
use super::draft::Patch;
use super::moves;
use super::net::{Id, Net};
use crate::search::tuning::sketch::{BUCKET_SPACINGS, MARGIN_SPACINGS};

/// The vertices and lots that one search may change. No two regions of a round share any.
#[derive(Default, Clone)]
pub struct Region {
    pub vertices: Vec<Id>,
    pub lots: Vec<u32>,
}

/// Temperatures are shares of the level's stake.
#[derive(Debug, Clone, Copy)]
pub struct Cooling {
    pub from: f32,
    pub to: f32,
    pub sweeps: usize,
}

impl Cooling {
    /// At a share of the way. Its root falls evenly, which needs no function that differs between machines.
    pub fn at(&self, share: f32) -> f32 {
        let root = self.from.sqrt() + (self.to.sqrt() - self.from.sqrt()) * share;
        root * root
    }
}

pub struct Annealer<'a, const N: usize> {
    pub net: Net<'a, N>,
    /// The roads, as they lay at the start of the sweep.
    pub buckets: Buckets<Id>,
    pub random: Rng,
    pub temperature: f32,
    /// Per lot.
    pub is_own: Vec<bool>,
    first_added: Id,
}

impl<'a, const N: usize> Annealer<'a, N> {
    pub fn new(whole: &Net<'a, N>, region: &Region, seed: u64) -> Self {
        let (mut net, mut is_own) = (whole.clone(), vec![false; whole.level.lots.len()]);
        region.vertices.iter().for_each(|&id| net.set_free(id));
        region
            .lots
            .iter()
            .for_each(|&lot| is_own[lot as usize] = true);
        Self {
            first_added: net.len(),
            net,
            buckets: Buckets::default(),
            random: Rng::with_seed(seed),
            temperature: 0.0,
            is_own,
        }
    }

    fn free_vertices(&self, region: &Region) -> Vec<Id> {
        let all = region
            .vertices
            .iter()
            .copied()
            .chain(self.first_added..self.net.len());
        all.filter(|&id| self.net[id].is_free).collect()
    }

    pub fn cool(&mut self, region: &Region, cooling: Cooling) {
        let (level, bounds) = (self.net.level, bounds_of(&self.net, region));
        let is_inside = |&id: &Id| {
            self.net[id].at.cmpge(bounds[0]).all() && self.net[id].at.cmple(bounds[1]).all()
        };
        let given = Vec::from_iter((1..level.given.len() as Id).filter(is_inside));
        for sweep in 0..cooling.sweeps {
            let vertices = self.free_vertices(region);
            let targets = [given.as_slice(), &vertices].concat();
            self.net.work_out_hauls(&top_down(&self.net, &targets));
            self.buckets = buckets_of(&self.net, &targets, bounds);
            self.temperature =
                level.stake * cooling.at((sweep as f32 + 0.5) / cooling.sweeps as f32);
            moves::sweep(self, &vertices, &region.lots);
        }
    }

    /// A draw from the exponential distribution, by a logarithm that is linear between powers of two.
    #[inline]
    pub fn draw(&mut self) -> f32 {
        let bits = (self.random.f32() + f32::EPSILON).to_bits();
        (1f32.to_bits() as f32 - bits as f32).max(0.0) * (std::f32::consts::LN_2 / (1 << 23) as f32)
    }

    /// Keeps what `change` does if the cost ends below the limit that it is given, which is a little
    /// above the present cost at `heat` 1. `change` returns false where it has given up.
    #[inline]
    pub fn attempt(&mut self, heat: f32, change: impl FnOnce(&mut Self, f64) -> bool) {
        let start = self.net.checkpoint();
        let limit = self.net.cost() + f64::from(heat * self.temperature * self.draw());
        if !(change(self, limit) && self.net.cost() < limit) {
            self.net.roll_back(&start);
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
        berths: region
            .lots
            .iter()
            .map(|&lot| (lot, net.berth(lot).vertex, net.berth(lot).offer))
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
        MARGIN_SPACINGS * level.spacing
    };
    [
        (low - margin).max(Vec2::ZERO),
        (high + margin).min(level.size),
    ]
}

/// A given road counts only by its vertex.
fn buckets_of<const N: usize>(net: &Net<N>, ids: &[Id], [low, high]: [Vec2; 2]) -> Buckets<Id> {
    let side = (BUCKET_SPACINGS * net.level.spacing)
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
