//! Catches files that are cut short in ways that GDAL reads past, which would give half a layer.

use std::path::Path;

use gdal::{Dataset, Metadata};

use super::virtual_file::VirtualFile;
use crate::error::{Failure, Result};
use crate::read::files;
use crate::text::Phrase;

/// The end mark of a text format is sought in this many last bytes, since comments may follow it.
const TAIL_BYTES: u64 = 4096;

fn require_whole(is_whole: bool, display_path: &Path) -> Result<()> {
    if is_whole {
        Ok(())
    } else {
        Err(files::unreadable(display_path, Phrase::CutShort))
    }
}

/// Checks a vector file against the size in its header, or looks for the mark that ends it. A file
/// that cannot be opened passes, and so does a format that has neither.
pub fn check_layer(path: &Path, display_path: &Path) -> Result<()> {
    let extension = files::extension(path);
    match extension.as_str() {
        "shp" => return check_shapefile(path, display_path),
        "tab" => return check_mapinfo(path, display_path),
        "gdb" => return check_geodatabase(path, display_path),
        _ => {}
    }
    let Some(file) = VirtualFile::open(path) else {
        return Ok(());
    };
    let is_whole = match extension.as_str() {
        "dbf" => dbf_row_count(&file).is_some(),
        "gpkg" => is_whole_database(&file),
        // The root element of each of these formats is named like its extension.
        "kml" | "gpx" | "osm" => is_whole_xml(&tail(&file), &extension),
        "dxf" => tail(&file).ends_with("EOF") || file.read(0, 14) == b"AutoCAD Binary",
        "geojsonl" | "geojsons" => tail(&file).ends_with('}'),
        _ => true,
    };
    require_whole(is_whole, display_path)
}

/// Returns the end of a text file, without trailing white space.
fn tail(file: &VirtualFile) -> String {
    let mut bytes = file.read(file.size.saturating_sub(TAIL_BYTES), TAIL_BYTES);
    // UTF-16 has a zero beside each Latin letter, and DOS ends a file with 0x1a.
    bytes.retain(|&byte| byte != 0 && byte != 0x1a);
    String::from_utf8_lossy(&bytes).trim_end().to_string()
}

/// Returns whether the tail closes the root element. A tail without any closing tag proves
/// nothing, and passes.
fn is_whole_xml(tail: &str, root: &str) -> bool {
    let closes_root = |tag: &str| {
        let name = tag.split('>').next();
        name.is_some_and(|name| name.trim_end().ends_with(root))
    };
    tail.split("</").skip(1).any(closes_root) || !tail.contains("</")
}

/// Returns the number of rows that a DBF states, or `None` if the file is too short to hold them.
fn dbf_row_count(file: &VirtualFile) -> Option<u64> {
    let rows = file.little_endian(4, 4);
    let header_bytes = file.little_endian(8, 2);
    let row_bytes = file.little_endian(10, 2);
    (file.size >= (header_bytes + rows * row_bytes).max(32)).then_some(rows)
}

fn is_whole_database(file: &VirtualFile) -> bool {
    let page_bytes = file.big_endian(16, 2);
    let pages = file.big_endian(28, 4);
    // SQLite keeps the count of pages true only while two counters in its header agree.
    let is_count_true = file.read(0, 6) == b"SQLite" && file.read(24, 4) == file.read(92, 4);
    !is_count_true || file.size >= page_bytes * pages
}

/// Checks the shapes and their index against their stated sizes, and that any DBF has a row for
/// each shape.
fn check_shapefile(path: &Path, display_path: &Path) -> Result<()> {
    const HEADER_BYTES: u64 = 100;
    const INDEX_ENTRY_BYTES: u64 = 8;
    if path.is_dir() {
        return Ok(());
    }
    let checked_size = |extension: &str| -> Result<u64> {
        let Some(file) = VirtualFile::beside(path, extension) else {
            let extension = extension.into();
            return Err(files::unreadable(
                display_path,
                Phrase::CompanionMissing { extension },
            ));
        };
        // The header states the size in words of two bytes.
        let stated_bytes = 2 * file.big_endian(24, 4);
        let is_whole = file.size >= stated_bytes.max(HEADER_BYTES);
        require_whole(is_whole, &display_path.with_extension(extension))?;
        Ok(file.size)
    };
    checked_size("shp")?;
    let shapes = (checked_size("shx")? - HEADER_BYTES) / INDEX_ENTRY_BYTES;
    let Some(dbf) = VirtualFile::beside(path, "dbf") else {
        return Ok(());
    };
    match dbf_row_count(&dbf) {
        None => require_whole(false, &display_path.with_extension("dbf")),
        Some(rows) if rows != shapes => Err(counts_differ(
            display_path,
            shapes as usize,
            "dbf",
            rows as usize,
        )),
        Some(_) => Ok(()),
    }
}

