//! The road that a standing load would need, were it the only one to be added to the design.

use rayon::prelude::*;

use super::design::Design;
use super::sweep::{Efforts, NOBODY, sweep};
use super::task::Task;
use crate::accounts::Approach;
use crate::geometry::{Segment, Xy};
use crate::graph::Node;
use crate::graph::stencil::headings_in;
use crate::model::Piece;
use crate::terrain::Terrain;

/// For each load that is left standing and has access, its road and the node at which that meets
/// the design's roads or a landing.
pub fn approaches(
    task: Task,
    design: &Design,
    terrain: Option<&Terrain>,
) -> Vec<Option<(Approach, Node)>> {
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
        let start = starts.min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
        let next = |&node: &Node| Some(reached[node as usize].1).filter(|&next| next != NOBODY);
        let nodes: Vec<_> = std::iter::successors(Some(start), next).collect();
        let pieces = nodes
            .windows(2)
            .map(|ends| easiest_piece(task, &efforts, ends[0], ends[1]));
        let mut pieces = pieces.collect::<Option<Vec<_>>>()?;
        if let Some(terrain) = terrain.filter(|_| graph.landscape().is_some()) {
            let places: Vec<_> = nodes.iter().filter_map(|&node| graph.place(node)).collect();
            pieces = straightened(&places, &pieces, terrain, &efforts);
        }
        let mut approach = Approach {
            skid_m: graph.skid_m(load, start),
            ..Approach::default()
        };
        let traffic = rates.traffic(&[load.volume_m3]);
        pieces
            .iter()
            .for_each(|piece| approach.extend(piece, &traffic, rates));
        let node = nodes[nodes.len() - 1];
        Some((approach, node))
    };
    (0..loads.len())
        .into_par_iter()
        .map(|number| is_wanted(number).then(|| approach(number)).flatten())
        .collect()
}

/// A way over the lattice zigzags by up to 8 %. Each stretch of it gives way to its chord where that is
/// allowed and no harder, and is halved where not.
fn straightened(
    places: &[Xy],
    pieces: &[Piece],
    terrain: &Terrain,
    efforts: &Efforts,
) -> Vec<Piece> {
    if pieces.len() < 2 {
        return pieces.to_vec();
    }
    let effort_m = |pieces: &[Piece]| {
        pieces
            .iter()
            .map(|piece| efforts.of_link(piece))
            .sum::<f32>()
    };
    let is_new = pieces.iter().all(Piece::is_new);
    let chord = Segment(places[0], places[pieces.len()]);
    let straight = is_new.then(|| terrain.straight_road(chord)).flatten();
    straight
        .filter(|own| effort_m(own) <= effort_m(pieces))
        .unwrap_or_else(|| {
            let changes = pieces
                .windows(2)
                .position(|two| two[0].is_new() != two[1].is_new());
            let middle = changes.map_or(pieces.len() / 2, |place| place + 1);
            let first = straightened(&places[..=middle], &pieces[..middle], terrain, efforts);
            [
                first,
                straightened(&places[middle..], &pieces[middle..], terrain, efforts),
            ]
            .concat()
        })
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
