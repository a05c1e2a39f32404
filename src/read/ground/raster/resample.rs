//! Resamples the pixels of tiles that share a lattice to the cells of the working grid, a block at
//! a time.

use gdal::raster::Buffer;
use gdal::{Dataset, DriverManager, GeoTransformEx};
use gdal_sys::GDALResampleAlg::{GRA_Average, GRA_Bilinear};

use super::tile::{PixelOffset, RasterKind, Tile, fill_gaps};
use super::{voids, walls};
use crate::error::Result;
use crate::geometry::{Bounds, Grid, Raster, Vector, Xy, xy};
use crate::gis::crs::{Crs, Transform};
use crate::gis::gdal_setup::{self, explain};
use crate::text::Phrase;

/// About this many pixels are read at a time.
const PIXELS_AT_ONCE: f64 = 8e6;

/// A mosaic lists tiles on one lattice, each with the pixel of the first tile at which it starts.
pub type Mosaic<'a> = [(&'a Tile, PixelOffset)];

/// A window holds a rectangle of the pixels of a mosaic.
struct PixelWindow {
    /// The grid of this raster gives only the number of columns and rows.
    pixels: Raster,
    /// This is GDAL's geotransform, from the window's pixels to the CRS of the mosaic.
    transform: [f64; 6],
}

/// Fills the cells of the raster that have no value yet. Heights are interpolated bilinearly where
/// a cell has fewer than three pixels, and all else is averaged. Thin walls of nodata stay whole.
///
/// It returns whether it filled scattered voids that were about as large as the cells. Finer ones
/// hardly change a cell's mean.
pub fn resample(
    mosaic: &Mosaic,
    kind: RasterKind,
    raster: &mut Raster,
    crs: Option<&Crs>,
) -> Result<bool> {
    let grid = raster.grid;
    let (first, _) = mosaic[0];
    let unreadable = |error| first.unreadable(explain(&error));
    let between = |from, to| {
        Transform::between(from, to).ok_or_else(|| first.unreadable(Phrase::NotTransformable))
    };
    let to_source = between(crs, first.crs.as_ref())?;
    let to_grid = between(first.crs.as_ref(), crs)?;
    let to_pixels = first.transform.invert().map_err(unreadable)?;
    let pixels_under = |bounds| {
        let points = to_source.bounds(bounds).lattice().into_iter();
        Bounds::of(points.map(|at| to_pixels.apply(at.x, at.y).into()))
    };
    let size_in_pixels = pixels_under(grid.bounds()).size();
    let pixels_per_cell = size_in_pixels.x * size_in_pixels.y / grid.cells() as f64;
    if !(0.0..PIXELS_AT_ONCE).contains(&pixels_per_cell) {
        return Err(first.unreadable(Phrase::PixelsTooSmall));
    }
    let is_interpolated = kind != RasterKind::Factor && pixels_per_cell < 3.0;
    let method = if is_interpolated {
        GRA_Bilinear
    } else {
        GRA_Average
    };
    // Without a working CRS, the coordinates of the tiles are taken as they are.
    let source_crs = if crs.is_some() {
        first.crs.as_ref()
    } else {
        None
    };
    let block_side = ((PIXELS_AT_ONCE / pixels_per_cell).sqrt() as usize).clamp(1, 2048);
    let mut has_filled_voids = false;
    for (first_cell, block) in blocks(grid, block_side) {
        // The window reaches past the block, so that a wall on its edge is seen from both sides.
        let reach = block
            .bounds()
            .grown((walls::THIN_CELLS + 1.0) * grid.cell_m);
        let Some(mut window) = PixelWindow::read(mosaic, pixels_under(reach).grown(3.0))? else {
            continue;
        };
        // In a coarse cost raster, a single pixel of nodata may be meant as an obstacle.
        if kind != RasterKind::Factor || pixels_per_cell >= 3.0 {
            has_filled_voids |=
                voids::fill_scattered(&mut window.pixels, 1.0 / pixels_per_cell.sqrt());
        }
        // A corner of large pixels would become a gap of whole cells.
        if kind == RasterKind::Factor && pixels_per_cell < 2.0 {
            walls::seal_corners(&mut window.pixels, true);
        }
        // Warping fills the cells of thin walls, so they are noted now and emptied afterwards.
        let wall_cells: Vec<_> = window
            .points_on_walls(&to_grid, grid.cell_m)
            .into_iter()
            .filter_map(|at| grid.cell_at(at))
            .filter(|&cell| {
                raster.values[cell].is_nan() && block.cell_at(grid.centre_of(cell)).is_some()
            })
            .collect();
        let source = in_memory(window.pixels, window.transform, source_crs).map_err(unreadable)?;
        let warped = warp(&source, block, crs, method).map_err(unreadable)?;
        for (row, values) in warped.data().chunks(block.cols).enumerate() {
            fill_gaps(&mut raster.values[first_cell + row * grid.cols..], values);
        }
        for cell in wall_cells {
            raster.values[cell] = f32::NAN;
        }
    }
    Ok(has_filled_voids && is_interpolated)
}

/// Cuts the grid into square blocks, and returns each with the index of its first cell in the grid.
fn blocks(grid: Grid, side: usize) -> impl Iterator<Item = (usize, Grid)> {
    let block = move |left: usize, top: usize| Grid {
        west: grid.west + left as f64 * grid.cell_m,
        north: grid.north - top as f64 * grid.cell_m,
        cols: side.min(grid.cols - left),
        rows: side.min(grid.rows - top),
        ..grid
    };
    let of_row = move |top| {
        (0..grid.cols)
            .step_by(side)
            .map(move |left| (top * grid.cols + left, block(left, top)))
    };
    (0..grid.rows).step_by(side).flat_map(of_row)
}

