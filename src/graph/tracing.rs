//! Adds roads that lie off the lattice to a graph on terrain, so that a search can start from them.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::builder::GraphBuilder;
use super::links::Node;
use super::road_graph::Graph;
use super::ties::tie_to_lattice;
use crate::geometry::{PointIndex, Segment, Vector, Xy};
use crate::model::DrawnLine;
use crate::terrain::Terrain;

/// A vertex, and the piece that leads on from it.
#[derive(Debug, Clone, Copy)]
pub struct Trace {
    pub at: Xy,
    /// Above the ground.
    pub lift_m: f64,
    pub onward: Option<usize>,
    /// Otherwise the piece is of a given road, and is traced only if the graph has it.
    pub is_new: bool,
}

/// Returns the node of each trace that has one. A new piece that breaks a limit gets no link. With
/// `are_kept`, the roads will not be smoothed or graded again.
pub fn with_traces(
    graph: Graph,
    terrain: &Terrain,
    traces: &[Trace],
    are_kept: bool,
) -> (Graph, Vec<Option<Node>>) {
    let mut has_new_road =
        Vec::from_iter(traces.iter().map(|own| own.is_new && own.onward.is_some()));
    traces
        .iter()
        .filter(|own| own.is_new)
        .filter_map(|own| own.onward)
        .for_each(|next| has_new_road[next] = true);
    let nodes = nodes_at(&graph, terrain, traces);
    let is_given = |from: Node, to: Node| {
        graph
            .links
            .from(from)
            .iter()
            .any(|link| link.to == to && link.piece.is_given())
    };
    let is_linked = |own: &Trace, node: Option<Node>| {
        node.zip(own.onward.and_then(|next| nodes[next]))
            .is_some_and(|(from, to)| from == to || is_given(from, to))
    };
    let needs_link = Vec::from_iter(
        traces
            .iter()
            .zip(&nodes)
            .map(|(own, &node)| own.is_new && !is_linked(own, node)),
    );
    let on_roads: FxHashSet<_> = nodes
        .iter()
        .flatten()
        .copied()
        .filter(|&node| graph.is_on_given_road(node))
        .chain(graph.roots.iter().copied())
        .collect();

    let mut builder = GraphBuilder::of_graph(graph);
    let (first, mut degrees) = (builder.listed_nodes().end, Vec::new());
    let mut node_of = |(number, own): (usize, &Trace)| {
        let node = nodes[number].or_else(|| {
            degrees.extend(
                has_new_road[number].then_some(if own.is_new && own.onward.is_some() {
                    2
                } else {
                    1
                }),
            );
            has_new_road[number].then(|| builder.add_node(own.at))
        })?;
        if are_kept && has_new_road[number] && !on_roads.contains(&node) {
            builder.kept.insert(node, own.lift_m);
        }
        Some(node)
    };
    let nodes = Vec::from_iter(traces.iter().enumerate().map(&mut node_of));
    let link = |(number, own): (usize, &Trace)| {
        let ends = [nodes[number]?, nodes[own.onward?]?];
        let piece = Segment(builder.place(ends[0]), builder.place(ends[1]));
        let is_sound = piece.length() > 0.0
            && piece.length() <= terrain.longest_piece_m() + 4.0 * DrawnLine::ROUNDING_M
            && (are_kept || !terrain.obstacles.is_in_stream(piece.0));
        let survey = (needs_link[number] && is_sound)
            .then(|| terrain.survey_at(piece, ends.map(|end| builder.lift_m(end))))?;
        survey
            .hindrance(&terrain.rules)
            .is_none()
            .then_some((ends[0], ends[1], survey.piece))
    };
    let links: Vec<_> = traces.par_iter().enumerate().filter_map(link).collect();
    builder.links.extend(links);
    tie_to_lattice(&mut builder, terrain, first, |node| {
        Some(degrees[(node - first) as usize])
    });
    (builder.build(), nodes)
}

/// The nodes that are already there. One that lies on the ground is no place for a road that does not.
fn nodes_at(graph: &Graph, terrain: &Terrain, traces: &[Trace]) -> Vec<Option<Node>> {
    let listed = terrain.grid.cells() as Node..graph.nodes() as Node;
    let listed = PointIndex::new(listed.filter_map(|node| Some((graph.place(node)?, node))));
    let roots = FxHashSet::from_iter(graph.roots.iter().copied());
    let node_at = |own: &Trace| {
        let same_m = 2.0 * DrawnLine::ROUNDING_M;
        let is_there = |&node: &Node| {
            graph
                .place(node)
                .is_some_and(|at| at.distance(own.at) <= same_m)
        };
        let near = listed.around(own.at, same_m).chain(
            terrain
                .grid
                .cell_at(own.at)
                .map(|cell| cell as Node)
                .filter(is_there),
        );
        let rank = |&node: &Node| (graph.is_on_given_road(node), roots.contains(&node), node);
        near.max_by_key(rank)
            .filter(|node| rank(node).0 || rank(node).1 || own.lift_m.abs() < 1e-6)
    };
    traces.par_iter().map(node_at).collect()
}
