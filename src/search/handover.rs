//! Turns a design, which lies on the nodes of a graph, into the network that the accounts take.
//!
//! The network has a vertex at each node of the design and along each curve. It also holds the *fixed*
//! roads, which the planner has decided on, even where they carry no timber.

use rustc_hash::{FxHashMap, FxHashSet};

use super::approach::approaches;
use super::design::Design;
use super::task::Task;
use crate::accounts::{Network, Outcome, Remark, Vertex, npv_of};
use crate::geometry::{Segment, Vector};
use crate::graph::{Cause, Course, Curve, Graph, Node};
use crate::model::{Lease, Piece};
use crate::terrain::Terrain;

/// Returns the network of a design, with the outcome of each load. A load that has no loading point at all
/// is unreachable for the given `cause`.
pub fn network_of(
    lease: &Lease,
    task: Task,
    design: &Design,
    terrain: Option<&Terrain>,
    cause: Cause,
) -> Network {
    let (mut network, vertex_of) = lay_roads(task.graph, design, terrain);
    for (load, approach) in approaches(task, design, terrain).into_iter().enumerate() {
        let outcome = match (design.cuts[load], design.remarks[load]) {
            (Some(cut), _) => Outcome::Cut(cut.at(vertex_of[&cut.loading_point])),
            (None, _) if task.access[load].is_empty() => Outcome::Unreachable(cause),
            (None, Remark::TooSteepForClass) => Outcome::Unreachable(Cause::ClassTooSteep),
            (None, remark) => Outcome::Standing {
                approach: approach.map(|(approach, junction)| (approach, vertex_of[&junction])),
                remark,
            },
        };
        network.outcomes.push(outcome);
    }
    if cfg!(debug_assertions) {
        assert_accounts_agree(lease, task, design, &network);
    }
    network
}

/// Returns a network that has its roads but no outcomes yet, and the vertex of each node on those roads.
fn lay_roads(
    graph: &Graph,
    design: &Design,
    terrain: Option<&Terrain>,
) -> (Network, FxHashMap<Node, usize>) {
    let new_vertex = |node: Node, onward, piece| Vertex {
        at: graph.place(node).unwrap_or_default(),
        lift_m: graph.kept.get(&node).copied().unwrap_or(0.0),
        is_in_hairpin: false,
        is_kept: graph.kept.contains_key(&node),
        onward,
        piece,
        node,
    };
    let mut network = Network::default();
    let vertices = &mut network.vertices;
    let mut vertex_of = FxHashMap::default();
    for &root in &graph.roots {
        // Several landings may share a node.
        let vertex = *vertex_of.entry(root).or_insert_with(|| {
            vertices.push(new_vertex(root, None, graph.gate(root)));
            vertices.len() - 1
        });
        network.roots.push(vertex);
    }
    // Each edge comes after the one that it leads to, so its end already has a vertex.
    for edge in &design.edges {
        let start = new_vertex(edge.from, Some(vertex_of[&edge.to]), edge.piece);
        match (edge.course, graph.landscape(), terrain) {
            (Course::Curve(curve), Some(landscape), Some(terrain)) => {
                add_curve(vertices, start, &landscape.lattice.curves[curve], terrain);
            }
            _ => vertices.push(start),
        }
        vertex_of.insert(edge.from, vertices.len() - 1);
    }
    for (node, onward, piece) in idle_fixed_roads(graph, design) {
        vertices.push(new_vertex(node, onward.map(|next| vertex_of[&next]), piece));
        // Where a piece closes a loop, its node gets a second vertex, and the first still stands for it.
        vertex_of.entry(node).or_insert(vertices.len() - 1);
    }
    (network, vertex_of)
}

/// Lists the fixed pieces that carry no timber, each as its start, its end and the piece.
///
/// They point toward the design's roads where they touch them, and each comes after the one that it leads
/// to. A piece that closes a loop starts at a node that is already placed. A fixed road that touches no
/// road of the design is rooted in an entry without an end.
fn idle_fixed_roads(graph: &Graph, design: &Design) -> Vec<(Node, Option<Node>, Piece)> {
    let fixed_links_from = |node: Node| {
        let links = graph.links.from(node).iter();
        links.filter(|link| link.piece.fixed.is_some())
    };
    let kept_nodes = graph.kept.keys().copied();
    let mut starts =
        Vec::from_iter(kept_nodes.filter(|&node| fixed_links_from(node).next().is_some()));
    if starts.is_empty() {
        return Vec::new();
    }

    let undirected = |a: Node, b: Node| (a.min(b), a.max(b));
    let mut laid_pieces: FxHashSet<_> = design
        .edges
        .iter()
        .filter(|edge| edge.piece.fixed.is_some())
        .map(|edge| undirected(edge.from, edge.to))
        .collect();
    let mut placed_nodes: FxHashSet<_> = design
        .edges
        .iter()
        .map(|edge| edge.from)
        .chain(graph.roots.iter().copied())
        .collect();
    // A fixed road is walked from the design's roads if it can be, and failing that from an existing road.
    starts.sort_by_key(|&node| {
        let is_on_existing = graph
            .links
            .from(node)
            .iter()
            .any(|link| !link.piece.is_new());
        (!placed_nodes.contains(&node), !is_on_existing, node)
    });

    let mut idle = Vec::new();
    for start in starts {
        if placed_nodes.insert(start) {
            idle.push((start, None, Piece::NONE));
        }
        let mut to_visit = vec![start];
        while let Some(node) = to_visit.pop() {
            for link in fixed_links_from(node) {
                if !laid_pieces.insert(undirected(node, link.to)) {
                    continue;
                }
                idle.push((link.to, Some(node), link.piece.reversed()));
                if placed_nodes.insert(link.to) {
                    to_visit.push(link.to);
                }
            }
        }
    }
    idle
}

/// Adds the vertices of a ramp or a hairpin, which runs at one grade, from its end back to its start.
/// `start` holds the piece of the whole curve, and each vertex gets its share of that.
fn add_curve(vertices: &mut Vec<Vertex>, start: Vertex, curve: &Curve, terrain: &Terrain) {
    let Some(mut onward) = start.onward else {
        return;
    };
    let line = Vec::from_iter(curve.laid(Segment(start.at, vertices[onward].at)));
    let lifts_m = terrain.even_lifts(&line, [0.0; 2]);
    for index in (0..line.len() - 1).rev() {
        let length_m = line[index].distance(line[index + 1]);
        vertices.push(Vertex {
            at: line[index],
            lift_m: lifts_m[index],
            is_in_hairpin: curve.is_hairpin && index > 0,
            is_kept: start.is_kept && index == 0,
            onward: Some(onward),
            piece: start.piece.share(length_m / curve.length_m),
            node: start.node,
        });
        onward = vertices.len() - 1;
    }
}

/// Panics unless the accounts give the network the net present value that the search claims for the design.
fn assert_accounts_agree(lease: &Lease, task: Task, design: &Design, network: &Network) {
    // The search leaves out what the fixed roads cost in any case.
    let idle_cost: f64 = network
        .vertices
        .iter()
        .map(|vertex| task.rates.idle_cost(&vertex.piece))
        .sum();
    let claimed = design.merit.npv - idle_cost;
    let booked = npv_of(lease, network, task.loads, task.felling);
    let margins: f64 = task.loads.iter().map(|load| load.margin().abs()).sum();
    // The search rounds each volume to 2⁻¹⁶ m³.
    let allowance = 1e-6 * (margins + booked.abs());
    assert!(
        (claimed - booked).abs() <= allowance,
        "the search claims {claimed}, and the accounts give {booked}"
    );
}
