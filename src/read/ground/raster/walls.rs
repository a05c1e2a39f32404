//! Keeps a thin wall of nodata or of high cost whole on the working grid. A road has width, so it
//! cannot slip between two cells that touch at a corner, nor through a wall that is finer than a cell.

use fixedbitset::FixedBitSet;

use crate::geometry::{Bounds, Grid, Raster, xy};

/// A wall that is thicker than this, in cells, covers whole cells however it lies.
pub const THIN_CELLS: f64 = 3.0;
/// Nodata that is shorter than this is a speck, such as a laser scan has everywhere.
const SPECK_CELLS: f64 = 1.5;
/// Two cells that touch at a corner are a wall if they are so many times as dear as the ground beside
/// them. It has a gap if they are also dearer by the second factor than the cell that might close it.
const WALL_FACTOR: f32 = 3.0;
const GAP_FACTOR: f32 = 1.5;

/// The pixels of nodata that resampling would fill from both sides. `pixel_cells` is the width and the
/// height of a pixel, in cells.
pub fn thin_nodata(pixels: &[f32], cols: usize, pixel_cells: [f64; 2]) -> Vec<usize> {
    let mut is_thin = FixedBitSet::with_capacity(pixels.len());
    let mut last_in_column = vec![None; cols];
    for (row, values) in pixels.chunks(cols).enumerate() {
        let mut last_in_row = None;
        for col in (0..cols).filter(|&col| !values[col].is_nan()) {
            let gap = |last: Option<usize>, now: usize, cells: f64| {
                last.filter(|last| (now - last - 1) as f64 * cells <= THIN_CELLS)
                    .map_or(0..0, |last| last + 1..now)
            };
            is_thin.extend(
                gap(last_in_row.replace(col), col, pixel_cells[0]).map(|col| row * cols + col),
            );
            is_thin.extend(
                gap(last_in_column[col].replace(row), row, pixel_cells[1])
                    .map(|row| row * cols + col),
            );
        }
    }
    let mut walls = Vec::new();
    for first in Vec::from_iter(is_thin.ones()) {
        let joined = take_joined(first, &mut is_thin, cols);
        let place = |pixel: &usize| xy((pixel % cols) as f64, (pixel / cols) as f64);
        let size = Bounds::of(joined.iter().map(place)).size() + xy(1.0, 1.0);
        if (size.x * pixel_cells[0]).max(size.y * pixel_cells[1]) >= SPECK_CELLS {
            walls.extend(joined);
        }
    }
    walls
}

/// Unmarks and returns the marked pixels that hang together with one, by sides or corners.
fn take_joined(first: usize, marks: &mut FixedBitSet, cols: usize) -> Vec<usize> {
    let (mut joined, mut waiting) = (Vec::new(), vec![first]);
    while let Some(pixel) = waiting.pop() {
        if marks.contains(pixel) {
            marks.remove(pixel);
            joined.push(pixel);
            let (col, row) = (pixel % cols, pixel / cols);
            for row in row.saturating_sub(1)..row + 2 {
                waiting
                    .extend((col.saturating_sub(1)..cols.min(col + 2)).map(|col| row * cols + col));
            }
        }
    }
    joined
}

/// Where a wall hangs together only at a corner, one of the two cells beside that joins it.
pub fn seal_corners(raster: &mut Raster, holds_costs: bool) {
    let (Grid { cols, rows, .. }, values) = (raster.grid, &raster.values);
    let mut sealed = Vec::new();
    for corner in (0..rows - 1).flat_map(|row| row * cols..(row + 1) * cols - 1) {
        let diagonals = [[corner, corner + cols + 1], [corner + 1, corner + cols]];
        for (wall, way) in [(diagonals[0], diagonals[1]), (diagonals[1], diagonals[0])] {
            let ([a, b], [c, d]) = (wall.map(|cell| values[cell]), way.map(|cell| values[cell]));
            // The least of a number and NaN is the number, so nodata counts as the dearest.
            let lower = a.min(b);
            let is_dear = lower > WALL_FACTOR * c.min(d) && lower > GAP_FACTOR * c.max(d);
            let is_wall =
                lower.is_nan() || (holds_costs && is_dear && is_thin_at(raster, corner, lower));
            if is_wall && !(c + d).is_nan() {
                sealed.push((way[usize::from(holds_costs && d > c)], lower));
            }
        }
    }
    for (cell, value) in sealed {
        let own = &mut raster.values[cell];
        *own = if (*own + value).is_nan() {
            f32::NAN
        } else {
            own.max(value)
        };
    }
}

/// Tells a dear line on cheap ground from two dear cells, and from a cheap track over dear ground,
/// by the sixteen cells round the corner.
fn is_thin_at(raster: &Raster, corner: usize, dear: f32) -> bool {
    let grid = raster.grid;
    let middle = grid.centre_of(corner) + xy(0.5, -0.5) * grid.cell_m;
    let around = Vec::from_iter(grid.cells_in(Bounds::around(middle, 1.5 * grid.cell_m)));
    let cheap = around
        .iter()
        .filter(|&&cell| raster.values[cell] < dear / 2.0)
        .count();
    around.len() - cheap > 2 && 2 * cheap >= around.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terrain::samples::GRID;

    fn sealed_count(on_diagonal: f32, elsewhere: f32) -> usize {
        let value = |cell| {
            if cell % GRID.cols == cell / GRID.cols {
                on_diagonal
            } else {
                elsewhere
            }
        };
        let mut raster = Raster {
            grid: GRID,
            values: (0..GRID.cells()).map(value).collect(),
        };
        seal_corners(&mut raster, true);
        (0..GRID.cells())
            .filter(|&cell| raster.values[cell].to_bits() != value(cell).to_bits())
            .count()
    }

    #[test]
    fn a_diagonal_wall_is_sealed_and_a_cheap_track_is_kept() {
        let corners = GRID.rows - 1;
        assert_eq!(
            [f32::NAN, 50.0, 2.0, 0.1].map(|line| sealed_count(line, 1.0)),
            [corners, corners, 0, 0]
        );
    }

    #[test]
    fn a_line_of_nodata_is_a_wall_and_a_speck_or_an_edge_is_none() {
        let is_hole = |col, row| col == 5 || (col, row) == (12, 7) || col > 16;
        let pixels: Vec<_> = (0..400)
            .map(|pixel| {
                if is_hole(pixel % 20, pixel / 20) {
                    f32::NAN
                } else {
                    1.0
                }
            })
            .collect();
        let mut found = thin_nodata(&pixels, 20, [0.2, 0.2]);
        found.sort_unstable();
        assert_eq!(found, Vec::from_iter((5..400).step_by(20)));
    }
}
