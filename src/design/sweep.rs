//! One pass over the whole graph by construction effort alone, without headings.

use std::collections::VecDeque;

use super::Problem;
use crate::graph::{Graph, Node, headings_in};
use crate::rates::Piece;

pub const NOBODY: u32 = u32::MAX;
/// Existing roads are nearly free, but not quite, so that the nearer way wins.
const EXISTING_SHARE: f64 = 0.05;

pub struct Efforts<'a> {
    graph: &'a Graph,
    /// Turns the cost of a crossing into metres of road.
    metres_per_cost: f32,
}

impl<'a> Efforts<'a> {
    pub fn new(Problem { graph, rates, .. }: Problem<'a>) -> Self {
        let build_per_m = rates.classes[0].build_per_km * 1e-3;
        Self { graph, metres_per_cost: if build_per_m > 0.0 { (1.0 / build_per_m) as f32 } else { 0.0 } }
    }

    pub fn of_link(&self, piece: &Piece) -> f32 {
        let effort_m = if piece.is_new() { piece.effort_m } else { EXISTING_SHARE * piece.length_m };
        effort_m as f32 + self.metres_per_cost * piece.crossing_cost as f32
    }

    #[inline]
    pub fn around(&self, node: Node, headings: u16, mut visit: impl FnMut(Node, f32)) {
        let (lattice, detail) = (&self.graph.lattice, self.graph.detail(node));
        for heading in headings_in(self.graph.open_headings(node) & headings) {
            let effort_m = lattice.lengths_m[heading] as f32 * lattice.effort_per_m(node, heading);
            visit(lattice.neighbour(node, heading), effort_m + self.metres_per_cost * detail.crossing_cost[heading]);
        }
        self.graph.links_of(node).iter().for_each(|link| visit(link.to, self.of_link(&link.piece)));
    }
}

/// Each node's effort from the nearest seed, and a tag, by Dijkstra with buckets. `pass_on` makes
/// the tag that a node hands to the next from the node and its own tag.
pub fn sweep(efforts: &Efforts, seeds: &[(Node, f32, u32)], pass_on: impl Fn(Node, u32) -> u32) -> Vec<(f32, u32)> {
    const LAST_BUCKET: usize = 1 << 18;
    let graph = efforts.graph;
    let mean_link = || graph.links.iter().map(|link| efforts.of_link(&link.piece)).sum::<f32>() / graph.links.len() as f32;
    let width = if graph.has_lattice() { graph.grid().cell_m as f32 * graph.lattice.effort_quantile(0.5) as f32 } else { mean_link() / 4.0 };
    let bucket_of = |effort: f32| ((effort / width) as usize).min(LAST_BUCKET);
    let mut reached = vec![(f32::INFINITY, NOBODY); graph.nodes()];
    let mut buckets: Vec<VecDeque<(Node, f32)>> = Vec::new();
    let offer = |reached: &mut [(f32, u32)], buckets: &mut Vec<VecDeque<_>>, node: Node, effort: f32, tag: u32| {
        if effort < reached[node as usize].0 {
            reached[node as usize] = (effort, tag);
            let bucket = bucket_of(effort);
            if bucket >= buckets.len() {
                buckets.resize_with(bucket + 1, Default::default);
            }
            buckets[bucket].push_back((node, effort));
        }
    };
    seeds.iter().for_each(|&(node, effort, tag)| offer(&mut reached, &mut buckets, node, effort, tag));
    let mut current = 0;
    while current < buckets.len() {
        while let Some((node, effort)) = buckets[current].pop_front() {
            let (least, tag) = reached[node as usize];
            if effort == least {
                efforts.around(node, !0, |to, step| offer(&mut reached, &mut buckets, to, effort + step, pass_on(node, tag)));
            }
        }
        buckets[current] = Default::default();
        current += 1;
    }
    reached
}
