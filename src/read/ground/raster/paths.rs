//! The files of a raster that is given as tiles.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::read::files;

const EXTENSIONS: [&str; 9] = [
    "tif", "tiff", "hgt", "asc", "img", "bil", "dem", "sdat", "flt",
];

/// Also one that is packed, as `N58E093.hgt.gz`.
fn is_tile(path: &Path) -> bool {
    match files::extension(path).as_str() {
        "gz" => is_tile(&path.with_extension("")),
        extension => EXTENSIONS.contains(&extension),
    }
}

/// A path may name a file, a folder of tiles, or tiles by a `*`.
pub fn files_of(path: &Path, key: &str) -> Result<Vec<PathBuf>> {
    let name = files::file_name(path).to_lowercase();
    let pattern = name.split_once('*');
    let mut paths = files::entries(&pattern.map_or(path.into(), |_| path.with_file_name(".")));
    paths.retain(|entry| match pattern {
        Some((start, end)) => files::file_name(entry)
            .to_lowercase()
            .strip_prefix(start)
            .is_some_and(|rest| rest.ends_with(end)),
        None => is_tile(entry) || files::extension(entry) == "zip",
    });
    if paths.is_empty() {
        paths.push(path.into());
    }
    paths.iter().map(|path| files::locate(path, key)).collect()
}

/// The tiles in a file, as paths for GDAL.
pub fn tiles_in(file: &Path) -> Result<Vec<PathBuf>> {
    Ok(match files::extension(file).as_str() {
        "zip" => files::entries_of_zip(file)?
            .into_iter()
            .filter(|own| is_tile(own))
            .collect(),
        "gz" => vec![format!("/vsigzip/{}", file.display()).into()],
        _ => vec![file.into()],
    })
}
