//! From a design on a graph to the network that the accounts take.

use rustc_hash::FxHashMap;

use super::approach::approaches;
use super::design::Design;
use super::task::Task;
use crate::accounts::{Approach, Fate, Network, Remark, Vertex, npv_of};
use crate::graph::{Cause, Node};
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
    let vertex = |node: Node, onward, piece| Vertex {
        at: task.graph.place(node).unwrap_or_default(),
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
        vertices.push(vertex(node, Some(vertex_of[&next]), piece));
        vertex_of.insert(node, vertices.len() - 1);
    }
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
        (None, Remark::NoRoad) => Fate::Unreachable(Cause::NoRoomToTurn),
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
