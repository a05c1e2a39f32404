//! Finds the values with which GIS programs fill a raster where it has no data, without declaring
//! them.

use super::tile::RasterKind;
use crate::geometry::{Grid, Raster};

/// A fill has at least this many cells with its value all round them.
const LEAST_CELLS: usize = 9;
/// Ground starts from a fill with a step if that is higher than this, and than a cell is wide.
const LEAST_STEP_M: f64 = 10.0;

/// These are the usual fills that could also be heights.
const MARKS: [f32; 10] = [
    0.0, -1.0, -9.0, -99.0, -99.9, -99.99, -128.0, 255.0, 999.0, 8888.0,
];
/// Any other value is a fill only beyond a step of this height.
const UNUSUAL_STEP_M: f64 = 50.0;

/// These are the steps to the four neighbours of a cell, to the east and to the south.
const SIDES: [(isize, isize); 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];

pub fn is_usual(fill: f32) -> bool {
    MARKS.contains(&fill)
}

/// Returns the values that fill areas of a raster. Those that are tried are 0 and, for heights, the
/// lowest and the highest.
pub fn of_areas(raster: &Raster, kind: RasterKind) -> Vec<f32> {
    let mut values = vec![0.0];
    if kind != RasterKind::Factor {
        let extremes = [f32::min, f32::max]
            .map(|extreme| raster.values.iter().copied().fold(f32::NAN, extreme));
        values.extend(extremes.into_iter().filter(|&value| value != 0.0));
        values.dedup();
    }
    values.retain(|&value| fills_an_area(raster, value, kind));
    values
}

/// Returns the marks that lie scattered among the pixels of a DEM, far off the heights around them.
/// A laser scan has such voids wherever no ray reached the ground.
pub fn scattered(pixels: &Raster) -> Vec<f32> {
    let is_scattered = |&mark: &f32| {
        let marked =
            Vec::from_iter((0..pixels.values.len()).filter(|&pixel| pixels.values[pixel] == mark));
        let step_count = |side| {
            let beside = marked
                .iter()
                .filter_map(|&pixel| value_beside(pixels, pixel, side, 1));
            beside
                .filter(|value| (value - f64::from(mark)).abs() > UNUSUAL_STEP_M)
                .count()
        };
        // An area has few of its pixels on its edge, and a ditch has its edges on two sides only.
        marked.len() >= LEAST_CELLS
            && SIDES
                .into_iter()
                .all(|side| 5 * step_count(side) >= marked.len())
    };
    MARKS.into_iter().filter(is_scattered).collect()
}

/// Returns whether the cells of exactly this value are a fill.
///
/// Heights are a fill if the ground mostly starts from them with a step, which a shore does not.
/// Factors of 0 are a fill if they make an area that reaches the edge of the data, and not the
/// lines of roads that are free to use.
fn fills_an_area(raster: &Raster, fill: f32, kind: RasterKind) -> bool {
    let filled = || (0..raster.values.len()).filter(|&cell| raster.values[cell] == fill);
    let is_interior = |&cell: &usize| {
        SIDES.iter().all(|&side| {
            value_beside(raster, cell, side, 1).is_none_or(|value| value == f64::from(fill))
        })
    };
    let interior_count = filled().filter(is_interior).count();
    let sides = || filled().flat_map(|cell| SIDES.map(|side| (cell, side)));
    let shores = || {
        sides().filter(|&(cell, side)| {
            value_beside(raster, cell, side, 1).is_some_and(|value| value != f64::from(fill))
        })
    };
    if interior_count < LEAST_CELLS || shores().next().is_none() {
        return false;
    }
    match kind {
        RasterKind::Factor => {
            let is_mostly_interior = 2 * interior_count > filled().count();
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

/// Returns whether the ground beside a filled cell jumps to a height and then stays near it. It is
/// `None` where there is too little ground on that side to tell.
fn is_step(raster: &Raster, cell: usize, side: (isize, isize)) -> Option<bool> {
    let fill = raster.values[cell];
    // Resampling blurs the step over one cell, so the nearest one is skipped.
    let near = value_beside(raster, cell, side, 2)? - f64::from(fill);
    let far = value_beside(raster, cell, side, 4)? - f64::from(fill);
    if near == 0.0 || far == 0.0 {
        return None;
    }
    let is_mark = is_usual(fill);
    // A lake may lie under a cliff, but the ground above that goes on rising.
    let (least_m, most_change) = if is_mark {
        (LEAST_STEP_M, 0.5)
    } else {
        (UNUSUAL_STEP_M, 0.125)
    };
    let is_high = near.abs() > raster.grid.cell_m.max(least_m);
    // Of two level areas with a step between them, only a mark can be told to be the fill.
    let is_ground = is_mark || near != far;
    Some(is_high && is_ground && (far - near).abs() < most_change * near.abs())
}
