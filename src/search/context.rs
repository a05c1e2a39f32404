//! What is worked out once about a task, and shared by all workers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::neighbours::Neighbours;
use super::task::Task;
use crate::geometry::{PointIndex, Vector};
use crate::graph::{Graph, Node};

pub struct Context<'a> {
    pub task: Task<'a>,
    pub neighbours: Neighbours,
    /// Per load: whether it could ever be cut.
    pub is_candidate: Vec<bool>,
    /// Whether there is anything to decide about the harvest.
    pub has_choice: bool,
    /// The scale of the money at stake.
    pub gross_margin: f64,
    /// The median effort per metre.
    pub usual_effort: f64,
    first_listed: usize,
    /// Per listed node.
    to_landing_m: Vec<f32>,
}

impl<'a> Context<'a> {
    pub fn new(task: Task<'a>) -> Self {
        let Task {
            graph,
            loads,
            rates,
            ..
        } = task;
        let first_listed = graph
            .landscape()
            .map_or(0, |landscape| landscape.grid().cells());
        Self {
            task,
            neighbours: Neighbours::new(task),
            is_candidate: candidates(task),
            has_choice: rates.stage_cut_m3.is_finite() || loads.iter().any(|load| !load.required),
            gross_margin: loads.iter().map(|load| load.margin().abs()).sum(),
            usual_effort: graph
                .landscape()
                .map_or(1.0, |landscape| landscape.lattice.usual_effort()),
            first_listed,
            to_landing_m: distances_to_landing(graph, first_listed),
        }
    }

    pub fn is_on_terrain(&self) -> bool {
        self.task.graph.landscape().is_some()
    }

    /// The shortest haul from a listed node: over existing roads on terrain, else over any link.
    #[inline]
    pub fn to_landing_m(&self, node: Node) -> f32 {
        self.to_landing_m[node as usize - self.first_listed]
    }
}

/// No road makes a load pay that cannot pay for the cheapest haul in a straight line.
fn candidates(
    Task {
        graph,
        loads,
        access,
        rates,
    }: Task,
) -> Vec<bool> {
    let landings = PointIndex::new(
        graph
            .roots
            .iter()
            .filter_map(|&root| Some((graph.place(root)?, root))),
    );
    let is_candidate = |number: usize| {
        let load = &loads[number];
        let landing = landings
            .nearest(load.centre)
            .and_then(|root| graph.place(root));
        let straight_m = landing.map_or(0.0, |at| load.centre.distance(at));
        let skid_m = access[number]
            .rim()
            .map(|node| graph.skid_m(load, node))
            .fold(0.0, f64::max);
        let may_pay =
            load.margin_per_m3 > rates.lowest_haul_per_m3_m() * (straight_m - skid_m).max(0.0);
        !access[number].is_empty() && (load.required || may_pay)
    };
    (0..loads.len()).map(is_candidate).collect()
}

fn distances_to_landing(graph: &Graph, first_listed: usize) -> Vec<f32> {
    let mut distances = vec![f32::INFINITY; graph.nodes() - first_listed];
    let listed_roots = graph
        .roots
        .iter()
        .filter(|&&root| root as usize >= first_listed);
    let mut queue: BinaryHeap<_> = listed_roots
        .map(|&root| Reverse((0f32.to_bits(), root)))
        .collect();
    while let Some(Reverse((bits, node))) = queue.pop() {
        let (distance, least) = (
            f32::from_bits(bits),
            &mut distances[node as usize - first_listed],
        );
        if distance < *least {
            *least = distance;
            let usable = graph
                .links
                .from(node)
                .iter()
                .filter(|link| graph.landscape().is_none() || !link.piece.is_new());
            queue.extend(
                usable.map(|link| {
                    Reverse(((distance + link.piece.length_m as f32).to_bits(), link.to))
                }),
            );
        }
    }
    distances
}
