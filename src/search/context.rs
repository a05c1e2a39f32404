//! What is worked out once about a task, and shared by all workers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::neighbours::Neighbours;
use super::task::Task;
use super::tuning::SECOND;
use crate::geometry::{PointIndex, Vector};
use crate::graph::{Access, Graph, Landscape, Node, Space};
use crate::model::Load;

/// A task, with what the search needs to know about it again and again.
pub struct Context<'a> {
    pub task: Task<'a>,
    pub neighbours: Neighbours,
    /// Whether each load is a *candidate*: one that can be reached, and that is required, in demand or could pay.
    pub is_candidate: Vec<bool>,
    /// The most that each load could leave to pay for roads, undiscounted.
    pub best_margins: Vec<f64>,
    /// Whether there is anything to decide about the harvest. There is not if every load is required and fits.
    pub has_choice: bool,
    /// Whether some load may wait for a later stage for any reason.
    pub waits_freely: bool,
    /// The sum of the loads' margins, losses counted as gains. It tells the scale of the money at stake.
    pub gross_margin: f64,
    /// The median effort of a metre of road.
    pub median_effort_per_m: f64,
    /// The cells of the lattice are the first nodes of a graph, and the *listed* nodes begin here.
    first_listed: usize,
    /// The shortest haul from each listed node.
    to_landing_m: Vec<f32>,
}

impl<'a> Context<'a> {
    /// Prepares a search that grows its tree. Growth needs to know which loads are neighbours by road.
    pub fn new(task: Task<'a>) -> Self {
        Self::with(task, Neighbours::by_road(task))
    }

    /// Prepares a search that is given a tree. On a map it makes do with neighbours by straight distance, which
    /// are far cheaper to find.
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
        let waits_freely = task.felling.is_some() || loads.iter().any(|load| load.waits_freely);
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
            has_choice: waits_freely
                || rates.stage_limits.has_ceiling()
                || loads.iter().any(|load| !load.required),
            waits_freely,
            gross_margin: loads.iter().map(|load| load.margin().abs()).sum(),
            median_effort_per_m: graph
                .landscape()
                .map_or(1.0, |landscape| landscape.lattice.median_effort_per_m()),
            first_listed,
            to_landing_m: distances_to_landing(graph, first_listed),
        }
    }

    /// Returns a price of a m³ that is of the lease's own scale, whatever the currency. Where timber has no
    /// price, it is what a kilometre of road to each load would add to a m³.
    pub fn usual_price(&self) -> f64 {
        let Task { loads, rates, .. } = self.task;
        let volume_m3: f64 = loads.iter().map(|load| load.volume_m3).sum();
        let kilometre_each = 1e3 * rates.plain_metre().build * loads.len() as f64;
        (self.gross_margin.max(kilometre_each) / volume_m3)
            .max(rates.seasons.winter_cost_per_m3)
            .max(1e-6)
    }

    /// Whether the task is small enough for many starts.
    pub fn has_few_loads(&self) -> bool {
        let tuning = &self.task.tuning.strategy;
        let few = if self.is_on_terrain() {
            tuning.few_loads_on_terrain
        } else {
            tuning.few_loads_on_links
        };
        self.candidate_count() <= few
    }

    pub fn candidate_count(&self) -> usize {
        self.candidates().count()
    }

    /// Returns the work that a normal search of the task gets. It grows with the loads, from a least amount.
    pub fn normal_work(&self) -> f64 {
        let tuning = &self.task.tuning.work;
        let weight_of = |load: &Load| {
            if load.spread.is_some() && self.task.felling.is_some() {
                tuning.weight_of_felled_part
            } else if load.spread.is_some() {
                tuning.weight_of_part
            } else {
                1.0
            }
        };
        let mut weight: f64 = self.candidates().map(weight_of).sum();
        if self.task.rates.stage_count() > tuning.few_stages {
            weight *= tuning.share_for_many_stages;
        }
        let least_seconds = match self.steep_landscape() {
            Some(landscape) => {
                let fineness = (tuning.usual_cell_m / landscape.grid().cell_m).clamp(1.0, 2.0);
                tuning.least_seconds_on_steep * fineness
            }
            None => tuning.least_seconds,
        };
        let least_seconds = if self.task.felling.is_some() {
            least_seconds * tuning.felling_factor
        } else if self.is_order_of_branches_decisive() {
            least_seconds * tuning.many_full_stages_factor
        } else {
            least_seconds
        };
        SECOND * (weight / tuning.loads_per_second).max(least_seconds)
    }

    /// Whether a plan depends most on the order in which its branches are opened. That is so with many stages
    /// under a ceiling, unless felling rules spread each stage over the whole lease.
    pub fn is_order_of_branches_decisive(&self) -> bool {
        let Task {
            rates,
            felling,
            tuning,
            ..
        } = self.task;
        felling.is_none()
            && rates.stage_count() > tuning.work.few_stages
            && rates.stage_limits.has_ceiling()
    }

    fn candidates(&self) -> impl Iterator<Item = &Load> {
        let loads = self.task.loads.iter().zip(&self.is_candidate);
        loads.filter_map(|(load, is_candidate)| is_candidate.then_some(load))
    }

    /// Returns the landscape if it is mountainous, so that grades decide the length of its roads.
    pub fn steep_landscape(&self) -> Option<&Landscape> {
        self.task
            .graph
            .landscape()
            .filter(|landscape| landscape.is_steep)
    }

    pub fn is_on_terrain(&self) -> bool {
        self.task.graph.landscape().is_some()
    }

    /// Returns the shortest haul from a listed node: over given roads on terrain, and otherwise over any link.
    #[inline]
    pub fn to_landing_m(&self, node: Node) -> f32 {
        self.to_landing_m[node as usize - self.first_listed]
    }
}

/// Bounds what each load could leave to pay for roads. No road hauls it for less than the cheapest class does
/// in a straight line to the nearest landing, from the farthest place that it can be skidded to.
fn best_margins(task: Task) -> Vec<f64> {
    let Task {
        graph,
        loads,
        access,
        rates,
        ..
    } = task;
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

/// Finds the shortest haul from each listed node, by Dijkstra's algorithm. It is infinite where there is no way.
fn distances_to_landing(graph: &Graph, first_listed: usize) -> Vec<f32> {
    let mut distances_m = vec![f32::INFINITY; graph.nodes() - first_listed];
    let listed_roots = graph
        .roots
        .iter()
        .filter(|&&root| root as usize >= first_listed);
    // The bits of a distance are in the same order as the distance.
    let mut queue: BinaryHeap<_> = listed_roots
        .map(|&root| Reverse((0f32.to_bits(), root)))
        .collect();
    while let Some(Reverse((distance_bits, node))) = queue.pop() {
        let distance_m = f32::from_bits(distance_bits);
        let known_m = &mut distances_m[node as usize - first_listed];
        if distance_m >= *known_m {
            continue;
        }
        *known_m = distance_m;
        for link in graph.links.from(node) {
            if graph.landscape().is_none() || link.piece.is_given() {
                let onward_m = distance_m + link.piece.length_m as f32;
                queue.push(Reverse((onward_m.to_bits(), link.to)));
            }
        }
    }
    distances_m
}
