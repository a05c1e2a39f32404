//! Finding and reading the files that a project names.

use std::path::{Component, Path, PathBuf};

use super::encoding;
use crate::error::{Error, Result};
use crate::model::caps;

pub fn unreadable(path: &Path, why: impl std::fmt::Display) -> Error {
    let remedy = "Check that the file is whole and opens in QGIS; if not, copy or export it again.";
    Error::new(
        path.display(),
        format_args!("cannot be read: {why}"),
        remedy,
    )
}

pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The file on disk. Projects come from Windows, where letter case in names does not matter.
pub fn locate(path: &Path, key: &str) -> Result<PathBuf> {
    let text = path.to_string_lossy();
    if text.starts_with("/vsi") || text.contains("://") {
        return Err(Error::new(
            text,
            format_args!("[{key}] names a remote or virtual path"),
            "Copy the data to a local file.",
        ));
    }
    let found = in_any_case(path).ok_or_else(|| {
        let remedy = format!("Check the path in [{key}]; paths are relative to the project file.");
        Error::new(path.display(), "there is no such file", remedy)
    })?;
    // A pipe or a device would make a read hang.
    if !found.is_file() && !found.is_dir() {
        return Err(unreadable(path, "it is not an ordinary file"));
    }
    // An absolute path cannot be taken for one of GDAL's connection strings.
    std::path::absolute(&found).map_err(|error| unreadable(path, error))
}

pub fn in_any_case(path: &Path) -> Option<PathBuf> {
    if path.exists() {
        return Some(path.into());
    }
    let Some(Component::Normal(name)) = path.components().next_back() else {
        return None;
    };
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let name = name.to_string_lossy().to_lowercase();
    entries(&in_any_case(folder)?)
        .into_iter()
        .find(|entry| file_name(entry).to_lowercase() == name)
}

pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    entries.sort();
    entries
}

pub fn read_project_text(path: &Path) -> Result<String> {
    let fault = |fault: &str| {
        Error::new(
            path.display(),
            fault,
            "Name a project file; `lesovoz init` writes one.",
        )
    };
    let size = path
        .metadata()
        .ok()
        .filter(|about| about.is_file())
        .ok_or_else(|| fault("there is no such file"))?
        .len();
    if size > caps::PROJECT_BYTES {
        return Err(fault("this is too large for a project file"));
    }
    let bytes = std::fs::read(path).map_err(|error| unreadable(path, error))?;
    Ok(encoding::decode_file(&bytes, None)
        .0
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}
