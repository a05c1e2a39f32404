//! `lesovoz example`: writes the demo project.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::write::create_files;

const FILES: [(&str, &[u8]); 3] = [
    (
        "project.toml",
        include_bytes!("../../../fixtures/demo/project.toml"),
    ),
    (
        "lease.gpkg",
        include_bytes!("../../../fixtures/demo/lease.gpkg"),
    ),
    ("dem.tif", include_bytes!("../../../fixtures/demo/dem.tif")),
];

/// Writes the demo project into a folder, and returns the path of its project file.
///
/// # Errors
/// If the folder holds a different file under one of the names, or cannot be written.
pub fn write_example(folder: &Path) -> Result<PathBuf> {
    let is_missing =
        |(path, bytes): &(PathBuf, &[u8])| !std::fs::read(path).is_ok_and(|own| own == *bytes);
    create_files(
        &FILES
            .into_iter()
            .map(|(name, bytes)| (folder.join(name), bytes))
            .filter(is_missing)
            .collect::<Vec<_>>(),
    )?;
    Ok(folder.join(FILES[0].0))
}
