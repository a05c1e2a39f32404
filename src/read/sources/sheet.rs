//! Reads tables that people lay out by hand, in CSV or a workbook. They may have any separator, a
//! title above the header, and empty rows.

use std::path::Path;

use encoding_rs::Encoding;

use super::request::{ReadRequest, too_many_rows};
use crate::error::{Failure, Place, Result};
use crate::model::Cell;
use crate::read::files::{self, encoding};
use crate::read::project::Source;
use crate::read::tables::table::{AttributeTable, DecimalMark, TableField};
use crate::text::{Fault, Phrase};

/// The header is sought among this many first rows.
const TOP_ROWS: usize = 30;

/// This holds the rows as they stand in the file, before a header is known.
#[derive(Default)]
pub struct RawSheet {
    /// Empty rows are left out.
    pub rows: Vec<SheetRow>,
    pub decimal_mark: DecimalMark,
    pub encoding: String,
    /// This is the number of the last row if no line break ends it, so that it may be cut short.
    pub unfinished_row: Option<usize>,
}

pub struct SheetRow {
    /// This is the row's number in the file, from 1.
    pub number: usize,
    pub cells: Vec<Cell>,
}

impl SheetRow {
    /// Counts the cells that are not empty.
    pub fn filled_count(&self) -> usize {
        self.cells
            .iter()
            .filter(|cell| **cell != Cell::Null)
            .count()
    }

    /// Counts the cells up to the last one that is not empty.
    pub fn width(&self) -> usize {
        let last_filled = self.cells.iter().rposition(|cell| *cell != Cell::Null);
        last_filled.map_or(0, |last| last + 1)
    }
}

/// Reads a file of delimited text, whose encoding and separator it detects.
pub fn read_delimited(path: &Path, source: &Source, request: ReadRequest) -> Result<RawSheet> {
    let (text, encoding) = read_text(path, source)?;
    let separator = detect_separator(&text);
    let mut sheet = RawSheet {
        decimal_mark: if separator == b';' {
            DecimalMark::LikelyComma
        } else {
            DecimalMark::Unknown
        },
        encoding: encoding::label(encoding),
        ..RawSheet::default()
    };
    // With a `where`, only the rows that pass it count against the limit.
    let mut needs_count = source.filter.is_none();
    for record in reader(&text, separator).into_records() {
        if needs_count && sheet.rows.len() == TOP_ROWS {
            sheet.check_row_count(&text, separator, source, request)?;
            needs_count = false;
        }
        let record = record.map_err(|_| files::unreadable(source.path(), Phrase::NotText))?;
        let cells = record.iter().map(|text| Cell::of_text(unquoted(text)));
        sheet.push(line_number(&record, &text), cells.collect());
    }
    if !text.ends_with('\n') {
        sheet.unfinished_row = sheet.rows.last().map(|row| row.number);
    }
    Ok(sheet)
}

/// Returns the decoded text, with every kind of line end made `\n`, and its encoding.
fn read_text(path: &Path, source: &Source) -> Result<(String, &'static Encoding)> {
    let bytes = std::fs::read(path).map_err(|error| files::unreadable(source.path(), error))?;
    let (mut text, encoding) = encoding::decode_file(&bytes, encoding::forced(source)?);
    drop(bytes);
    // DOS ends a file with this mark.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    for line_end in ["\r\r\n", "\r\n", "\r"] {
        if text.contains(line_end) {
            text = text.replace(line_end, "\n");
        }
    }
    if text.contains('\0') {
        return Err(files::unreadable(source.path(), Phrase::NotText));
    }
    Ok((text, encoding))
}

/// Returns the line of the text on which a record starts.
fn line_number(record: &csv::StringRecord, text: &str) -> usize {
    let Some(start) = record.position() else {
        return 0;
    };
    // The reader counts a record as starting at the empty lines before it.
    let rest = &text.as_bytes()[start.byte() as usize..];
    let empty_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
    start.line() as usize + empty_lines
}

