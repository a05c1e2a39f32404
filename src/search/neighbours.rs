//! Finds which loads are near each other. The first tree grows, and moves reach, from load to neighbour.
//!
//! A load's *region* is the nodes that are nearer to it than to any other load, which is its Voronoi cell
//! in the graph. Nearness is in *effort*, or terrain-weighted length. Loads whose regions touch are
//! neighbours by road. All the landings together have one region more.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sweep::{Efforts, NO_TAG, SweepSeed, SweptNode, sweep};
use super::task::Task;
use crate::geometry::{PointIndex, Vector};
use crate::graph::Node;
use crate::graph::stencil::FORWARD_HEADINGS;
use crate::model::Load;

/// Holds a list for each load, and a last one for the landings together. A list gives the neighbours and
/// the effort to each, or else the straight distance in metres, nearest first.
pub struct Neighbours(pub Vec<Vec<(usize, f32)>>);

impl Neighbours {
    /// Finds a fixed number of neighbours for each load, as the crow flies, and none for the landings. That
    /// is enough where no tree is to be grown.
    pub fn by_distance(task: Task) -> Self {
        let loads = task.loads;
        let index = PointIndex::new(loads.iter().map(|load| load.centre).zip(0..));
        let nearest_to = |(number, load): (usize, &Load)| {
            index
                .by_distance(load.centre)
                .map(|other| other as usize)
                .filter(|&other| other != number)
                .take(task.tuning.growth.near_loads)
                .map(|other| (other, load.centre.distance(loads[other].centre) as f32))
                .collect()
        };
        let of_loads = loads.par_iter().enumerate().map(nearest_to);
        Self(of_loads.chain([Vec::new()]).collect())
    }

    /// Finds the loads whose regions touch, by one sweep of the graph.
    pub fn by_road(task: Task) -> Self {
        let mut lists = vec![Vec::new(); task.loads.len() + 1];
        for ((a, b), effort) in find_borders(&Efforts::new(task), &seeds(task)) {
            lists[a as usize].push((b as usize, effort));
            lists[b as usize].push((a as usize, effort));
        }
        for list in &mut lists {
            list.sort_by(|(a, effort_a), (b, effort_b)| {
                effort_a.total_cmp(effort_b).then(a.cmp(b))
            });
        }
        Self(lists)
    }

    /// Returns the number that stands for the landings, which is one after the last load.
    pub fn landings(&self) -> usize {
        self.0.len() - 1
    }

    /// Yields the loads that are neighbours of a load, nearest first.
    pub fn of(&self, load: usize) -> impl Iterator<Item = usize> {
        self.0[load]
            .iter()
            .map(|&(other, _)| other)
            .filter(|&other| other != self.landings())
    }
}

/// Lists the seeds of all the regions, each tagged with the number of its region.
///
/// A load need not be seeded at every node that it can be skidded to. The nearest and a sample of the
/// others are enough to find its neighbours.
fn seeds(task: Task) -> Vec<SweepSeed> {
    let at_landing = |&node: &Node| SweepSeed {
        node,
        effort: 0.0,
        tag: task.loads.len() as u32,
    };
    let seeds_of_load = |(number, load): (usize, &Load)| {
        // A seed starts at its skidding distance, as if that were road, so that a region centres on its load.
        let seed = |node: Node| SweepSeed {
            node,
            effort: task.graph.skid_m(load, node) as f32,
            tag: number as u32,
        };
        let nodes = task.access[number].nodes();
        let nearest = nodes
            .clone()
            .map(seed)
            .min_by(|a, b| a.effort.total_cmp(&b.effort));
        let sample = nodes.step_by(task.tuning.growth.seed_every).map(seed);
        nearest.into_iter().chain(sample).collect::<Vec<_>>()
    };
    let mut seeds: Vec<_> = task.graph.roots.iter().map(at_landing).collect();
    seeds.par_extend(
        task.loads
            .par_iter()
            .enumerate()
            .flat_map_iter(seeds_of_load),
    );
    seeds
}

/// Maps each two regions that touch, the lower number first, to the least effort between their seeds.
type Borders = FxHashMap<(u32, u32), f32>;

/// Notes a way between two regions, unless they are the same or one of them is no region.
fn note_border(borders: &mut Borders, (a, b): (u32, u32), effort: f32) {
    if a != b && a != NO_TAG && b != NO_TAG {
        let least = borders.entry((a.min(b), a.max(b))).or_insert(effort);
        *least = least.min(effort);
    }
}

/// Grows the regions from their seeds, and finds the edges of the graph that lead from one to another.
fn find_borders(efforts: &Efforts, seeds: &[SweepSeed]) -> Borders {
    // Each node that is reached takes the region of the node before it.
    let swept = sweep(efforts, seeds, |_, region| region);
    let add_borders_at = |mut borders: Borders, (node, here): (usize, &SweptNode)| {
        // Half the headings are enough, since the other half are seen from their far ends.
        efforts.for_each_edge(node as Node, FORWARD_HEADINGS, |to, edge_effort| {
            let there = swept[to as usize];
            let effort = here.effort + edge_effort + there.effort;
            note_border(&mut borders, (here.tag, there.tag), effort);
        });
        borders
    };
    let merge = |mut merged: Borders, more: Borders| {
        for (regions, effort) in more {
            note_border(&mut merged, regions, effort);
        }
        merged
    };
    let nodes = swept.par_iter().enumerate().with_min_len(1 << 16);
    let mut borders = nodes
        .fold(Borders::default, add_borders_at)
        .reduce(Borders::default, merge);
    // A load whose seeds all lie in the regions of others has none itself, yet it needs neighbours.
    for seed in seeds {
        let there = swept[seed.node as usize];
        note_border(
            &mut borders,
            (seed.tag, there.tag),
            seed.effort + there.effort,
        );
    }
    borders
}
