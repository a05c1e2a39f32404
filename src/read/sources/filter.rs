//! `where`. It is always OGR SQL on the decoded table, so it means the same in every format.
//!
//! Left to GDAL, a GeoPackage would take it for SQLite's dialect, in which an unknown name in quotes
//! is a piece of text, and any text is greater than any number.

use gdal::DriverManager;
use gdal::vector::{Feature, LayerAccess, LayerOptions, OGRFieldType};

use crate::error::{Error, Result};
use crate::gis::gdal_setup::{self, explain, take_failure};
use crate::model::{Cell, caps};
use crate::read::project::Source;
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::Table;
use crate::text::Fault;

/// A name that the condition uses, and a cell for each row.
pub type Column = (String, Vec<Cell>);

pub fn check_nesting(source: &Source) -> Result<()> {
    let depths = source
        .filter
        .iter()
        .flat_map(|text| text.chars())
        .scan(0, |depth, letter| {
            *depth += i64::from(letter == '(') - i64::from(letter == ')');
            Some(*depth)
        });
    match depths.max() {
        Some(depth) if depth > caps::NESTING as i64 => Err(Error::new(
            format_args!("{}.where", source.key),
            Fault::FilterTooDeep {
                most: caps::NESTING,
            },
        )),
        _ => Ok(()),
    }
}

/// A name, a text in single quotes, or any other letter; together they spell the condition.
fn tokens(condition: &str) -> Vec<&str> {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut tokens, mut rest) = (Vec::new(), condition);
    while let Some(first) = rest.chars().next() {
        let end = match first {
            '\'' | '"' => rest[1..].find(first).map(|end| end + 2),
            _ if is_in_word(first) => rest.find(|letter| !is_in_word(letter)),
            _ => Some(first.len_utf8()),
        };
        let (token, after) = rest.split_at(end.unwrap_or(rest.len()));
        tokens.push(token);
        rest = after;
    }
    tokens
}

fn column_of(token: &str, table: &Table) -> Option<usize> {
    let name = token.trim_matches('"');
    table.find(name).filter(|_| !name.trim().is_empty())
}

pub fn has_name(condition: &str, name: &str) -> bool {
    let is_it = |token: &&str| token.trim_matches('"').eq_ignore_ascii_case(name);
    tokens(condition).iter().any(is_it)
}

/// Copies the fields that the condition names into a layer in memory, and lets OGR SQL judge them.
/// `special` are the names that it uses besides the table's fields.
pub fn matching_rows(table: &Table, condition: &str, special: Vec<Column>) -> Result<Vec<bool>> {
    gdal_setup::start();
    let condition = Cell::of_text(condition).to_string();
    let tokens = tokens(&condition);
    let mut columns: Vec<_> = tokens
        .iter()
        .filter_map(|token| column_of(token, table))
        .collect();
    columns.sort_unstable();
    columns.dedup();
    for &column in &columns {
        table.column(&table.fields[column].name, &table.key)?;
    }
    // OGR SQL ignores letter case in Latin names only, so the others are spelt as the table has them.
    let respell = |token: &&str| match column_of(token, table) {
        Some(column) if !token.is_ascii() => format!("\"{}\"", table.fields[column].name),
        _ => token.to_string(),
    };
    let respelt: String = tokens.iter().map(respell).collect();
    let judge = |text_as_numbers: bool| {
        let copy = |&column: &usize| {
            let is_numeric = text_as_numbers && !is_used_as_text(column, &tokens, table);
            let cells = cells(table, column, is_numeric);
            let kind = kind_of(&cells, is_beside_text(column, &tokens, table));
            ((table.fields[column].name.clone(), cells), kind)
        };
        let special = special
            .iter()
            .map(|own| (own.clone(), kind_of(&own.1, false)));
        let columns: Vec<_> = columns.iter().map(copy).chain(special).collect();
        run(&respelt, &columns, table.rows.len())
    };
    judge(true).or_else(|_| judge(false)).map_err(|error| {
        let why = take_failure().unwrap_or_else(|| explain(&error));
        let (key, fields) = (table.key.clone(), table.field_names());
        Error::new(&table.file, Fault::BadFilter { key, why, fields })
    })
}

