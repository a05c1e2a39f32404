//! Mends, in a copy in memory, the grids of text that are sound but that GDAL does not read.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::read::files::{self, virtual_file::VirtualFile};
use crate::read::tables::numbers::lone_number;

/// The header of an ASCII grid is within this many first bytes.
const HEADER_BYTES: u64 = 1024;
/// A larger file is left to GDAL as it is.
const MOST_BYTES: u64 = 1 << 30;

/// This is a mended grid in GDAL's memory. It is removed on drop.
pub struct MendedGrid {
    pub path: PathBuf,
}

impl MendedGrid {
    /// Returns `None` for a file that needs no mending, or that cannot be mended.
    pub fn of(path: &Path) -> Option<Self> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = files::file_name(path).to_lowercase();
        let extension = files::extension(name.trim_end_matches(".gz").as_ref());
        let mend = match extension.as_str() {
            "asc" => with_number_first,
            "xyz" => sorted,
            _ => return None,
        };
        let bytes = mend(&VirtualFile::open(path).filter(|file| file.size <= MOST_BYTES)?)?;
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let mended = Self {
            path: format!("/vsimem/mended-{number}.{extension}").into(),
        };
        gdal::vsi::create_mem_file(&mended.path, bytes).ok()?;
        if let Some(crs) = VirtualFile::beside(path, "prj") {
            gdal::vsi::create_mem_file(mended.path.with_extension("prj"), crs.read(0, crs.size))
                .ok()?;
        }
        Some(mended)
    }
}

impl Drop for MendedGrid {
    fn drop(&mut self) {
        _ = gdal::vsi::unlink_mem_file(&self.path);
        _ = gdal::vsi::unlink_mem_file(self.path.with_extension("prj"));
    }
}

/// Replaces a `nan` in the first cell of an ASCII grid by another mark of nodata. Older versions of
/// GDAL take its line for a part of the header.
fn with_number_first(file: &VirtualFile) -> Option<Vec<u8>> {
    let mut start = 0;
    for line in file
        .read(0, HEADER_BYTES)
        .split_inclusive(|&byte| byte == b'\n')
    {
        let cells = line.trim_ascii_start();
        if cells
            .get(..3)
            .is_some_and(|word| word.eq_ignore_ascii_case(b"nan"))
        {
            start += line.len() - cells.len();
            let mut bytes = file.read(0, file.size);
            bytes.splice(start..start + 3, *b"-32768.0");
            return Some(bytes);
        }
        if cells
            .first()
            .is_some_and(|first| !first.is_ascii_alphabetic())
        {
            break;
        }
        start += line.len();
    }
    None
}

/// Sorts the lines of an XYZ grid into rows, unless they are in rows already. That is needed where
/// several sheets follow each other. Of two lines for one place the first stays.
fn sorted(file: &VirtualFile) -> Option<Vec<u8>> {
    let bytes = file.read(0, file.size);
    let text = str::from_utf8(&bytes).ok()?;
    let mut header = "";
    let mut points = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        match place_of(line) {
            Some(place) => points.push((place, line)),
            None if points.is_empty() => header = line,
            // Each sheet may repeat the header.
            None if line == header => {}
            None => return None,
        }
    }
    let steps = || points.windows(2).map(|pair| (pair[0].0, pair[1].0));
    let is_in_rows = steps().all(|([x, y], [next_x, next_y])| y != next_y || x < next_x)
        && (steps().all(|([_, y], [_, next_y])| y <= next_y)
            || steps().all(|([_, y], [_, next_y])| y >= next_y));
    if is_in_rows {
        return None;
    }
    points.sort_by(|([x, y], _), ([other_x, other_y], _)| {
        other_y.total_cmp(y).then(x.total_cmp(other_x))
    });
    points.dedup_by_key(|(place, _)| *place);
    let lines = std::iter::once(header).chain(points.into_iter().map(|(_, line)| line));
    let lines = lines.filter(|line| !line.is_empty());
    Some(String::from_iter(lines.flat_map(|line| [line, "\n"])).into())
}

/// Returns the first two numbers of a line. A comma sets them apart only where nothing else does.
fn place_of(line: &str) -> Option<[f64; 2]> {
    let has_other_gaps = line.trim().contains([' ', '\t', ';']);
    let cells =
        line.split(|letter: char| " \t;".contains(letter) || (letter == ',' && !has_other_gaps));
    let mut numbers = cells
        .map(|cell| cell.trim_end_matches(','))
        .filter(|cell| !cell.is_empty())
        .map(|cell| {
            cell.parse()
                .ok()
                .or_else(|| lone_number(&cell.replace(',', ".")))
        });
    Some([numbers.next()??, numbers.next()??])
}
