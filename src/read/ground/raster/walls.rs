//! Keeps a thin wall of nodata or of high cost whole on the working grid. A road has width, so it
//! cannot slip between two cells that touch at a corner, nor through a wall that is finer than a
//! cell.

use fixedbitset::FixedBitSet;

use crate::geometry::{Bounds, Grid, Raster, xy};

/// A wall that is thicker than this, in cells, covers whole cells however it lies.
pub const THIN_CELLS: f64 = 3.0;
/// Nodata that is shorter than this, in cells, is a speck, such as a laser scan has everywhere.
const SPECK_CELLS: f64 = 1.5;
/// Two cells that touch at a corner are a wall if they are this many times as dear as the cheaper
/// cell beside them.
const WALL_FACTOR: f32 = 3.0;
/// Such a wall has a gap if it is also this many times as dear as the dearer cell beside it.
const GAP_FACTOR: f32 = 1.5;

/// Returns the pixels of nodata that resampling would fill from both sides, without mere specks.
/// They are those in a short gap between two values of a row or a column. `pixel_cells` is the
/// width and the height of a pixel, in cells.
pub fn thin_nodata(pixels: &[f32], cols: usize, pixel_cells: [f64; 2]) -> Vec<usize> {
    let [width_cells, height_cells] = pixel_cells;
    let thin_gap = |previous: Option<usize>, current: usize, cells_per_pixel: f64| match previous {
        Some(previous) if (current - previous - 1) as f64 * cells_per_pixel <= THIN_CELLS => {
            previous + 1..current
        }
        _ => 0..0,
    };
    let mut is_thin = FixedBitSet::with_capacity(pixels.len());
    let mut last_in_column = vec![None; cols];
    for (row, values) in pixels.chunks(cols).enumerate() {
        let mut last_in_row = None;
        for col in (0..cols).filter(|&col| !values[col].is_nan()) {
            let gap_cols = thin_gap(last_in_row.replace(col), col, width_cells);
            is_thin.extend(gap_cols.map(|col| row * cols + col));
            let gap_rows = thin_gap(last_in_column[col].replace(row), row, height_cells);
            is_thin.extend(gap_rows.map(|row| row * cols + col));
        }
    }
    let mut walls = Vec::new();
    for first in Vec::from_iter(is_thin.ones()) {
        let component = take_component(first, &mut is_thin, cols);
        let position = |pixel: &usize| xy((pixel % cols) as f64, (pixel / cols) as f64);
        let size = Bounds::of(component.iter().map(position)).size() + xy(1.0, 1.0);
        if (size.x * width_cells).max(size.y * height_cells) >= SPECK_CELLS {
            walls.extend(component);
        }
    }
    walls
}

/// Unmarks and returns the marked pixels that are connected to `first` by sides or corners, by
/// flood fill. There are none if `first` is not marked.
pub fn take_component(first: usize, marks: &mut FixedBitSet, cols: usize) -> Vec<usize> {
    let mut component = Vec::new();
    let mut waiting = vec![first];
    while let Some(pixel) = waiting.pop() {
        if marks.contains(pixel) {
            marks.remove(pixel);
            component.push(pixel);
            let (col, row) = (pixel % cols, pixel / cols);
            for row in row.saturating_sub(1)..row + 2 {
                waiting
                    .extend((col.saturating_sub(1)..cols.min(col + 2)).map(|col| row * cols + col));
            }
        }
    }
    component
}

/// Closes the gap wherever two cells of a wall touch only at a corner, by adding to the wall one of
/// the two cells beside them. A wall is nodata or, with `holds_costs`, a thin line of high cost.
pub fn seal_corners(raster: &mut Raster, holds_costs: bool) {
    let Grid { cols, rows, .. } = raster.grid;
    let values = &raster.values;
    // The changes wait until the end, so that one seal does not lead to another.
    let mut seals = Vec::new();
    // Each corner is known by the cell to its north-west.
    for corner in (0..rows - 1).flat_map(|row| row * cols..(row + 1) * cols - 1) {
        let falling = [corner, corner + cols + 1];
        let rising = [corner + 1, corner + cols];
        for (wall, way) in [(falling, rising), (rising, falling)] {
            // The lesser of a number and NaN is the number, so nodata counts as the dearest.
            let wall_value = values[wall[0]].min(values[wall[1]]);
            let [upper, lower] = way.map(|cell| values[cell]);
            let is_dear = wall_value > WALL_FACTOR * upper.min(lower)
                && wall_value > GAP_FACTOR * upper.max(lower);
            let is_wall = wall_value.is_nan()
                || (holds_costs && is_dear && is_thin_at(raster, corner, wall_value));
            let is_way_open = !(upper + lower).is_nan();
            if is_wall && is_way_open {
                // The dearer cell of the way changes least.
                let cell = if holds_costs && lower > upper {
                    way[1]
                } else {
                    way[0]
                };
                seals.push((cell, wall_value));
            }
        }
    }
    for (cell, wall_value) in seals {
        let value = &mut raster.values[cell];
        *value = if (*value + wall_value).is_nan() {
            f32::NAN
        } else {
            value.max(wall_value)
        };
    }
}

/// Returns whether a dear line runs over cheap ground here, judged by the sixteen cells round the
/// corner. That tells a wall from two lone dear cells, and from a cheap track over dear ground.
fn is_thin_at(raster: &Raster, corner: usize, dear: f32) -> bool {
    let grid = raster.grid;
    let middle = grid.centre_of(corner) + xy(0.5, -0.5) * grid.cell_m;
    let around = Vec::from_iter(grid.cells_in(Bounds::around(middle, 1.5 * grid.cell_m)));
    let cheap_count = around
        .iter()
        .filter(|&&cell| raster.values[cell] < dear / 2.0)
        .count();
    around.len() - cheap_count > 2 && 2 * cheap_count >= around.len()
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
