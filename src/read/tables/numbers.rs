//! Reads numbers that may be stored as text, such as `1 234,5`, `1,234.5` or `1234.5`.
//!
//! The decimal mark is settled for a whole column, since `1,234` alone can be read in two ways.

use super::table::{AttributeTable, DecimalMark};
use crate::error::{Failure, Result};
use crate::model::{Cell, caps};
use crate::text::Fault;

/// A message shows at most this many letters of a faulty cell.
const SHOWN_LETTERS: usize = 40;
/// Besides a point or a comma, these may set the thousands apart.
const THOUSANDS_GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Tables say in these ways that there is no value. They are in lower case, without points and
/// spaces.
const NO_VALUE: [&str; 16] = [
    "na",
    "n/a",
    "#n/a",
    "#н/д",
    "н/д",
    "н\\д",
    "нд",
    "нет",
    "нетданных",
    "nodata",
    "nd",
    "n/d",
    "null",
    "<null>",
    "none",
    "\\n",
];

/// Returns whether the text is made of dashes alone.
pub fn is_dash(text: &str) -> bool {
    text.chars().all(|letter| "-–—−".contains(letter))
}

/// Returns whether a text stands for no value where a number is due, as a dash, `NA` and «н/д» do.
pub fn means_no_value(text: &str) -> bool {
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        return false;
    }
    is_dash(text) || NO_VALUE.contains(&text.to_lowercase().replace(['.', ' '], "").as_str())
}

/// Returns whether a number is one that databases use as a code for no value, such as 9999 or -1.
pub fn is_code(number: f64) -> bool {
    let digits = number.to_string().replace('.', "");
    let is_all = |digit: char| digits.len() >= 3 && digits.chars().all(|other| other == digit);
    number < 0.0 || is_all('9') || [8888.0, 9998.0, 32767.0, 65535.0].contains(&number)
}

/// Returns the number in a text that stands alone, with either decimal mark. A point goes first.
pub fn lone_number(text: &str) -> Option<f64> {
    parse(text, '.')
        .or_else(|| parse(text, ','))
        .filter(|number| number.is_finite())
}

/// Returns whether the cell is a number, or a text that is one with either decimal mark.
pub fn is_number(cell: &Cell) -> bool {
    match cell {
        Cell::Null => false,
        Cell::Int(_) | Cell::Real(_) => true,
        Cell::Text(text) => lone_number(text).is_some(),
    }
}

/// This reads the cells of one column as numbers.
pub struct NumberColumn<'a> {
    table: &'a AttributeTable,
    column: usize,
    /// The decimal mark is `None` where the column does not settle it.
    mark: Option<char>,
}

impl<'a> NumberColumn<'a> {
    /// Settles the decimal mark. A mark that the project states goes first. Next come the cells
    /// that can be read with only one of the marks, and last the hint of the file's separator.
    pub fn new(table: &'a AttributeTable, column: usize) -> Self {
        let texts = table.rows.iter().filter_map(|row| row[column].text());
        let needs = |mark, other_mark| {
            texts
                .clone()
                .any(|text| parse(text, mark).is_some() && parse(text, other_mark).is_none())
        };
        let needs_point = needs('.', ',');
        let needs_comma = needs(',', '.');
        let has_commas = || texts.clone().any(|text| text.contains(','));
        let mark = match table.fields[column].decimal_mark {
            DecimalMark::Stated(mark) => Some(mark),
            _ if needs_point && needs_comma => None,
            _ if needs_point => Some('.'),
            _ if needs_comma => Some(','),
            DecimalMark::LikelyComma if has_commas() => Some(','),
            DecimalMark::Unknown if !has_commas() => Some('.'),
            _ => None,
        };
        Self {
            table,
            column,
            mark,
        }
    }

    /// Returns the number in a row, or `None` for an empty cell and one that `means_no_value`. It
    /// fails for other text, for a number beyond `caps::NUMBER`, and for one that can be read in
    /// two ways.
    pub fn get(&self, row: usize) -> Result<Option<f64>> {
        let number = match &self.table.rows[row][self.column] {
            Cell::Null => return Ok(None),
            Cell::Text(text) if means_no_value(text) => return Ok(None),
            Cell::Int(number) => Some(*number as f64),
            Cell::Real(number) => Some(*number),
            Cell::Text(text) => match self.mark {
                Some(mark) => parse(text, mark),
                None => self.parse_with_either_mark(text, row)?,
            },
        };
        match number {
            Some(number) if number.abs() <= caps::NUMBER => Ok(Some(number)),
            _ => {
                let text = self.shown_text(row);
                let fault = if text.starts_with('=') || text.starts_with("of:=") {
                    Fault::FormulaWithoutResult { text }
                } else {
                    Fault::NotANumber { text }
                };
                Err(self.error(row, fault))
            }
        }
    }

