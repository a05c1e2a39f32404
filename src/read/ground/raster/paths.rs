//! Finds the files of a raster that is given as tiles.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::read::files;

/// A folder or an archive holds its tiles under the first of these lists that any of its files fits.
/// The rarer formats are often only copies of a GeoTIFF beside them, and the last may be no tiles at all.
const EXTENSIONS: [&[&str]; 3] = [
    &[
        "tif", "tiff", "hgt", "asc", "img", "bil", "dem", "sdat", "flt",
    ],
    &[
        "mtw", "grd", "xyz", "dt0", "dt1", "dt2", "rst", "ers", "pix", "bt", "hf2", "jp2",
    ],
    &["gpkg", "vrt", "dat"],
];

/// Returns whether the name is that of a tile, which may be packed, as `N58E093.hgt.gz` is.
fn is_tile(path: &Path, extensions: &[&str]) -> bool {
    match files::extension(path).as_str() {
        "gz" => is_tile(&path.with_extension(""), extensions),
        extension => extensions.contains(&extension),
    }
}

/// Keeps the tiles among the paths, and any archives if `takes_archives`.
fn keep_tiles(paths: &mut Vec<PathBuf>, takes_archives: bool) {
    let fits = |path: &Path, extensions: &[&str]| {
        is_tile(path, extensions) || (takes_archives && files::extension(path) == "zip")
    };
    let is_present = |extensions: &&[&str]| paths.iter().any(|path| fits(path, extensions));
    let extensions = EXTENSIONS.into_iter().find(is_present).unwrap_or_default();
    paths.retain(|path| fits(path, extensions));
}

/// Returns the files that a path names. It may name one file, a folder of tiles and zip archives,
/// or the files that match a name with one `*`, in any letter case.
pub fn files_of(path: &Path, key: &str) -> Result<Vec<PathBuf>> {
    let name = files::file_name(path).to_lowercase();
    let mut paths;
    if let Some((start, end)) = name.split_once('*') {
        paths = files::entries(&path.with_file_name("."));
        paths.retain(|entry| {
            let name = files::file_name(entry).to_lowercase();
            name.strip_prefix(start)
                .is_some_and(|rest| rest.ends_with(end))
        });
    } else {
        paths = files::entries(path);
        keep_tiles(&mut paths, true);
    }
    // The path is then a plain file, or names nothing and is reported as missing.
    if paths.is_empty() {
        paths.push(path.into());
    }
    paths.iter().map(|path| files::locate(path, key)).collect()
}

/// Returns the tiles in a file, which may be an archive, as paths for GDAL.
pub fn tiles_in(file: &Path) -> Result<Vec<PathBuf>> {
    Ok(match files::extension(file).as_str() {
        "zip" => {
            let mut members = files::entries_of_zip(file)?;
            keep_tiles(&mut members, false);
            members
        }
        "gz" => vec![format!("/vsigzip/{}", file.display()).into()],
        _ => vec![file.into()],
    })
}
