//! Adds roads that lie off the lattice to a graph on terrain, so that a search can start from them.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::builder::GraphBuilder;
use super::connectors::connect_to_lattice;
use super::links::Node;
use super::road_graph::Graph;
use crate::geometry::{PointIndex, Segment, Vector, Xy};
use crate::model::DrawnLine;
use crate::terrain::Terrain;

/// A vertex of a road that is to be added to the graph, and the piece that leads on from it toward
/// a landing.
#[derive(Debug, Clone, Copy)]
pub struct Trace {
    pub at: Xy,
    /// The height of the road above the ground.
    pub lift_m: f64,
    /// The index of the trace at which the piece ends, or `None` if no piece leads on.
    pub onward: Option<usize>,
    /// Whether the piece is of a new road. If not, it is of a given road, and gets no link of its
    /// own: it can be used only if the graph already has it.
    pub is_new: bool,
}

/// Adds the new roads among the traces to the graph, and connects their nodes to the lattice.
/// Returns the graph, and the node of each trace that has one.
///
/// A new piece that breaks a limit gets no link. With `are_kept`, the roads keep their heights, and
/// will not be smoothed or graded again.
pub fn with_traces(
    graph: Graph,
    terrain: &Terrain,
    traces: &[Trace],
    are_kept: bool,
) -> (Graph, Vec<Option<Node>>) {
    // For each trace, whether a new piece starts or ends there.
    let mut has_new_road = vec![false; traces.len()];
    for (number, trace) in traces.iter().enumerate() {
        if let Some(next) = trace.onward
            && trace.is_new
        {
            has_new_road[number] = true;
            has_new_road[next] = true;
        }
    }
    let nodes = nodes_at(&graph, terrain, traces);
    let is_given = |from: Node, to: Node| {
        graph
            .links
            .from(from)
            .iter()
            .any(|link| link.to == to && link.piece.is_given())
    };
    let is_linked = |trace: &Trace, node: Option<Node>| {
        node.zip(trace.onward.and_then(|next| nodes[next]))
            .is_some_and(|(from, to)| from == to || is_given(from, to))
    };
    // A new piece needs no link if both its ends are one node, or a given road joins them.
    let needs_link = Vec::from_iter(
        traces
            .iter()
            .zip(&nodes)
            .map(|(trace, &node)| trace.is_new && !is_linked(trace, node)),
    );
    let on_roads: FxHashSet<_> = nodes
        .iter()
        .flatten()
        .copied()
        .filter(|&node| graph.is_on_given_road(node))
        .chain(graph.roots.iter().copied())
        .collect();

    let mut builder = GraphBuilder::of_graph(graph);
    let first = builder.listed_nodes().end;
    // For each added node, 1 if the new road ends there and 2 if it goes on.
    let mut degrees = Vec::new();
    let mut node_of = |(number, trace): (usize, &Trace)| {
        let node = match nodes[number] {
            Some(node) => node,
            None if has_new_road[number] => {
                let goes_on = trace.is_new && trace.onward.is_some();
                degrees.push(if goes_on { 2 } else { 1 });
                builder.add_node(trace.at)
            }
            None => return None,
        };
        // Given roads and roots stay at the heights that they have.
        if are_kept && has_new_road[number] && !on_roads.contains(&node) {
            builder.kept.insert(node, trace.lift_m);
        }
        Some(node)
    };
    let nodes = Vec::from_iter(traces.iter().enumerate().map(&mut node_of));
    let link = |(number, trace): (usize, &Trace)| {
        let ends = [nodes[number]?, nodes[trace.onward?]?];
        let piece = Segment(builder.place(ends[0]), builder.place(ends[1]));
        let is_sound = piece.length() > 0.0
            && piece.length() <= terrain.longest_piece_m() + 4.0 * DrawnLine::ROUNDING_M
            && (are_kept || !terrain.obstacles.is_in_stream(piece.0));
        if !needs_link[number] || !is_sound {
            return None;
        }
        let survey = terrain.survey_at(piece, ends.map(|end| builder.lift_m(end)));
        survey
            .hindrance(&terrain.rules)
            .is_none()
            .then_some((ends[0], ends[1], survey.piece))
    };
    let links: Vec<_> = traces.par_iter().enumerate().filter_map(link).collect();
    builder.links.extend(links);
    connect_to_lattice(&mut builder, terrain, first, |node| {
        Some(degrees[(node - first) as usize])
    });
    (builder.build(), nodes)
}

/// Finds for each trace the node that the graph already has at its place, if any. A node of a given
/// road is preferred, and then a root. Any other node lies on the ground, and so serves only a
/// trace that does too.
fn nodes_at(graph: &Graph, terrain: &Terrain, traces: &[Trace]) -> Vec<Option<Node>> {
    let listed = terrain.grid.cells() as Node..graph.nodes() as Node;
    let listed = PointIndex::new(listed.filter_map(|node| Some((graph.place(node)?, node))));
    let roots = FxHashSet::from_iter(graph.roots.iter().copied());
    let node_at = |trace: &Trace| {
        let same_m = 2.0 * DrawnLine::ROUNDING_M;
        let is_there = |&node: &Node| {
            graph
                .place(node)
                .is_some_and(|at| at.distance(trace.at) <= same_m)
        };
        let near = listed.around(trace.at, same_m).chain(
            terrain
                .grid
                .cell_at(trace.at)
                .map(|cell| cell as Node)
                .filter(is_there),
        );
        let node =
            near.max_by_key(|&node| (graph.is_on_given_road(node), roots.contains(&node), node))?;
        let is_on_ground = trace.lift_m.abs() < 1e-6;
        (graph.is_on_given_road(node) || roots.contains(&node) || is_on_ground).then_some(node)
    };
    traces.par_iter().map(node_at).collect()
}
