//! Finding and reading the files that a project names.

use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};
use crate::text::{Fault, Phrase};

pub fn unreadable(path: &Path, why: impl Into<Phrase>) -> Error {
    Error::new(path.display(), Fault::Unreadable { why: why.into() })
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
        return Err(Error::new(text, Fault::RemotePath { key: key.into() }));
    }
    let found = in_any_case(path)
        .ok_or_else(|| Error::new(path.display(), Fault::NoSuchFile { key: key.into() }))?;
    // A pipe or a device would make a read hang.
    if !found.is_file() && !found.is_dir() {
        return Err(unreadable(path, Phrase::NotAnOrdinaryFile));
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
