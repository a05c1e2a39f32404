//! The road that a standing load would need, were it the only one to be added to the design.

use rayon::prelude::*;

use super::sweep::{Efforts, NOBODY, sweep};
use super::{Design, Problem};
use crate::graph::{Load, Node, headings_in};

/// The road of least construction, in the lowest class. Money is undiscounted.
#[derive(Debug, Clone, Copy, Default)]
pub struct Approach {
    /// Where it meets the design's roads, or a landing.
    pub junction: Node,
    pub skid_m: f64,
    pub length_m: f64,
    pub new_road_m: f64,
    pub build_cost: f64,
    pub haul_per_m3: f64,
}

/// One for each load that is left standing and has access.
pub fn approaches(problem: Problem, design: &Design) -> Vec<Option<Approach>> {
    let Problem { graph, loads, rates } = problem;
    let is_wanted = |number: usize| design.cuts[number].is_none() && !loads[number].access.is_empty();
    if !(0..loads.len()).any(is_wanted) {
        return vec![None; loads.len()];
    }
    let efforts = Efforts::new(problem);
    let on_network = design.roads.iter().map(|road| road.0).chain(graph.roots.iter().copied());
    let reached = sweep(&efforts, &on_network.map(|node| (node, 0.0, NOBODY)).collect::<Vec<_>>(), |node, _| node);
    let piece_between = |from: Node, to: Node| {
        let step = headings_in(graph.open_headings(from)).find(|&heading| graph.lattice.neighbour(from, heading) == to);
        let links = graph.links_of(from).iter().filter(|link| link.to == to).map(|link| link.piece);
        links
            .chain(step.map(|heading| graph.step_piece(from, heading)))
            .min_by(|a, b| efforts.of_link(a).total_cmp(&efforts.of_link(b)))
    };
    let approach = |load: &Load| {
        let cost = |node: Node| {
            reached[node as usize].0 as f64 * rates.classes[0].build_per_km * 1e-3
                + rates.skid_cost(load.volume_m3, load.skid_m(graph, node))
        };
        let start = load
            .nodes()
            .filter(|&node| reached[node as usize].0.is_finite())
            .min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
        let mut approach = Approach { junction: start, skid_m: load.skid_m(graph, start), ..Approach::default() };
        while let Some(next) = Some(reached[approach.junction as usize].1).filter(|&next| next != NOBODY) {
            let piece = piece_between(approach.junction, next)?;
            let class = &rates.classes[piece.existing.unwrap_or(0) as usize];
            approach.length_m += piece.length_m;
            approach.new_road_m += if piece.is_new() { piece.length_m } else { 0.0 };
            approach.build_cost += rates.build_cost(&piece, class);
            approach.haul_per_m3 += class.haul_per_m3_km * piece.length_m * 1e-3;
            approach.junction = next;
        }
        Some(approach)
    };
    loads.par_iter().enumerate().map(|(number, load)| is_wanted(number).then(|| approach(load)).flatten()).collect()
}
