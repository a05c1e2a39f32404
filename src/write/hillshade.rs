//! Draws the relief as a shaded picture.

use std::path::Path;

use gdal::DriverManager;
use gdal::raster::{Buffer, RasterCreationOptions};
use rayon::prelude::*;

use crate::geometry::{Grid, Raster, xy};
use crate::gis::crs::Crs;

/// Holds a grey picture of the ground, lit from the north-west. It is white where the DEM has no data.
pub struct Hillshade {
    pub grid: Grid,
    pixels: Vec<u8>,
}

impl Hillshade {
    /// Shades the DEM by Lambert's law, with slopes from central differences. A DEM that is too large is
    /// thinned by a whole factor.
    pub fn new(heights: &Raster, most_pixels_a_side: usize) -> Self {
        /// Gentle relief needs this to show at all.
        const EXAGGERATION: f64 = 2.0;
        let source = heights.grid;
        let step = source.cols.max(source.rows).div_ceil(most_pixels_a_side);
        let grid = Grid {
            cell_m: source.cell_m * step as f64,
            cols: source.cols.div_ceil(step),
            rows: source.rows.div_ceil(step),
            ..source
        };
        let shade = |pixel: usize| {
            let col = pixel % grid.cols * step + step / 2;
            let row = pixel / grid.cols * step + step / 2;
            let height = |col: usize, row: usize| {
                heights.values[row.min(source.rows - 1) * source.cols + col.min(source.cols - 1)]
                    as f64
            };
            let rise = xy(
                height(col + step, row) - height(col.saturating_sub(step), row),
                height(col, row.saturating_sub(step)) - height(col, row + step),
            );
            let slope = rise * (EXAGGERATION / 2.0 / grid.cell_m);
            let light = (0.5 * slope.x - 0.5 * slope.y + std::f64::consts::FRAC_1_SQRT_2)
                / (1.0 + slope.x * slope.x + slope.y * slope.y).sqrt();
            if light.is_nan() {
                u8::MAX
            } else {
                (135.0 + 135.0 * light).clamp(110.0, 254.0) as u8
            }
        };
        Self {
            grid,
            pixels: (0..grid.cells()).into_par_iter().map(shade).collect(),
        }
    }

    fn into_dataset(self, driver: &str, path: &Path) -> gdal::errors::Result<gdal::Dataset> {
        let Grid { cols, rows, .. } = self.grid;
        let size = (cols, rows);
        let dataset = DriverManager::get_driver_by_name(driver)?.create(path, cols, rows, 1)?;
        dataset
            .rasterband(1)?
            .write((0, 0), size, &mut Buffer::new(size, self.pixels))?;
        Ok(dataset)
    }

    pub fn write_geotiff(self, path: &Path, crs: Option<&Crs>) -> gdal::errors::Result<()> {
        // A system that GeoTIFF cannot hold would go into a second file; the QGIS project states it anyway.
        gdal::config::set_thread_local_config_option("GDAL_PAM_ENABLED", "NO")?;
        let transform = self.grid.geo_transform();
        let written = self.into_dataset("GTiff", path).and_then(|mut dataset| {
            dataset.set_geo_transform(&transform)?;
            if let Some(crs) = crs {
                dataset.set_spatial_ref(crs.reference())?;
            }
            dataset.flush_cache()?;
            dataset.close()
        });
        gdal::config::clear_thread_local_config_option("GDAL_PAM_ENABLED").and(written)
    }

    pub fn jpeg(self) -> gdal::errors::Result<Vec<u8>> {
        // The address makes the name unique among the pictures that are encoded at one time.
        let path = format!("/vsimem/hillshade-{:p}.jpg", self.pixels.as_ptr());
        let driver = DriverManager::get_driver_by_name("JPEG")?;
        self.into_dataset("MEM", Path::new(""))?
            .create_copy(
                &driver,
                &path,
                &RasterCreationOptions::from_iter(["QUALITY=85"]),
            )?
            .close()?;
        gdal::vsi::get_vsi_mem_file_bytes_owned(&path)
    }
}
