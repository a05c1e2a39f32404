//! The ground on which a sketch is drawn, and the sketch's coordinates.
//!
//! A place in a sketch is measured in cells, east and south from the grid's north-west corner.

use glam::Vec2;

use crate::geometry::{Grid, Xy, xy};
use crate::graph::Landscape;
use crate::terrain::Terrain;

/// Holds the ground that a sketch is drawn on. A task on a link table has none.
#[derive(Clone, Copy)]
pub struct Board<'a> {
    pub landscape: &'a Landscape,
    pub terrain: &'a Terrain,
}

/// Converts a point on the map to a place in a sketch.
pub fn in_cells(grid: &Grid, at: Xy) -> Vec2 {
    let at = grid.in_cells(at);
    Vec2::new(at.x as f32, at.y as f32)
}

/// Converts a place in a sketch to a point on the map.
pub fn from_cells(grid: &Grid, at: Vec2) -> Xy {
    xy(
        grid.west + f64::from(at.x) * grid.cell_m,
        grid.north - f64::from(at.y) * grid.cell_m,
    )
}

/// Returns the grid's south-east corner as a place in a sketch.
pub fn size_in_cells(grid: &Grid) -> Vec2 {
    Vec2::new(grid.cols as f32, grid.rows as f32)
}
