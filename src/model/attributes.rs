//! The user's own fields, which travel with the stands into the plan.

use std::fmt::{self, Display};

use unicode_normalization::UnicodeNormalization;

#[derive(Debug, Clone, Default)]
pub struct Attributes {
    pub names: Vec<String>,
    /// One for each stand.
    pub rows: Vec<Vec<Cell>>,
    /// The columns that go into the tables too.
    pub carried: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub enum Cell {
    #[default]
    Null,
    Int(i64),
    Real(f64),
    Text(String),
}

impl Cell {
    /// Blank text is no value. «ё» and «й» become one letter each, where macOS has written two.
    pub fn of_text(text: &str) -> Self {
        let text = text.trim_matches(|letter: char| {
            letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
        });
        match text.is_ascii() {
            true => text.into(),
            false => String::from_iter(text.nfc()).into(),
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The form in which names are matched: `7`, `7.0` and `007` are one key, and case is ignored.
    /// `1.1` and `1.10` are two, as the first and the tenth stand of a quarter are.
    pub fn key(&self) -> String {
        self.normal_form(|fraction| {
            if fraction.bytes().all(|digit| digit == b'0') {
                ""
            } else {
                fraction
            }
        })
    }

    /// The same for amounts, of which `1.1` and `1.10` are one.
    pub fn value_key(&self) -> String {
        self.normal_form(|fraction| fraction.trim_end_matches('0'))
    }

    fn normal_form(&self, kept_of: fn(&str) -> &str) -> String {
        let text = self.to_string().to_lowercase();
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((&text, ""));
        let mut digits = whole.bytes().chain(fraction.bytes());
        if whole.is_empty() || !digits.all(|byte| byte.is_ascii_digit()) {
            return text;
        }
        let whole = &whole[whole.find(|digit| digit != '0').unwrap_or(whole.len() - 1)..];
        format!("{whole}.{}", kept_of(fraction))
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
    fn numbers_are_one_key_however_they_are_stored() {
        for cell in [
            Cell::Int(7),
            Cell::Real(7.0),
            Cell::of_text(" 007"),
            Cell::of_text("7.0"),
            Cell::of_text("7,00"),
        ] {
            assert_eq!(cell.key(), "7");
        }
        assert_eq!(
            ["70", "000", "7,50", "7.5", "7А"].map(|text| Cell::of_text(text).key()),
            ["70", "0", "7.50", "7.5", "7а"]
        );
    }
}
