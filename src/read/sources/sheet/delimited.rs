//! Reads a table of text, with any encoding and separator.

use std::path::Path;

use encoding_rs::Encoding;

use super::header::{SheetHeader, TOP_ROWS};
use super::rows::RawSheet;
use crate::error::Result;
use crate::model::Cell;
use crate::read::files::{self, encoding};
use crate::read::project::Source;
use crate::read::sources::request::{ReadRequest, too_many_rows};
use crate::read::tables::table::DecimalMark;
use crate::text::Phrase;

/// Reads a file of delimited text, whose encoding and separator it detects.
pub fn read(path: &Path, source: &Source, request: ReadRequest) -> Result<RawSheet> {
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
            check_row_count(&sheet, &text, separator, source, request)?;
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

/// Refuses a text with too many rows before they take their memory. The top rows must have been
/// read, so that the header can be found.
fn check_row_count(
    sheet: &RawSheet,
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
    let data_rows = filled_rows.saturating_sub(SheetHeader::find(sheet, request.fields).end);
    if data_rows > request.most_rows {
        return Err(too_many_rows(source, data_rows, request.most_rows));
    }
    Ok(())
}
