//! Takes the columns of remarks out of a matrix of links.

use rustc_hash::FxHashSet;

use super::named_links::normal_name;
use crate::model::{Cell, Notes};
use crate::read::project::Source;
use crate::read::sources::sheet::rows::RawSheet;
use crate::read::tables::numbers::{is_number, means_no_value};
use crate::read::tables::units;
use crate::text::{Warning, first_few};

/// A heading that starts with one of these is over remarks, even if none is written.
const HEADING_STEMS: [&str; 5] = ["примеч", "коммент", "remark", "comment", "note"];

/// Drops, with a warning, each column that no row is named after and that holds words and not amounts. The
/// sheet starts with its header. A column of amounts stays, since it is a node whose row is missing.
pub fn drop_columns(sheet: &mut RawSheet, source: &Source, notes: &mut Notes) {
    let (header, body) = (&sheet.rows[0], &sheet.rows[1..]);
    let first_filled = body.iter().filter_map(|row| Some(row.filled().next()?.0));
    let Some(name_column) = first_filled.min() else {
        return;
    };
    let nodes = FxHashSet::from_iter(body.iter().map(|row| normal_name(row.cell(name_column))));
    let is_word = |cell: &&Cell| {
        let text = cell.text().filter(|_| !is_number(cell));
        text.is_some_and(|text| {
            !means_no_value(text) && !units::is_unit(text) && !text.starts_with('=')
        })
    };
    let holds_remarks = |&column: &usize| {
        let heading = header.cell(column);
        if *heading != Cell::Null && nodes.contains(&normal_name(heading)) {
            return false;
        }
        let cells = body.iter().map(|row| row.cell(column));
        let words = cells.clone().filter(is_word).count();
        let numbers = cells.filter(|cell| is_number(cell)).count();
        let heading = heading.to_string().to_lowercase();
        words >= numbers.max(1) || HEADING_STEMS.iter().any(|stem| heading.starts_with(stem))
    };
    let width = sheet.rows.iter().map(|row| row.width()).max().unwrap_or(0);
    let columns = Vec::from_iter((name_column + 1..width).filter(holds_remarks));
    if columns.is_empty() {
        return;
    }
    notes.warn(Warning::RemarksLeftOut {
        file: source.path().display().to_string(),
        few: first_few(columns.iter().map(|column| column + 1)),
    });
    for &column in columns.iter().rev() {
        for row in sheet.rows.iter_mut().filter(|row| column < row.cells.len()) {
            row.cells.remove(column);
        }
        sheet.merged_cells.retain(|merged| merged.column != column);
        sheet.bare_formula_columns.retain(|&other| other != column);
        let merged = sheet
            .merged_cells
            .iter_mut()
            .map(|merged| &mut merged.column);
        for later in merged
            .chain(&mut sheet.bare_formula_columns)
            .filter(|other| **other > column)
        {
            *later -= 1;
        }
    }
    // A row may have held nothing but a remark.
    let header_number = sheet.rows[0].number;
    sheet
        .rows
        .retain(|row| row.number == header_number || row.filled_count() > 0);
}
