//! Which loads are near each other by road: those whose Voronoi regions in the graph touch.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sweep::{Efforts, NOBODY, sweep};
use super::task::Task;
use crate::geometry::{PointIndex, Vector};
use crate::graph::Node;
use crate::graph::stencil::FORWARD_HEADINGS;
use crate::model::Load;

/// Per load, and last for the landings together: its neighbours and the effort to each, nearest first.
pub struct Neighbours(pub Vec<Vec<(usize, f32)>>);

impl Neighbours {
    pub fn landings(&self) -> usize {
        self.0.len() - 1
    }

    pub fn of(&self, load: usize) -> impl Iterator<Item = usize> {
        self.0[load]
            .iter()
            .map(|&(other, _)| other)
            .filter(|&other| other != self.landings())
    }

    /// As the crow flies, which is enough where no tree is to be grown.
    pub fn by_distance(task: Task) -> Self {
        let loads = task.loads;
        let index = PointIndex::new(loads.iter().map(|load| load.centre).zip(0..));
        let of_load = |(number, load): (usize, &Load)| {
            let others = index
                .by_distance(load.centre)
                .map(|other| other as usize)
                .filter(|&other| other != number);
            let with_distance =
                |other: usize| (other, load.centre.distance(loads[other].centre) as f32);
            others
                .take(task.tuning.growth.near_loads)
                .map(with_distance)
                .collect()
        };
        Self(
            loads
                .par_iter()
                .enumerate()
                .map(of_load)
                .chain([Vec::new()])
                .collect(),
        )
    }

    pub fn by_road(task: Task) -> Self {
        let loads = task.loads;
        let borders = borders(&Efforts::new(task), &seeds(task));
        let mut lists = vec![Vec::new(); loads.len() + 1];
        for ((a, b), effort) in borders {
            lists[a as usize].push((b as usize, effort));
            lists[b as usize].push((a as usize, effort));
        }
        lists
            .iter_mut()
            .for_each(|list| list.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0))));
        Self(lists)
    }
}

/// A few nodes of each load are enough to find its neighbours.
fn seeds(task: Task) -> Vec<(Node, f32, u32)> {
    let seeds_of = |(number, load): (usize, &Load)| {
        let seed = |node: Node| (node, task.graph.skid_m(load, node) as f32, number as u32);
        let nodes = task.access[number].nodes();
        let nearest = nodes.clone().map(seed).min_by(|a, b| a.1.total_cmp(&b.1));
        let others = nodes.step_by(task.tuning.growth.seed_every).map(seed);
        nearest.into_iter().chain(others).collect::<Vec<_>>()
    };
    let landings = task.loads.len() as u32;
    let mut seeds: Vec<_> = task
        .graph
        .roots
        .iter()
        .map(|&root| (root, 0.0, landings))
        .collect();
    seeds.par_extend(task.loads.par_iter().enumerate().flat_map_iter(seeds_of));
    seeds
}

/// The least effort between each two owners whose regions touch.
type Borders = FxHashMap<(u32, u32), f32>;

fn note(borders: &mut Borders, (a, b): (u32, u32), effort: f32) {
    if a != b && a != NOBODY && b != NOBODY {
        let least = borders.entry((a.min(b), a.max(b))).or_insert(effort);
        *least = least.min(effort);
    }
}

fn borders(efforts: &Efforts, seeds: &[(Node, f32, u32)]) -> Borders {
    let regions = sweep(efforts, seeds, |_, owner| owner);
    let borders_at = |mut borders: Borders, (node, &(effort, owner)): (usize, &(f32, u32))| {
        efforts.around(node as Node, FORWARD_HEADINGS, |to, step| {
            let (beyond, other) = regions[to as usize];
            note(&mut borders, (owner, other), effort + step + beyond)
        });
        borders
    };
    let merge = |mut all: Borders, more: Borders| {
        more.into_iter()
            .for_each(|(pair, effort)| note(&mut all, pair, effort));
        all
    };
    let nodes = regions.par_iter().enumerate().with_min_len(1 << 16);
    let mut borders = nodes
        .fold(Borders::default, borders_at)
        .reduce(Borders::default, merge);
    for &(node, effort, owner) in seeds {
        let (beyond, other) = regions[node as usize];
        note(&mut borders, (owner, other), effort + beyond);
    }
    borders
}
