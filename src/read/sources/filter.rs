//! Applies the `where` of a source. It is always OGR SQL on the decoded table, so it means the same
//! in every format.
//!
//! Left to GDAL, a GeoPackage would take it for SQLite's dialect, in which an unknown name in
//! quotes is a piece of text, and any text is greater than any number.

use gdal::DriverManager;
use gdal::vector::{Feature, LayerAccess, LayerOptions, OGRFieldType};

use crate::error::{Failure, Result};
use crate::gis::gdal_setup::{self, explain, take_failure};
use crate::model::{Cell, caps};
use crate::read::project::Source;
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::AttributeTable;
use crate::text::Fault;

/// This is a field that the condition uses, as OGR SQL will see it.
#[derive(Clone)]
pub struct FilterColumn {
    name: String,
    kind: OGRFieldType::Type,
    cells: Vec<Cell>,
}

impl FilterColumn {
    /// Makes a column of numbers, dates or text, by what its cells hold. A column without any value
    /// takes the kind that the condition expects of it.
    pub fn new(name: &str, cells: Vec<Cell>, is_compared_with_text: bool) -> Self {
        let texts: Vec<_> = cells.iter().filter_map(Cell::text).collect();
        let kind = if is_compared_with_text && cells.iter().all(|cell| *cell == Cell::Null) {
            OGRFieldType::OFTString
        } else if texts.is_empty() {
            OGRFieldType::OFTReal
        } else if texts.into_iter().all(starts_with_date) {
            OGRFieldType::OFTDateTime
        } else {
            OGRFieldType::OFTString
        };
        Self {
            name: name.into(),
            kind,
            cells,
        }
    }
}

/// Returns whether the text starts like `2024-05-31` or `2024/05/31`.
fn starts_with_date(text: &str) -> bool {
    const PATTERN: [u8; 10] = *b"0000-00-00";
    let fits = |(byte, expected): (u8, u8)| {
        if expected == b'0' {
            byte.is_ascii_digit()
        } else {
            b"-/".contains(&byte)
        }
    };
    text.len() >= PATTERN.len() && text.bytes().zip(PATTERN).all(fits)
}

/// Refuses a condition whose brackets are nested deeper than `caps::NESTING`.
pub fn check_nesting(source: &Source) -> Result<()> {
    let mut depth = 0;
    for letter in source.filter.as_deref().unwrap_or_default().chars() {
        depth += i64::from(letter == '(') - i64::from(letter == ')');
        if depth > caps::NESTING as i64 {
            let key = format!("{}.where", source.key);
            let most = caps::NESTING;
            return Err(Failure::new(key, Fault::FilterTooDeep { most }));
        }
    }
    Ok(())
}

