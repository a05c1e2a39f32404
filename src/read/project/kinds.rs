//! This module holds the kinds of value that keys of many tables accept.

use std::ops::RangeInclusive;

use serde_json::Value as Json;
use toml::Value;

use super::key::{Accepts, AsWritten, KeyKind};
use super::reader::TableReader;
use crate::model::{Season, caps};
use crate::text::{Language, Phrase, Warning};

/// Accepts a number from the first to the second, both included.
pub struct Between(pub f64, pub f64);

pub const NOT_NEGATIVE: &Between = &Between(0.0, caps::NUMBER);
pub const POSITIVE: &Between = &Between(1e-6, caps::NUMBER);

impl Accepts<f64> for Between {
    fn kind(&self) -> KeyKind {
        KeyKind::Number
    }

    fn read(&self, table: &TableReader, key: &'static str) -> Option<f64> {
        let Self(least, most) = *self;
        let expected = match (least, most) {
            (0.0, caps::NUMBER) => Phrase::AnyAmount,
            (_, caps::NUMBER) => Phrase::AnyPositive,
            _ => Phrase::AnyNumberBetween { least, most },
        };
        table.convert(key, expected, |value| {
            as_number(value).filter(|number| (least..=most).contains(number))
        })
    }
}

/// Accepts a whole number from the first to the second, both included.
pub struct WholeBetween(pub i64, pub i64);

impl Accepts<i64> for WholeBetween {
    fn kind(&self) -> KeyKind {
        KeyKind::Number
    }

    fn read(&self, table: &TableReader, key: &'static str) -> Option<i64> {
        let Self(least, most) = *self;
        let expected = Phrase::AnyWholeNumber {
            least: least as f64,
            most: most as f64,
        };
        table.convert(key, expected, |value| {
            value
                .as_integer()
                .filter(|number| (least..=most).contains(number))
        })
    }
}

/// Accepts a limit on a road's grade, in percent, and warns of one that seems to be in ‰.
pub struct GradePercent;

impl Accepts<f64> for GradePercent {
    fn kind(&self) -> KeyKind {
        KeyKind::Number
    }

    fn read(&self, table: &TableReader, key: &'static str) -> Option<f64> {
        /// No truck climbs these in percent, and Russian norms give such figures in ‰.
        const LIKELY_PER_MILLE: RangeInclusive<f64> = 30.0..=200.0;
        let typed = POSITIVE.read(table, key)?;
        if LIKELY_PER_MILLE.contains(&typed) {
            let warning = Warning::GradeInPerMille {
                key: table.full_key(key),
                typed,
                meant: typed / 10.0,
            };
            table.warn(warning);
        }
        Some(typed)
    }
}

/// Accepts one of the listed words, and reads it as the value that stands beside it.
pub struct OneOf<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy> Accepts<T> for OneOf<T> {
    fn kind(&self) -> KeyKind {
        KeyKind::Choice
    }

    fn read(&self, table: &TableReader, key: &'static str) -> Option<T> {
        let Self(options) = self;
        read_choice(table, key, options)
    }

    fn choices(&self) -> Vec<&'static str> {
        let Self(options) = self;
        options.iter().map(|&(word, _)| word).collect()
    }
}

/// Accepts one of the listed values, written as the code that the function gives it.
pub struct CodeOf<T: 'static>(pub &'static [T], pub fn(T) -> &'static str);

impl<T: Copy> Accepts<T> for CodeOf<T> {
    fn kind(&self) -> KeyKind {
        KeyKind::Choice
    }

    fn read(&self, table: &TableReader, key: &'static str) -> Option<T> {
        let Self(values, code) = self;
        let options: Vec<_> = values.iter().map(|&value| (code(value), value)).collect();
        read_choice(table, key, &options)
    }

    fn choices(&self) -> Vec<&'static str> {
        let Self(values, code) = self;
        values.iter().copied().map(code).collect()
    }
}

