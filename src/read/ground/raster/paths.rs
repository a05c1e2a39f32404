//! Finds the files of a raster that is given as tiles.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::read::files;

const EXTENSIONS: [&str; 9] = [
    "tif", "tiff", "hgt", "asc", "img", "bil", "dem", "sdat", "flt",
];

/// Returns whether the name is that of a tile, which may be packed, as `N58E093.hgt.gz` is.
fn is_tile(path: &Path) -> bool {
    match files::extension(path).as_str() {
        "gz" => is_tile(&path.with_extension("")),
        extension => EXTENSIONS.contains(&extension),
    }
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
        paths.retain(|entry| is_tile(entry) || files::extension(entry) == "zip");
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
        "zip" => files::entries_of_zip(file)?
            .into_iter()
            .filter(|member| is_tile(member))
            .collect(),
        "gz" => vec![format!("/vsigzip/{}", file.display()).into()],
        _ => vec![file.into()],
    })
}
