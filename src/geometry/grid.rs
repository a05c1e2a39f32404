//! The working grid, and values on it.

use super::{Bounds, Segment, Xy, xy};

/// Square cells, numbered row by row from the north-west corner. A cell's node is its centre.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid {
    pub west: f64,
    pub north: f64,
    pub cell_m: f64,
    pub cols: usize,
    pub rows: usize,
}

impl Grid {
    /// A grid without any cells.
    pub const NONE: Self = Self {
        west: 0.0,
        north: 0.0,
        cell_m: 1.0,
        cols: 0,
        rows: 0,
    };

    /// The least grid that covers the bounds, and whose lines pass through `anchor` if they are
    /// extended. It has at least one cell.
    pub fn covering(bounds: Bounds, cell_m: f64, anchor: Xy) -> Self {
        let (min, max) = (
            (bounds.min - anchor) / cell_m,
            (bounds.max - anchor) / cell_m,
        );
        let (west, east) = ((min.x + 1e-6).floor(), (max.x - 1e-6).ceil());
        let (south, north) = ((min.y + 1e-6).floor(), (max.y - 1e-6).ceil());
        Self {
            west: anchor.x + west * cell_m,
            north: anchor.y + north * cell_m,
            cell_m,
            cols: ((east - west) as usize).max(1),
            rows: ((north - south) as usize).max(1),
        }
    }

    /// The number of cells, or `usize::MAX` if there are more.
    pub fn cells(&self) -> usize {
        self.cols.saturating_mul(self.rows)
    }

    pub fn bounds(&self) -> Bounds {
        let far = xy(
            self.west + self.cols as f64 * self.cell_m,
            self.north - self.rows as f64 * self.cell_m,
        );
        Bounds::of([xy(self.west, self.north), far])
    }

    /// The affine transform from columns and rows to the map, in GDAL's order.
    pub fn geo_transform(&self) -> [f64; 6] {
        [self.west, self.cell_m, 0.0, self.north, 0.0, -self.cell_m]
    }

    #[inline]
    pub fn centre(&self, col: usize, row: usize) -> Xy {
        xy(
            self.west + (col as f64 + 0.5) * self.cell_m,
            self.north - (row as f64 + 0.5) * self.cell_m,
        )
    }

    /// The centre of the cell that has this number.
    #[inline]
    pub fn centre_of(&self, cell: usize) -> Xy {
        self.centre(cell % self.cols, cell / self.cols)
    }

    /// A point as columns east and rows south of the north-west corner, with fractions.
    #[inline]
    pub fn in_cells(&self, point: Xy) -> Xy {
        xy(point.x - self.west, self.north - point.y) / self.cell_m
    }

    /// The number of the cell that holds a point, or `None` beyond the grid.
    #[inline]
    pub fn cell_at(&self, point: Xy) -> Option<usize> {
        let at = self.in_cells(point);
        let (col, row) = (at.x as usize, at.y as usize);
        (at.x >= 0.0 && at.y >= 0.0 && col < self.cols && row < self.rows)
            .then(|| row * self.cols + col)
    }

    /// The column and row of the point's cell, or of the nearest cell for a point outside.
    pub fn nearest_col_row(&self, point: Xy) -> (usize, usize) {
        let at = self.in_cells(point);
        (
            (at.x as usize).min(self.cols - 1),
            (at.y as usize).min(self.rows - 1),
        )
    }

    /// The cells that touch the bounds, in rising order.
    pub fn cells_in(&self, bounds: Bounds) -> impl Iterator<Item = usize> + use<> {
        let north_west = self.in_cells(xy(bounds.min.x, bounds.max.y));
        let south_east = self.in_cells(xy(bounds.max.x, bounds.min.y));
        let span =
            |start: f64, end: f64, count: usize| start as usize..((end + 1.0) as usize).min(count);
        let cols = span(north_west.x, south_east.x, self.cols);
        let stride = self.cols;
        span(north_west.y, south_east.y, self.rows)
            .flat_map(move |row| cols.clone().map(move |col| row * stride + col))
    }

