//! The ground of a sketch, whose places are in cells from the grid's north-west corner.

use glam::Vec2;

use crate::geometry::{Grid, Xy, xy};
use crate::graph::Landscape;
use crate::terrain::Terrain;

/// What a sketch is drawn on.
#[derive(Clone, Copy)]
pub struct Board<'a> {
    pub landscape: &'a Landscape,
    pub terrain: &'a Terrain,
}

pub fn in_cells(grid: &Grid, at: Xy) -> Vec2 {
    let at = grid.in_cells(at);
    Vec2::new(at.x as f32, at.y as f32)
}

pub fn from_cells(grid: &Grid, at: Vec2) -> Xy {
    xy(
        grid.west + f64::from(at.x) * grid.cell_m,
        grid.north - f64::from(at.y) * grid.cell_m,
    )
}
