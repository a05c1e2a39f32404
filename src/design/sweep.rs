//! One pass over the whole graph by construction effort alone, without headings.

use std::collections::{BTreeMap, VecDeque};

use super::Problem;
use crate::graph::{Graph, Node, headings_in};
use crate::rates::Piece;

pub const NOBODY: u32 = u32::MAX;
const STRIDE: usize = 24;
/// The eight headings to adjacent cells.
const ADJACENT: u16 = 0x5555;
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
        // Where no heading is closed, the short steps are enough for an estimate.
        let open = Some(self.graph.open_headings(node)).filter(|&open| open != !0).unwrap_or(ADJACENT);
        for heading in headings_in(open & headings) {
            let effort_m = lattice.lengths_m[heading] as f32 * lattice.effort_per_m(node, heading);
            visit(lattice.neighbour(node, heading), effort_m + self.metres_per_cost * detail.crossing_cost[heading]);
        }
        self.graph.links_of(node).iter().for_each(|link| visit(link.to, self.of_link(&link.piece)));
    }
}

/// Each node's effort from the nearest seed, and a tag. `pass_on` makes the tag that a node hands to
/// the next from the node and its own tag.
///
/// This is Dijkstra with buckets. With thousands of seeds its front is everywhere at once and every
/// step would miss the cache, so it advances [`STRIDE`] buckets in one tile of the grid before it turns
/// to the next. What that settles too early is corrected when a shorter way arrives.
pub fn sweep(efforts: &Efforts, seeds: &[(Node, f32, u32)], pass_on: impl Fn(Node, u32) -> u32) -> Vec<(f32, u32)> {
    const TILE_CELLS: u32 = 96;
    let graph = efforts.graph;
    let mean_link =
        || graph.links.iter().map(|link| efforts.of_link(&link.piece)).sum::<f32>() / graph.links.len() as f32;
    let width = if graph.has_lattice() {
        graph.grid().cell_m as f32 * graph.lattice.effort_quantile(0.5) as f32
    } else {
        mean_link() / 4.0
    };
    let bucket_of = |effort: f32| (effort / width) as u32 as usize;
    let cols = if graph.has_lattice() { graph.grid().cols as u32 } else { u32::MAX };
    let tile_of = |node: Node| (node / cols / TILE_CELLS, node % cols / TILE_CELLS);
    let mut reached = vec![(f32::INFINITY, NOBODY); graph.nodes()];
    let mut strides: BTreeMap<usize, Vec<(Node, f32)>> = BTreeMap::new();
    for &(node, effort, tag) in seeds {
        if effort < reached[node as usize].0 {
            reached[node as usize] = (effort, tag);
            strides.entry(bucket_of(effort) / STRIDE).or_default().push((node, effort));
        }
    }
    let mut buckets: [VecDeque<(Node, f32)>; STRIDE] = std::array::from_fn(|_| VecDeque::new());
    while let Some((stride, mut front)) = strides.pop_first() {
        front.retain(|&(node, effort)| reached[node as usize].0 == effort);
        front.sort_by_cached_key(|entry| tile_of(entry.0));
        for tile in front.chunk_by(|a, b| tile_of(a.0) == tile_of(b.0)) {
            tile.iter().for_each(|&entry| buckets[bucket_of(entry.1) % STRIDE].push_back(entry));
            for current in 0..STRIDE {
                while let Some((node, effort)) = buckets[current].pop_front() {
                    let (least, tag) = reached[node as usize];
                    if effort > least {
                        continue;
                    }
                    efforts.around(node, !0, |to, step| {
                        if effort + step < reached[to as usize].0 {
                            reached[to as usize] = (effort + step, pass_on(node, tag));
                            match bucket_of(effort + step) {
                                bucket if bucket / STRIDE == stride => {
                                    buckets[bucket % STRIDE].push_back((to, effort + step))
                                }
                                bucket => strides.entry(bucket / STRIDE).or_default().push((to, effort + step)),
                            }
                        }
                    });
                }
            }
        }
    }
    reached
}
