//! Reads one table of the project file, keeping every fault, unknown key and default.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;

use toml::{Table, Value};

use crate::error::{Error, Problems, nearest_name};
use crate::model::{DefaultUsed, caps};
use crate::text::{Fault, Phrase};

/// What `init` writes where it could not guess.
pub const TO_FILL_IN: &str = "?";

/// What reading the whole file has found so far.
pub struct Findings<'a> {
    pub file: &'a Path,
    pub problems: RefCell<Problems>,
    pub defaults: RefCell<Vec<DefaultUsed>>,
}

/// The numbers that a key accepts.
#[derive(Clone, Copy)]
pub struct Range(pub f64, pub f64);
pub const NOT_NEGATIVE: Range = Range(0.0, caps::NUMBER);
pub const POSITIVE: Range = Range(1e-6, caps::NUMBER);

/// Every key that is asked for counts as known. The others are reported when the section is dropped.
pub struct Section<'a> {
    pub name: String,
    pub findings: &'a Findings<'a>,
    table: Option<&'a Table>,
    known: RefCell<Vec<&'static str>>,
}

impl<'a> Section<'a> {
    pub fn new(name: String, table: Option<&'a Table>, findings: &'a Findings<'a>) -> Self {
        Self {
            name,
            findings,
            table,
            known: RefCell::default(),
        }
    }

    pub fn key(&self, key: &str) -> String {
        if self.name.is_empty() {
            key.into()
        } else {
            format!("{}.{key}", self.name)
        }
    }

    pub fn fault(&self, key: &str, fault: Fault) {
        let place = format!("{}: {}", self.findings.file.display(), self.key(key));
        self.findings
            .problems
            .borrow_mut()
            .add(Error::new(place, fault));
    }

    pub fn has(&self, key: &'static str) -> bool {
        self.known.borrow_mut().push(key);
        self.table.is_some_and(|table| table.contains_key(key))
    }

    pub fn get(&self, key: &'static str) -> Option<&'a Value> {
        let value = self.table.filter(|_| self.has(key))?.get(key)?;
        if value.as_str() == Some(TO_FILL_IN) {
            self.fault(key, Fault::ToFillIn);
            return None;
        }
        Some(value)
    }

    pub fn require(&self, key: &'static str, wanted: Phrase) {
        if !self.has(key) {
            self.fault(key, Fault::MissingKey { wanted });
        }
    }

    /// The key's value as `convert` reads it; where that fails, the user is told what is `expected`.
    pub fn read<T>(
        &self,
        key: &'static str,
        expected: Phrase,
        convert: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Option<T> {
        let value = self.get(key)?;
        let converted = convert(value);
        if converted.is_none() {
            let shown: String = value.to_string().chars().take(60).collect();
            self.fault(
                key,
                Fault::DoesNotFit {
                    value: shown,
                    expected,
                },
            );
        }
        converted
    }

    pub fn text(&self, key: &'static str) -> Option<String> {
        self.read(key, Phrase::AnyText, |value| {
            value.as_str().map(String::from)
        })
    }

    pub fn texts(&self, key: &'static str) -> Vec<String> {
        let one = |value: &Value| {
            value
                .as_str()
                .map(String::from)
                .or_else(|| number(value).map(|n| n.to_string()))
        };
        let list = |value: &Value| match value {
            Value::Array(items) if !items.is_empty() => items.iter().map(one).collect(),
            single => one(single).map(|text| vec![text]),
        };
        self.read(key, Phrase::AnyNames, list).unwrap_or_default()
    }

    pub fn choice<T: Copy>(&self, key: &'static str, choices: &[(&str, T)]) -> Option<T> {
        let names: Vec<_> = choices
            .iter()
            .map(|(name, _)| format!("\"{name}\""))
            .collect();
        let chosen = |value: &Value| {
            choices
                .iter()
                .find(|(name, _)| value.as_str() == Some(name))
                .map(|pair| pair.1)
        };
        let (last, others) = names.split_last()?;
        self.read(
            key,
            Phrase::Either {
                one: others.join(", "),
                other: last.clone(),
            },
            chosen,
        )
    }

    pub fn number(&self, key: &'static str, Range(least, most): Range) -> Option<f64> {
        let expected = match (least, most) {
            (0.0, caps::NUMBER) => Phrase::AnyAmount,
            (_, caps::NUMBER) => Phrase::AnyPositive,
            _ => Phrase::AnyNumberBetween { least, most },
        };
        self.read(key, expected, |value| {
            number(value).filter(|n| (least..=most).contains(n))
        })
    }

    pub fn whole_number(&self, key: &'static str, least: i64, most: i64) -> Option<i64> {
        let fits = |value: &Value| value.as_integer().filter(|n| (least..=most).contains(n));
        self.read(
            key,
            Phrase::AnyWholeNumber {
                least: least as f64,
                most: most as f64,
            },
            fits,
        )
    }

    pub fn number_or(&self, key: &'static str, range: Range, default: f64) -> f64 {
        if !self.has(key) {
            self.note_default(key, default, false);
        }
        self.number(key, range).unwrap_or(default)
    }

    pub fn note_default(&self, key: &str, value: impl Display, is_price: bool) {
        self.findings.defaults.borrow_mut().push(DefaultUsed {
            key: self.key(key),
            value: value.to_string(),
            is_price,
        });
    }

    pub fn table(&self, key: &'static str) -> Option<Section<'a>> {
        let table = self.read(
            key,
            Phrase::AnyTable { key: self.key(key) },
            Value::as_table,
        )?;
        Some(Section::new(self.key(key), Some(table), self.findings))
    }

    pub fn table_or_empty(&self, key: &'static str) -> Section<'a> {
        self.table(key)
            .unwrap_or_else(|| Section::new(self.key(key), None, self.findings))
    }

    /// A table that may be repeated.
    pub fn tables(&self, key: &'static str) -> Vec<Section<'a>> {
        let list = |value: &'a Value| match value {
            Value::Array(items) => items.iter().map(Value::as_table).collect(),
            single => single.as_table().map(|table| vec![table]),
        };
        let tables: Vec<_> = self
            .read(key, Phrase::AnyTables { key: key.into() }, list)
            .unwrap_or_default();
        let name = |number: usize| {
            if tables.len() == 1 {
                self.key(key)
            } else {
                format!("{}.{number}", self.key(key))
            }
        };
        tables
            .iter()
            .zip(1..)
            .map(|(table, number)| Section::new(name(number), Some(table), self.findings))
            .collect()
    }
}

impl Drop for Section<'_> {
    fn drop(&mut self) {
        let mut known = self.known.take();
        known.sort_unstable();
        known.dedup();
        for key in self
            .table
            .iter()
            .flat_map(|table| table.keys())
            .filter(|key| !known.contains(&key.as_str()))
        {
            let fault = match nearest_name(key, known.iter().copied()) {
                Some(nearest) => Fault::MisspeltKey {
                    nearest: nearest.into(),
                },
                None => Fault::UnknownKey {
                    known: known.join(", "),
                },
            };
            self.fault(key, fault);
        }
    }
}

pub fn number(value: &Value) -> Option<f64> {
    value
        .as_float()
        .or_else(|| value.as_integer().map(|n| n as f64))
        .filter(|n| n.abs() <= caps::NUMBER)
}