/// Splits a condition into words, quoted texts and single other letters, white space included.
/// Together they spell the condition again.
fn tokens(condition: &str) -> Vec<&str> {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut tokens = Vec::new();
    let mut rest = condition;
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

/// Returns the column that a token names, with or without double quotes.
fn column_of(token: &str, table: &AttributeTable) -> Option<usize> {
    let name = token.trim_matches('"');
    // White space must not match a column without a heading.
    if name.trim().is_empty() {
        return None;
    }
    table.find(name)
}

/// Returns whether the condition uses this name, with ASCII letters in either case.
pub fn has_name(condition: &str, name: &str) -> bool {
    let is_name = |token: &&str| token.trim_matches('"').eq_ignore_ascii_case(name);
    tokens(condition).iter().any(is_name)
}

/// Marks the rows that meet the condition. `special_fields` are those that it uses besides the
/// fields of the table.
///
/// Text that looks like numbers is first compared as numbers. If OGR SQL refuses the condition
/// then, it is tried again on the cells as they are.
pub fn matching_rows(
    table: &AttributeTable,
    condition: &str,
    special_fields: &[FilterColumn],
) -> Result<Vec<bool>> {
    gdal_setup::start();
    // The condition gets the Unicode form that the cells have.
    let condition = Cell::of_text(condition).to_string();
    let tokens = tokens(&condition);
    let mut columns: Vec<_> = tokens
        .iter()
        .filter_map(|token| column_of(token, table))
        .collect();
    columns.sort_unstable();
    columns.dedup();
    // This refuses a field that is named twice, or that a join left ambiguous.
    for &column in &columns {
        table.column(&table.fields[column].name, &table.key)?;
    }
    // OGR SQL ignores the case of Latin names only, so the others are spelt as the table has them.
    let respell = |token: &&str| match column_of(token, table) {
        Some(column) if !token.is_ascii() => format!("\"{}\"", table.fields[column].name),
        _ => token.to_string(),
    };
    let respelt: String = tokens.iter().map(respell).collect();
    let attempt = |takes_text_for_numbers: bool| {
        let copy = |&column: &usize| {
            let is_numeric = takes_text_for_numbers && !must_stay_text(column, &tokens, table);
            FilterColumn::new(
                &table.fields[column].name,
                copy_cells(table, column, is_numeric),
                is_compared_with_text(column, &tokens, table),
            )
        };
        let mut copies: Vec<_> = columns.iter().map(copy).collect();
        copies.extend_from_slice(special_fields);
        evaluate(&respelt, &copies, table.rows.len())
    };
    attempt(true).or_else(|_| attempt(false)).map_err(|error| {
        let fault = Fault::BadFilter {
            key: table.key.clone(),
            why: take_failure().unwrap_or_else(|| explain(&error)),
            fields: table.field_names(),
        };
        Failure::new(&table.file, fault)
    })
}

/// Returns whether a column must not be compared as numbers, because the condition matches it with
/// `LIKE`, or may have to tell `'1.1'` from `'1.10'`.
fn must_stay_text(column: usize, tokens: &[&str], table: &AttributeTable) -> bool {
    let is_filler = |token: &&str| token.trim().is_empty() || token.eq_ignore_ascii_case("not");
    let words: Vec<_> = tokens
        .iter()
        .copied()
        .filter(|token| !is_filler(token))
        .collect();
    let is_pattern_match = |pair: &[&str]| {
        column_of(pair[0], table) == Some(column)
            && ["like", "ilike"].contains(&pair[1].to_lowercase().as_str())
    };
    let has_quoted_text = words.iter().any(|word| word.starts_with('\''));
    words.windows(2).any(is_pattern_match)
        || (has_quoted_text && table.has_identifiers_equal_as_numbers(column))
}

/// Returns whether a text in quotes follows the column's name within four tokens, which leaves room
/// for an operator such as `NOT IN (`.
fn is_compared_with_text(column: usize, tokens: &[&str], table: &AttributeTable) -> bool {
    let words: Vec<_> = tokens
        .iter()
        .filter(|token| !token.trim().is_empty())
        .collect();
    (0..words.len()).any(|index| {
        column_of(words[index], table) == Some(column)
            && words[index..]
                .iter()
                .take(5)
                .any(|word| word.starts_with('\''))
    })
}

/// Copies the cells of a column. With `is_numeric` they become numbers, if all of them can.
fn copy_cells(table: &AttributeTable, column: usize, is_numeric: bool) -> Vec<Cell> {
    if is_numeric && let Some(numbers) = NumberColumn::new(table, column).all() {
        return numbers.into_iter().map(Cell::from).collect();
    }
    table.rows.iter().map(|row| row[column].clone()).collect()
}

/// Puts the columns into a layer in memory, and marks the rows that OGR SQL selects from it.
fn evaluate(
    condition: &str,
    columns: &[FilterColumn],
    row_count: usize,
) -> gdal::errors::Result<Vec<bool>> {
    let mut dataset = DriverManager::get_driver_by_name("Memory")?.create_vector_only("")?;
    let mut layer = dataset.create_layer(LayerOptions::default())?;
    for column in columns {
        layer.create_defn_fields(&[(&column.name, column.kind)])?;
    }
    for row in 0..row_count {
        let mut feature = Feature::new(layer.defn())?;
        for (index, column) in columns.iter().enumerate() {
            match &column.cells[row] {
                Cell::Null => {}
                Cell::Real(number) => feature.set_field_double(index, *number)?,
                cell => feature.set_field_string(index, &cell.to_string())?,
            }
        }
        feature.create(&layer)?;
    }
    take_failure();
    layer.set_attribute_filter(condition)?;
    let mut keep = vec![false; row_count];
    for row in layer.features().filter_map(|feature| feature.fid()) {
        keep[row as usize] = true;
    }
    gdal_setup::take_gdal_error().map_or(Ok(keep), Err)
}
