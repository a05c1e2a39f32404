//! The slope of the ground as the machines feel it: in each cell, and as a mean over an area.

use rayon::prelude::*;

use crate::geometry::{Raster, Rings, Xy, xy};

/// An area is sampled at about this many places.
const SAMPLES: f64 = 200.0;

/// Holds the slope at one place of an area, and the share of the area that the place stands for.
#[derive(Debug, Clone, Copy)]
pub struct SlopeSample {
    pub at: Xy,
    pub slope_pct: f64,
    pub area_m2: f64,
}

/// Returns the slope of each cell in percent, by central differences.
///
/// At the edge of the grid and beside nodata the difference is taken to one side. A cell of nodata has no slope.
pub fn slopes_of(heights: &Raster) -> Raster {
    let grid = heights.grid;
    let height_at = |col: usize, row: usize| {
        if col < grid.cols && row < grid.rows {
            heights.values[row * grid.cols + col]
        } else {
            f32::NAN
        }
    };
    let slope_pct = |cell: usize| {
        let (col, row) = (cell % grid.cols, cell / grid.cols);
        let here = height_at(col, row);
        if here.is_nan() {
            return f32::NAN;
        }
        let rise = |before: f32, after: f32| match (before.is_nan(), after.is_nan()) {
            (false, false) => (after - before) / 2.0,
            (true, false) => after - here,
            (false, true) => here - before,
            (true, true) => 0.0,
        };
        let east = rise(height_at(col.wrapping_sub(1), row), height_at(col + 1, row));
        let south = rise(height_at(col, row.wrapping_sub(1)), height_at(col, row + 1));
        100.0 * (east * east + south * south).sqrt() / grid.cell_m as f32
    };
    Raster {
        grid,
        values: (0..grid.cells()).into_par_iter().map(slope_pct).collect(),
    }
}

/// Samples the slopes evenly over an area, along rows from west to east. Places on nodata are left out.
pub fn sample_slopes(slopes: &Raster, area: &Rings) -> Vec<SlopeSample> {
    let north = xy(0.0, 1.0);
    let [south_m, north_m] = area.extent(north);
    let spacing_m = (area.area() / SAMPLES).sqrt();
    let count_over = |length_m: f64| (length_m / spacing_m).round().clamp(1.0, SAMPLES);
    let rows = count_over(north_m - south_m);
    let row_m = (north_m - south_m) / rows;
    let mut samples = Vec::new();
    for row in 0..rows as usize {
        for chord in area.chords(north, south_m + (row as f64 + 0.5) * row_m) {
            let count = count_over(chord.length());
            samples.extend((0..count as usize).map(|step| {
                let at = chord.at((step as f64 + 0.5) / count);
                SlopeSample {
                    at,
                    slope_pct: slopes.bilinear(at),
                    area_m2: row_m * chord.length() / count,
                }
            }));
        }
    }
    samples.retain(|sample| !sample.slope_pct.is_nan());
    samples
}

/// Returns the mean slope of the samples. Ground of which nothing is known counts as flat.
pub fn mean_slope_pct(samples: &[SlopeSample]) -> f64 {
    let area_m2: f64 = samples.iter().map(|sample| sample.area_m2).sum();
    let weighted = samples
        .iter()
        .map(|sample| sample.slope_pct * sample.area_m2);
    weighted.sum::<f64>() / area_m2.max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terrain::samples::GRID;

    fn raster(height_at: impl Fn(Xy) -> f64) -> Raster {
        let values = (0..GRID.cells()).map(|cell| height_at(GRID.centre_of(cell)) as f32);
        Raster {
            grid: GRID,
            values: values.collect(),
        }
    }

    #[test]
    fn a_plane_has_its_slope_at_the_edges_and_beside_nodata_too() {
        let mut heights = raster(|at| 0.3 * at.x - 0.4 * at.y);
        heights.values[47] = f32::NAN;
        for (cell, slope_pct) in slopes_of(&heights).values.into_iter().enumerate() {
            assert_eq!((slope_pct - 50.0).abs() < 1e-3, cell != 47, "{cell}");
        }
    }

    #[test]
    fn the_mean_over_a_triangle_is_the_slope_at_its_centroid_where_the_slope_grows_evenly() {
        // The slope of x² / 2000 is x / 10 percent, and the centroid is at x = 200.
        let slopes = slopes_of(&raster(|at| at.x * at.x / 2000.0));
        let triangle = Rings(vec![vec![
            xy(100.0, 100.0),
            xy(400.0, 100.0),
            xy(100.0, 500.0),
        ]]);
        let mean_pct = mean_slope_pct(&sample_slopes(&slopes, &triangle));
        assert!((mean_pct - 20.0).abs() < 0.05, "{mean_pct}");
    }
}
