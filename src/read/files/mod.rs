//! Finds the files that a project names, on disk and in archives. The modules below work on their
//! bytes: they detect the encoding, catch a file that is cut short, and take checksums.

pub mod damage;
pub mod encoding;
pub mod fingerprints;
pub mod truncation;
pub mod virtual_file;

use std::ffi::CString;
use std::path::{Component, Path, PathBuf};

use gdal::{Dataset, DatasetOptions, GdalOpenFlags};

use crate::error::{Failure, Result};
use crate::text::{Fault, Phrase};

/// GDAL looks into a zip archive when a path starts with this.
const ZIP_PREFIX: &str = "/vsizip/";

pub fn unreadable(path: &Path, why: impl Into<Phrase>) -> Failure {
    Failure::new(path.display(), Fault::Unreadable { why: why.into() })
}

/// Returns the extension in lower case, or an empty string if there is none.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Returns the absolute path of the file or folder that the project key `key` names. It refuses
/// URLs, the virtual paths of GDAL, and anything that is neither a file nor a folder.
pub fn locate(path: &Path, key: &str) -> Result<PathBuf> {
    let text = path.to_string_lossy();
    if text.starts_with("/vsi") || text.contains("://") {
        return Err(Failure::new(text, Fault::RemotePath { key: key.into() }));
    }
    let found = find_ignoring_case(path)
        .ok_or_else(|| Failure::new(path.display(), Fault::NoSuchFile { key: key.into() }))?;
    // A pipe or a device would make a read hang.
    if !found.is_file() && !found.is_dir() {
        return Err(unreadable(path, Phrase::NotAnOrdinaryFile));
    }
    // An absolute path cannot be taken for one of GDAL's connection strings.
    std::path::absolute(&found).map_err(|error| unreadable(path, error))
}

/// Returns the path as it is spelt on disk, if it exists in any letter case. Projects come from
/// Windows, where the case of names does not matter.
pub fn find_ignoring_case(path: &Path) -> Option<PathBuf> {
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
    entries(&find_ignoring_case(folder)?)
        .into_iter()
        .find(|entry| file_name(entry).to_lowercase() == name)
}

pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// Returns the sorted entries of a folder. A path that is no readable folder has none.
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

pub fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// Returns the files of an archive at any depth, sorted, as paths for GDAL. The metadata that macOS
/// adds is left out.
pub fn entries_of_zip(zip: &Path) -> Result<Vec<PathBuf>> {
    let root = format!("{ZIP_PREFIX}{}", zip.display());
    let mut members =
        gdal::vsi::read_dir(&root, true).map_err(|_| unreadable(zip, Phrase::BrokenZip))?;
    members.retain(|member| {
        !member.starts_with("__MACOSX") && !member.to_string_lossy().ends_with('/')
    });
    members.sort();
    let full_path = |member: &PathBuf| format!("{root}/{}", member.display()).into();
    Ok(members.iter().map(full_path).collect())
}

/// Returns the path for a message, without the prefix by which GDAL looks into an archive.
pub fn display_path(path: &Path) -> PathBuf {
    let text = path.to_string_lossy();
    text.trim_start_matches(ZIP_PREFIX)
        .trim_start_matches("/vsigzip/")
        .into()
}

/// Returns whether any of the drivers that are kept knows the file's format.
pub fn has_known_format(path: &Path) -> bool {
    let Ok(name) = CString::new(path.to_string_lossy().as_bytes()) else {
        return false;
    };
    // SAFETY: the name lives through the call, and the list of the files beside it may be null.
    !unsafe { gdal_sys::GDALIdentifyDriver(name.as_ptr(), std::ptr::null_mut()) }.is_null()
}

/// Returns whether GDAL finds a band or a layer in the file under these flags. This tells a sound
/// file of the wrong kind from a broken one.
pub fn opens_as(path: &Path, open_flags: GdalOpenFlags) -> bool {
    let options = DatasetOptions {
        open_flags,
        ..DatasetOptions::default()
    };
    Dataset::open_ex(path, options)
        .is_ok_and(|dataset| dataset.raster_count() + dataset.layer_count() > 0)
}
