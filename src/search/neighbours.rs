//! Which loads are near each other by road: those whose Voronoi regions in the graph touch.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sweep::{Efforts, NOBODY, sweep};
use super::task::Task;
use super::tuning::SEED_EVERY;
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

    pub fn new(task: Task) -> Self {
        let (
            Task {
                graph,
                loads,
                access,
                ..
            },
            efforts,
        ) = (task, Efforts::new(task));
        // A few nodes of each load are enough to find its neighbours.
        let seeds_of = |(number, load): (usize, &Load)| {
            let seed = |node: Node| (node, graph.skid_m(load, node) as f32, number as u32);
            let nearest = access[number]
                .nodes()
                .map(seed)
                .min_by(|a, b| a.1.total_cmp(&b.1));
            nearest
                .into_iter()
                .chain(access[number].nodes().step_by(SEED_EVERY).map(seed))
                .collect::<Vec<_>>()
        };
        let mut seeds: Vec<_> = graph
            .roots
            .iter()
            .map(|&root| (root, 0.0, loads.len() as u32))
            .collect();
        seeds.par_extend(loads.par_iter().enumerate().flat_map_iter(seeds_of));
        let regions = sweep(&efforts, &seeds, |_, owner| owner);

        type Borders = FxHashMap<(u32, u32), f32>;
        let note = |borders: &mut Borders, (a, b): (u32, u32), effort: f32| {
            if a != b && a != NOBODY && b != NOBODY {
                borders
                    .entry((a.min(b), a.max(b)))
                    .and_modify(|least| *least = least.min(effort))
                    .or_insert(effort);
            }
        };
        let borders_at = |mut borders: Borders, (node, &(effort, owner)): (usize, &(f32, u32))| {
            efforts.around(node as Node, FORWARD_HEADINGS, |to, step| {
                note(
                    &mut borders,
                    (owner, regions[to as usize].1),
                    effort + step + regions[to as usize].0,
                )
            });
            borders
        };
        let merge = |mut all: Borders, more: Borders| {
            more.into_iter()
                .for_each(|(pair, effort)| note(&mut all, pair, effort));
            all
        };
        let mut borders = regions
            .par_iter()
            .enumerate()
            .with_min_len(1 << 16)
            .fold(Borders::default, borders_at)
            .reduce(Borders::default, merge);
        for &(node, effort, owner) in &seeds {
            note(
                &mut borders,
                (owner, regions[node as usize].1),
                effort + regions[node as usize].0,
            );
        }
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
