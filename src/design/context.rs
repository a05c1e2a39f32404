//! What is worked out once about a problem, and shared by all workers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rstar::RTree;

use super::Problem;
use super::neighbours::Neighbours;
use crate::geometry::Vector;
use crate::graph::{Graph, Load, Node};

pub struct Context<'a> {
    pub problem: Problem<'a>,
    pub neighbours: Neighbours,
    /// Per load: whether it could ever be cut.
    pub is_candidate: Vec<bool>,
    /// Whether there is anything to decide about the harvest.
    pub has_choice: bool,
    pub gross_margin: f64,
    /// The median effort per metre.
    pub usual_effort: f64,
    /// Per listed node.
    to_landing_m: Vec<f32>,
}

impl<'a> Context<'a> {
    pub fn new(problem: Problem<'a>) -> Self {
        let Problem { graph, loads, rates } = problem;
        let landings: RTree<[f64; 2]> = RTree::bulk_load(
            graph.roots.iter().filter(|_| !graph.is_link_table()).map(|&root| graph.place(root).into()).collect(),
        );
        // No road makes a load pay that cannot pay for the cheapest haul in a straight line.
        let may_pay = |load: &Load| {
            let straight_m =
                landings.nearest_neighbor(&load.centre.into()).map_or(0.0, |&at| load.centre.distance(at.into()));
            let skid_m = load
                .access
                .iter()
                .flat_map(|run| [run.start, run.end - 1])
                .map(|node| load.skid_m(graph, node))
                .fold(0.0, f64::max);
            load.margin_per_m3 > rates.lowest_haul_per_m3_m() * (straight_m - skid_m).max(0.0)
        };
        let is_candidate =
            loads.iter().map(|load| !load.access.is_empty() && (load.required || may_pay(load))).collect();
        Self {
            problem,
            neighbours: Neighbours::new(problem),
            is_candidate,
            has_choice: rates.stage_cut_m3.is_finite() || loads.iter().any(|load| !load.required),
            gross_margin: loads.iter().map(|load| load.volume_m3 * load.margin_per_m3.abs()).sum(),
            usual_effort: graph.lattice.effort_quantile(0.5),
            to_landing_m: distances_to_landing(graph),
        }
    }

    /// The shortest haul from a listed node: over existing roads on terrain, else over any link.
    #[inline]
    pub fn to_landing_m(&self, node: Node) -> f32 {
        self.to_landing_m[node as usize - self.problem.graph.grid().cells()]
    }
}

fn distances_to_landing(graph: &Graph) -> Vec<f32> {
    let cells = graph.grid().cells();
    let mut distances = vec![f32::INFINITY; graph.nodes() - cells];
    let mut queue: BinaryHeap<_> =
        graph.roots.iter().filter(|&&root| !graph.is_cell(root)).map(|&root| Reverse((0f32.to_bits(), root))).collect();
    while let Some(Reverse((bits, node))) = queue.pop() {
        let distance = f32::from_bits(bits);
        if distance < distances[node as usize - cells] {
            distances[node as usize - cells] = distance;
            let usable = graph.links_of(node).iter().filter(|link| !graph.has_lattice() || !link.piece.is_new());
            queue.extend(usable.map(|link| Reverse(((distance + link.piece.length_m as f32).to_bits(), link.to))));
        }
    }
    distances
}
