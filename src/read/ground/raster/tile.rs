//! Opens one file of a raster, and reads its pixels as heights or cost factors.

use std::ops::Range;
use std::path::{Path, PathBuf};

use gdal::raster::{ColorInterpretation, GdalDataType, RasterBand};
use gdal::{Dataset, DatasetOptions, GdalOpenFlags, GeoTransformEx};

use super::text_grids::MendedGrid;
use crate::error::{Failure, Result};
use crate::geometry::{Bounds, Grid, Raster, Xy};
use crate::gis::crs::Crs;
use crate::gis::gdal_setup::{explain, take_failure, take_strings};
use crate::model::{Notes, caps};
use crate::read::files::{self, truncation};
use crate::text::{Fault, Phrase};

const PICTURE_EXTENSIONS: [&str; 6] = ["png", "jpg", "jpeg", "bmp", "gif", "webp"];
const ROWS_AT_ONCE: usize = 256;
/// A virtual raster (VRT) of more files than this is not checked file by file.
const MOST_CHECKED_SOURCES: usize = 64;

/// The kind tells what the numbers of a raster mean.
#[derive(Clone, Copy, PartialEq)]
pub enum RasterKind {
    /// Heights are in the unit that the project states or, without one, in that of the file.
    Height { metres_per_unit: Option<f64> },
    /// Factors multiply the cost of construction.
    Factor,
}

/// This is the pixel of a lattice at which a tile starts. Either index may be negative.
#[derive(Clone, Copy)]
pub struct PixelOffset {
    pub col: i64,
    pub row: i64,
}

pub struct Tile {
    path: PathBuf,
    pub dataset: Dataset,
    /// This is GDAL's geotransform, from pixels to the tile's CRS.
    pub transform: [f64; 6],
    pub crs: Option<Crs>,
    kind: RasterKind,
    /// These values have been found to fill the raster where it has no data.
    pub fills: Vec<f32>,
    /// The dataset may read from this, so it is dropped last.
    _mended: Option<MendedGrid>,
}

fn dataset_at(path: &Path) -> gdal::errors::Result<Dataset> {
    let open_flags = GdalOpenFlags::GDAL_OF_RASTER | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR;
    Dataset::open_ex(
        path,
        DatasetOptions {
            open_flags,
            ..DatasetOptions::default()
        },
    )
}

/// Returns the files that a dataset is made of, with its main file first.
fn files_of(dataset: &Dataset) -> Vec<PathBuf> {
    // SAFETY: GDAL hands the list over to the caller.
    let names = unsafe { take_strings(gdal_sys::GDALGetFileList(dataset.c_dataset())) };
    names.into_iter().map(PathBuf::from).collect()
}

/// Returns whether the dataset is an image in colour. Bytes with a palette are a scanned map if
/// they are given as heights, but a cost raster of classes may well have a palette.
fn is_picture(dataset: &Dataset, kind: RasterKind) -> bool {
    dataset.rasterband(1).is_ok_and(|band| {
        let colour = band.color_interpretation();
        let is_byte = band.band_type() == GdalDataType::UInt8;
        let has_palette = colour == ColorInterpretation::PaletteIndex && kind != RasterKind::Factor;
        let is_red = colour == ColorInterpretation::RedBand;
        (dataset.raster_count() >= 3 && (is_byte || is_red)) || (is_byte && has_palette)
    })
}

impl Tile {
    /// Opens a tile. It fails for a vector layer, for a picture, and for a raster without a usable
    /// geotransform.
    pub fn open(
        path: PathBuf,
        key: &str,
        kind: RasterKind,
        stated_crs: Option<&Crs>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let display_path = files::display_path(&path);
        let key = || key.to_string();
        let fail = |fault| Failure::new(display_path.display(), fault);
        let mended = MendedGrid::of(&path);
        let dataset =
            dataset_at(mended.as_ref().map_or(&path, |mended| &mended.path)).map_err(|error| {
                if files::opens_as(&path, GdalOpenFlags::GDAL_OF_VECTOR) {
                    fail(Fault::LayerAsRaster { key: key() })
                } else if PICTURE_EXTENSIONS.contains(&files::extension(&path).as_str()) {
                    fail(Fault::PictureAsRaster { key: key() })
                } else if !files::has_known_format(&path) {
                    fail(Fault::UnknownRasterFormat)
                } else if files::extension(&path) == "xyz" {
                    fail(Fault::PointsOffGrid {
                        why: explain(&error),
                    })
                } else {
                    files::unreadable(&display_path, explain(&error))
                }
            })?;
        if is_picture(&dataset, kind) {
            return Err(fail(Fault::PictureAsRaster { key: key() }));
        }
        if mended.is_none() {
            notes.files.extend(files_of(&dataset));
        }
        let is_sound = |transform: &[f64; 6]| {
            transform.iter().all(|term| term.abs() < caps::NUMBER)
                && transform.invert().is_ok()
                && dataset.raster_count() > 0
        };
        Ok(Self {
            transform: dataset
                .geo_transform()
                .ok()
                .filter(is_sound)
                .ok_or_else(|| fail(Fault::NotGeoreferenced))?,
            crs: stated_crs
                .cloned()
                .or_else(|| dataset.spatial_ref().ok().and_then(Crs::new)),
            path,
            dataset,
            kind,
            fills: Vec::new(),
            _mended: mended,
        })
    }