    /// Walks the cells under a segment, as Amanatides and Woo do. It calls `visit` with each cell,
    /// or `None` beyond the grid, and the shares of the way at which the segment enters and leaves
    /// it. A cell that is touched only at a corner is left out.
    pub fn trace(&self, segment: Segment, mut visit: impl FnMut(Option<usize>, f64, f64)) {
        let (start, end) = (self.in_cells(segment.0), self.in_cells(segment.1));
        // Along one axis, this gives the share of the way to the first grid line, and the share from
        // each line to the next.
        let first_and_step = |from: f64, to: f64| match to - from {
            0.0 => (f64::INFINITY, 0.0),
            run if run > 0.0 => ((from.floor() + 1.0 - from) / run, 1.0 / run),
            run => ((from.floor() - from) / run, -1.0 / run),
        };
        let (mut next_x, step_x) = first_and_step(start.x, end.x);
        let (mut next_y, step_y) = first_and_step(start.y, end.y);
        let mut entered = 0.0;
        while entered < 1.0 - 1e-7 {
            let left = next_x.min(next_y).min(1.0);
            if left - entered > 1e-7 {
                visit(
                    self.cell_at(segment.at((entered + left) / 2.0)),
                    entered,
                    left,
                );
            }
            entered = left;
            if next_x <= next_y {
                next_x += step_x
            } else {
                next_y += step_y
            }
        }
    }
}

/// A value for each cell of a grid. NaN stands for nodata.
#[derive(Debug, Clone)]
pub struct Raster {
    pub grid: Grid,
    pub values: Vec<f32>,
}

impl Raster {
    /// The rise of the heights from the start of a segment to its end, in percent of its length
    /// `length_m`. It is 0 if either end is on nodata.
    #[inline]
    pub fn slope_pct(&self, segment: Segment, length_m: f64) -> f64 {
        let slope_pct = 100.0 * (self.bilinear(segment.1) - self.bilinear(segment.0)) / length_m;
        if slope_pct.is_nan() { 0.0 } else { slope_pct }
    }

    /// Interpolates bilinearly between the centres of the cells, and is level beyond the outermost
    /// ones. In a cell of nodata the result is NaN. Beside one, the known centres share its weight.
    #[inline]
    pub fn bilinear(&self, point: Xy) -> f64 {
        let Grid { cols, rows, .. } = self.grid;
        let at = self.grid.in_cells(point);
        let (x, y) = (
            (at.x - 0.5).clamp(0.0, (cols - 1) as f64),
            (at.y - 0.5).clamp(0.0, (rows - 1) as f64),
        );
        let (col, row) = (x as usize, y as usize);
        let (east, south) = (x - col as f64, y - row as f64);
        let (next_col, next_row) = ((col + 1).min(cols - 1), (row + 1).min(rows - 1));
        let corners = [
            (row * cols + col, (1.0 - east) * (1.0 - south)),
            (row * cols + next_col, east * (1.0 - south)),
            (next_row * cols + col, (1.0 - east) * south),
            (next_row * cols + next_col, east * south),
        ]
        .map(|(cell, weight)| (self.values[cell] as f64, weight));
        let height: f64 = corners.iter().map(|(value, weight)| value * weight).sum();
        if !height.is_nan() {
            return height;
        }
        let (in_nearest_cell, _) = corners[(east >= 0.5) as usize + 2 * (south >= 0.5) as usize];
        if in_nearest_cell.is_nan() {
            return height;
        }
        let known = corners.iter().filter(|(value, _)| !value.is_nan());
        known
            .clone()
            .map(|(value, weight)| value * weight)
            .sum::<f64>()
            / known.map(|(_, weight)| weight).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GRID: Grid = Grid {
        west: 0.0,
        north: 20.0,
        cell_m: 10.0,
        cols: 3,
        rows: 2,
    };

    #[test]
    fn a_knights_move_spends_a_quarter_in_each_of_four_cells() {
        let mut parts = Vec::new();
        GRID.trace(
            Segment(GRID.centre(0, 0), GRID.centre(2, 1)),
            |cell, from, to| parts.push((cell.unwrap(), to - from)),
        );
        assert_eq!(parts, [(0, 0.25), (1, 0.25), (4, 0.25), (5, 0.25)]);
    }

    #[test]
    fn heights_are_bilinear_and_end_at_nodata() {
        let raster = Raster {
            grid: GRID,
            values: vec![0.0, 10.0, f32::NAN, 20.0, 30.0, f32::NAN],
        };
        assert_eq!(raster.bilinear(xy(10.0, 10.0)), 15.0);
        assert_eq!(raster.bilinear(xy(19.0, 15.0)), 10.0);
        assert!(raster.bilinear(xy(21.0, 15.0)).is_nan());
    }
}
