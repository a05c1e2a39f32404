//! The size and checksum of each input, for the plan's record.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::model::Fingerprint;
use crate::read::files;

const MOST_BYTES: u64 = 256 << 20;

/// A shapefile's table and those of MapInfo lie beside the file that is named.
fn with_companions(path: &Path) -> Vec<PathBuf> {
    let extensions: &[&str] = match files::extension(path).as_str() {
        "shp" => &["dbf", "prj"],
        "tab" => &["dat", "map"],
        "mif" => &["mid"],
        _ => &[],
    };
    let companions = extensions
        .iter()
        .filter_map(|extension| files::in_any_case(&path.with_extension(extension)));
    std::iter::once(path.into()).chain(companions).collect()
}

fn fingerprint(path: &PathBuf) -> Option<Fingerprint> {
    let bytes = path.metadata().ok().filter(|about| about.is_file())?.len();
    let crc32 = || {
        let (mut file, mut hasher, mut block) = (
            File::open(path).ok()?,
            crc32fast::Hasher::new(),
            vec![0; 1 << 16],
        );
        while let count @ 1.. = file.read(&mut block).ok()? {
            hasher.update(&block[..count]);
        }
        Some(format!("{:08x}", hasher.finalize()))
    };
    Some(Fingerprint {
        name: path.file_name()?.to_string_lossy().into(),
        bytes,
        crc32: (bytes <= MOST_BYTES).then(crc32).flatten(),
    })
}

/// By name.
pub fn of(paths: &[PathBuf]) -> Vec<Fingerprint> {
    let mut all = Vec::from_iter(paths.iter().flat_map(|path| with_companions(path)));
    all.sort_by(|a, b| (a.file_name(), a).cmp(&(b.file_name(), b)));
    all.dedup();
    all.par_iter().filter_map(fingerprint).collect()
}
