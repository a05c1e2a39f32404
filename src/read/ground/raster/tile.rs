//! One file of a raster, and its pixels as values.

use std::ops::Range;
use std::path::{Path, PathBuf};

use gdal::raster::{ColorInterpretation, GdalDataType, RasterBand};
use gdal::{Dataset, DatasetOptions, GdalOpenFlags, GeoTransformEx};

use crate::error::{Error, Result};
use crate::geometry::{Bounds, Xy};
use crate::gis::crs::Crs;
use crate::gis::gdal_setup::{explain, take_failure, take_strings};
use crate::model::{Notes, caps};
use crate::read::files::{self, truncation};
use crate::text::{Fault, Phrase};

const PICTURES: [&str; 6] = ["png", "jpg", "jpeg", "bmp", "gif", "webp"];
const ROWS_AT_ONCE: usize = 256;
/// A mosaic of more files is not checked file by file.
const CHECKED_SOURCES: usize = 64;

/// How the numbers of a raster become values.
#[derive(Clone, Copy, PartialEq)]
pub enum RasterKind {
    Height { metres_per_unit: Option<f64> },
    Factor,
}

pub struct Tile {
    path: PathBuf,
    pub dataset: Dataset,
    pub transform: [f64; 6],
    pub crs: Option<Crs>,
    kind: RasterKind,
    pub is_zero_nodata: bool,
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

fn files_of(dataset: &Dataset) -> Vec<PathBuf> {
    // SAFETY: GDAL hands the list over to the caller.
    let names = unsafe { take_strings(gdal_sys::GDALGetFileList(dataset.c_dataset())) };
    names.into_iter().map(PathBuf::from).collect()
}

/// A cost raster of classes may well have a palette; heights in one byte with a palette are a map.
fn is_picture(dataset: &Dataset, kind: RasterKind) -> bool {
    dataset.rasterband(1).is_ok_and(|band| {
        let (colour, is_byte) = (
            band.color_interpretation(),
            band.band_type() == GdalDataType::UInt8,
        );
        let has_palette = colour == ColorInterpretation::PaletteIndex && kind != RasterKind::Factor;
        let is_red = colour == ColorInterpretation::RedBand;
        (dataset.raster_count() >= 3 && (is_byte || is_red)) || (is_byte && has_palette)
    })
}

impl Tile {
    pub fn open(
        path: PathBuf,
        key: &str,
        kind: RasterKind,
        stated_crs: Option<&Crs>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (shown, key) = (files::display_path(&path), || key.to_string());
        let fail = |fault| Error::new(shown.display(), fault);
        let dataset = dataset_at(&path).map_err(|error| {
            if files::opens_as(&path, GdalOpenFlags::GDAL_OF_VECTOR) {
                fail(Fault::LayerAsRaster { key: key() })
            } else if PICTURES.contains(&files::extension(&path).as_str()) {
                fail(Fault::PictureAsRaster { key: key() })
            } else {
                files::unreadable(&shown, explain(&error))
            }
        })?;
        if is_picture(&dataset, kind) {
            return Err(fail(Fault::PictureAsRaster { key: key() }));
        }
        notes.files.extend(files_of(&dataset));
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
            is_zero_nodata: false,
        })
    }

    pub fn name(&self) -> String {
        files::display_path(&self.path).display().to_string()
    }

    pub fn unreadable(&self, why: Phrase) -> Error {
        files::unreadable(&files::display_path(&self.path), why)
    }

    pub fn check_is_whole(&self) -> Result<()> {
        if self.dataset.driver().short_name() != "VRT" {
            return truncation::check_raster(&self.dataset, &self.path);
        }
        let check = |path: &PathBuf| {
            dataset_at(path).map_or(Ok(()), |own| truncation::check_raster(&own, path))
        };
        let sources = files_of(&self.dataset);
        sources
            .iter()
            .skip(1)
            .filter(|_| sources.len() <= CHECKED_SOURCES)
            .try_for_each(check)
    }

    pub fn bounds(&self) -> Bounds {
        let (cols, rows) = self.dataset.raster_size();
        Bounds::of(
            [(0, 0), (cols, 0), (0, rows), (cols, rows)]
                .map(|(col, row)| self.transform.apply(col as f64, row as f64).into()),
        )
    }

    /// The column and row at which this tile starts in a lattice of pixels, if it is part of it.
    pub fn offset_in(&self, lattice: &[f64; 6], crs: Option<&Crs>) -> Option<(i64, i64)> {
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
                Err(Error::new(self.name(), Fault::HeightsMayBeFeet))
            }
            _ => Ok(1.0),
        }
    }

    /// `None` outside the tile and on its nodata.
    pub fn value_at(&self, at: Xy) -> Option<f32> {
        let (col, row) = self.transform.invert().ok()?.apply(at.x, at.y);
        let mut value = [f32::NAN];
        self.paste((-col.floor() as i64, -row.floor() as i64), &mut value, 1)
            .ok()?;
        Some(value[0]).filter(|value| !value.is_nan())
    }

    /// Fills the gaps of a window, `cols` wide, in which this tile starts at `offset`.
    pub fn paste(&self, offset: (i64, i64), window: &mut [f32], cols: usize) -> Result<()> {
        let (own_cols, own_rows) = self.dataset.raster_size();
        let span = |offset: i64, own: usize, count: usize| {
            offset.max(0)..offset.saturating_add(own as i64).min(count as i64)
        };
        let across = span(offset.0, own_cols, cols);
        let down = span(offset.1, own_rows, window.len() / cols);
        if across.is_empty() {
            return Ok(());
        }
        let width = (across.end - across.start) as usize;
        take_failure();
        for top in down.clone().step_by(ROWS_AT_ONCE) {
            let bottom = down.end.min(top + ROWS_AT_ONCE as i64);
            let values = self.values(
                across.start - offset.0..across.end - offset.0,
                top - offset.1..bottom - offset.1,
            )?;
            for (row, values) in (top as usize..).zip(values.chunks(width)) {
                fill_gaps(&mut window[row * cols + across.start as usize..], values);
            }
        }
        take_failure().map_or(Ok(()), |why| Err(self.unreadable(why)))
    }

    /// Scaled, in metres, and NaN for nodata.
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
        let (scale, shift) = (band.scale().unwrap_or(1.0), band.offset().unwrap_or(0.0));
        let nodata = band.no_data_value().map(|nodata| nodata as f32);
        let value = |&raw: &f64| {
            let value = (raw * scale + shift) * unit;
            let is_nodata = nodata == Some(raw as f32)
                || (self.is_zero_nodata && value == 0.0)
                || is_undeclared_nodata(raw, value, self.kind);
            if is_nodata { f32::NAN } else { value as f32 }
        };
        let pixels = band
            .read_as::<f64>(from, size, size, None)
            .map_err(unreadable)?;
        let mut values: Vec<_> = pixels.data().iter().map(value).collect();
        if band.mask_flags().is_ok_and(|flags| flags.is_per_dataset()) {
            let mask = band
                .open_mask_band()
                .and_then(|mask| mask.read_as::<u8>(from, size, size, None))
                .map_err(unreadable)?;
            let hidden = values.iter_mut().zip(mask.data()).filter(|own| *own.1 == 0);
            hidden.for_each(|(value, _)| *value = f32::NAN);
        }
        Ok(values)
    }
}

pub fn fill_gaps(cells: &mut [f32], values: &[f32]) {
    let gaps = cells
        .iter_mut()
        .zip(values)
        .filter(|(cell, _)| cell.is_nan());
    gaps.for_each(|(cell, value)| *cell = *value);
}

fn is_undeclared_nodata(raw: f64, value: f64, kind: RasterKind) -> bool {
    raw == -32768.0
        || match kind {
            // No land lies outside these heights.
            RasterKind::Height { .. } => !(-500.0..=9000.0).contains(&value),
            RasterKind::Factor => !(-999.0 < value && value < 1e30),
        }
}
