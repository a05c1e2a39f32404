//! Which curves of the tree are within a step of each tile of the grid. A curve reaches too far for a scan of the marks.

use crate::geometry::{Bounds, xy};
use crate::graph::stencil::STEP_REACH;
use crate::graph::{Course, CurveId, Landscape, Node};

const TILE_CELLS: usize = 4;

/// Per tile: the cell at which each starts, and its shape. It has no tiles where there can be no curve.
pub struct CurveIndex(Vec<Vec<(Node, CurveId)>>);

fn tiles(landscape: &Landscape, bounds: Bounds) -> impl Iterator<Item = usize> + use<> {
    let grid = landscape.grid();
    let (left, top) = grid.nearest_col_row(xy(bounds.min.x, bounds.max.y));
    let (right, bottom) = grid.nearest_col_row(xy(bounds.max.x, bounds.min.y));
    let across = grid.cols.div_ceil(TILE_CELLS);
    (top / TILE_CELLS..=bottom / TILE_CELLS).flat_map(move |row| {
        (left / TILE_CELLS..=right / TILE_CELLS).map(move |col| row * across + col)
    })
}

impl CurveIndex {
    pub fn new(landscape: Option<&Landscape>) -> Self {
        let grid = landscape
            .filter(|own| !own.lattice.curves.is_empty())
            .map(Landscape::grid);
        Self(vec![
            Vec::new();
            grid.map_or(0, |grid| grid.cols.div_ceil(TILE_CELLS)
                * grid.rows.div_ceil(TILE_CELLS))
        ])
    }

    /// Each is a node, and the course of the road from it.
    #[inline]
    pub fn replace(
        &mut self,
        landscape: Option<&Landscape>,
        old: (Node, Course),
        new: (Node, Course),
    ) {
        for ((node, course), is_new) in [(old, false), (new, true)] {
            if let (Course::Curve(curve), Some(landscape)) = (course, landscape) {
                for tile in tiles(
                    landscape,
                    landscape.lattice.curves[curve]
                        .bounds
                        .shifted(landscape.place(node))
                        .grown(STEP_REACH as f64 * landscape.grid().cell_m),
                ) {
                    self.0[tile].retain(|&own| own != (node, curve));
                    self.0[tile].extend(is_new.then_some((node, curve)));
                }
            }
        }
    }

    /// Whether a step to the cell could cross any.
    #[inline]
    pub fn has_any_near(&self, landscape: &Landscape, col: usize, row: usize) -> bool {
        let tile = row / TILE_CELLS * landscape.grid().cols.div_ceil(TILE_CELLS) + col / TILE_CELLS;
        self.0.get(tile).is_some_and(|own| !own.is_empty())
    }

    /// Some may come more than once.
    #[inline]
    pub fn near(
        &self,
        landscape: &Landscape,
        bounds: Bounds,
    ) -> impl Iterator<Item = (Node, CurveId)> {
        let tiles = (!self.0.is_empty()).then(|| tiles(landscape, bounds));
        tiles
            .into_iter()
            .flatten()
            .flat_map(|tile| &self.0[tile])
            .copied()
    }
}
