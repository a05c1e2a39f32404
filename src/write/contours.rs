//! Traces contour lines with GDAL's generator.

use std::collections::BTreeMap;
use std::ffi::{c_int, c_void};
use std::ops::Range;

use geo::{LineString, Simplify};
use rayon::prelude::*;

use crate::geometry::{Raster, Shape, Vector, Xy, xy};

/// A finer DEM is thinned.
const MOST_SAMPLES_A_SIDE: usize = 2500;
/// GDAL's time grows with the lines that are open at once, so the DEM goes in tiles.
const TILE_SAMPLES: usize = 200;
/// On ground of the usual slope the lines are at least this far apart, which is 4 mm on a sheet of the atlas.
const SPACING_M: f64 = 100.0;
const INTERVALS_M: [f64; 5] = [5.0, 10.0, 20.0, 50.0, 100.0];

pub struct Contours {
    pub interval_m: f64,
    /// Each entry is a height with its lines in one tile.
    pub lines: Vec<(f64, Shape)>,
}

/// Samples every `step`-th cell of the DEM each way.
struct DemSamples<'a> {
    heights: &'a Raster,
    step: usize,
}

/// Holds each line that GDAL has traced, after its height.
type TracedContours = Vec<(f64, Vec<Xy>)>;

/// Receives a line from GDAL, and adds it to the [`TracedContours`] that `traced` points to.
unsafe extern "C" fn keep_line(
    height_m: f64,
    count: c_int,
    xs: *mut f64,
    ys: *mut f64,
    traced: *mut c_void,
) -> gdal_sys::CPLErr::Type {
    // SAFETY: GDAL gives `count` coordinates each way, and `traced` is what `trace` handed it.
    unsafe {
        let line = (0..count as usize).map(|vertex| xy(*xs.add(vertex), *ys.add(vertex)));
        (*traced.cast::<TracedContours>()).push((height_m, line.collect()));
    }
    gdal_sys::CPLErr::CE_None
}

impl DemSamples<'_> {
    fn height_m(&self, col: usize, row: usize) -> f64 {
        self.heights.values[(row * self.heights.grid.cols + col) * self.step].into()
    }

    /// Returns the least of the usual intervals that keeps the lines apart on the median slope. The slope
    /// is measured at every seventh sample each way.
    fn interval_m(&self, cols: usize, rows: usize) -> f64 {
        let slope = |(col, row): (usize, usize)| {
            let here_m = self.height_m(col, row);
            let rise = xy(
                self.height_m(col - 1, row) - here_m,
                self.height_m(col, row - 1) - here_m,
            );
            rise.length() / (self.step as f64 * self.heights.grid.cell_m)
        };
        let places = (1..rows)
            .step_by(7)
            .flat_map(|row| (1..cols).step_by(7).map(move |col| (col, row)));
        let mut slopes = Vec::from_iter(places.map(slope).filter(|slope| slope.is_finite()));
        slopes.sort_by(f64::total_cmp);
        let least_m = SPACING_M * slopes.get(slopes.len() / 2).unwrap_or(&0.0);
        INTERVALS_M
            .into_iter()
            .find(|&interval_m| interval_m >= least_m)
            .unwrap_or(INTERVALS_M[INTERVALS_M.len() - 1])
    }

    /// Traces the lines of a tile. Their coordinates count samples from the tile's corner, so that the
    /// middle of the first sample is at 0.5.
    fn trace(&self, cols: Range<usize>, rows: Range<usize>, interval_m: f64) -> TracedContours {
        let mut traced = TracedContours::new();
        let (width, height) = (cols.len() as c_int, rows.len() as c_int);
        // SAFETY: each row has `width` values, and `traced` outlives the generator. NaN is no data to GDAL.
        unsafe {
            let generator = gdal_sys::GDAL_CG_Create(
                width,
                height,
                0,
                0.0,
                interval_m,
                0.0,
                Some(keep_line),
                (&raw mut traced).cast(),
            );
            for row in rows {
                let mut values = Vec::from_iter(cols.clone().map(|col| self.height_m(col, row)));
                gdal_sys::GDAL_CG_FeedLine(generator, values.as_mut_ptr());
            }
            gdal_sys::GDAL_CG_Destroy(generator);
        }
        traced
    }

    /// Returns the simplified lines of a tile on the map, by height.
    fn tile(&self, cols: Range<usize>, rows: Range<usize>, interval_m: f64) -> Vec<(f64, Shape)> {
        let grid = self.heights.grid;
        let spacing_m = self.step as f64 * grid.cell_m;
        let first = grid.centre(cols.start * self.step, rows.start * self.step);
        // GDAL runs each line on to the tile's edge, where the next tile has it already.
        let last = xy(cols.len() as f64, rows.len() as f64) - xy(0.499, 0.499);
        let is_inside = |at: &Xy| at.x.min(at.y) > 0.499 && at.x < last.x && at.y < last.y;
        let mut by_level = BTreeMap::<i64, Shape>::new();
        for (height_m, line) in self.trace(cols, rows, interval_m) {
            let on_map = line
                .into_iter()
                .filter(is_inside)
                .map(|at| first + xy(at.x - 0.5, 0.5 - at.y) * spacing_m);
            let line = LineString::from_iter(on_map).simplify(spacing_m / 20.0);
            // A ring of a few vertices is only a speck on the map.
            let least_vertices = if line.is_closed() { 6 } else { 2 };
            if line.0.len() >= least_vertices {
                by_level
                    .entry((height_m / interval_m).round() as i64)
                    .or_default()
                    .lines
                    .push(line);
            }
        }
        by_level
            .into_iter()
            .map(|(level, shape)| (level as f64 * interval_m, shape))
            .collect()
    }
}