    pub fn name(&self) -> String {
        files::display_path(&self.path).display().to_string()
    }

    pub fn unreadable(&self, why: Phrase) -> Failure {
        files::unreadable(&files::display_path(&self.path), why)
    }

    /// Fails if the file is cut short or, for a virtual raster, if one of its sources is.
    pub fn check_is_whole(&self) -> Result<()> {
        if self.dataset.driver().short_name() != "VRT" {
            return truncation::check_raster(&self.dataset, &self.path);
        }
        let paths = files_of(&self.dataset);
        if paths.len() > MOST_CHECKED_SOURCES {
            return Ok(());
        }
        // The first file is the virtual raster itself.
        for path in paths.iter().skip(1) {
            if let Ok(source) = dataset_at(path) {
                truncation::check_raster(&source, path)?;
            }
        }
        Ok(())
    }

    pub fn bounds(&self) -> Bounds {
        let (cols, rows) = self.dataset.raster_size();
        Bounds::of(
            [(0, 0), (cols, 0), (0, rows), (cols, rows)]
                .map(|(col, row)| self.transform.apply(col as f64, row as f64).into()),
        )
    }

    /// Returns where this tile starts in the lattice of a geotransform, if it is part of it. That
    /// needs the same size and rotation of pixels, a whole offset, and no other CRS.
    pub fn offset_in(&self, lattice: &[f64; 6], crs: Option<&Crs>) -> Option<PixelOffset> {
        // Terms 0 and 3 of a geotransform are its origin, and the others shape its pixels.
        let has_same_pixels = [1, 2, 4, 5]
            .iter()
            .all(|&term| (self.transform[term] - lattice[term]).abs() <= 1e-7 * lattice[1].abs());
        let (col, row) = lattice
            .invert()
            .ok()?
            .apply(self.transform[0], self.transform[3]);
        let is_whole = (col - col.round()).abs() < 1e-3 && (row - row.round()).abs() < 1e-3;
        let has_same_crs = self
            .crs
            .as_ref()
            .zip(crs)
            .is_none_or(|(tile_crs, lattice_crs)| tile_crs.same_as(lattice_crs));
        if !(has_same_pixels && is_whole && has_same_crs) {
            return None;
        }
        Some(PixelOffset {
            col: col.round() as i64,
            row: row.round() as i64,
        })
    }

    /// Returns the unit of the heights, from the band or else from a vertical CRS. Without either
    /// they are metres, but it is an error if the horizontal unit is another length, such as feet.
    fn metres_per_unit(&self, band: &RasterBand) -> Result<f64> {
        const FOOT_M: f64 = 0.3048;
        const US_SURVEY_FOOT_M: f64 = 1200.0 / 3937.0;
        let unit = band.unit().to_lowercase();
        match unit.as_str() {
            "m" | "metre" | "meter" | "metres" | "meters" | "м" => return Ok(1.0),
            "cm" => return Ok(0.01),
            "dm" => return Ok(0.1),
            _ => {}
        }
        if ["ft", "foot", "feet"]
            .iter()
            .any(|feet| unit.contains(feet))
        {
            return Ok(if unit.contains("us") {
                US_SURVEY_FOOT_M
            } else {
                FOOT_M
            });
        }
        if let Ok(reference) = self.dataset.spatial_ref()
            && reference.is_compound()
        {
            // SAFETY: the handle is live, and the name may be null.
            return Ok(unsafe {
                gdal_sys::OSRGetTargetLinearUnits(
                    reference.to_c_hsrs(),
                    c"VERT_CS".as_ptr(),
                    std::ptr::null_mut(),
                )
            });
        }
        if let Some(crs) = &self.crs
            && !crs.is_degrees()
            && !crs.is_metric()
        {
            return Err(Failure::new(self.name(), Fault::HeightsMayBeFeet));
        }
        Ok(1.0)
    }

    /// Returns the value at a point of the tile's CRS, or `None` outside the tile and on its
    /// nodata.
    pub fn value_at(&self, at: Xy) -> Option<f32> {
        let (col, row) = self.transform.invert().ok()?.apply(at.x, at.y);
        // The pixel is pasted into a window of its own size.
        let offset = PixelOffset {
            col: -col.floor() as i64,
            row: -row.floor() as i64,
        };
        let mut window = [f32::NAN];
        self.paste(offset, &mut window, 1).ok()?;
        let [value] = window;
        if value.is_nan() { None } else { Some(value) }
    }

