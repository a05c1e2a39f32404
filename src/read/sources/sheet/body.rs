//! Makes a table of the rows under the header of a sheet.

use super::header::SheetHeader;
use super::rows::RawSheet;
use crate::error::{Failure, Place, Result};
use crate::model::{Cell, Notes};
use crate::read::project::Source;
use crate::read::sources::request::ReadRequest;
use crate::read::tables::spelling::loose_heading;
use crate::read::tables::table::{AttributeTable, DecimalMark};
use crate::text::{Fault, Phrase, Warning};

/// Makes a table of the rows below the header, which the request's fields help to find. A row that
/// numbers the columns is left out with a warning.
pub fn table(
    sheet: RawSheet,
    source: &Source,
    request: ReadRequest,
    notes: &mut Notes,
) -> Result<AttributeTable> {
    let mut header = SheetHeader::find(&sheet, request.fields);
    if header.has_column_numbers(&sheet) {
        notes.warn(Warning::ColumnNumbers {
            file: source.path().display().to_string(),
            row: sheet.rows[header.end].number,
        });
        header.end += 1;
    }
    below(header, sheet, source, request.volume_field)
}

/// Makes a table of a matrix, whose first row names its columns. A second row that only numbers
/// them is one row too many, and is left out.
pub fn matrix(sheet: RawSheet, source: &Source) -> Result<AttributeTable> {
    let mut header = SheetHeader::of_first_row(&sheet);
    if sheet.rows.len() > sheet.rows[0].width() && header.has_column_numbers(&sheet) {
        header.end += 1;
    }
    below(header, sheet, source, None)
}

/// Makes a table of the rows below the header, but for those that repeat it on a new page. It fails
/// for a row with a value beyond the header's cells, and for a last row that is cut short.
fn below(
    header: SheetHeader,
    mut sheet: RawSheet,
    source: &Source,
    volume_field: Option<&str>,
) -> Result<AttributeTable> {
    let mut fields = header.fields;
    for (column, field) in fields.iter_mut().enumerate() {
        field.decimal_mark = source
            .decimal
            .map_or(sheet.decimal_mark, DecimalMark::Stated);
        field.has_bare_formulas = sheet.bare_formula_columns.contains(&column);
    }
    let header_rows = Vec::from_iter(sheet.rows.drain(..header.end).skip(header.start));
    sheet
        .rows
        .retain(|row| header_rows.iter().all(|heading| heading.cells != row.cells));
    // A volume that is merged over several rows is the timber of all of them together.
    let volume_name = volume_field.map(loose_heading);
    let holds_volume = |&column: &usize| {
        volume_name
            .as_ref()
            .is_some_and(|name| fields[column].answers_to(name))
    };
    sheet.repeat_merged_cells(&Vec::from_iter((0..fields.len()).filter(holds_volume)));

    let width = fields
        .iter()
        .rposition(|field| !field.name.is_empty())
        .map_or(0, |last| last + 1);
    let mut table = AttributeTable {
        file: source.path().display().to_string(),
        key: source.key.clone(),
        is_sheet: true,
        encoding: sheet.encoding,
        chosen_layer: sheet.chosen_name,
        fields,
        ..AttributeTable::default()
    };
    for mut row in sheet.rows {
        let number = row.number;
        let count = row.cells.len();
        let fail = |fault| {
            let place = Place::from(&table.file).at(Phrase::AtRow { number });
            Err(Failure::new(place, fault))
        };
        if row.width() > table.fields.len() {
            return fail(Fault::RowTooLong { count, width });
        }
        if count < width && sheet.unfinished_row == Some(number) {
            return fail(Fault::RowCutShort { count, width });
        }
        row.cells.resize(table.fields.len(), Cell::Null);
        table.rows.push(row.cells);
        table.row_numbers.push(number);
    }
    Ok(table)
}
