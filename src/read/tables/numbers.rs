//! Numbers stored as text: `1 234,5`, `1,234.5`, `1234.5`.
//!
//! The decimal mark is settled for a whole column, since `1,234` alone can be read in two ways.

use super::table::{Decimals, Table};
use crate::error::{Error, Result};
use crate::model::{Cell, caps};
use crate::text::Fault;

/// Of a faulty cell, in a message.
const SHOWN_LETTERS: usize = 40;
const THOUSANDS_GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Reads the cells of one column as numbers.
pub struct NumberColumn<'a> {
    table: &'a Table,
    column: usize,
    /// `None` where the column does not tell.
    mark: Option<char>,
}

impl<'a> NumberColumn<'a> {
    pub fn new(table: &'a Table, column: usize) -> Self {
        let texts = table.rows.iter().filter_map(|row| row[column].text());
        let needs = |mark, other| {
            texts
                .clone()
                .any(|text| parse(text, mark).is_some() && parse(text, other).is_none())
        };
        let has_commas = || texts.clone().any(|text| text.contains(','));
        let mark = match (
            table.fields[column].decimals,
            needs('.', ','),
            needs(',', '.'),
        ) {
            (Decimals::Stated(mark), ..) => Some(mark),
            (_, true, false) => Some('.'),
            (_, false, true) => Some(','),
            (_, true, true) => None,
            (Decimals::LikelyComma, ..) => has_commas().then_some(','),
            (Decimals::Unknown, ..) => (!has_commas()).then_some('.'),
        };
        Self {
            table,
            column,
            mark,
        }
    }

    /// `None` for an empty cell.
    pub fn get(&self, row: usize) -> Result<Option<f64>> {
        let cell = &self.table.rows[row][self.column];
        let text = || cell.to_string().chars().take(SHOWN_LETTERS).collect();
        let fail = |fault| Error::new(self.table.cell_place(row, self.column), fault);
        let number = match (cell, self.mark) {
            (Cell::Null, _) => return Ok(None),
            (Cell::Text(dash), _) if ["-", "–", "—"].contains(&dash.as_str()) => {
                return Ok(None);
            }
            (Cell::Int(number), _) => Some(*number as f64),
            (Cell::Real(number), _) => Some(*number),
            (Cell::Text(own), Some(mark)) => parse(own, mark),
            (Cell::Text(own), None) => match (parse(own, '.'), parse(own, ',')) {
                (Some(one), Some(other)) if one != other => {
                    let join = if self.table.fields[self.column].joined.is_some() {
                        ".join"
                    } else {
                        ""
                    };
                    let key = format!("{}{join}", self.table.key);
                    return Err(fail(Fault::AmbiguousNumber {
                        text: text(),
                        one,
                        other,
                        key,
                    }));
                }
                (one, other) => one.or(other),
            },
        };
        let usable = number.filter(|number| number.abs() <= caps::NUMBER);
        usable
            .map(Some)
            .ok_or_else(|| fail(Fault::NotANumber { text: text() }))
    }
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// The number, if the text is one with this decimal mark and with thousands in threes.
fn parse(text: &str, mark: char) -> Option<f64> {
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix(['+', '\'']).unwrap_or(text)),
    };
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let other_mark = if mark == '.' { ',' } else { '.' };
    // Thousands are set apart in one way only, so the comma of `1 234,567` is decimal.
    let groups: Vec<_> = match whole.contains(other_mark) {
        true => whole.split(other_mark).collect(),
        false => whole.split(THOUSANDS_GAPS).collect(),
    };
    let in_threes = groups.len() == 1
        || ((1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3));
    let whole = groups.concat();
    let all_digits = whole
        .bytes()
        .chain(fraction.bytes())
        .all(|byte| byte.is_ascii_digit());
    (in_threes && all_digits)
        .then(|| format!("{whole}.{fraction}e{exponent}").parse::<f64>().ok())
        .flatten()
        .map(|number| sign * number)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::tables::table::Field;

    fn read(cells: &[&str], decimals: Decimals) -> Result<Vec<f64>> {
        let table = Table {
            fields: vec![Field {
                decimals,
                ..Field::default()
            }],
            rows: cells.iter().map(|text| vec![Cell::of_text(text)]).collect(),
            numbers: (1..=cells.len()).collect(),
            ..Table::default()
        };
        let column = NumberColumn::new(&table, 0);
        (0..cells.len())
            .map(|row| column.get(row).map(Option::unwrap))
            .collect()
    }

    #[test]
    fn the_column_settles_the_decimal_mark() {
        assert_eq!(
            read(&["1 234,5", "1,234", "-2"], Decimals::Unknown).unwrap(),
            [1234.5, 1.234, -2.0]
        );
        assert_eq!(
            read(&["1,234.5", "1,234", "1e3"], Decimals::Unknown).unwrap(),
            [1234.5, 1234.0, 1000.0]
        );
        assert_eq!(
            read(&["1.234", "7"], Decimals::Unknown).unwrap(),
            [1.234, 7.0]
        );
        assert_eq!(read(&["1,234"], Decimals::LikelyComma).unwrap(), [1.234]);
        assert_eq!(read(&["1,234"], Decimals::Stated('.')).unwrap(), [1234.0]);
    }

    #[test]
    fn doubt_and_nonsense_are_errors() {
        let fault = |text, decimals| {
            read(&[text], decimals).unwrap_err().findings()[0]
                .fault
                .clone()
        };
        assert!(matches!(
            fault("1,234", Decimals::Unknown),
            Fault::AmbiguousNumber {
                one: 1234.0,
                other: 1.234,
                ..
            }
        ));
        assert!(matches!(
            fault("1.234", Decimals::LikelyComma),
            Fault::AmbiguousNumber { .. }
        ));
        for nonsense in ["12 34", "nan", "inf", "1e999", "12 m3", "."] {
            assert!(read(&[nonsense], Decimals::Unknown).is_err(), "{nonsense}");
        }
    }
}
