//! Gives the positions of nodes in cells, the unit in which the router estimates distances.

use crate::geometry::Xy;
use crate::graph::{Graph, Landscape, Node};

/// A position is a column, a row and a height, all in cells. Cell centres lie at whole columns and rows.
pub type GridPosition = [f32; 3];

/// Returns the position of a cell, given its column and row. The height is 0 unless the lease is steep
/// enough for height to decide the length of roads.
#[inline]
pub fn position_of_cell(
    landscape: &Landscape,
    cell: Node,
    (col, row): (usize, usize),
) -> GridPosition {
    let height = if landscape.is_steep {
        landscape.lattice.height_m(cell) / landscape.grid().cell_m as f32
    } else {
        0.0
    };
    [col as f32, row as f32, height]
}

/// Returns the position of any point, with the height of the nearest cell.
pub fn position_of_point(landscape: &Landscape, point: Xy) -> GridPosition {
    let grid = landscape.grid();
    let (col, row) = grid.nearest_col_row(point);
    let nearest_cell = (row * grid.cols + col) as Node;
    let [.., height] = position_of_cell(landscape, nearest_cell, (col, row));
    let from_corner = grid.in_cells(point);
    [
        from_corner.x as f32 - 0.5,
        from_corner.y as f32 - 0.5,
        height,
    ]
}

/// Returns the position of any node. On a link table it is all zeros, and does not steer the search.
#[inline]
pub fn position_of_node(graph: &Graph, node: Node) -> GridPosition {
    let Some(landscape) = graph.landscape() else {
        return [0.0; 3];
    };
    if landscape.is_cell(node) {
        position_of_cell(landscape, node, landscape.lattice.col_row(node))
    } else {
        position_of_point(landscape, landscape.place(node))
    }
}
