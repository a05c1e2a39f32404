//! The fields of the user's stand layer, which travel with the stands into the plan.

use std::fmt::{self, Display};

use unicode_normalization::UnicodeNormalization;

/// Holds the attribute table of the stands.
#[derive(Debug, Clone, Default)]
pub struct Attributes {
    /// Each column has the name of its field.
    pub names: Vec<String>,
    /// There is one row for each stand, in the order of the stands.
    pub rows: Vec<Vec<Cell>>,
    /// These are the numbers of the columns that `stands.carry` names. They are also copied into the plan's
    /// tables.
    pub carried: Vec<usize>,
}

/// A cell is one value of a table, as it is read or written.
#[derive(Debug, Clone, PartialEq, Default)]
pub enum Cell {
    #[default]
    Null,
    Int(i64),
    Real(f64),
    Text(String),
}

impl Cell {
    /// Makes a cell of text from a file. The text is trimmed, also of byte order marks and spaces of no
    /// width, and blank text becomes `Null`. It is put in Unicode's form NFC, so «ё» and «й» become one
    /// letter each where macOS has written two.
    pub fn of_text(text: &str) -> Self {
        let text = text.trim_matches(|letter: char| {
            letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
        });
        if text.is_ascii() {
            text.into()
        } else {
            String::from_iter(text.nfc()).into()
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Returns the form in which identifiers are matched. Case is ignored, and `7`, `7.0` and `007` are the
    /// same. `1.1` and `1.10` differ, as the first and the tenth stand of a quarter do.
    pub fn as_identifier(&self) -> String {
        self.normal_form(|fraction| {
            if fraction.bytes().all(|digit| digit == b'0') {
                ""
            } else {
                fraction
            }
        })
    }

    /// Returns the form in which amounts are matched. It is like [`Self::key`], but `1.1` and `1.10` are the
    /// same.
    pub fn as_amount(&self) -> String {
        self.normal_form(|fraction| fraction.trim_end_matches('0'))
    }

    /// Returns the cell as text in lower case. A number without a sign also loses its leading zeros, gets a point
    /// for a comma, and keeps only what `trim_fraction` leaves of the digits after the point.
    fn normal_form(&self, trim_fraction: fn(&str) -> &str) -> String {
        let text = self.to_string().to_lowercase();
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((&text, ""));
        let mut digits = whole.bytes().chain(fraction.bytes());
        let is_number = !whole.is_empty() && digits.all(|byte| byte.is_ascii_digit());
        if !is_number {
            return text;
        }
        // A whole part that is all zeros keeps its last one.
        let first_kept = whole.find(|digit| digit != '0').unwrap_or(whole.len() - 1);
        format!("{}.{}", &whole[first_kept..], trim_fraction(fraction))
            .trim_end_matches('.')
            .into()
    }
}

impl Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Int(number) => write!(f, "{number}"),
            Self::Real(number) => write!(f, "{number}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}

impl From<usize> for Cell {
    fn from(number: usize) -> Self {
        Self::Int(number as i64)
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Real(number)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        if text.is_empty() {
            Self::Null
        } else {
            Self::Text(text.into())
        }
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        if text.is_empty() {
            Self::Null
        } else {
            Self::Text(text)
        }
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_one_identifier_however_they_are_stored() {
        for cell in [
            Cell::Int(7),
            Cell::Real(7.0),
            Cell::of_text(" 007"),
            Cell::of_text("7.0"),
            Cell::of_text("7,00"),
        ] {
            assert_eq!(cell.as_identifier(), "7");
        }
        assert_eq!(
            ["70", "000", "7,50", "7.5", "7А"].map(|text| Cell::of_text(text).as_identifier()),
            ["70", "0", "7.50", "7.5", "7а"]
        );
    }
}
