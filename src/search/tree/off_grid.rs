//! Which curves and new links of the tree are within a step of each tile of the grid. Unlike steps, they
//! cannot be told from the marks.

use crate::geometry::{Bounds, xy};
use crate::graph::stencil::STEP_REACH;
use crate::graph::{Course, Landscape, Node};

const TILE_CELLS: usize = 4;

/// A road from one node to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OffGridPiece {
    pub ends: [Node; 2],
    pub course: Course,
}

/// It has no tiles unless the tree is on terrain.
pub struct OffGridIndex(Vec<Vec<(OffGridPiece, Bounds)>>);

fn tiles(landscape: &Landscape, bounds: Bounds) -> impl Iterator<Item = usize> + use<> {
    let grid = landscape.grid();
    let (left, top) = grid.nearest_col_row(xy(bounds.min.x, bounds.max.y));
    let (right, bottom) = grid.nearest_col_row(xy(bounds.max.x, bounds.min.y));
    let across = grid.cols.div_ceil(TILE_CELLS);
    (top / TILE_CELLS..=bottom / TILE_CELLS).flat_map(move |row| {
        (left / TILE_CELLS..=right / TILE_CELLS).map(move |col| row * across + col)
    })
}

impl OffGridIndex {
    pub fn new(landscape: Option<&Landscape>) -> Self {
        let count = |landscape: &Landscape| {
            landscape.grid().cols.div_ceil(TILE_CELLS) * landscape.grid().rows.div_ceil(TILE_CELLS)
        };
        Self(vec![Vec::new(); landscape.map_or(0, count)])
    }

    #[inline]
    pub fn replace(
        &mut self,
        landscape: Option<&Landscape>,
        old: Option<OffGridPiece>,
        new: Option<OffGridPiece>,
    ) {
        for (way, is_new) in [(old, false), (new, true)]
            .into_iter()
            .filter(|_| old != new)
        {
            if let Some((way, landscape)) = way.zip(landscape) {
                let ends = landscape.segment(way.ends[0], way.ends[1]);
                let bounds = match way.course {
                    Course::Curve(curve) => landscape.lattice.curves[curve].bounds.shifted(ends.0),
                    _ => ends.bounds(),
                };
                for tile in tiles(
                    landscape,
                    bounds.grown(STEP_REACH as f64 * landscape.grid().cell_m),
                ) {
                    self.0[tile].retain(|own| own.0 != way);
                    self.0[tile].extend(is_new.then_some((way, bounds)));
                }
            }
        }
    }

    /// Those that a step to the cell could cross.
    #[inline]
    pub fn beside(
        &self,
        landscape: &Landscape,
        col: usize,
        row: usize,
    ) -> &[(OffGridPiece, Bounds)] {
        &self.0[row / TILE_CELLS * landscape.grid().cols.div_ceil(TILE_CELLS) + col / TILE_CELLS]
    }

    /// Some may come more than once.
    #[inline]
    pub fn near(
        &self,
        landscape: &Landscape,
        bounds: Bounds,
    ) -> impl Iterator<Item = &(OffGridPiece, Bounds)> {
        tiles(landscape, bounds).flat_map(|tile| &self.0[tile])
    }
}
