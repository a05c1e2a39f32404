//! The road that a standing load would need, were it the only one to be added to the design.

use rayon::prelude::*;

use super::design::Design;
use super::sweep::{Efforts, NOBODY, sweep};
use super::task::Task;
use crate::accounts::Approach;
use crate::graph::Node;
use crate::graph::stencil::headings_in;
use crate::model::Piece;

/// For each load that is left standing and has access, its road and the node at which that meets
/// the design's roads or a landing.
pub fn approaches(task: Task, design: &Design) -> Vec<Option<(Approach, Node)>> {
    let Task {
        graph,
        loads,
        access,
        rates,
    } = task;
    let is_wanted = |number: usize| design.cuts[number].is_none() && !access[number].is_empty();
    if !(0..loads.len()).any(is_wanted) {
        return vec![None; loads.len()];
    }
    let efforts = Efforts::new(task);
    let on_network = design
        .roads
        .iter()
        .map(|road| road.0)
        .chain(graph.roots.iter().copied());
    let reached = sweep(
        &efforts,
        &on_network
            .map(|node| (node, 0.0, NOBODY))
            .collect::<Vec<_>>(),
        |node, _| node,
    );
    let approach = |number: usize| {
        let load = &loads[number];
        let cost = |node: Node| {
            reached[node as usize].0 as f64 * rates.plain_metre().build
                + rates.skid_cost(load.volume_m3, graph.skid_m(load, node))
        };
        let starts = access[number]
            .nodes()
            .filter(|&node| reached[node as usize].0.is_finite());
        let mut node = starts.min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
        let mut approach = Approach {
            skid_m: graph.skid_m(load, node),
            ..Approach::default()
        };
        while let Some(next) = Some(reached[node as usize].1).filter(|&next| next != NOBODY) {
            approach.extend(&easiest_piece(task, &efforts, node, next)?, rates);
            node = next;
        }
        Some((approach, node))
    };
    (0..loads.len())
        .into_par_iter()
        .map(|number| is_wanted(number).then(|| approach(number)).flatten())
        .collect()
}

fn easiest_piece(task: Task, efforts: &Efforts, from: Node, to: Node) -> Option<Piece> {
    let step = task.graph.landscape().and_then(|landscape| {
        let lattice = &landscape.lattice;
        let heading = headings_in(lattice.open_headings(from))
            .find(|&heading| lattice.neighbour(from, heading) == to)?;
        Some(lattice.piece(from, heading))
    });
    let links = task
        .graph
        .links
        .from(from)
        .iter()
        .filter(|link| link.to == to)
        .map(|link| link.piece);
    links
        .chain(step)
        .min_by(|a, b| efforts.of_link(a).total_cmp(&efforts.of_link(b)))
}
