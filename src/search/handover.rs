//! From a design on a graph to the network that the accounts take.

use rustc_hash::{FxHashMap, FxHashSet};

use super::approach::approaches;
use super::design::Design;
use super::task::Task;
use crate::accounts::{Approach, Network, Outcome, Remark, Vertex, npv_of};
use crate::geometry::{Segment, Vector};
use crate::graph::{Cause, Course, Curve, Graph, Node};
use crate::model::{Lease, Piece};
use crate::terrain::Terrain;

/// `cause` is given to loads without access.
pub fn network_of(
    lease: &Lease,
    task: Task,
    design: &Design,
    terrain: Option<&Terrain>,
    cause: Cause,
) -> Network {
    let (vertices, roots, vertex_of) = vertices_of(task, design, terrain);
    let outcome = |(load, approach): (usize, Option<(Approach, Node)>)| match (
        design.cuts[load],
        design.remarks[load],
    ) {
        (Some(cut), _) => Outcome::Cut(cut.at(vertex_of[&cut.loading_point])),
        _ if task.access[load].is_empty() => Outcome::Unreachable(cause),

        (None, Remark::TooSteepForClass) => Outcome::Unreachable(Cause::ClassTooSteep),
        (None, remark) => Outcome::Standing {
            approach: approach.map(|(approach, junction)| (approach, vertex_of[&junction])),
            remark,
        },
    };
    let outcomes = approaches(task, design, terrain)
        .into_iter()
        .enumerate()
        .map(outcome)
        .collect();
    let network = Network {
        vertices,
        roots,
        outcomes,
    };
    if cfg!(debug_assertions) {
        assert_accounts_agree(lease, task, design, &network);
    }
    network
}

/// With the vertex of each root, and of each node.
fn vertices_of(
    task: Task,
    design: &Design,
    terrain: Option<&Terrain>,
) -> (Vec<Vertex>, Vec<usize>, FxHashMap<Node, usize>) {
    let vertex = |node: Node, onward, piece| Vertex {
        at: task.graph.place(node).unwrap_or_default(),
        lift_m: task.graph.kept.get(&node).copied().unwrap_or(0.0),
        is_in_hairpin: false,
        is_kept: task.graph.kept.contains_key(&node),
        onward,
        piece,
        node,
    };
    let (mut vertices, mut vertex_of) = (Vec::new(), FxHashMap::default());
    let root = |&node: &Node| {
        *vertex_of.entry(node).or_insert_with(|| {
            vertices.push(vertex(node, None, task.graph.gate(node)));
            vertices.len() - 1
        })
    };
    let roots = task.graph.roots.iter().map(root).collect();
    for edge in &design.edges {
        let start = vertex(edge.from, Some(vertex_of[&edge.to]), edge.piece);
        match (edge.course, task.graph.landscape(), terrain) {
            (Course::Curve(curve), Some(landscape), Some(terrain)) => add_curve(
                &mut vertices,
                start,
                &landscape.lattice.curves[curve],
                terrain,
            ),
            _ => vertices.push(start),
        }
        vertex_of.insert(edge.from, vertices.len() - 1);
    }
    for (node, onward, piece) in idle_fixed_roads(task.graph, design) {
        vertices.push(vertex(node, onward.map(|next| vertex_of[&next]), piece));
        vertex_of.entry(node).or_insert(vertices.len() - 1);
    }
    (vertices, roots, vertex_of)
}

/// The fixed pieces that carry nothing, each after the one that it leads to, and toward the design's roads
/// where they touch them. One that closes a loop ends at a node that the design has. A node that leads
/// nowhere starts a road that touches none.
fn idle_fixed_roads(graph: &Graph, design: &Design) -> Vec<(Node, Option<Node>, Piece)> {
    let fixed_from = |node: Node| {
        graph
            .links
            .from(node)
            .iter()
            .filter(|link| link.piece.fixed.is_some())
    };
    let mut on_fixed = Vec::from_iter(
        graph
            .kept
            .keys()
            .copied()
            .filter(|&node| fixed_from(node).next().is_some()),
    );
    if on_fixed.is_empty() {
        return Vec::new();
    }
    let used = design
        .edges
        .iter()
        .filter(|edge| edge.piece.fixed.is_some());
    let mut is_laid: FxHashSet<_> = used
        .map(|edge| (edge.from.min(edge.to), edge.from.max(edge.to)))
        .collect();
    let mut is_placed: FxHashSet<_> = design
        .edges
        .iter()
        .map(|edge| edge.from)
        .chain(graph.roots.iter().copied())
        .collect();
    on_fixed.sort_by_key(|node| {
        (
            !is_placed.contains(node),
            !graph
                .links
                .from(*node)
                .iter()
                .any(|link| !link.piece.is_new()),
            *node,
        )
    });
    let mut idle = Vec::new();
    for start in on_fixed {
        idle.extend(
            is_placed
                .insert(start)
                .then_some((start, None, Piece::NONE)),
        );
        let mut waiting = vec![start];
        while let Some(node) = waiting.pop() {
            for link in fixed_from(node)
                .filter(|link| is_laid.insert((node.min(link.to), node.max(link.to))))
            {
                idle.push((link.to, Some(node), link.piece.reversed()));
                waiting.extend(is_placed.insert(link.to).then_some(link.to));
            }
        }
    }
    idle
}

/// Adds the vertices of a curve, its start last. That comes with the piece of the whole curve.
fn add_curve(vertices: &mut Vec<Vertex>, start: Vertex, curve: &Curve, terrain: &Terrain) {
    let Some(mut onward) = start.onward else {
        return;
    };
    let line = Vec::from_iter(curve.laid(Segment(start.at, vertices[onward].at)));
    let lifts_m = terrain.even_lifts(&line, [0.0; 2]);
    for place in (0..line.len() - 1).rev() {
        vertices.push(Vertex {
            at: line[place],
            lift_m: lifts_m[place],
            is_in_hairpin: curve.is_hairpin && place > 0,
            is_kept: start.is_kept && place == 0,
            onward: Some(onward),
            piece: start
                .piece
                .share(line[place].distance(line[place + 1]) / curve.length_m),
            node: start.node,
        });
        onward = vertices.len() - 1;
    }
}

fn assert_accounts_agree(lease: &Lease, task: Task, design: &Design, network: &Network) {
    let idle_cost: f64 = network
        .vertices
        .iter()
        .map(|vertex| task.rates.idle_cost(&vertex.piece))
        .sum();
    let (claimed, booked) = (
        design.merit.npv - idle_cost,
        npv_of(lease, network, task.loads),
    );
    let margins: f64 = task.loads.iter().map(|load| load.margin().abs()).sum();
    // The search rounds each volume to 2⁻¹⁶ m³.
    let allowance = 1e-6 * (margins + booked.abs());
    assert!(
        (claimed - booked).abs() <= allowance,
        "the search claims {claimed}, and the accounts give {booked}"
    );
}
