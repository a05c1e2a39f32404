//! From the pixels of tiles that share a lattice to the cells of the working grid, a block at a time.

use gdal::raster::Buffer;
use gdal::{Dataset, DriverManager, GeoTransformEx};
use gdal_sys::GDALResampleAlg::{GRA_Average, GRA_Bilinear};

use super::tile::{RasterKind, Tile, fill_gaps};
use super::walls;
use crate::error::Result;
use crate::geometry::{Bounds, Grid, Raster, Vector, Xy, xy};
use crate::gis::crs::{Crs, Transform};
use crate::gis::gdal_setup::{self, explain};
use crate::text::Phrase;

/// About this many pixels are read at a time.
const PIXELS_AT_ONCE: f64 = 8e6;

/// Tiles, each with the column and row at which it starts in the first.
pub type Mosaic<'a> = [(&'a Tile, (i64, i64))];

/// Some pixels of a mosaic.
struct Window {
    /// On a grid of its own, in pixels.
    pixels: Raster,
    transform: [f64; 6],
}

pub fn resample(
    mosaic: &Mosaic,
    kind: RasterKind,
    raster: &mut Raster,
    crs: Option<&Crs>,
) -> Result<()> {
    let (grid, first) = (raster.grid, mosaic[0].0);
    let unreadable = |error| first.unreadable(explain(&error));
    let between = |from, to| {
        Transform::between(from, to).ok_or_else(|| first.unreadable(Phrase::NotTransformable))
    };
    let (to_source, to_grid) = (
        between(crs, first.crs.as_ref())?,
        between(first.crs.as_ref(), crs)?,
    );
    let to_pixels = first.transform.invert().map_err(unreadable)?;
    let pixels_under = |bounds| {
        let places = to_source.bounds(bounds).lattice().into_iter();
        Bounds::of(places.map(|at| to_pixels.apply(at.x, at.y).into()))
    };
    let whole = pixels_under(grid.bounds()).size();
    let pixels_per_cell = whole.x * whole.y / grid.cells() as f64;
    if !(0.0..PIXELS_AT_ONCE).contains(&pixels_per_cell) {
        return Err(first.unreadable(Phrase::PixelsTooSmall));
    }
    let is_smooth = kind != RasterKind::Factor && pixels_per_cell < 3.0;
    let method = if is_smooth { GRA_Bilinear } else { GRA_Average };
    let side = ((PIXELS_AT_ONCE / pixels_per_cell).sqrt() as usize).clamp(1, 2048);
    let mut walled = Vec::new();
    for (first_cell, block) in blocks(grid, side) {
        let under = pixels_under(
            block
                .bounds()
                .grown((walls::THIN_CELLS + 1.0) * grid.cell_m),
        );
        let Some(mut window) = Window::read(mosaic, under.grown(3.0))? else {
            continue;
        };
        // A corner of large pixels would become a gap of whole cells.
        if kind == RasterKind::Factor && pixels_per_cell < 2.0 {
            walls::seal_corners(&mut window.pixels, true);
        }
        let places = window.places_on_walls(&to_grid, grid.cell_m).into_iter();
        let cells = places.filter_map(|at| grid.cell_at(at));
        walled.extend(cells.filter(|&cell| {
            raster.values[cell].is_nan() && block.cell_at(grid.centre_of(cell)).is_some()
        }));
        let source = in_memory(
            window.pixels,
            window.transform,
            first.crs.as_ref().filter(|_| crs.is_some()),
        )
        .map_err(unreadable)?;
        let warped = warp(&source, block, crs, method).map_err(unreadable)?;
        for (row, values) in warped.data().chunks(block.cols).enumerate() {
            fill_gaps(&mut raster.values[first_cell + row * grid.cols..], values);
        }
        walled
            .drain(..)
            .for_each(|cell| raster.values[cell] = f32::NAN);
    }
    Ok(())
}

/// Each with the number of its first cell.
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

impl Window {
    /// `bounds` are in pixels of the first tile. `None` where they have no sound outline there.
    fn read(mosaic: &Mosaic, bounds: Bounds) -> Result<Option<Self>> {
        let (first, col, row) = (mosaic[0].0, bounds.min.x.floor(), bounds.min.y.floor());
        if bounds.is_empty() || bounds.size().x * bounds.size().y > 30.0 * PIXELS_AT_ONCE {
            return Ok(None);
        }
        let (cols, rows) = (bounds.size().x as usize + 1, bounds.size().y as usize + 1);
        let mut pixels = vec![f32::NAN; cols * rows];
        for (tile, offset) in mosaic {
            for turn in Crs::turns(first.crs.as_ref()) {
                let turned = (turn / first.transform[1]).round() as i64;
                let left = (offset.0 - col as i64).saturating_add(turned);
                tile.paste((left, offset.1 - row as i64), &mut pixels, cols)?;
            }
        }
        let mut transform = first.transform;
        (transform[0], transform[3]) = first.transform.apply(col, row);
        let grid = Grid {
            cols,
            rows,
            ..Grid::NONE
        };
        Ok(Some(Self {
            pixels: Raster {
                grid,
                values: pixels,
            },
            transform,
        }))
    }

    /// Places of the working CRS on the thin walls of nodata, so dense that their cells leave no gap.
    fn places_on_walls(&self, to_grid: &Transform, cell_m: f64) -> Vec<Xy> {
        /// In cells; any less than 1/√2 holds however the pixels are turned.
        const SPACING: f64 = 0.7;
        let Grid { cols, rows, .. } = self.pixels.grid;
        let placed = |mut places: Vec<Xy>| {
            places
                .iter_mut()
                .for_each(|at| *at = self.transform.apply(at.x, at.y).into());
            to_grid.apply(&mut places);
            places
        };
        let middle = xy(cols as f64, rows as f64) / 2.0;
        let corners = placed(vec![middle, middle + xy(1.0, 0.0), middle + xy(0.0, 1.0)]);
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
        placed(on_walls.into_iter().flat_map(samples).collect())
    }
}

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
    crs.map(|crs| dataset.set_spatial_ref(crs.reference()))
        .transpose()?;
    let mut band = dataset.rasterband(1)?;
    band.set_no_data_value(Some(f64::NAN))?;
    band.write((0, 0), (cols, rows), &mut values)?;
    Ok(dataset)
}

fn warp(
    source: &Dataset,
    block: Grid,
    crs: Option<&Crs>,
    method: gdal_sys::GDALResampleAlg::Type,
) -> gdal::errors::Result<Buffer<f32>> {
    use std::ptr::{null, null_mut};
    let target = in_memory(
        Raster {
            grid: block,
            values: vec![f32::NAN; block.cells()],
        },
        block.geo_transform(),
        crs,
    )?;
    // SAFETY: both datasets are live, and every null is one that GDAL allows.
    let status = unsafe {
        gdal_sys::GDALReprojectImage(
            source.c_dataset(),
            null(),
            target.c_dataset(),
            null(),
            method,
            1e9,
            0.01,
            None,
            null_mut(),
            null_mut(),
        )
    };
    if let Some(error) = gdal_setup::last_failure().filter(|_| status != gdal_sys::CPLErr::CE_None)
    {
        return Err(error);
    }
    target.rasterband(1)?.read_band_as()
}