impl PixelWindow {
    /// Reads the pixels within `bounds`, which are in pixels of the first tile. It returns `None`
    /// if they are empty or vast, as they are where a block has no sound outline in the tile's CRS.
    fn read(mosaic: &Mosaic, bounds: Bounds) -> Result<Option<Self>> {
        if bounds.is_empty() || bounds.size().x * bounds.size().y > 30.0 * PIXELS_AT_ONCE {
            return Ok(None);
        }
        let (first, _) = mosaic[0];
        let (left, top) = (bounds.min.x.floor(), bounds.min.y.floor());
        let (cols, rows) = (bounds.size().x as usize + 1, bounds.size().y as usize + 1);
        let mut values = vec![f32::NAN; cols * rows];
        for (tile, offset) in mosaic {
            // A tile in degrees may also lie a whole turn of the globe to either side.
            for turn in Crs::longitude_shifts(first.crs.as_ref()) {
                let turn_cols = (turn / first.transform[1]).round() as i64;
                let in_window = PixelOffset {
                    col: (offset.col - left as i64).saturating_add(turn_cols),
                    row: offset.row - top as i64,
                };
                tile.paste(in_window, &mut values, cols)?;
            }
        }
        let mut transform = first.transform;
        (transform[0], transform[3]) = first.transform.apply(left, top);
        let grid = Grid {
            cols,
            rows,
            ..Grid::NONE
        };
        Ok(Some(Self {
            pixels: Raster { grid, values },
            transform,
        }))
    }

    /// Returns points of the working CRS on the thin walls of nodata, so dense that their cells
    /// leave no gap.
    fn points_on_walls(&self, to_grid: &Transform, cell_m: f64) -> Vec<Xy> {
        /// The points are this many cells apart. Anything under 1/√2 holds however the pixels are
        /// turned.
        const SPACING: f64 = 0.7;
        let Grid { cols, rows, .. } = self.pixels.grid;
        let in_working_crs = |mut points: Vec<Xy>| {
            for at in &mut points {
                *at = self.transform.apply(at.x, at.y).into();
            }
            to_grid.apply(&mut points);
            points
        };
        // The size of a pixel in cells is measured at the middle of the window.
        let middle = xy(cols as f64, rows as f64) / 2.0;
        let corners = in_working_crs(vec![middle, middle + xy(1.0, 0.0), middle + xy(0.0, 1.0)]);
        let pixel_cells = [1, 2].map(|corner| corners[0].distance(corners[corner]) / cell_m);
        let [across, down] = pixel_cells.map(|cells| (cells / SPACING).ceil() as usize);
        let share = |part: usize, parts: usize| (part as f64 + 0.5) / parts as f64;
        let samples = |pixel: usize| {
            let corner = xy((pixel % cols) as f64, (pixel / cols) as f64);
            (0..across * down).map(move |part| {
                corner + xy(share(part % across, across), share(part / across, down))
            })
        };
        let on_walls = walls::thin_nodata(&self.pixels.values, cols, pixel_cells);
        in_working_crs(on_walls.into_iter().flat_map(samples).collect())
    }
}

/// Wraps a raster as a GDAL dataset, with NaN for nodata.
fn in_memory(
    raster: Raster,
    transform: [f64; 6],
    crs: Option<&Crs>,
) -> gdal::errors::Result<Dataset> {
    let Grid { cols, rows, .. } = raster.grid;
    let mut values = Buffer::new((cols, rows), raster.values);
    let mut dataset = DriverManager::get_driver_by_name("MEM")?
        .create_with_band_type::<f32, _>("", cols, rows, 1)?;
    dataset.set_geo_transform(&transform)?;
    if let Some(crs) = crs {
        dataset.set_spatial_ref(crs.reference())?;
    }
    let mut band = dataset.rasterband(1)?;
    band.set_no_data_value(Some(f64::NAN))?;
    band.write((0, 0), (cols, rows), &mut values)?;
    Ok(dataset)
}

/// Warps the source onto a block of the working grid, with GDAL.
fn warp(
    source: &Dataset,
    block: Grid,
    crs: Option<&Crs>,
    method: gdal_sys::GDALResampleAlg::Type,
) -> gdal::errors::Result<Buffer<f32>> {
    use std::ptr::{null, null_mut};
    const MEMORY_LIMIT_BYTES: f64 = 1e9;
    const MOST_ERROR_PIXELS: f64 = 0.01;
    let empty = Raster {
        grid: block,
        values: vec![f32::NAN; block.cells()],
    };
    let target = in_memory(empty, block.geo_transform(), crs)?;
    // SAFETY: both datasets are live, and every null is one that GDAL allows.
    let status = unsafe {
        gdal_sys::GDALReprojectImage(
            source.c_dataset(),
            null(),
            target.c_dataset(),
            null(),
            method,
            MEMORY_LIMIT_BYTES,
            MOST_ERROR_PIXELS,
            None,
            null_mut(),
            null_mut(),
        )
    };
    if let Some(error) = gdal_setup::take_gdal_error()
        && status != gdal_sys::CPLErr::CE_None
    {
        return Err(error);
    }
    target.rasterband(1)?.read_band_as()
}