/// Text that looks like numbers is compared as numbers, unless the condition matches it with `LIKE`,
/// or must tell `'1.1'` from `'1.10'`.
fn is_used_as_text(column: usize, tokens: &[&str], table: &Table) -> bool {
    let is_filler = |token: &&str| token.trim().is_empty() || token.eq_ignore_ascii_case("not");
    let words: Vec<_> = tokens
        .iter()
        .copied()
        .filter(|token| !is_filler(token))
        .collect();
    let is_pattern = |pair: &[&str]| {
        column_of(pair[0], table) == Some(column)
            && ["like", "ilike"].contains(&pair[1].to_lowercase().as_str())
    };
    words.windows(2).any(is_pattern)
        || (words.iter().any(|word| word.starts_with('\'')) && table.has_keys_of_one_value(column))
}

/// Whether a text in quotes follows the field, after a sign or two.
fn is_beside_text(column: usize, tokens: &[&str], table: &Table) -> bool {
    let words: Vec<_> = tokens
        .iter()
        .filter(|token| !token.trim().is_empty())
        .collect();
    let mut places =
        (0..words.len()).filter(|&place| column_of(words[place], table) == Some(column));
    places.any(|place| {
        words[place..]
            .iter()
            .take(5)
            .any(|word| word.starts_with('\''))
    })
}

fn cells(table: &Table, column: usize, is_numeric: bool) -> Vec<Cell> {
    let reader = NumberColumn::new(table, column);
    let numbers = || {
        (0..table.rows.len())
            .map(|row| reader.get(row).ok().map(Cell::from))
            .collect()
    };
    let as_they_are = || table.rows.iter().map(|row| row[column].clone()).collect();
    is_numeric
        .then(numbers)
        .flatten()
        .unwrap_or_else(as_they_are)
}

/// A column without any value takes the kind that the condition expects of it.
fn kind_of(cells: &[Cell], is_beside_text: bool) -> OGRFieldType::Type {
    let is_date = |text: &str| {
        let fits = |(own, form): (u8, u8)| {
            if form == b'0' {
                own.is_ascii_digit()
            } else {
                b"-/".contains(&own)
            }
        };
        text.len() >= 10 && text.bytes().zip(*b"0000-00-00").all(fits)
    };
    match Vec::from_iter(cells.iter().filter_map(Cell::text)) {
        _ if is_beside_text && cells.iter().all(|cell| *cell == Cell::Null) => {
            OGRFieldType::OFTString
        }
        texts if texts.is_empty() => OGRFieldType::OFTReal,
        texts if texts.iter().copied().all(is_date) => OGRFieldType::OFTDateTime,
        _ => OGRFieldType::OFTString,
    }
}

fn run(
    condition: &str,
    columns: &[(Column, OGRFieldType::Type)],
    rows: usize,
) -> gdal::errors::Result<Vec<bool>> {
    let mut dataset = DriverManager::get_driver_by_name("Memory")?.create_vector_only("")?;
    let mut layer = dataset.create_layer(LayerOptions::default())?;
    for ((name, _), kind) in columns {
        layer.create_defn_fields(&[(name, *kind)])?;
    }
    for row in 0..rows {
        let mut feature = Feature::new(layer.defn())?;
        for (index, ((_, cells), _)) in columns.iter().enumerate() {
            match &cells[row] {
                Cell::Null => {}
                Cell::Real(number) => feature.set_field_double(index, *number)?,
                cell => feature.set_field_string(index, &cell.to_string())?,
            }
        }
        feature.create(&layer)?;
    }
    take_failure();
    layer.set_attribute_filter(condition)?;
    let mut keep = vec![false; rows];
    for row in layer.features().filter_map(|feature| feature.fid()) {
        keep[row as usize] = true;
    }
    gdal_setup::last_failure().map_or(Ok(keep), Err)
}
