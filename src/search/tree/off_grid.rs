//! Finds the tree's off-grid pieces near a place, so that a new road can avoid crossing them.
//!
//! An *off-grid piece* is a new road that is a curve or a link. Unlike a step between neighbouring
//! cells, its shape cannot be told from the mark of its node (`marks.rs`). So the grid is divided into
//! square tiles, and each tile lists the off-grid pieces that come within a step of it.

use crate::geometry::{Bounds, xy};
use crate::graph::stencil::STEP_REACH;
use crate::graph::{Course, Landscape, Node};

/// A tile has this many cells a side.
const TILE_CELLS: usize = 4;

/// Describes a curve or a link from one node to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OffGridPiece {
    pub from: Node,
    pub to: Node,
    pub course: Course,
}

/// Holds the pieces of each tile, with their bounds. It has no tiles unless the tree is on terrain.
pub struct OffGridIndex {
    tiles: Vec<Vec<(OffGridPiece, Bounds)>>,
}

impl OffGridPiece {
    fn bounds(&self, landscape: &Landscape) -> Bounds {
        let chord = landscape.segment(self.from, self.to);
        match self.course {
            Course::Curve(curve) => landscape.lattice.curves[curve].bounds.shifted(chord.0),
            _ => chord.bounds(),
        }
    }
}

#[inline]
fn tiles_per_row(landscape: &Landscape) -> usize {
    landscape.grid().cols.div_ceil(TILE_CELLS)
}

/// Returns the numbers of the tiles that the bounds overlap.
fn tiles_within(landscape: &Landscape, bounds: Bounds) -> impl Iterator<Item = usize> + use<> {
    let grid = landscape.grid();
    let (left, top) = grid.nearest_col_row(xy(bounds.min.x, bounds.max.y));
    let (right, bottom) = grid.nearest_col_row(xy(bounds.max.x, bounds.min.y));
    let per_row = tiles_per_row(landscape);
    (top / TILE_CELLS..=bottom / TILE_CELLS).flat_map(move |row| {
        (left / TILE_CELLS..=right / TILE_CELLS).map(move |col| row * per_row + col)
    })
}

impl OffGridIndex {
    pub fn new(landscape: Option<&Landscape>) -> Self {
        let count = landscape.map_or(0, |landscape| {
            tiles_per_row(landscape) * landscape.grid().rows.div_ceil(TILE_CELLS)
        });
        Self {
            tiles: vec![Vec::new(); count],
        }
    }

    /// Takes the old piece out of the index and puts the new one in. Either may be absent.
    #[inline]
    pub fn replace(
        &mut self,
        landscape: Option<&Landscape>,
        old: Option<OffGridPiece>,
        new: Option<OffGridPiece>,
    ) {
        if old == new {
            return;
        }
        let Some(landscape) = landscape else { return };
        for (piece, is_added) in [(old, false), (new, true)] {
            let Some(piece) = piece else { continue };
            let bounds = piece.bounds(landscape);
            let within_a_step = bounds.grown(STEP_REACH as f64 * landscape.grid().cell_m);
            for tile in tiles_within(landscape, within_a_step) {
                self.tiles[tile].retain(|(listed, _)| *listed != piece);
                if is_added {
                    self.tiles[tile].push((piece, bounds));
                }
            }
        }
    }

    /// Returns the pieces that a step to the cell could cross.
    #[inline]
    pub fn near_cell(
        &self,
        landscape: &Landscape,
        col: usize,
        row: usize,
    ) -> &[(OffGridPiece, Bounds)] {
        &self.tiles[row / TILE_CELLS * tiles_per_row(landscape) + col / TILE_CELLS]
    }

    /// Returns the pieces that could reach into the bounds. A piece may come more than once.
    #[inline]
    pub fn near_bounds(
        &self,
        landscape: &Landscape,
        bounds: Bounds,
    ) -> impl Iterator<Item = &(OffGridPiece, Bounds)> {
        tiles_within(landscape, bounds).flat_map(|tile| &self.tiles[tile])
    }
}
