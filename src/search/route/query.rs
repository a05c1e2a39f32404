//! What the router is asked.

use crate::geometry::{Grid, Xy};
use crate::graph::{Graph, Node};
use crate::search::tree::{Flow, Slot};

/// Columns and rows, with cell centres at whole numbers. They steer a search only on terrain.
pub type InCells = [f32; 2];

pub fn in_cells(grid: &Grid, at: Xy) -> InCells {
    let at = grid.in_cells(at);
    [at.x as f32 - 0.5, at.y as f32 - 0.5]
}

pub fn node_in_cells(graph: &Graph, node: Node) -> InCells {
    graph.landscape().map_or([0.0; 2], |landscape| {
        in_cells(landscape.grid(), landscape.place(node))
    })
}

/// A node at which a route may start, and what starting there costs.
#[derive(Debug, Clone, Copy)]
pub struct Start {
    pub node: Node,
    pub at: InCells,
    pub cost: f32,
    /// Whether the node belongs to the loose branch itself.
    pub is_on_branch: bool,
}

impl Start {
    pub fn new(graph: &Graph, node: Node, cost: f64) -> Self {
        Self {
            node,
            at: node_in_cells(graph, node),
            cost: cost as f32,
            is_on_branch: false,
        }
    }
}

pub struct Query<'a, const N: usize> {
    pub starts: &'a [Start],
    pub flow: Flow<N>,
    pub anchor: Slot,
    /// Only a cheaper route is wanted. Without a limit the search does not give up.
    pub limit: f64,
    /// How far beyond the limit's reach to look for roads with cheaper haul, in cells.
    pub lookout: f32,
    /// Whether winter timber is routed for the season whose roads are dearer on usual ground.
    pub takes_second_best: bool,
}
