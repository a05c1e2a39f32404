//! Reads the part of a DEM or a cost raster that the working grid needs.
//!
//! Pixels are cleaned (nodata, scale, offset) and tiles are pasted together before any resampling,
//! so that neither an undeclared -32768 nor a seam leaks into a height.

use std::path::{Path, PathBuf};

use gdal::raster::{Buffer, RasterBand};
use gdal::{Dataset, DatasetOptions, DriverManager, GdalOpenFlags, GeoTransformEx};

use super::files;
use super::placement::{Footprint, parse_crs};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Grid, Raster, Xy, xy};
use crate::gis::crs::{Crs, Transform};
use crate::gis::gdal_setup::{self, explain, take_failure, take_strings};
use crate::model::{Notes, SourceNote};
use crate::read::project::Source;
use crate::text::{Fault, Phrase};

const TILE_EXTENSIONS: [&str; 8] = ["tif", "tiff", "hgt", "asc", "img", "bil", "dem", "sdat"];
/// Resampling reads about this many pixels at a time.
const PIXELS_AT_ONCE: f64 = 8e6;

/// How the numbers of a raster become values.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Height { metres_per_unit: Option<f64> },
    Factor,
}

struct Tile {
    path: PathBuf,
    dataset: Dataset,
    transform: [f64; 6],
    crs: Option<Crs>,
}

pub struct Tiles {
    tiles: Vec<Tile>,
    meaning: Meaning,
    pub footprint: Footprint,
}

/// A path may name a file, a folder of tiles, or tiles by a `*`.
fn tile_paths(path: &Path, key: &str) -> Result<Vec<PathBuf>> {
    let name = files::file_name(path).to_lowercase();
    let is_tile = |entry: &PathBuf| TILE_EXTENSIONS.contains(&files::extension(entry).as_str());
    let mut paths = match name.split_once('*') {
        Some((start, end)) => {
            let fits = |entry: &PathBuf| {
                files::file_name(entry)
                    .to_lowercase()
                    .strip_prefix(start)
                    .is_some_and(|rest| rest.ends_with(end))
            };
            files::entries(&path.with_file_name("."))
                .into_iter()
                .filter(fits)
                .collect()
        }
        None => files::entries(path)
            .into_iter()
            .filter(is_tile)
            .collect::<Vec<_>>(),
    };
    if paths.is_empty() {
        paths.push(path.into());
    }
    paths.iter().map(|path| files::locate(path, key)).collect()
}

impl Tile {
    fn open(path: PathBuf, stated_crs: Option<&Crs>, notes: &mut Notes) -> Result<Self> {
        let options = DatasetOptions {
            open_flags: GdalOpenFlags::GDAL_OF_RASTER | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
            ..DatasetOptions::default()
        };
        let dataset = Dataset::open_ex(&path, options)
            .map_err(|error| files::unreadable(&path, explain(&error)))?;
        // SAFETY: GDAL hands the list over to the caller.
        notes.files.extend(
            unsafe { take_strings(gdal_sys::GDALGetFileList(dataset.c_dataset())) }
                .into_iter()
                .map(PathBuf::from),
        );
        let is_sound = |transform: &[f64; 6]| {
            transform
                .iter()
                .all(|term| term.abs() < crate::model::caps::NUMBER)
                && transform.invert().is_ok()
        };
        let transform = dataset
            .geo_transform()
            .ok()
            .filter(is_sound)
            .filter(|_| dataset.raster_count() > 0);
        let transform =
            transform.ok_or_else(|| Error::new(path.display(), Fault::NotGeoreferenced))?;
        let crs = stated_crs
            .cloned()
            .or_else(|| dataset.spatial_ref().ok().and_then(Crs::new));
        Ok(Self {
            path,
            dataset,
            transform,
            crs,
        })
    }

    fn bounds(&self) -> Bounds {
        let (cols, rows) = self.dataset.raster_size();
        Bounds::of(
            [(0, 0), (cols, 0), (0, rows), (cols, rows)]
                .map(|(col, row)| self.transform.apply(col as f64, row as f64).into()),
        )
    }

