//! What is worked out once about a task, and shared by all workers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::neighbours::Neighbours;
use super::task::Task;
use crate::geometry::{PointIndex, Vector};
use crate::graph::{Access, Graph, Landscape, Node, Space};
use crate::model::Load;

pub struct Context<'a> {
    pub task: Task<'a>,
    pub neighbours: Neighbours,
    /// Per load: whether it could ever be cut.
    pub is_candidate: Vec<bool>,
    /// Per load: the most that it could leave to pay for roads, undiscounted.
    pub best_margins: Vec<f64>,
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
    /// For a search that grows its tree.
    pub fn new(task: Task<'a>) -> Self {
        Self::with(task, Neighbours::by_road(task))
    }

    /// For one that is given a tree, which needs less.
    pub fn for_given_tree(task: Task<'a>) -> Self {
        match task.graph.space {
            Space::Table => Self::new(task),
            _ => Self::with(task, Neighbours::by_distance(task)),
        }
    }

    fn with(task: Task<'a>, neighbours: Neighbours) -> Self {
        let Task {
            graph,
            loads,
            rates,
            ..
        } = task;
        let first_listed = graph
            .landscape()
            .map_or(0, |landscape| landscape.grid().cells());
        let best_margins = best_margins(task);
        let is_candidate = |load: usize| {
            let is_in_demand = rates.stage_limits.is_in_demand(&loads[load]);
            !task.access[load].is_empty()
                && (loads[load].required || is_in_demand || best_margins[load] > 0.0)
        };
        Self {
            task,
            neighbours,
            is_candidate: (0..loads.len()).map(is_candidate).collect(),
            best_margins,
            has_choice: rates.stage_limits.has_ceiling() || loads.iter().any(|load| !load.required),
            gross_margin: loads.iter().map(|load| load.margin().abs()).sum(),
            usual_effort: graph
                .landscape()
                .map_or(1.0, |landscape| landscape.lattice.usual_effort()),
            first_listed,
            to_landing_m: distances_to_landing(graph, first_listed),
        }
    }

    /// A price of a m³ that is of the lease's own scale, whatever the currency.
    pub fn usual_price(&self) -> f64 {
        let Task { loads, rates, .. } = self.task;
        let volume_m3: f64 = loads.iter().map(|load| load.volume_m3).sum();
        let kilometre_each = 1e3 * rates.plain_metre().build * loads.len() as f64;
        (self.gross_margin.max(kilometre_each) / volume_m3)
            .max(rates.seasons.winter_cost_per_m3)
            .max(1e-6)
    }

    pub fn steep_landscape(&self) -> Option<&Landscape> {
        self.task
            .graph
            .landscape()
            .filter(|landscape| landscape.is_steep)
    }

    pub fn is_on_terrain(&self) -> bool {
        self.task.graph.landscape().is_some()
    }

    /// The shortest haul from a listed node: over given roads on terrain, else over any link.
    #[inline]
    pub fn to_landing_m(&self, node: Node) -> f32 {
        self.to_landing_m[node as usize - self.first_listed]
    }
}

/// No road hauls a load for less than the cheapest class does in a straight line.
fn best_margins(
    Task {
        graph,
        loads,
        access,
        rates,
        ..
    }: Task,
) -> Vec<f64> {
    let roots = graph.roots.iter();
    let landings = PointIndex::new(roots.filter_map(|&root| Some((graph.place(root)?, root))));
    let best_margin = |(load, access): (&Load, &Access)| {
        let landing = landings
            .nearest(load.centre)
            .and_then(|root| graph.place(root));
        let straight_m = landing.map_or(0.0, |at| load.centre.distance(at));
        let skid_m = access
            .rim()
            .map(|node| graph.skid_m(load, node))
            .fold(0.0, f64::max);
        load.margin() + load.volume_m3 * graph.best_premium()
            - load.volume_m3 * rates.lowest_haul_per_m3_m() * (straight_m - skid_m).max(0.0)
    };
    loads.iter().zip(access).map(best_margin).collect()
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
                .filter(|link| graph.landscape().is_none() || link.piece.is_given());
            queue.extend(
                usable.map(|link| {
                    Reverse(((distance + link.piece.length_m as f32).to_bits(), link.to))
                }),
            );
        }
    }
    distances
}
