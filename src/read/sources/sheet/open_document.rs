//! Finds the merged cells of an OpenDocument sheet, which GDAL reads as empty ones.

use std::path::Path;

use super::rows::MergedCell;
use crate::read::files::virtual_file::VirtualFile;
use crate::read::sources::balloons::without_entities;

/// The cells of a larger workbook are not searched, since no table that is laid out by hand is so large.
const MOST_CONTENT_BYTES: u64 = 1 << 30;

/// Returns the cells of a sheet that are merged over several rows. A file of another format has none.
pub fn merged_cells(path: &Path, sheet_name: &str) -> Vec<MergedCell> {
    let Some(file) = VirtualFile::in_zip(path, "content.xml") else {
        return Vec::new();
    };
    let bytes = file.read(0, file.size.min(MOST_CONTENT_BYTES));
    let mut merged = Vec::new();
    let mut is_in_sheet = false;
    let (mut row_number, mut next_row_number, mut column) = (0, 1usize, 0usize);
    for tag in String::from_utf8_lossy(&bytes).split('<') {
        let count = |name| {
            attribute(tag, name)
                .and_then(|text| text.parse().ok())
                .unwrap_or(1usize)
        };
        match tag.split([' ', '\n', '/', '>']).next() {
            Some("table:table") => {
                let name = attribute(tag, "table:name").map(without_entities);
                is_in_sheet = name.as_deref() == Some(sheet_name);
            }
            Some("table:table-row") if is_in_sheet => {
                (row_number, column) = (next_row_number, 0);
                next_row_number = row_number.saturating_add(count("table:number-rows-repeated"));
            }
            Some("table:table-cell" | "table:covered-table-cell") if is_in_sheet => {
                if let row_count @ 2.. = count("table:number-rows-spanned") {
                    let row_numbers = row_number..=row_number.saturating_add(row_count - 1);
                    merged.push(MergedCell {
                        column,
                        row_numbers,
                    });
                }
                column = column.saturating_add(count("table:number-columns-repeated"));
            }
            _ => {}
        }
    }
    merged
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    let (_, rest) = tag.split_once(name)?;
    rest.strip_prefix("=\"")?.split('"').next()
}