    /// The column and row at which this tile starts in a lattice of pixels, if it is part of it.
    fn offset_in(&self, lattice: &[f64; 6], crs: Option<&Crs>) -> Option<(i64, i64)> {
        let alike = [1, 2, 4, 5]
            .iter()
            .all(|&term| (self.transform[term] - lattice[term]).abs() <= 1e-7 * lattice[1].abs());
        let (col, row) = lattice
            .invert()
            .ok()?
            .apply(self.transform[0], self.transform[3]);
        let is_whole = (col - col.round()).abs() < 1e-3 && (row - row.round()).abs() < 1e-3;
        let same_crs = self
            .crs
            .as_ref()
            .zip(crs)
            .is_none_or(|(own, other)| own.same_as(other));
        (alike && is_whole && same_crs).then(|| (col.round() as i64, row.round() as i64))
    }

    fn metres_per_unit(&self, band: &RasterBand) -> Result<f64> {
        let unit = band.unit().to_lowercase();
        let vertical = self
            .dataset
            .spatial_ref()
            .ok()
            .filter(|reference| reference.is_compound());
        match (unit.as_str(), vertical) {
            ("m" | "metre" | "meter" | "metres" | "meters" | "м", _) => Ok(1.0),
            ("cm", _) => Ok(0.01),
            ("dm", _) => Ok(0.1),
            _ if ["ft", "foot", "feet"]
                .iter()
                .any(|feet| unit.contains(feet)) =>
            {
                Ok(if unit.contains("us") {
                    1200.0 / 3937.0
                } else {
                    0.3048
                })
            }
            // SAFETY: the handle is live, and the name may be null.
            (_, Some(reference)) => Ok(unsafe {
                gdal_sys::OSRGetTargetLinearUnits(
                    reference.to_c_hsrs(),
                    c"VERT_CS".as_ptr(),
                    std::ptr::null_mut(),
                )
            }),
            _ if self
                .crs
                .as_ref()
                .is_some_and(|crs| !crs.is_degrees() && !crs.is_metric()) =>
            {
                Err(Error::new(self.path.display(), Fault::HeightsMayBeFeet))
            }
            _ => Ok(1.0),
        }
    }

    /// Fills the gaps of a window, `cols` wide, in which this tile starts at `offset`.
    fn paste(
        &self,
        offset: (i64, i64),
        window: &mut [f32],
        cols: usize,
        meaning: Meaning,
    ) -> Result<()> {
        let unreadable = |error| files::unreadable(&self.path, explain(&error));
        let (own_cols, own_rows) = self.dataset.raster_size();
        let span = |offset: i64, own: usize, count: usize| {
            offset.max(0)..(offset + own as i64).min(count as i64)
        };
        let (across, down) = (
            span(offset.0, own_cols, cols),
            span(offset.1, own_rows, window.len() / cols),
        );
        if across.is_empty() {
            return Ok(());
        }
        let band = self.dataset.rasterband(1).map_err(unreadable)?;
        let has_mask = band.mask_flags().is_ok_and(|flags| flags.is_per_dataset());
        let mask = has_mask
            .then(|| band.open_mask_band())
            .transpose()
            .map_err(unreadable)?;
        let unit = match meaning {
            Meaning::Height {
                metres_per_unit: Some(stated),
            } => stated,
            Meaning::Height {
                metres_per_unit: None,
            } => self.metres_per_unit(&band)?,
            Meaning::Factor => 1.0,
        };
        let (scale, shift, nodata) = (
            band.scale().unwrap_or(1.0),
            band.offset().unwrap_or(0.0),
            band.no_data_value(),
        );
        let width = (across.end - across.start) as usize;
        take_failure();
        for top in down.clone().step_by(256) {
            let (from, size) = (
                (
                    (across.start - offset.0) as isize,
                    (top - offset.1) as isize,
                ),
                (width, (down.end - top).min(256) as usize),
            );
            let pixels = band
                .read_as::<f64>(from, size, size, None)
                .map_err(unreadable)?;
            let shown = mask
                .as_ref()
                .map(|mask| mask.read_as::<u8>(from, size, size, None))
                .transpose()
                .map_err(unreadable)?;
            for (line, pixels) in pixels.data().chunks(width).enumerate() {
                let cells =
                    &mut window[(top as usize + line) * cols + across.start as usize..][..width];
                for (place, (cell, &raw)) in cells.iter_mut().zip(pixels).enumerate() {
                    let value = (raw * scale + shift) * unit;
                    let is_nodata = nodata.is_some_and(|nodata| raw as f32 == nodata as f32)
                        || shown
                            .as_ref()
                            .is_some_and(|shown| shown.data()[line * width + place] == 0)
                        || is_undeclared_nodata(raw, value, meaning);
                    if cell.is_nan() && !is_nodata {
                        *cell = value as f32;
                    }
                }
            }
        }
        take_failure().map_or(Ok(()), |failure| {
            Err(files::unreadable(&self.path, failure))
        })
    }
}

