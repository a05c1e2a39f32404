//! The state of the annealing of one region of a sketch, and the rule by which a move is kept.

use fastrand::Rng;

use super::buckets::Buckets;
use super::net::{Id, Net};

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
    pub passes: usize,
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
    /// The roads, as they lay at the start of the pass.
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

    pub fn free_vertices(&self, region: &Region) -> Vec<Id> {
        let all = region
            .vertices
            .iter()
            .copied()
            .chain(self.first_added..self.net.len());
        all.filter(|&id| self.net[id].is_free).collect()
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
