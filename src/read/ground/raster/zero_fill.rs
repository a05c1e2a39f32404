//! Finds the zeros with which GIS programs fill a raster beyond its data, without declaring them.

use super::tile::RasterKind;
use crate::geometry::{Grid, Raster};

/// Fewer cells with zeros all round are no fill.
const LEAST_CELLS: usize = 9;
/// No shore is lower than this, or than a cell is wide, and yet a cliff.
const LEAST_STEP_M: f64 = 10.0;

const SIDES: [(isize, isize); 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];

/// Heights of exactly 0 are fill if the ground starts from them with a step. Factors of 0 are fill
/// if they make an area that reaches the edge, and not the lines of roads that are free to use.
pub fn has_zero_fill(raster: &Raster, kind: RasterKind) -> bool {
    let Grid {
        cols, rows, cell_m, ..
    } = raster.grid;
    let beside = |cell: usize, (east, south): (isize, isize), steps: isize| {
        let col = (cell % cols)
            .checked_add_signed(east * steps)
            .filter(|&col| col < cols)?;
        let row = (cell / cols)
            .checked_add_signed(south * steps)
            .filter(|&row| row < rows)?;
        Some(f64::from(raster.values[row * cols + col])).filter(|value| !value.is_nan())
    };
    let zeros = || (0..raster.values.len()).filter(|&cell| raster.values[cell] == 0.0);
    let sides = || zeros().flat_map(|cell| SIDES.map(|side| (cell, side)));
    let is_solid = |&cell: &usize| {
        SIDES
            .iter()
            .all(|&side| beside(cell, side, 1).is_none_or(|own| own == 0.0))
    };
    let (solid, all) = (zeros().filter(is_solid).count(), zeros().count());
    let shores =
        || sides().filter(|&(cell, side)| beside(cell, side, 1).is_some_and(|own| own != 0.0));
    // Resampling blurs the step over one cell.
    let is_step = |(cell, side)| {
        let (near, far) = beside(cell, side, 2)
            .zip(beside(cell, side, 4))
            .filter(|own| own.0 != 0.0 && own.1 != 0.0)?;
        Some(near.abs() > cell_m.max(LEAST_STEP_M) && (far - near).abs() < near.abs() / 2.0)
    };
    solid >= LEAST_CELLS
        && shores().next().is_some()
        && match kind {
            RasterKind::Factor => {
                2 * solid > all && sides().any(|(cell, side)| beside(cell, side, 1).is_none())
            }
            RasterKind::Height { .. } => {
                let steps: Vec<_> = shores().filter_map(is_step).collect();
                2 * steps.iter().filter(|&&is_step| is_step).count() > steps.len()
            }
        }
}