fn is_undeclared_nodata(raw: f64, value: f64, meaning: Meaning) -> bool {
    raw == -32768.0
        || match meaning {
            // No land lies outside these heights.
            Meaning::Height { .. } => !(-500.0..=9000.0).contains(&value),
            Meaning::Factor => !(-999.0 < value && value < 1e30),
        }
}

impl Tiles {
    pub fn open(source: &Source, meaning: Meaning, notes: &mut Notes) -> Result<Self> {
        gdal_setup::start();
        let stated_crs = parse_crs(source.crs.as_ref(), &format!("{}.crs", source.key))?;
        let mut tiles = Vec::new();
        for path in &source.paths {
            for path in tile_paths(path, &source.key)? {
                tiles.push(Tile::open(path, stated_crs.as_ref(), notes)?);
            }
        }
        if tiles.is_empty() {
            return Err(Error::new(
                format_args!("{}.path", source.key),
                Fault::NoRasterNamed,
            ));
        }
        let crs = tiles.iter().find_map(|tile| tile.crs.clone());
        let footprint = Footprint {
            file: source.path().display().to_string(),
            key: source.key.clone(),
            crs,
            bounds: Bounds::EMPTY,
        };
        let mut opened = Self {
            tiles,
            meaning,
            footprint,
        };
        opened.footprint.bounds = opened.bounds_in(opened.footprint.crs.as_ref(), None);
        Ok(opened)
    }

    /// The box around the tiles or, since a continent has no sound outline in a local projection,
    /// around their part `within` some bounds.
    pub fn bounds_in(&self, crs: Option<&Crs>, within: Option<Bounds>) -> Bounds {
        let moved = |tile: &Tile| {
            let own = tile.crs.as_ref().or(self.footprint.crs.as_ref());
            let part = match within {
                Some(within) => Transform::between(crs, own)?
                    .bounds(within)
                    .intersection(tile.bounds()),
                None => tile.bounds(),
            };
            Some(Transform::between(own, crs)?.bounds(part)).filter(|_| !part.is_empty())
        };
        self.tiles
            .iter()
            .filter_map(moved)
            .fold(Bounds::EMPTY, Bounds::union)
    }

    /// A pixel corner, if the raster can serve as the working grid without resampling.
    pub fn native_corner(&self, crs: Option<&Crs>, cell_m: f64) -> Option<Xy> {
        let [west, _, _, north, ..] = self.tiles[0].transform;
        self.tiles[0]
            .offset_in(&[west, cell_m, 0.0, north, 0.0, -cell_m], crs)
            .map(|_| xy(west, north))
    }

    pub fn describe(&self, notes: &mut Notes) {
        let (cols, rows) = self.tiles[0].dataset.raster_size();
        let more = if self.tiles.len() > 1 {
            format!(" ({})", self.tiles.len())
        } else {
            String::new()
        };
        let Footprint { file, key, crs, .. } = self.footprint.clone();
        let crs = crs.as_ref().map(Crs::label).unwrap_or_default();
        notes.sources.push(SourceNote {
            key,
            file,
            size: format!("{cols} × {rows}{more}"),
            crs,
            encoding: String::new(),
            fields: String::new(),
        });
    }

    pub fn read(&mut self, grid: Grid, crs: Option<&Crs>) -> Result<Raster> {
        self.tiles
            .iter_mut()
            .filter(|tile| tile.crs.is_none())
            .for_each(|tile| tile.crs.clone_from(&self.footprint.crs));
        let mut raster = Raster {
            grid,
            values: vec![f32::NAN; grid.cells()],
        };
        let mut waiting: Vec<_> = self.tiles.iter().collect();
        while let Some(&first) = waiting.first() {
            let is_native = first.offset_in(&grid.geo_transform(), crs).is_some();
            let (lattice, lattice_crs) = if is_native {
                (grid.geo_transform(), crs)
            } else {
                (first.transform, first.crs.as_ref())
            };
            let mosaic: Vec<_> = waiting
                .iter()
                .filter_map(|tile| Some((*tile, tile.offset_in(&lattice, lattice_crs)?)))
                .collect();
            waiting.retain(|tile| {
                !std::ptr::eq(*tile, first) && tile.offset_in(&lattice, lattice_crs).is_none()
            });
            match is_native {
                true => mosaic.iter().try_for_each(|(tile, offset)| {
                    tile.paste(*offset, &mut raster.values, grid.cols, self.meaning)
                })?,
                false => self.resample(first, &mosaic, &mut raster, crs)?,
            }
        }
        Ok(raster)
    }