fn read_choice<T: Copy>(
    table: &TableReader,
    key: &'static str,
    options: &[(&str, T)],
) -> Option<T> {
    let quoted: Vec<_> = options
        .iter()
        .map(|(word, _)| format!("\"{word}\""))
        .collect();
    let (last, others) = quoted.split_last()?;
    let expected = Phrase::Either {
        one: others.join(", "),
        other: last.clone(),
    };
    table.convert(key, expected, |value| {
        let typed = value.as_str()?;
        let (_, chosen) = options.iter().find(|(word, _)| *word == typed)?;
        Some(*chosen)
    })
}

/// Accepts whatever `convert` can read. Of anything else, the user is told what is `expected`.
pub struct Convertible<T> {
    pub kind: KeyKind,
    pub expected: Phrase,
    pub convert: fn(&Value) -> Option<T>,
}

impl<T> Accepts<T> for Convertible<T> {
    fn kind(&self) -> KeyKind {
        self.kind
    }

    fn read(&self, table: &TableReader, key: &'static str) -> Option<T> {
        table.convert(key, self.expected.clone(), self.convert)
    }
}

pub const FLAG: &Convertible<bool> = &Convertible {
    kind: KeyKind::Flag,
    expected: Phrase::AnyFlag,
    convert: Value::as_bool,
};
pub const TEXT: &Convertible<String> = &text(KeyKind::Text);
pub const FIELD: &Convertible<String> = &text(KeyKind::Field);
pub const TEXTS: &Convertible<Vec<String>> = &texts(KeyKind::Texts);
pub const FIELDS: &Convertible<Vec<String>> = &texts(KeyKind::Fields);
pub const PATHS: &Convertible<Vec<String>> = &texts(KeyKind::Path);

/// Accepts a CRS as text, or as the bare number of an EPSG code.
pub const CRS_NAME: &Convertible<String> = &Convertible {
    kind: KeyKind::Crs,
    expected: Phrase::AnyCrs,
    convert: |value| match value {
        Value::Integer(code) => Some(format!("EPSG:{code}")),
        other => other.as_str().map(String::from),
    },
};

const fn text(kind: KeyKind) -> Convertible<String> {
    Convertible {
        kind,
        expected: Phrase::AnyText,
        convert: |value| value.as_str().map(String::from),
    }
}

/// Accepts one name or a list that is not empty. A name may be written as a number.
const fn texts(kind: KeyKind) -> Convertible<Vec<String>> {
    fn as_name(value: &Value) -> Option<String> {
        match value {
            Value::String(name) => Some(name.clone()),
            other => as_number(other).map(|number| number.to_string()),
        }
    }
    Convertible {
        kind,
        expected: Phrase::AnyNames,
        convert: |value| match value {
            Value::Array(items) if !items.is_empty() => items.iter().map(as_name).collect(),
            single => as_name(single).map(|name| vec![name]),
        },
    }
}

/// Reads a float or an integer. It refuses NaN, and any number beyond `caps::NUMBER`.
pub fn as_number(value: &Value) -> Option<f64> {
    value
        .as_float()
        .or_else(|| value.as_integer().map(|whole| whole as f64))
        .filter(|number| number.abs() <= caps::NUMBER)
}

impl AsWritten for f64 {
    /// A whole number is written without a decimal point.
    fn as_written(self) -> Json {
        if self.fract() == 0.0 {
            (self as i64).into()
        } else {
            self.into()
        }
    }
}

impl AsWritten for i64 {
    fn as_written(self) -> Json {
        self.into()
    }
}

impl AsWritten for bool {
    fn as_written(self) -> Json {
        self.into()
    }
}

impl AsWritten for &'static str {
    fn as_written(self) -> Json {
        self.into()
    }
}

impl AsWritten for Language {
    fn as_written(self) -> Json {
        self.code().into()
    }
}

impl AsWritten for Season {
    /// This is the season of a road class, not that of timber.
    fn as_written(self) -> Json {
        self.road_code().into()
    }
}
