//! From a design on a graph to the network that the accounts take.

use rustc_hash::FxHashMap;

use super::approach::approaches;
use super::design::Design;
use super::task::Task;
use crate::accounts::{Approach, Fate, Network, Remark, Vertex, npv_of};
use crate::geometry::{Segment, Vector};
use crate::graph::{Cause, Curve, Node};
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
    let fate = |(load, approach): (usize, Option<(Approach, Node)>)| match (
        design.cuts[load],
        design.remarks[load],
    ) {
        (Some(cut), _) => Fate::Cut {
            vertex: vertex_of[&cut.node],
            stage: cut.stage,
            season: cut.season,
        },
        _ if task.access[load].is_empty() => Fate::Unreachable(cause),

        (None, Remark::TooSteepForClass) => Fate::Unreachable(Cause::ClassTooSteep),
        (None, remark) => Fate::Standing {
            approach: approach.map(|(approach, junction)| (approach, vertex_of[&junction])),
            remark,
        },
    };
    let fates = approaches(task, design, terrain)
        .into_iter()
        .enumerate()
        .map(fate)
        .collect();
    let network = Network {
        vertices,
        roots,
        fates,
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
        lift_m: 0.0,
        is_in_hairpin: false,
        onward,
        piece,
        node,
    };
    let (mut vertices, mut vertex_of) = (Vec::new(), FxHashMap::default());
    let root = |&node: &Node| {
        *vertex_of.entry(node).or_insert_with(|| {
            vertices.push(vertex(node, None, Piece::NONE));
            vertices.len() - 1
        })
    };
    let roots = task.graph.roots.iter().map(root).collect();
    for &(node, next, piece) in &design.roads {
        let start = vertex(node, Some(vertex_of[&next]), piece);
        match design
            .curves
            .get(&node)
            .zip(task.graph.landscape().zip(terrain))
        {
            Some((&curve, (landscape, terrain))) => add_curve(
                &mut vertices,
                start,
                &landscape.lattice.curves[curve],
                terrain,
            ),
            None => vertices.push(start),
        }
        vertex_of.insert(node, vertices.len() - 1);
    }
    (vertices, roots, vertex_of)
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
    let (claimed, booked) = (design.npv, npv_of(lease, network, task.loads));
    let margins: f64 = task.loads.iter().map(|load| load.margin().abs()).sum();
    // The search rounds each volume to 2⁻¹⁶ m³.
    let allowance = 1e-6 * (margins + booked.abs());
    assert!(
        (claimed - booked).abs() <= allowance,
        "the search claims {claimed}, and the accounts give {booked}"
    );
}
