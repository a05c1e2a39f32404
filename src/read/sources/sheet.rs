//! Tables that people lay out by hand, in CSV or a workbook: any separator, a title, empty rows.

use std::path::Path;

use encoding_rs::Encoding;

use super::request::{Wanted, too_many_rows};
use crate::error::{Error, Place, Result};
use crate::model::Cell;
use crate::read::files::{self, encoding};
use crate::read::project::Source;
use crate::read::tables::table::{Decimals, Field, Table};
use crate::text::{Fault, Phrase};

/// The header is among so many first rows.
const TOP_ROWS: usize = 30;

/// Rows as they stand in the file, before a header is known.
#[derive(Default)]
pub struct Sheet {
    /// Each row that is not empty, with its number in the file.
    pub rows: Vec<(usize, Vec<Cell>)>,
    pub decimals: Decimals,
    pub encoding: String,
    /// A row that ends without a line break.
    pub unfinished_row: Option<usize>,
}

pub fn read_delimited(path: &Path, source: &Source, wanted: Wanted) -> Result<Sheet> {
    let (text, used) = text_of(path, source)?;
    let separator = separator(&text);
    let decimals = if separator == b';' {
        Decimals::LikelyComma
    } else {
        Decimals::Unknown
    };
    let mut is_counted = false;
    let mut sheet = Sheet {
        decimals,
        encoding: encoding::label(used),
        ..Sheet::default()
    };
    for record in records(&text, separator) {
        if sheet.rows.len() == TOP_ROWS
            && source.filter.is_none()
            && !std::mem::replace(&mut is_counted, true)
        {
            sheet.check_count(&text, separator, source, wanted)?;
        }
        let record = record.map_err(|_| files::unreadable(source.path(), Phrase::NotText))?;
        // The reader counts a record as starting at the empty lines before it.
        let line = record.position().map_or(0, |at| {
            at.line() as usize
                + text.as_bytes()[at.byte() as usize..]
                    .iter()
                    .take_while(|&&byte| byte == b'\n')
                    .count()
        });
        sheet.push(
            line,
            record
                .iter()
                .map(|text| Cell::of_text(unquoted(text)))
                .collect(),
        );
    }
    sheet.unfinished_row = sheet
        .rows
        .last()
        .filter(|_| !text.ends_with('\n'))
        .map(|row| row.0);
    Ok(sheet)
}

fn text_of(path: &Path, source: &Source) -> Result<(String, &'static Encoding)> {
    let bytes = std::fs::read(path).map_err(|error| files::unreadable(source.path(), error))?;
    let (mut text, used) = encoding::decode_file(&bytes, encoding::forced(source)?);
    drop(bytes);
    text.truncate(text.trim_end_matches('\u{1a}').len());
    for line_end in ["\r\r\n", "\r\n", "\r"] {
        if text.contains(line_end) {
            text = text.replace(line_end, "\n");
        }
    }
    match text.contains('\0') {
        true => Err(files::unreadable(source.path(), Phrase::NotText)),
        false => Ok((text, used)),
    }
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

fn records(text: &str, separator: u8) -> impl Iterator<Item = csv::Result<csv::StringRecord>> {
    reader(text, separator).into_records()
}

/// The separator that splits the most rows alike. A comma, which may be decimal, loses a tie.
fn separator(text: &str) -> u8 {
    let evenly_split = |&separator: &u8| {
        let widths: Vec<_> = records(text, separator)
            .take(60)
            .flatten()
            .map(|record| record.len())
            .filter(|&width| width > 1)
            .collect();
        let alike = widths
            .iter()
            .map(|width| widths.iter().filter(|&other| other == width).count())
            .max();
        widths.len() + alike.unwrap_or(0)
    };
    [b',', b'|', b';', b'\t']
        .into_iter()
        .filter(|&separator| separator == b',' || evenly_split(&separator) > 0)
        .max_by_key(evenly_split)
        .unwrap_or(b',')
}

fn filled(cells: &[Cell]) -> usize {
    cells.iter().filter(|cell| **cell != Cell::Null).count()
}

impl Sheet {
    pub fn push(&mut self, number: usize, cells: Vec<Cell>) {
        if filled(&cells) > 0 {
            self.rows.push((number, cells));
        }
    }

    /// Refuses a text with too many rows before they take their memory. The top rows have been read.
    fn check_count(
        &self,
        text: &str,
        separator: u8,
        source: &Source,
        wanted: Wanted,
    ) -> Result<()> {
        if text.lines().count() <= wanted.most_rows {
            return Ok(());
        }
        let (mut reader, mut record) = (reader(text, separator), csv::ByteRecord::new());
        let mut filled = 0usize;
        while reader.read_byte_record(&mut record).unwrap_or(false) {
            filled += usize::from(!record.as_slice().trim_ascii().is_empty());
        }
        match filled.saturating_sub(self.header_row(wanted.fields) + 1) {
            count if count > wanted.most_rows => {
                Err(too_many_rows(source, count, wanted.most_rows))
            }
            _ => Ok(()),
        }
    }

    /// The header is the first row that holds the most of the `wanted` names or, without any, the
    /// first row that is about as wide as the table.
    fn header_row(&self, wanted: &[&str]) -> usize {
        let top = &self.rows[..self.rows.len().min(TOP_ROWS)];
        let named = |cells: &[Cell]| {
            wanted
                .iter()
                .filter(|name| cells.iter().any(|cell| cell.key() == name.to_lowercase()))
                .count()
        };
        let most_named = top.iter().map(|(_, cells)| named(cells)).max().unwrap_or(0);
        let widest = top
            .iter()
            .map(|(_, cells)| filled(cells))
            .max()
            .unwrap_or(0);
        let is_wide =
            |cells: &[Cell]| filled(cells) + usize::from(cells[0] == Cell::Null) >= widest;
        top.iter()
            .position(|(_, cells)| {
                if most_named > 0 {
                    named(cells) == most_named
                } else {
                    is_wide(cells)
                }
            })
            .unwrap_or(0)
    }

    pub fn into_table(mut self, source: &Source, wanted: &[&str]) -> Result<Table> {
        let file = source.path().display().to_string();
        let mut table = Table {
            file,
            key: source.key.clone(),
            ..Table::default()
        };
        let mut rows = self.rows.split_off(self.header_row(wanted)).into_iter();
        let header = rows.next().unwrap_or_default().1;
        let width = header
            .iter()
            .rposition(|cell| *cell != Cell::Null)
            .map_or(0, |last| last + 1);
        let decimals = source.decimal.map_or(self.decimals, Decimals::Stated);
        table.fields = header
            .iter()
            .map(|name| Field {
                name: name.to_string(),
                decimals,
                joined: None,
            })
            .collect();
        for (number, mut cells) in rows.filter(|(_, cells)| *cells != header) {
            let count = cells.len();
            let fail = |fault| {
                Err(Error::new(
                    Place::from(&table.file).at(Phrase::AtRow { number }),
                    fault,
                ))
            };
            if filled(cells.get(header.len()..).unwrap_or_default()) > 0 {
                return fail(Fault::RowTooLong { count, width });
            }
            if count < width && self.unfinished_row == Some(number) {
                return fail(Fault::RowCutShort { count, width });
            }
            cells.resize(header.len(), Cell::Null);
            table.rows.push(cells);
            table.numbers.push(number);
        }
        table.encoding = self.encoding;
        Ok(table)
    }
}