    fn resample(
        &self,
        first: &Tile,
        mosaic: &[(&Tile, (i64, i64))],
        raster: &mut Raster,
        crs: Option<&Crs>,
    ) -> Result<()> {
        let grid = raster.grid;
        let unreadable = |error| files::unreadable(&first.path, explain(&error));
        let to_source = Transform::between(crs, first.crs.as_ref())
            .ok_or_else(|| files::unreadable(&first.path, Phrase::NotTransformable))?;
        let to_pixels = first.transform.invert().map_err(unreadable)?;
        let pixels_under = |bounds| {
            Bounds::of(
                to_source
                    .bounds(bounds)
                    .lattice()
                    .into_iter()
                    .map(|at| to_pixels.apply(at.x, at.y).into()),
            )
        };
        let whole = pixels_under(grid.bounds()).size();
        let pixels_per_cell = whole.x * whole.y / grid.cells() as f64;
        if !(0.0..PIXELS_AT_ONCE).contains(&pixels_per_cell) {
            return Err(files::unreadable(&first.path, Phrase::PixelsTooSmall));
        }
        let method = match self.meaning {
            Meaning::Height { .. } if pixels_per_cell < 3.0 => {
                gdal_sys::GDALResampleAlg::GRA_Bilinear
            }
            _ => gdal_sys::GDALResampleAlg::GRA_Average,
        };
        let side = ((PIXELS_AT_ONCE / pixels_per_cell).sqrt() as usize).clamp(1, 2048);
        for (left, top) in (0..grid.rows)
            .step_by(side)
            .flat_map(|top| (0..grid.cols).step_by(side).map(move |left| (left, top)))
        {
            let (west, north) = (
                grid.west + left as f64 * grid.cell_m,
                grid.north - top as f64 * grid.cell_m,
            );
            let block = Grid {
                west,
                north,
                cols: side.min(grid.cols - left),
                rows: side.min(grid.rows - top),
                ..grid
            };
            let window = pixels_under(block.bounds().grown(2.0 * grid.cell_m)).grown(3.0);
            let (col, row, size) = (
                window.min.x.floor(),
                window.min.y.floor(),
                (window.size().x as usize + 1, window.size().y as usize + 1),
            );
            if window.is_empty() || size.0.saturating_mul(size.1) > 30 * PIXELS_AT_ONCE as usize {
                continue;
            }
            let mut pixels = vec![f32::NAN; size.0 * size.1];
            for (tile, offset) in mosaic {
                tile.paste(
                    (offset.0 - col as i64, offset.1 - row as i64),
                    &mut pixels,
                    size.0,
                    self.meaning,
                )?;
            }
            let mut transform = first.transform;
            (transform[0], transform[3]) = first.transform.apply(col, row);
            let source = in_memory(
                Buffer::new(size, pixels),
                transform,
                first.crs.as_ref().filter(|_| crs.is_some()),
            )
            .map_err(unreadable)?;
            let warped = warp(&source, block, crs, method).map_err(unreadable)?;
            for (line, values) in warped.data().chunks(block.cols).enumerate() {
                let cells = raster.values[(top + line) * grid.cols + left..]
                    .iter_mut()
                    .zip(values);
                cells
                    .filter(|(cell, _)| cell.is_nan())
                    .for_each(|(cell, value)| *cell = *value);
            }
        }
        Ok(())
    }
}

fn in_memory(
    mut values: Buffer<f32>,
    transform: [f64; 6],
    crs: Option<&Crs>,
) -> gdal::errors::Result<Dataset> {
    let (cols, rows) = values.shape();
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
        Buffer::new((block.cols, block.rows), vec![f32::NAN; block.cells()]),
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