fn counts_differ(display_path: &Path, shapes: usize, extension: &str, rows: usize) -> Failure {
    let extension = extension.into();
    files::unreadable(
        display_path,
        Phrase::RowsAndShapesDiffer {
            shapes,
            extension,
            rows,
        },
    )
}

/// Checks the companions of a MapInfo table. The rows are laid out as in a DBF, the index has four
/// bytes for each row, and the shapes are in blocks of 512 bytes.
fn check_mapinfo(path: &Path, display_path: &Path) -> Result<()> {
    let rows = VirtualFile::beside(path, "dat").map_or(Some(0), |file| dbf_row_count(&file));
    require_whole(rows.is_some(), &display_path.with_extension("dat"))?;
    let is_indexed = VirtualFile::beside(path, "id").is_none_or(|file| Some(file.size / 4) >= rows);
    require_whole(is_indexed, &display_path.with_extension("id"))?;
    let is_in_blocks = VirtualFile::beside(path, "map").is_none_or(|file| file.size % 512 == 0);
    require_whole(is_in_blocks, &display_path.with_extension("map"))
}

fn check_geodatabase(path: &Path, display_path: &Path) -> Result<()> {
    for name in gdal::vsi::read_dir(path, false).unwrap_or_default() {
        let Some(file) = VirtualFile::open(&path.join(&name)) else {
            continue;
        };
        let is_whole = match files::extension(&name).as_str() {
            "gdbtable" => file.size >= file.little_endian(24, 8).max(40),
            // The index is in blocks of 1024 offsets.
            "gdbtablx" => {
                let blocks = file.little_endian(4, 4);
                let offset_bytes = file.little_endian(12, 1);
                file.size >= 16 + 1024 * blocks * offset_bytes
            }
            _ => true,
        };
        require_whole(is_whole, &display_path.join(name))?;
    }
    Ok(())
}

/// Checks that a MIF has as many features as its MID has rows, since nothing in the MIF itself
/// shows where it was cut. Any other format passes.
pub fn check_mif_count(path: &Path, features: usize) -> Result<()> {
    if files::extension(path) != "mif" {
        return Ok(());
    }
    let Some(mid) = VirtualFile::beside(path, "mid") else {
        return Ok(());
    };
    let bytes = mid.read(0, mid.size);
    let lines = bytes.split(|&byte| byte == b'\n');
    let rows = lines.filter(|line| !line.trim_ascii().is_empty()).count();
    if rows > features {
        return Err(counts_differ(
            &files::display_path(path),
            features,
            "mid",
            rows,
        ));
    }
    Ok(())
}

/// Checks the size of a raw raster, which GDAL would fill up with zeros. In any other format GDAL
/// finds a cut only where it reads, so the last pixel is read.
pub fn check_raster(dataset: &Dataset, path: &Path) -> Result<()> {
    let Ok(band) = dataset.rasterband(1) else {
        return Ok(());
    };
    let (cols, rows) = dataset.raster_size();
    let stated = |item: &str| {
        dataset
            .metadata_item(item, "ENVI")?
            .trim()
            .parse::<u64>()
            .ok()
    };
    let is_raw = ["ENVI", "EHdr", "SAGA"].contains(&dataset.driver().short_name().as_str());
    let is_packed = stated("file_compression") > Some(0)
        || band.metadata_item("NBITS", "IMAGE_STRUCTURE").is_some();
    let value_count = cols as u128 * rows as u128 * dataset.raster_count() as u128;
    let needed_bytes = value_count * u128::from(band.band_type().bytes())
        + u128::from(stated("header_offset").unwrap_or(0));
    let has_all_bytes = !is_raw
        || is_packed
        || VirtualFile::open(path).is_none_or(|file| u128::from(file.size) >= needed_bytes);
    let has_last_pixel = |row: usize| {
        band.read_as::<f32>((cols as isize - 1, row as isize), (1, 1), (1, 1), None)
            .is_ok()
    };
    // Some formats store their last row first, so both ends are tried.
    let is_whole = has_all_bytes && has_last_pixel(0) && has_last_pixel(rows - 1);
    require_whole(is_whole, &files::display_path(path))
}