    /// Returns the numbers of all rows, or `None` if any cell is neither a number nor empty.
    pub fn all(&self) -> Option<Vec<Option<f64>>> {
        (0..self.table.rows.len())
            .map(|row| self.get(row).ok())
            .collect()
    }

    /// Builds an error that points at the cell of this column in a row.
    pub fn error(&self, row: usize, fault: Fault) -> Failure {
        Failure::new(self.table.cell_place(row, self.column), fault)
    }

    /// Parses the text with both marks, and fails if they give different numbers.
    fn parse_with_either_mark(&self, text: &str, row: usize) -> Result<Option<f64>> {
        match (parse(text, '.'), parse(text, ',')) {
            (Some(with_point), Some(with_comma)) if with_point != with_comma => {
                // The message names the table of the project in which to state the mark.
                let mut key = self.table.key.clone();
                if self.table.fields[self.column].joined.is_some() {
                    key.push_str(".join");
                }
                let fault = Fault::AmbiguousNumber {
                    text: self.shown_text(row),
                    one: with_point,
                    other: with_comma,
                    key,
                };
                Err(self.error(row, fault))
            }
            (with_point, with_comma) => Ok(with_point.or(with_comma)),
        }
    }

    fn shown_text(&self, row: usize) -> String {
        let text = self.table.rows[row][self.column].to_string();
        text.chars().take(SHOWN_LETTERS).collect()
    }
}

/// Returns the median, or `None` without values. Of two middle values it takes the lower.
pub fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    let (_, median, _) = values.select_nth_unstable_by(middle, f64::total_cmp);
    Some(*median)
}

/// Parses a number with this decimal mark. Any thousands must be set apart in groups of three.
fn parse(text: &str, mark: char) -> Option<f64> {
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix(['+', '\'']).unwrap_or(text)),
    };
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let other_mark = if mark == '.' { ',' } else { '.' };
    // Thousands are set apart in one way only, so the comma of `1 234,567` is decimal.
    let groups: Vec<_> = if whole.contains(other_mark) {
        whole.split(other_mark).collect()
    } else {
        whole.split(THOUSANDS_GAPS).collect()
    };
    let is_in_threes = groups.len() == 1
        || ((1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3));
    let whole = groups.concat();
    let is_all_digits = whole
        .bytes()
        .chain(fraction.bytes())
        .all(|byte| byte.is_ascii_digit());
    if !is_in_threes || !is_all_digits {
        return None;
    }
    let magnitude: f64 = format!("{whole}.{fraction}e{exponent}").parse().ok()?;
    Some(sign * magnitude)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::tables::table::TableField;

    fn read(cells: &[&str], decimal_mark: DecimalMark) -> Result<Vec<f64>> {
        let table = AttributeTable {
            fields: vec![TableField {
                decimal_mark,
                ..TableField::default()
            }],
            rows: cells.iter().map(|text| vec![Cell::of_text(text)]).collect(),
            row_numbers: (1..=cells.len()).collect(),
            ..AttributeTable::default()
        };
        let column = NumberColumn::new(&table, 0);
        (0..cells.len())
            .map(|row| column.get(row).map(Option::unwrap))
            .collect()
    }

    #[test]
    fn the_column_settles_the_decimal_mark() {
        assert_eq!(
            read(&["1 234,5", "1,234", "-2"], DecimalMark::Unknown).unwrap(),
            [1234.5, 1.234, -2.0]
        );
        assert_eq!(
            read(&["1,234.5", "1,234", "1e3"], DecimalMark::Unknown).unwrap(),
            [1234.5, 1234.0, 1000.0]
        );
        assert_eq!(
            read(&["1.234", "7"], DecimalMark::Unknown).unwrap(),
            [1.234, 7.0]
        );
        assert_eq!(read(&["1,234"], DecimalMark::LikelyComma).unwrap(), [1.234]);
        assert_eq!(
            read(&["1,234"], DecimalMark::Stated('.')).unwrap(),
            [1234.0]
        );
    }

    #[test]
    fn doubt_and_nonsense_are_errors() {
        let fault = |text, decimal_mark| {
            read(&[text], decimal_mark).unwrap_err().findings()[0]
                .fault
                .clone()
        };
        assert!(matches!(
            fault("1,234", DecimalMark::Unknown),
            Fault::AmbiguousNumber {
                one: 1234.0,
                other: 1.234,
                ..
            }
        ));
        assert!(matches!(
            fault("1.234", DecimalMark::LikelyComma),
            Fault::AmbiguousNumber { .. }
        ));
        for nonsense in ["12 34", "nan", "inf", "1e999", "12 m3", "."] {
            assert!(
                read(&[nonsense], DecimalMark::Unknown).is_err(),
                "{nonsense}"
            );
        }
    }
}
