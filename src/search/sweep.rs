//! The *sweep*: a cost-distance pass over the whole graph, from many seeds at once.
//!
//! It measures in *effort*, which is length weighted by how hard the terrain is to build on. It knows
//! nothing of haul, road classes or turning, so its ways are estimates and never become roads.

use std::collections::{BTreeMap, VecDeque};

use super::task::Task;
use super::tuning::Tuning;
use crate::graph::stencil::{ADJACENT_HEADINGS, ALL_HEADINGS, Headings, headings_in};
use crate::graph::{Graph, Lattice, Node};
use crate::model::{Piece, Season};

/// A node that no seed reaches has this tag.
pub const NO_TAG: u32 = u32::MAX;

/// A sweep starts at each seed, with some effort already spent.
#[derive(Clone, Copy)]
pub struct SweepSeed {
    pub node: Node,
    pub effort: f32,
    /// The tag is a number whose meaning is the caller's. It is handed on from node to node.
    pub tag: u32,
}

/// Holds the least effort with which a sweep reached a node, and the tag that came that way.
#[derive(Clone, Copy)]
pub struct SweptNode {
    pub effort: f32,
    pub tag: u32,
}

/// Gives the effort of each edge of the graph, for an all-season road.
pub struct Efforts<'a> {
    graph: &'a Graph,
    tuning: &'a Tuning,
    lattice: Option<&'a Lattice>,
    /// This factor turns the cost of a stream crossing into metres of road.
    metres_per_cost: f32,
}

impl<'a> Efforts<'a> {
    pub fn new(task: Task<'a>) -> Self {
        let build_per_m = task.rates.plain_metre().build;
        Self {
            graph: task.graph,
            tuning: task.tuning,
            lattice: task.graph.landscape().map(|landscape| &landscape.lattice),
            metres_per_cost: if build_per_m > 0.0 {
                (1.0 / build_per_m) as f32
            } else {
                0.0
            },
        }
    }

    /// Returns the effort of a piece, with its crossings. An existing or a fixed road needs none, but counts
    /// a small share of its length, so that the shorter of two such ways wins.
    pub fn of_piece(&self, piece: &Piece) -> f32 {
        let (effort_m, crossing_cost) = if piece.is_given() {
            (self.tuning.growth.existing_share * piece.length_m, 0.0)
        } else {
            (piece.effort_m.summer, piece.crossing_cost.summer)
        };
        effort_m as f32 + self.metres_per_cost * crossing_cost as f32
    }

    /// Calls `visit` with the end and the effort of each edge that leaves the node. These are its links,
    /// and those steps and ramps of the lattice whose headings are among `headings`.
    #[inline]
    pub fn for_each_edge(&self, node: Node, headings: Headings, mut visit: impl FnMut(Node, f32)) {
        if let Some(lattice) = self.lattice {
            let open = match lattice.open_headings(node) {
                // Where no heading is closed, the short steps are enough for an estimate.
                ALL_HEADINGS => ADJACENT_HEADINGS,
                open => open,
            };
            let crossing_costs = lattice.crossing_costs(node, Season::Summer);
            for heading in headings_in(open & headings) {
                let effort_m = lattice.lengths_m[heading] as f32
                    * lattice.effort_per_m(node, heading, Season::Summer);
                visit(
                    lattice.neighbour(node, heading),
                    effort_m + self.metres_per_cost * crossing_costs[heading],
                );
            }
            // A sweep may turn as sharply as it likes, so it needs no hairpin.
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
        for link in self.graph.links.from(node) {
            visit(link.to, self.of_piece(&link.piece));
        }
    }

    /// Returns about the effort of the shortest edge, so that the order within a bucket hardly matters.
    fn bucket_width(&self) -> f32 {
        if let Some(lattice) = self.lattice {
            return lattice.grid.cell_m as f32 * lattice.median_effort_per_m() as f32;
        }
        let links = self.graph.links.all();
        let total: f32 = links.iter().map(|link| self.of_piece(&link.piece)).sum();
        total / links.len() as f32 / 4.0
    }
}

/// Returns, for each node, its effort from the nearest seed and its tag. `tag_after` is given a node and
/// its tag, and returns the tag for the nodes that are reached from there.
///
/// This is Dijkstra's algorithm with a queue of buckets, each for a narrow range of effort. With thousands
/// of seeds the front is everywhere at once, and every step would miss the cache. So the sweep advances by
/// a *stride* of several buckets in one tile of the grid before it turns to the next tile. A node that is
/// settled too early in this way is corrected when a shorter way arrives.
pub fn sweep(
    efforts: &Efforts,
    seeds: &[SweepSeed],
    tag_after: impl Fn(Node, u32) -> u32,
) -> Vec<SweptNode> {
    let tuning = &efforts.tuning.growth;
    let buckets_per_stride = tuning.sweep_stride;
    let tile_cells = tuning.sweep_tile_cells;
    let bucket_width = efforts.bucket_width();
    let bucket_of = |effort: f32| (effort / bucket_width) as u32 as usize;
    // The nodes of a link table count as one long row.
    let cols = efforts
        .lattice
        .map_or(Node::MAX, |lattice| lattice.grid.cols as Node);
    let tile_of = |node: Node| (node / cols / tile_cells, node % cols / tile_cells);

    let unreached = SweptNode {
        effort: f32::INFINITY,
        tag: NO_TAG,
    };
    let mut swept = vec![unreached; efforts.graph.nodes()];
    let mut later_strides: BTreeMap<usize, Vec<(Node, f32)>> = BTreeMap::new();
    for &SweepSeed { node, effort, tag } in seeds {
        if effort < swept[node as usize].effort {
            swept[node as usize] = SweptNode { effort, tag };
            let stride = bucket_of(effort) / buckets_per_stride;
            later_strides
                .entry(stride)
                .or_default()
                .push((node, effort));
        }
    }

    let mut buckets = vec![VecDeque::<(Node, f32)>::new(); buckets_per_stride];
    while let Some((stride, mut front)) = later_strides.pop_first() {
        // An entry is stale if its node has since been reached by a shorter way.
        front.retain(|&(node, effort)| swept[node as usize].effort == effort);
        front.sort_by_cached_key(|&(node, _)| tile_of(node));
        for tile in front.chunk_by(|&(a, _), &(b, _)| tile_of(a) == tile_of(b)) {
            for &(node, effort) in tile {
                buckets[bucket_of(effort) % buckets_per_stride].push_back((node, effort));
            }
            for current in 0..buckets_per_stride {
                while let Some((node, effort)) = buckets[current].pop_front() {
                    let best = swept[node as usize];
                    if effort > best.effort {
                        continue;
                    }
                    efforts.for_each_edge(node, ALL_HEADINGS, |to, edge_effort| {
                        let effort = effort + edge_effort;
                        if effort < swept[to as usize].effort {
                            let tag = tag_after(node, best.tag);
                            swept[to as usize] = SweptNode { effort, tag };
                            let bucket = bucket_of(effort);
                            let next_stride = bucket / buckets_per_stride;
                            if next_stride == stride {
                                buckets[bucket % buckets_per_stride].push_back((to, effort));
                            } else {
                                later_strides
                                    .entry(next_stride)
                                    .or_default()
                                    .push((to, effort));
                            }
                        }
                    });
                }
            }
        }
    }
    swept
}
