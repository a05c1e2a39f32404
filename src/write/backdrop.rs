//! Copies of the inputs that the map is drawn over, so that the plan's folder stands alone.

use std::path::Path;

use gdal::DriverManager;
use gdal::raster::{Buffer, RasterCreationOptions};
use rayon::prelude::*;

use super::layers::{Geometry, GeometryKind, Layer};
use crate::geometry::{Bounds, Grid, Raster, Shape, xy};
use crate::gis::crs::Crs;
use crate::model::{Ground, Role};

/// The shapes of each backdrop layer that has any near the lease, the topmost layer first.
pub fn shapes(ground: &Ground) -> Vec<(&'static str, Vec<Shape>)> {
    let near = ground
        .grid
        .bounds()
        .grown(ground.grid.bounds().longer_side() / 4.0);
    let features = |is_wanted: fn(&Role) -> bool| {
        ground.features.iter().filter(move |feature| {
            is_wanted(&feature.role) && feature.shape.bounds().overlaps(near)
        })
    };
    let lines = |is_wanted| {
        features(is_wanted)
            .map(|feature| Shape {
                lines: feature.shape.lines.clone(),
                ..Shape::default()
            })
            .collect()
    };
    let areas = |is_wanted| {
        features(is_wanted)
            .map(|feature| Shape {
                polygons: feature.shape.polygons.clone(),
                ..Shape::default()
            })
            .collect()
    };
    let roads = ground
        .roads
        .iter()
        .filter(|road| Bounds::of(road.line.0.iter().copied()).overlaps(near))
        .map(|road| Shape::line(road.line.0.clone()));
    let mut layers: Vec<(_, Vec<Shape>)> = vec![
        ("existing_roads", roads.collect()),
        ("no_go_lines", lines(|role| *role == Role::NoGo)),
        ("rivers", lines(|role| matches!(role, Role::River { .. }))),
        ("water", areas(|role| matches!(role, Role::River { .. }))),
        ("no_go_areas", areas(|role| *role == Role::NoGo)),
        ("no_cut", areas(|role| *role == Role::NoCut)),
        ("zones", areas(|role| matches!(role, Role::Zone { .. }))),
        ("bogs", areas(|role| matches!(role, Role::Bog { .. }))),
    ];
    layers
        .iter_mut()
        .for_each(|(_, shapes)| shapes.retain(|shape| !shape.is_empty()));
    layers.retain(|(_, shapes)| !shapes.is_empty());
    layers
}

pub fn layers<'a>(shapes: &'a [(&'static str, Vec<Shape>)]) -> Vec<Layer<'a>> {
    let kind = |shape: &Shape| {
        if shape.lines.is_empty() {
            GeometryKind::MultiPolygon
        } else {
            GeometryKind::MultiLine
        }
    };
    shapes
        .iter()
        .map(|(name, shapes)| Layer::of(name, kind(&shapes[0]), shapes, Geometry::Shape).layer)
        .collect()
}

/// Light from the north-west; white where the DEM has no data.
pub struct Hillshade {
    pub grid: Grid,
    pixels: Vec<u8>,
}

impl Hillshade {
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
            let (col, row) = (
                pixel % grid.cols * step + step / 2,
                pixel / grid.cols * step + step / 2,
            );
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

    fn dataset(self, driver: &str, path: &Path) -> gdal::errors::Result<gdal::Dataset> {
        let size = (self.grid.cols, self.grid.rows);
        let dataset = DriverManager::get_driver_by_name(driver)?.create(path, size.0, size.1, 1)?;
        dataset
            .rasterband(1)?
            .write((0, 0), size, &mut Buffer::new(size, self.pixels))?;
        Ok(dataset)
    }

    pub fn write_geotiff(self, path: &Path, crs: Option<&Crs>) -> gdal::errors::Result<()> {
        // A system that GeoTIFF cannot hold would go into a second file; the QGIS project states it anyway.
        gdal::config::set_thread_local_config_option("GDAL_PAM_ENABLED", "NO")?;
        let transform = self.grid.geo_transform();
        let written = self.dataset("GTiff", path).and_then(|mut dataset| {
            dataset.set_geo_transform(&transform)?;
            crs.map(|crs| dataset.set_spatial_ref(crs.reference()))
                .transpose()?;
            dataset.flush_cache()?;
            dataset.close()
        });
        gdal::config::clear_thread_local_config_option("GDAL_PAM_ENABLED").and(written)
    }

    pub fn jpeg(self) -> gdal::errors::Result<Vec<u8>> {
        let path = format!("/vsimem/hillshade-{:p}.jpg", self.pixels.as_ptr());
        let driver = DriverManager::get_driver_by_name("JPEG")?;
        self.dataset("MEM", Path::new(""))?
            .create_copy(
                &driver,
                &path,
                &RasterCreationOptions::from_iter(["QUALITY=85"]),
            )?
            .close()?;
        gdal::vsi::get_vsi_mem_file_bytes_owned(&path)
    }
}