impl Contours {
    /// At a smaller scale the lines would only soil the map.
    pub const SMALLEST_SCALE: f64 = 80_000.0;

    pub fn new(heights: &Raster) -> Self {
        let grid = heights.grid;
        let step = grid.cols.max(grid.rows).div_ceil(MOST_SAMPLES_A_SIDE);
        let samples = DemSamples { heights, step };
        let (col_count, row_count) = (grid.cols.div_ceil(step), grid.rows.div_ceil(step));
        let interval_m = samples.interval_m(col_count, row_count);
        // Neighbouring tiles share a row or a column of samples, so that their lines meet.
        let spans = |count: usize| {
            (0..count - 1)
                .step_by(TILE_SAMPLES)
                .map(move |start| start..count.min(start + TILE_SAMPLES + 1))
        };
        let tiles = Vec::from_iter(
            spans(row_count)
                .flat_map(|rows| spans(col_count).map(move |cols| (cols, rows.clone()))),
        );
        Self {
            interval_m,
            lines: tiles
                .into_par_iter()
                .flat_map_iter(|(cols, rows)| samples.tile(cols, rows, interval_m))
                .collect(),
        }
    }

    /// Tells whether the line is an index contour: every fifth, which is drawn heavier and bears its height.
    pub fn is_index(&self, height_m: f64) -> bool {
        (height_m / self.interval_m).round() % 5.0 == 0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Grid, Segment};

    #[test]
    fn the_contours_of_a_cone_are_circles_across_tiles() {
        let grid = Grid {
            west: -3000.0,
            north: 3000.0,
            cell_m: 20.0,
            cols: 300,
            rows: 300,
        };
        let values = (0..grid.cells())
            .map(|cell| (0.08 * grid.centre_of(cell).length()) as f32)
            .collect();
        let contours = Contours::new(&Raster { grid, values });
        assert_eq!(contours.interval_m, 10.0);
        let lines = contours
            .lines
            .iter()
            .filter(|(height_m, _)| *height_m == 160.0)
            .map(|(_, shape)| shape);
        assert!(
            lines
                .clone()
                .flat_map(Shape::vertices)
                .all(|at| (at.length() - 2000.0).abs() < 0.1)
        );
        let length_m: f64 = lines
            .flat_map(Shape::line_segments)
            .map(Segment::length)
            .sum();
        assert!(
            (length_m / (std::f64::consts::TAU * 2000.0) - 1.0).abs() < 1e-3,
            "{length_m}"
        );
    }
}