    /// Returns the pixels of a square around a point of the tile's CRS, or of the nearest square
    /// within the tile. The grid of the result gives only the number of columns and rows.
    pub fn pixels_around(&self, at: Xy) -> Result<Raster> {
        const SIDE: usize = 400;
        let (tile_cols, tile_rows) = self.dataset.raster_size();
        let (cols, rows) = (tile_cols.min(SIDE), tile_rows.min(SIDE));
        let (col, row) = self
            .transform
            .invert()
            .map_or((0.0, 0.0), |to_pixels| to_pixels.apply(at.x, at.y));
        let start = |middle: f64, size: usize, tile_size: usize| {
            (middle as usize)
                .saturating_sub(size / 2)
                .min(tile_size - size) as i64
        };
        let offset = PixelOffset {
            col: -start(col, cols, tile_cols),
            row: -start(row, rows, tile_rows),
        };
        let mut values = vec![f32::NAN; cols * rows];
        self.paste(offset, &mut values, cols)?;
        Ok(Raster {
            grid: Grid {
                cols,
                rows,
                ..Grid::NONE
            },
            values,
        })
    }

    /// Fills the NaN pixels of a window, `cols` wide, in which this tile starts at `offset`.
    pub fn paste(&self, offset: PixelOffset, window: &mut [f32], cols: usize) -> Result<()> {
        let (tile_cols, tile_rows) = self.dataset.raster_size();
        let covered = |start: i64, tile_size: usize, window_size: usize| {
            start.max(0)
                ..start
                    .saturating_add(tile_size as i64)
                    .min(window_size as i64)
        };
        let across = covered(offset.col, tile_cols, cols);
        let down = covered(offset.row, tile_rows, window.len() / cols);
        if across.is_empty() {
            return Ok(());
        }
        let width = (across.end - across.start) as usize;
        take_failure();
        for top in down.clone().step_by(ROWS_AT_ONCE) {
            let bottom = down.end.min(top + ROWS_AT_ONCE as i64);
            let values = self.values(
                across.start - offset.col..across.end - offset.col,
                top - offset.row..bottom - offset.row,
            )?;
            for (row, values) in (top as usize..).zip(values.chunks(width)) {
                fill_gaps(&mut window[row * cols + across.start as usize..], values);
            }
        }
        take_failure().map_or(Ok(()), |why| Err(self.unreadable(why)))
    }

    /// Reads a rectangle of pixels, with their scale and offset applied. Heights are in metres. A
    /// pixel that is nodata, declared or not, or that a mask or an alpha band hides, is NaN.
    fn values(&self, cols: Range<i64>, rows: Range<i64>) -> Result<Vec<f32>> {
        let unreadable = |error| self.unreadable(explain(&error));
        let from = (cols.start as isize, rows.start as isize);
        let size = (
            (cols.end - cols.start) as usize,
            (rows.end - rows.start) as usize,
        );
        let band = self.dataset.rasterband(1).map_err(unreadable)?;
        let unit = match self.kind {
            RasterKind::Height { metres_per_unit } => {
                metres_per_unit.map_or_else(|| self.metres_per_unit(&band), Ok)?
            }
            RasterKind::Factor => 1.0,
        };
        let scale = band.scale().unwrap_or(1.0);
        let shift = band.offset().unwrap_or(0.0);
        let nodata = band.no_data_value().map(|nodata| nodata as f32);
        let value = |&raw: &f64| {
            let value = (raw * scale + shift) * unit;
            let is_nodata = nodata == Some(raw as f32)
                || self.fills.contains(&(value as f32))
                || is_undeclared_nodata(raw, value, self.kind);
            if is_nodata { f32::NAN } else { value as f32 }
        };
        let pixels = band
            .read_as::<f64>(from, size, size, None)
            .map_err(unreadable)?;
        let mut values: Vec<_> = pixels.data().iter().map(value).collect();
        let mut masks = Vec::from_iter(self.dataset.rasterbands().skip(1).flatten());
        // GDAL takes an alpha band for the mask only if it holds integers, and no nodata is declared.
        masks.retain(|band| band.color_interpretation() == ColorInterpretation::AlphaBand);
        if band.mask_flags().is_ok_and(|flags| flags.is_per_dataset()) {
            masks.push(band.open_mask_band().map_err(unreadable)?);
        }
        for mask in masks {
            let opacities = mask
                .read_as::<f32>(from, size, size, None)
                .map_err(unreadable)?;
            for (value, &opacity) in values.iter_mut().zip(opacities.data()) {
                if opacity <= 0.0 || opacity.is_nan() {
                    *value = f32::NAN;
                }
            }
        }
        Ok(values)
    }
}

/// Copies each value to its cell, if that cell is NaN.
pub fn fill_gaps(cells: &mut [f32], values: &[f32]) {
    for (cell, value) in cells.iter_mut().zip(values) {
        if cell.is_nan() {
            *cell = *value;
        }
    }
}

/// Returns whether a pixel holds a usual mark of nodata, or a value that cannot be true.
fn is_undeclared_nodata(raw: f64, value: f64, kind: RasterKind) -> bool {
    raw == -32768.0
        || match kind {
            // No land lies outside these heights.
            RasterKind::Height { .. } => !(-500.0..=9000.0).contains(&value),
            RasterKind::Factor => !(-999.0 < value && value < 1e30),
        }
}
