//! Finds the zeros with which GIS programs fill a raster beyond its data, without declaring them.

use super::tile::RasterKind;
use crate::geometry::{Grid, Raster};

/// A fill has at least this many cells with zeros all round them.
const LEAST_CELLS: usize = 9;
/// Ground starts from zero with a step if it is at once higher than this, and than a cell is wide.
const LEAST_STEP_M: f64 = 10.0;

/// These are the steps to the four neighbours of a cell, to the east and to the south.
const SIDES: [(isize, isize); 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];

/// Returns whether the zeros of a raster are a fill.
///
/// Heights of exactly 0 are a fill if the ground mostly starts from them with a step, which a shore
/// does not. Factors of 0 are a fill if they make an area that reaches the edge of the data, and
/// not the lines of roads that are free to use.
pub fn has_zero_fill(raster: &Raster, kind: RasterKind) -> bool {
    let zeros = || (0..raster.values.len()).filter(|&cell| raster.values[cell] == 0.0);
    let is_interior = |&cell: &usize| {
        SIDES
            .iter()
            .all(|&side| value_beside(raster, cell, side, 1).is_none_or(|value| value == 0.0))
    };
    let interior_count = zeros().filter(is_interior).count();
    let sides = || zeros().flat_map(|cell| SIDES.map(|side| (cell, side)));
    let shores = || {
        sides().filter(|&(cell, side)| {
            value_beside(raster, cell, side, 1).is_some_and(|value| value != 0.0)
        })
    };
    if interior_count < LEAST_CELLS || shores().next().is_none() {
        return false;
    }
    match kind {
        RasterKind::Factor => {
            let is_mostly_interior = 2 * interior_count > zeros().count();
            is_mostly_interior
                && sides().any(|(cell, side)| value_beside(raster, cell, side, 1).is_none())
        }
        RasterKind::Height { .. } => {
            let verdicts: Vec<_> = shores()
                .filter_map(|(cell, side)| is_step(raster, cell, side))
                .collect();
            2 * verdicts.iter().filter(|&&is_step| is_step).count() > verdicts.len()
        }
    }
}

/// Returns the value that lies `steps` cells to one side, or `None` off the grid and on nodata.
fn value_beside(
    raster: &Raster,
    cell: usize,
    (east, south): (isize, isize),
    steps: isize,
) -> Option<f64> {
    let Grid { cols, rows, .. } = raster.grid;
    let col = (cell % cols).checked_add_signed(east * steps)?;
    let row = (cell / cols).checked_add_signed(south * steps)?;
    if col >= cols || row >= rows {
        return None;
    }
    Some(f64::from(raster.values[row * cols + col])).filter(|value| !value.is_nan())
}

/// Returns whether the ground beside a zero jumps to a height and then stays near it. It is `None`
/// where there is too little ground on that side to tell.
fn is_step(raster: &Raster, cell: usize, side: (isize, isize)) -> Option<bool> {
    // Resampling blurs the step over one cell, so the nearest one is skipped.
    let near = value_beside(raster, cell, side, 2)?;
    let far = value_beside(raster, cell, side, 4)?;
    if near == 0.0 || far == 0.0 {
        return None;
    }
    let is_high = near.abs() > raster.grid.cell_m.max(LEAST_STEP_M);
    Some(is_high && (far - near).abs() < near.abs() / 2.0)
}
