//! The state of the annealing of one region of a sketch, and the rule by which a move is kept.

use fastrand::Rng;

use super::buckets::Buckets;
use super::ids::{LotId, VertexId};
use super::net::Net;
use crate::search::chance::draw_exponential;

/// A region holds the vertices and the lots that one annealer may change. No two regions of a round share any.
#[derive(Default, Clone)]
pub struct Region {
    pub vertices: Vec<VertexId>,
    pub lots: Vec<LotId>,
}

pub struct Annealer<'a, const N: usize> {
    /// This is a copy of the whole net, in which only the region's vertices are free to change.
    pub net: Net<'a, N>,
    /// Holds the roads by where they lay at the start of the pass. Some may since have moved or gone.
    pub roads: Buckets<VertexId>,
    pub random: Rng,
    /// The temperature is in money. It is the mean of the loss that a move is allowed.
    pub temperature: f32,
    /// Says for each lot of the level whether it belongs to the region.
    pub is_lot_in_region: Vec<bool>,
    /// The vertices from this one on were added by this annealer.
    first_added: VertexId,
}

impl<'a, const N: usize> Annealer<'a, N> {
    pub fn new(whole: &Net<'a, N>, region: &Region, seed: u64) -> Self {
        let mut net = whole.clone();
        for &id in &region.vertices {
            net.set_free(id);
        }
        let mut is_lot_in_region = vec![false; whole.level.lots.len()];
        for &lot in &region.lots {
            is_lot_in_region[lot as usize] = true;
        }
        Self {
            first_added: net.len(),
            net,
            roads: Buckets::default(),
            random: Rng::with_seed(seed),
            temperature: 0.0,
            is_lot_in_region,
        }
    }

    /// Returns the vertices that the region has now, with those added and without those removed.
    pub fn free_vertices(&self, region: &Region) -> Vec<VertexId> {
        let added = self.first_added..self.net.len();
        let ids = region.vertices.iter().copied().chain(added);
        ids.filter(|&id| self.net[id].is_free).collect()
    }

    /// Tries a move by the Metropolis rule, at `heat` times the temperature.
    ///
    /// The allowed loss is drawn first, so `change` is told the *cost limit* below which the net must end.
    /// It may return false to give up at any point, even with the net broken. A move that gives up, makes an
    /// opening unlawful or ends too dear is rolled back.
    #[inline]
    pub fn attempt(&mut self, heat: f32, change: impl FnOnce(&mut Self, f64) -> bool) {
        let start = self.net.checkpoint();
        let allowed_loss = heat * self.temperature * draw_exponential(&mut self.random);
        let cost_limit = self.net.cost() + f64::from(allowed_loss);
        let is_kept =
            change(self, cost_limit) && self.net.is_lawful() && self.net.cost() < cost_limit;
        if !is_kept {
            self.net.roll_back(&start);
        }
    }
}