/// Takes off quotes that follow a space, and the `="007"` with which spreadsheets keep zeros.
fn unquoted(text: &str) -> &str {
    let bare = text.trim().trim_start_matches('=');
    bare.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
        .unwrap_or(text)
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

/// Returns the separator that splits the most of the first 60 rows, and the most of them alike. A
/// comma may be a decimal mark, so it loses to any other with the same score.
fn detect_separator(text: &str) -> u8 {
    let score = |&separator: &u8| {
        let widths: Vec<_> = reader(text, separator)
            .into_records()
            .take(60)
            .flatten()
            .map(|record| record.len())
            .filter(|&width| width > 1)
            .collect();
        let most_alike = widths
            .iter()
            .map(|width| widths.iter().filter(|&other| other == width).count())
            .max();
        widths.len() + most_alike.unwrap_or(0)
    };
    [b',', b'|', b';', b'\t']
        .into_iter()
        .filter(|&separator| separator == b',' || score(&separator) > 0)
        .max_by_key(score)
        .unwrap_or(b',')
}

impl RawSheet {
    /// Adds a row, unless it is empty.
    pub fn push(&mut self, number: usize, cells: Vec<Cell>) {
        let row = SheetRow { number, cells };
        if row.filled_count() > 0 {
            self.rows.push(row);
        }
    }

    /// Refuses a text with too many rows before they take their memory. The top rows must have been
    /// read, so that the header can be found.
    fn check_row_count(
        &self,
        text: &str,
        separator: u8,
        source: &Source,
        request: ReadRequest,
    ) -> Result<()> {
        if text.lines().count() <= request.most_rows {
            return Ok(());
        }
        let mut reader = reader(text, separator);
        let mut record = csv::ByteRecord::new();
        let mut filled_rows = 0usize;
        while reader.read_byte_record(&mut record).unwrap_or(false) {
            filled_rows += usize::from(!record.as_slice().trim_ascii().is_empty());
        }
        let data_rows = filled_rows.saturating_sub(self.header_index(request.fields) + 1);
        if data_rows > request.most_rows {
            return Err(too_many_rows(source, data_rows, request.most_rows));
        }
        Ok(())
    }

    /// Finds the header. It is the first row that holds the most of the `field_names` or, if no row
    /// holds any, the first that is as wide as the widest, but for an empty first cell.
    fn header_index(&self, field_names: &[&str]) -> usize {
        let top = &self.rows[..self.rows.len().min(TOP_ROWS)];
        let name_count = |row: &SheetRow| {
            let is_in_row = |name: &str| {
                row.cells
                    .iter()
                    .any(|cell| cell.as_identifier() == name.to_lowercase())
            };
            field_names.iter().filter(|name| is_in_row(name)).count()
        };
        let most_names = top.iter().map(name_count).max().unwrap_or(0);
        let widest = top.iter().map(SheetRow::filled_count).max().unwrap_or(0);
        let is_header = |row: &SheetRow| {
            if most_names > 0 {
                name_count(row) == most_names
            } else {
                row.filled_count() + usize::from(row.cells[0] == Cell::Null) >= widest
            }
        };
        top.iter().position(is_header).unwrap_or(0)
    }

    /// Makes a table of the rows below the header, which `field_names` help to find. Rows that
    /// repeat the header are skipped. It fails for a row with a value beyond the header's cells,
    /// and for a last row that is cut short.
    pub fn into_table(mut self, source: &Source, field_names: &[&str]) -> Result<AttributeTable> {
        let mut rows = self
            .rows
            .split_off(self.header_index(field_names))
            .into_iter();
        let mut table = AttributeTable {
            file: source.path().display().to_string(),
            key: source.key.clone(),
            encoding: self.encoding,
            ..AttributeTable::default()
        };
        let Some(header) = rows.next() else {
            return Ok(table);
        };
        let field = |name: &Cell| TableField {
            name: name.to_string(),
            decimal_mark: source
                .decimal
                .map_or(self.decimal_mark, DecimalMark::Stated),
            joined: None,
        };
        table.fields = header.cells.iter().map(field).collect();
        let width = header.width();
        for mut row in rows.filter(|row| row.cells != header.cells) {
            let number = row.number;
            let count = row.cells.len();
            let fail = |fault| {
                let place = Place::from(&table.file).at(Phrase::AtRow { number });
                Err(Failure::new(place, fault))
            };
            if row.width() > header.cells.len() {
                return fail(Fault::RowTooLong { count, width });
            }
            if count < width && self.unfinished_row == Some(number) {
                return fail(Fault::RowCutShort { count, width });
            }
            row.cells.resize(header.cells.len(), Cell::Null);
            table.rows.push(row.cells);
            table.row_numbers.push(number);
        }
        Ok(table)
    }
}
