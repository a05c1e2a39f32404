//! What the router is asked.

use crate::geometry::Xy;
use crate::graph::{Graph, Landscape, Node};
use crate::search::tree::{Flow, Slot};

/// A column and a row, with cell centres at whole numbers, and a height in cells. They steer a search only on terrain.
pub type InCells = [f32; 3];

/// Height counts only on a lease that is steep enough for it to decide the length of roads.
#[inline]
pub fn cell_in_cells(landscape: &Landscape, cell: Node, (col, row): (usize, usize)) -> InCells {
    let height = if landscape.is_steep {
        landscape.lattice.height_m(cell) / landscape.grid().cell_m as f32
    } else {
        0.0
    };
    [col as f32, row as f32, height]
}

pub fn in_cells(landscape: &Landscape, at: Xy) -> InCells {
    let (grid, (col, row)) = (landscape.grid(), landscape.grid().nearest_col_row(at));
    let (at, [.., height]) = (
        grid.in_cells(at),
        cell_in_cells(landscape, (row * grid.cols + col) as Node, (col, row)),
    );
    [at.x as f32 - 0.5, at.y as f32 - 0.5, height]
}

#[inline]
pub fn node_in_cells(graph: &Graph, node: Node) -> InCells {
    graph
        .landscape()
        .map_or([0.0; 3], |landscape| match landscape.is_cell(node) {
            true => cell_in_cells(landscape, node, landscape.lattice.col_row(node)),
            false => in_cells(landscape, landscape.place(node)),
        })
}

/// A node at which a route may start, and what starting there costs.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    pub node: Node,
    pub at: InCells,
    pub cost: f32,
    /// Whether the node belongs to the loose branch itself.
    pub is_on_branch: bool,
}

impl Origin {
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
    pub origins: &'a [Origin],
    pub flow: Flow<N>,
    pub anchor: Slot,
    /// Only a cheaper route is wanted. Without a limit the search does not give up.
    pub limit: f64,
    /// How far beyond the limit's reach to look for roads with cheaper haul, in cells.
    pub lookout: f32,
    /// Whether winter timber is routed for the season whose roads are dearer on usual ground.
    pub takes_second_best: bool,
}
