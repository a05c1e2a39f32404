//! Catches files that are cut short in ways that GDAL reads past, which would give half a layer.

use std::path::Path;

use gdal::{Dataset, Metadata};

use super::virtual_file::Stored;
use crate::error::{Error, Result};
use crate::read::files;
use crate::text::Phrase;

/// The end of a text format is sought in so many last bytes, since comments may follow it.
const TAIL_BYTES: u64 = 4096;

fn unless_cut(is_whole: bool, shown: &Path) -> Result<()> {
    is_whole
        .then_some(())
        .ok_or_else(|| files::unreadable(shown, Phrase::CutShort))
}

/// Holds a file against the size in its header, or looks for the mark that ends it.
pub fn check_layer(path: &Path, shown: &Path) -> Result<()> {
    let extension = files::extension(path);
    match extension.as_str() {
        "shp" => return check_shapefile(path, shown),
        "tab" => return check_mapinfo(path, shown),
        "gdb" => return check_geodatabase(path, shown),
        _ => {}
    }
    let Some(file) = Stored::open(path) else {
        return Ok(());
    };
    let tail = || {
        let mut bytes = file.read(file.size.saturating_sub(TAIL_BYTES), TAIL_BYTES);
        // UTF-16 has a zero beside each Latin letter.
        bytes.retain(|&byte| byte != 0 && byte != 0x1a);
        String::from_utf8_lossy(&bytes).trim_end().to_string()
    };
    let is_whole = match extension.as_str() {
        "dbf" => rows_of_dbf(&file).is_some(),
        "gpkg" => is_whole_database(&file),
        "kml" | "gpx" | "osm" => {
            let closes = |tag: &str| {
                tag.split('>')
                    .next()
                    .is_some_and(|name| name.trim_end().ends_with(&extension))
            };
            tail().split("</").skip(1).any(closes) || !tail().contains("</")
        }
        "dxf" => tail().ends_with("EOF") || file.read(0, 14) == b"AutoCAD Binary",
        "geojsonl" | "geojsons" => tail().ends_with('}'),
        _ => true,
    };
    unless_cut(is_whole, shown)
}

/// `None` if the file is shorter than its rows.
fn rows_of_dbf(file: &Stored) -> Option<u64> {
    let [rows, start, row_size] =
        [(4, 4), (8, 2), (10, 2)].map(|(at, count)| file.little_endian(at, count));
    (file.size >= (start + rows * row_size).max(32)).then_some(rows)
}

fn is_whole_database(file: &Stored) -> bool {
    let (page_bytes, pages) = (file.big_endian(16, 2), file.big_endian(28, 4));
    // SQLite keeps the count true only while two counters agree.
    let is_counted = file.read(0, 6) == b"SQLite" && file.read(24, 4) == file.read(92, 4);
    !is_counted || file.size >= page_bytes * pages
}

fn check_shapefile(path: &Path, shown: &Path) -> Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    let mut shapes = 0;
    for extension in ["shp", "shx"] {
        let missing = || {
            files::unreadable(
                shown,
                Phrase::CompanionMissing {
                    extension: extension.into(),
                },
            )
        };
        let file = Stored::beside(path, extension).ok_or_else(missing)?;
        let stated_bytes = 2 * file.big_endian(24, 4);
        unless_cut(
            file.size >= stated_bytes.max(100),
            &shown.with_extension(extension),
        )?;
        shapes = (file.size - 100) / 8;
    }
    match Stored::beside(path, "dbf").map(|file| rows_of_dbf(&file)) {
        Some(None) => unless_cut(false, &shown.with_extension("dbf")),
        Some(Some(rows)) if rows != shapes => {
            Err(differ(shown, shapes as usize, "dbf", rows as usize))
        }
        _ => Ok(()),
    }
}

fn differ(shown: &Path, shapes: usize, extension: &str, rows: usize) -> Error {
    let extension = extension.into();
    files::unreadable(
        shown,
        Phrase::RowsAndShapesDiffer {
            shapes,
            extension,
            rows,
        },
    )
}

/// Its rows are laid out as in a DBF, its index has four bytes for each, and its shapes are in blocks.
fn check_mapinfo(path: &Path, shown: &Path) -> Result<()> {
    let rows = Stored::beside(path, "dat").map_or(Some(0), |file| rows_of_dbf(&file));
    unless_cut(rows.is_some(), &shown.with_extension("dat"))?;
    let is_indexed = Stored::beside(path, "id").is_none_or(|file| Some(file.size / 4) >= rows);
    unless_cut(is_indexed, &shown.with_extension("id"))?;
    let is_in_blocks = Stored::beside(path, "map").is_none_or(|file| file.size % 512 == 0);
    unless_cut(is_in_blocks, &shown.with_extension("map"))
}

fn check_geodatabase(path: &Path, shown: &Path) -> Result<()> {
    let names = gdal::vsi::read_dir(path, false).unwrap_or_default();
    names.iter().try_for_each(|name| {
        let is_whole = |file: Stored| match files::extension(name).as_str() {
            "gdbtable" => file.size >= file.little_endian(24, 8).max(40),
            // The index has blocks of 1024 offsets, and states the count of those and the size of these.
            "gdbtablx" => {
                file.size >= 16 + 1024 * file.little_endian(4, 4) * file.little_endian(12, 1)
            }
            _ => true,
        };
        unless_cut(
            Stored::open(&path.join(name)).is_none_or(is_whole),
            &shown.join(name),
        )
    })
}

/// A MIF just ends where it is cut; only its MID tells how many features there should be.
pub fn check_count(path: &Path, features: usize) -> Result<()> {
    let mid = (files::extension(path) == "mif").then(|| Stored::beside(path, "mid"));
    let bytes = mid
        .flatten()
        .map(|file| file.read(0, file.size))
        .unwrap_or_default();
    let lines = bytes.split(|&byte| byte == b'\n');
    match lines.filter(|line| !line.trim_ascii().is_empty()).count() {
        rows if rows > features => Err(differ(&files::shown(path), features, "mid", rows)),
        _ => Ok(()),
    }
}

/// GDAL fills a raw raster up with zeros, and finds any other cut only where it reads.
pub fn check_raster(dataset: &Dataset, path: &Path) -> Result<()> {
    let (Ok(band), (cols, rows)) = (dataset.rasterband(1), dataset.raster_size()) else {
        return Ok(());
    };
    let stated = |key: &str| {
        dataset
            .metadata_item(key, "ENVI")?
            .trim()
            .parse::<u64>()
            .ok()
    };
    let is_raw = ["ENVI", "EHdr", "SAGA"].contains(&dataset.driver().short_name().as_str());
    let is_packed = stated("file_compression") > Some(0)
        || band.metadata_item("NBITS", "IMAGE_STRUCTURE").is_some();
    let values = [cols, rows, dataset.raster_count()]
        .map(|count| count as u128)
        .iter()
        .product::<u128>();
    let bytes = values * u128::from(band.band_type().bytes())
        + u128::from(stated("header_offset").unwrap_or(0));
    let has_all_bytes = !is_raw
        || is_packed
        || Stored::open(path).is_none_or(|file| u128::from(file.size) >= bytes);
    // Some formats store their last row first.
    let has_pixel = |row: usize| {
        band.read_as::<f32>((cols as isize - 1, row as isize), (1, 1), (1, 1), None)
            .is_ok()
    };
    unless_cut(
        has_all_bytes && has_pixel(0) && has_pixel(rows - 1),
        &files::shown(path),
    )
}
