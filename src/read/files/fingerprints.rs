//! Takes the size and checksum of each input, for the plan's record.

use std::fs::{File, Metadata};
use std::io::Read;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::model::Fingerprint;
use crate::read::files;

/// A larger file gets no checksum, since reading all of it would take too long.
const MOST_HASHED_BYTES: u64 = 256 << 20;

/// Returns the path and those of its companion files that exist. A shapefile and a MapInfo layer
/// keep part of their data beside the file that is named.
fn with_companions(path: &Path) -> Vec<PathBuf> {
    let extensions: &[&str] = match files::extension(path).as_str() {
        "shp" => &["dbf", "prj"],
        "tab" => &["dat", "map"],
        "mif" => &["mid"],
        _ => &[],
    };
    let companions = extensions
        .iter()
        .filter_map(|extension| files::find_ignoring_case(&path.with_extension(extension)));
    std::iter::once(path.into()).chain(companions).collect()
}

fn crc32_of(path: &Path) -> Option<String> {
    let mut file = File::open(path).ok()?;
    let mut hasher = crc32fast::Hasher::new();
    let mut block = vec![0; 1 << 16];
    while let count @ 1.. = file.read(&mut block).ok()? {
        hasher.update(&block[..count]);
    }
    Some(format!("{:08x}", hasher.finalize()))
}

/// Returns `None` for a folder, and for a path that is not on disk.
fn fingerprint(path: &Path) -> Option<Fingerprint> {
    let bytes = path.metadata().ok().filter(Metadata::is_file)?.len();
    Some(Fingerprint {
        name: path.file_name()?.to_string_lossy().into(),
        bytes,
        crc32: if bytes <= MOST_HASHED_BYTES {
            crc32_of(path)
        } else {
            None
        },
    })
}

/// Returns one fingerprint for each of the files and their companions, in the order of their names.
pub fn of(paths: &[PathBuf]) -> Vec<Fingerprint> {
    let mut inputs = Vec::from_iter(paths.iter().flat_map(|path| with_companions(path)));
    inputs.sort_by(|a, b| (a.file_name(), a).cmp(&(b.file_name(), b)));
    inputs.dedup();
    inputs
        .par_iter()
        .filter_map(|path| fingerprint(path))
        .collect()
}
