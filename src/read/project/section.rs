//! Reads one table of the project file, keeping every fault, unknown key and default.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;

use toml::{Table, Value};

use crate::error::{Error, Place, Problems, nearest_name};
use crate::model::{DefaultUsed, caps};
use crate::read::tables::typed_number::typed_number;
use crate::text::{Fault, Phrase, Warning};

/// What `init` writes where it could not guess.
pub const TO_FILL_IN: &str = "?";

/// What reading the whole file has found so far.
pub struct Findings<'a> {
    pub file: &'a Path,
    pub problems: RefCell<Problems>,
    pub defaults: RefCell<Vec<DefaultUsed>>,
    pub warnings: RefCell<Vec<Warning>>,
    tables: RefCell<Vec<Keys>>,
}

/// Of a table that has been read.
struct Keys {
    table: String,
    known: Vec<&'static str>,
    unknown: Vec<String>,
}

impl<'a> Findings<'a> {
    pub fn new(file: &'a Path) -> Self {
        Self {
            file,
            problems: Default::default(),
            defaults: Default::default(),
            warnings: Default::default(),
            tables: Default::default(),
        }
    }

    fn add(&self, key: &str, fault: Fault) {
        let place = Place::from(format!("{}: {key}", self.file.display())).of_key(key);
        self.problems.borrow_mut().add(Error::new(place, fault));
    }

    /// It waits until all tables are read, since a key that is typed at the end of the file lands in
    /// the last table, wherever it belongs.
    pub fn report_unknown_keys(&self) {
        let tables = self.tables.take();
        for Keys {
            table: name,
            known,
            unknown,
        } in &tables
        {
            for key in unknown {
                let homes = tables
                    .iter()
                    .filter(|own| own.known.contains(&key.as_str()));
                let homes: Vec<_> = homes.map(|own| own.table.clone()).collect();
                let fault = match (homes.as_slice(), nearest_name(key, known.iter().copied())) {
                    // The top of the file is read last.
                    ([.., top], _) if top.is_empty() => Fault::KeyBelongsAtTop,
                    ([table], _) => Fault::KeyBelongsElsewhere {
                        table: table.clone(),
                    },
                    (_, Some(nearest)) => Fault::MisspeltKey {
                        nearest: nearest.into(),
                    },
                    (_, None) => Fault::UnknownKey {
                        known: known.join(", "),
                    },
                };
                self.add(&dotted(name, key), fault);
            }
        }
    }
}

fn dotted(table: &str, key: &str) -> String {
    if table.is_empty() {
        key.into()
    } else {
        format!("{table}.{key}")
    }
}

/// The numbers that a key accepts.
#[derive(Clone, Copy)]
pub struct Range(pub f64, pub f64);
pub const NOT_NEGATIVE: Range = Range(0.0, caps::NUMBER);
pub const POSITIVE: Range = Range(1e-6, caps::NUMBER);

/// Every key that is asked for counts as known. The others are noted when the section is dropped.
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
        dotted(&self.name, key)
    }

    pub fn fault(&self, key: &str, fault: Fault) {
        self.findings.add(&self.key(key), fault);
    }

    pub fn has(&self, key: &'static str) -> bool {
        self.known.borrow_mut().push(key);
        self.table.is_some_and(|table| table.contains_key(key))
    }

    pub fn has_table(&self, key: &str) -> bool {
        self.table
            .and_then(|table| table.get(key))
            .is_some_and(Value::is_table)
    }

    pub fn get(&self, key: &'static str) -> Option<&'a Value> {
        let value = self.has(key).then_some(self.table)??.get(key)?;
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
            let takes_numbers = matches!(
                expected,
                Phrase::AnyAmount | Phrase::AnyPositive | Phrase::AnyNumberBetween { .. }
            );
            let fault = match value
                .as_str()
                .and_then(typed_number)
                .filter(|_| takes_numbers)
            {
                Some(number) => Fault::MistypedNumber {
                    typed: shown,
                    number,
                },
                None => Fault::DoesNotFit {
                    value: shown,
                    expected,
                },
            };
            self.fault(key, fault);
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

    /// The tables within a table, under names of the user's choice.
    pub fn named_tables(&self, key: &'static str, expected: Phrase) -> Vec<(String, Section<'a>)> {
        let section = |(name, value): (&String, &'a Value)| {
            let section = Section::new(
                dotted(&self.key(key), name),
                Some(value.as_table()?),
                self.findings,
            );
            Some((name.clone(), section))
        };
        let is_sound = |table: &&Table| table.values().all(Value::is_table);
        let table = self.read(key, expected, |value| value.as_table().filter(is_sound));
        table.into_iter().flatten().filter_map(section).collect()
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
        let keys = self.table.iter().flat_map(|table| table.keys());
        let unknown = keys
            .filter(|key| !known.contains(&key.as_str()))
            .cloned()
            .collect();
        self.findings.tables.borrow_mut().push(Keys {
            table: self.name.clone(),
            known,
            unknown,
        });
    }
}

pub fn number(value: &Value) -> Option<f64> {
    value
        .as_float()
        .or_else(|| value.as_integer().map(|n| n as f64))
        .filter(|n| n.abs() <= caps::NUMBER)
}
