//! One pass over the whole graph by construction effort alone, without headings.

use std::collections::{BTreeMap, VecDeque};

use super::task::Task;
use super::tuning::Tuning;
use crate::graph::stencil::{ADJACENT_HEADINGS, ALL_HEADINGS, Headings, headings_in};
use crate::graph::{Graph, Lattice, Node};
use crate::model::{Piece, Season};

pub const NOBODY: u32 = u32::MAX;

pub struct Efforts<'a> {
    graph: &'a Graph,
    tuning: &'a Tuning,
    lattice: Option<&'a Lattice>,
    /// Turns the cost of a crossing into metres of road.
    metres_per_cost: f32,
}

impl<'a> Efforts<'a> {
    pub fn new(
        Task {
            graph,
            rates,
            tuning,
            ..
        }: Task<'a>,
    ) -> Self {
        let build_per_m = rates.plain_metre().build;
        Self {
            graph,
            tuning,
            lattice: graph.landscape().map(|landscape| &landscape.lattice),
            metres_per_cost: if build_per_m > 0.0 {
                (1.0 / build_per_m) as f32
            } else {
                0.0
            },
        }
    }

    pub fn of_link(&self, piece: &Piece) -> f32 {
        let effort_m = if !piece.is_given() {
            piece.effort_m.summer
        } else {
            self.tuning.growth.existing_share * piece.length_m
        };
        let crossing_cost = if !piece.is_given() {
            piece.crossing_cost.summer
        } else {
            0.0
        };
        effort_m as f32 + self.metres_per_cost * crossing_cost as f32
    }

    /// Calls `visit` with the end and the effort of each link, and of each step and ramp among `headings`.
    #[inline]
    pub fn around(&self, node: Node, headings: Headings, mut visit: impl FnMut(Node, f32)) {
        if let Some(lattice) = self.lattice {
            // Where no heading is closed, the short steps are enough for an estimate.
            let open = Some(lattice.open_headings(node))
                .filter(|&open| open != ALL_HEADINGS)
                .unwrap_or(ADJACENT_HEADINGS);
            let crossing_costs = lattice.crossing_costs(node, Season::Summer);
            for heading in headings_in(open & headings) {
                let effort_m = lattice.lengths_m[heading] as f32
                    * lattice.effort_per_m(node, heading, Season::Summer);
                visit(
                    lattice.neighbour(node, heading),
                    effort_m + self.metres_per_cost * crossing_costs[heading],
                );
            }
            // A sweep keeps no heading, so it needs no hairpin.
            for exit in lattice.curves.from(node) {
                let curve = &lattice.curves[exit.curve];
                if !curve.is_hairpin && curve.gate & headings != 0 {
                    visit(
                        lattice.curves.end(node, exit.curve),
                        curve.length_m as f32 * exit.effort_per_m(Season::Summer),
                    );
                }
            }
        }
        self.graph
            .links
            .from(node)
            .iter()
            .for_each(|link| visit(link.to, self.of_link(&link.piece)));
    }

    /// About the effort of the shortest step, so that the order within a bucket hardly matters.
    fn bucket_width(&self) -> f32 {
        let links = self.graph.links.all();
        match self.lattice {
            Some(lattice) => lattice.grid.cell_m as f32 * lattice.usual_effort() as f32,
            None => {
                links
                    .iter()
                    .map(|link| self.of_link(&link.piece))
                    .sum::<f32>()
                    / links.len() as f32
                    / 4.0
            }
        }
    }
}

/// Each node's effort from the nearest seed, and a tag. `pass_on` makes the tag that a node hands to
/// the next from the node and its own tag.
///
/// This is Dijkstra with buckets. With thousands of seeds its front is everywhere at once and every
/// step would miss the cache, so it advances several buckets in one tile of the grid before it turns
/// to the next. What that settles too early is corrected when a shorter way arrives.
pub fn sweep(
    efforts: &Efforts,
    seeds: &[(Node, f32, u32)],
    pass_on: impl Fn(Node, u32) -> u32,
) -> Vec<(f32, u32)> {
    let (graph, width) = (efforts.graph, efforts.bucket_width());
    let buckets_per_stride = efforts.tuning.growth.sweep_stride;
    let tile_cells = efforts.tuning.growth.sweep_tile_cells;
    let bucket_of = |effort: f32| (effort / width) as u32 as usize;
    let cols = efforts
        .lattice
        .map_or(Node::MAX, |lattice| lattice.grid.cols as Node);
    let tile_of = |node: Node| (node / cols / tile_cells, node % cols / tile_cells);
    let mut reached = vec![(f32::INFINITY, NOBODY); graph.nodes()];
    let mut strides: BTreeMap<usize, Vec<(Node, f32)>> = BTreeMap::new();
    for &(node, effort, tag) in seeds {
        if effort < reached[node as usize].0 {
            reached[node as usize] = (effort, tag);
            strides
                .entry(bucket_of(effort) / buckets_per_stride)
                .or_default()
                .push((node, effort));
        }
    }
    let mut buckets = vec![VecDeque::<(Node, f32)>::new(); buckets_per_stride];
    while let Some((stride, mut front)) = strides.pop_first() {
        front.retain(|&(node, effort)| reached[node as usize].0 == effort);
        front.sort_by_cached_key(|entry| tile_of(entry.0));
        for tile in front.chunk_by(|a, b| tile_of(a.0) == tile_of(b.0)) {
            tile.iter().for_each(|&entry| {
                buckets[bucket_of(entry.1) % buckets_per_stride].push_back(entry)
            });
            for current in 0..buckets_per_stride {
                while let Some((node, effort)) = buckets[current].pop_front() {
                    let (least, tag) = reached[node as usize];
                    if effort > least {
                        continue;
                    }
                    efforts.around(node, ALL_HEADINGS, |to, step| {
                        if effort + step < reached[to as usize].0 {
                            reached[to as usize] = (effort + step, pass_on(node, tag));
                            match bucket_of(effort + step) {
                                bucket if bucket / buckets_per_stride == stride => buckets
                                    [bucket % buckets_per_stride]
                                    .push_back((to, effort + step)),
                                bucket => strides
                                    .entry(bucket / buckets_per_stride)
                                    .or_default()
                                    .push((to, effort + step)),
                            }
                        }
                    });
                }
            }
        }
    }
    reached
}
