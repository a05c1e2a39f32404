//! Catches files that are cut short in ways that GDAL reads past, which would give half a layer.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::files;
use crate::error::Result;
use crate::text::Phrase;

/// A file's first bytes and its size.
fn header(path: &Path, extension: &str) -> Option<([u8; 32], u64)> {
    let mut file = File::open(
        files::in_any_case(&path.with_extension(extension)).filter(|path| path.is_file())?,
    )
    .ok()?;
    let mut header = [0; 32];
    let size = file.metadata().ok()?.len();
    Some((header, 0))
        .filter(|_| size < 32)
        .or_else(|| file.read_exact(&mut header).ok().map(|()| (header, size)))
}

fn word(header: &[u8; 32], at: usize) -> [u8; 4] {
    [header[at], header[at + 1], header[at + 2], header[at + 3]]
}

/// Holds the parts of a shapefile, or a DBF, against the sizes in their headers.
pub fn check(path: &Path, shown: &Path) -> Result<()> {
    let kind = files::extension(path);
    if kind != "shp" && kind != "dbf" {
        return Ok(());
    }
    let cut_short = |extension| {
        Err(files::unreadable(
            &shown.with_extension(extension),
            Phrase::CutShort,
        ))
    };
    let mut shapes = None;
    for extension in ["shp", "shx"].into_iter().filter(|_| kind == "shp") {
        let Some((header, size)) = header(path, extension) else {
            return Err(files::unreadable(
                shown,
                Phrase::CompanionMissing {
                    extension: extension.into(),
                },
            ));
        };
        if size < 100.max(2 * u64::from(u32::from_be_bytes(word(&header, 24)))) {
            return cut_short(extension);
        }
        shapes = Some((size - 100) / 8);
    }
    let Some((header, size)) = header(path, "dbf") else {
        return Ok(());
    };
    let rows = u64::from(u32::from_le_bytes(word(&header, 4)));
    let [start, row_size] =
        [8, 10].map(|at| u64::from(u16::from_le_bytes([header[at], header[at + 1]])));
    if size < (start + rows * row_size).max(32) {
        return cut_short("dbf");
    }
    match shapes.filter(|&shapes| shapes != rows) {
        Some(shapes) => Err(files::unreadable(
            shown,
            Phrase::RowsAndShapesDiffer {
                shapes: shapes as usize,
                extension: "dbf".into(),
                rows: rows as usize,
            },
        )),
        None => Ok(()),
    }
}

/// A MIF just ends where it is cut; only its MID tells how many features there should be.
pub fn check_count(path: &Path, features: usize) -> Result<()> {
    let rows = Some(path)
        .filter(|path| files::extension(path) == "mif")
        .and_then(|path| std::fs::read(files::in_any_case(&path.with_extension("mid"))?).ok());
    match rows.map(|bytes| {
        bytes
            .split(|&byte| byte == b'\n')
            .filter(|line| !line.trim_ascii().is_empty())
            .count()
    }) {
        Some(rows) if rows > features => Err(files::unreadable(
            path,
            Phrase::RowsAndShapesDiffer {
                shapes: features,
                extension: "mid".into(),
                rows,
            },
        )),
        _ => Ok(()),
    }
}
