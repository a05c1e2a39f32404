//! This module reads one table of the project file, and keeps every fault, unknown key and default.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;

use toml::{Table, Value};

use crate::error::{Failure, Place, Problems, nearest_name};
use crate::model::DefaultUsed;
use crate::read::tables::typed_number::typed_number;
use crate::text::{Fault, Phrase, Warning};

/// `init` writes this where it could not guess a value.
pub const TO_FILL_IN: &str = "?";

/// A message quotes at most this many letters of a faulty value.
const QUOTED_LETTERS: usize = 60;

/// Holds what the readers of all tables have found so far, in the order in which they found it.
pub struct Findings<'a> {
    pub file: &'a Path,
    pub problems: RefCell<Problems>,
    pub defaults: RefCell<Vec<DefaultUsed>>,
    pub warnings: RefCell<Vec<Warning>>,
    finished_tables: RefCell<Vec<FinishedTable>>,
}

/// Holds the keys that a table's reader asked for, and those in the file that it did not.
struct FinishedTable {
    name: String,
    known_keys: Vec<&'static str>,
    unknown_keys: Vec<String>,
}

impl<'a> Findings<'a> {
    pub fn new(file: &'a Path) -> Self {
        Self {
            file,
            problems: Default::default(),
            defaults: Default::default(),
            warnings: Default::default(),
            finished_tables: Default::default(),
        }
    }

    /// Returns the folder of the project file, against which its paths are resolved.
    pub fn folder(&self) -> &'a Path {
        self.file.parent().unwrap_or(Path::new(""))
    }

    /// Reports a fault of a key, which is named with its table.
    pub fn fault(&self, full_key: &str, fault: Fault) {
        let place = Place::of_key_in(self.file, full_key);
        self.problems.borrow_mut().add(Failure::new(place, fault));
    }

    /// Notes that a key took a default, so that `check` and the report can list it.
    pub fn note_default(&self, full_key: String, value: impl Display, is_placeholder: bool) {
        self.defaults.borrow_mut().push(DefaultUsed {
            key: full_key,
            value: value.to_string(),
            is_price: is_placeholder,
        });
    }

    /// Reports each key that no reader asked for. This must wait until all tables are read: a key
    /// that is typed at the end of the file lands in the last table, wherever it belongs, and the
    /// message names the table that does know it.
    pub fn report_unknown_keys(&self) {
        let tables = self.finished_tables.take();
        for table in &tables {
            for key in &table.unknown_keys {
                let fault = unknown_key_fault(key, table, &tables);
                self.fault(&dotted(&table.name, key), fault);
            }
        }
    }
}

/// Returns the most helpful account of an unknown key: where it belongs, or else what it may be a
/// misspelling of, or else which keys its table has.
fn unknown_key_fault(key: &str, table: &FinishedTable, all_tables: &[FinishedTable]) -> Fault {
    let homes: Vec<_> = all_tables
        .iter()
        .filter(|other| other.known_keys.contains(&key))
        .collect();
    let nearest = nearest_name(key, table.known_keys.iter().copied());
    match (homes.as_slice(), nearest) {
        // The top of the file is finished last.
        ([.., last], _) if last.name.is_empty() => Fault::KeyBelongsAtTop,
        ([home], _) => Fault::KeyBelongsElsewhere {
            table: home.name.clone(),
        },
        (_, Some(nearest)) => Fault::MisspeltKey {
            nearest: nearest.into(),
        },
        (_, None) => Fault::UnknownKey {
            known: table.known_keys.join(", "),
        },
    }
}

/// Joins the names of a table and a key with a dot. The top of the file has an empty name.
pub fn dotted(table: &str, key: &str) -> String {
    if table.is_empty() {
        key.into()
    } else {
        format!("{table}.{key}")
    }
}

/// Reads one table, which the file may lack.
///
/// Every key that it is asked for counts as known. The others are noted when the reader is dropped,
/// so unknown keys are reported in the order in which the readers of their tables were dropped.
pub struct TableReader<'a> {
    /// This is the table's full name, such as `stands.join` or `bogs.2`.
    pub name: String,
    pub findings: &'a Findings<'a>,
    table: Option<&'a Table>,
    known_keys: RefCell<Vec<&'static str>>,
}

impl<'a> TableReader<'a> {
    pub fn new(name: String, table: Option<&'a Table>, findings: &'a Findings<'a>) -> Self {
        Self {
            name,
            findings,
            table,
            known_keys: RefCell::default(),
        }
    }

    pub fn full_key(&self, key: &str) -> String {
        dotted(&self.name, key)
    }

    pub fn warn(&self, warning: Warning) {
        self.findings.warnings.borrow_mut().push(warning);
    }

    pub fn fault(&self, key: &str, fault: Fault) {
        self.findings.fault(&self.full_key(key), fault);
    }

    /// Reports that `key` may not be set beside `other`, which says the same in another way.
    pub fn given_twice(&self, key: &str, other: &str) {
        let other = other.into();
        self.fault(key, Fault::GivenTwice { other });
    }

    pub fn note_default(&self, key: &str, value: impl Display, is_placeholder: bool) {
        self.findings
            .note_default(self.full_key(key), value, is_placeholder);
    }

    /// Returns whether the file sets the key, and counts the key as known.
    pub fn has(&self, key: &'static str) -> bool {
        self.known_keys.borrow_mut().push(key);
        self.table.is_some_and(|table| table.contains_key(key))
    }

    /// Returns whether the file sets the key to a table.
    pub fn has_table(&self, key: &str) -> bool {
        self.table
            .and_then(|table| table.get(key))
            .is_some_and(Value::is_table)
    }

    /// Reports a fault if the key is missing. `wanted` tells the user what to write.
    pub fn require(&self, key: &'static str, wanted: Phrase) {
        if !self.has(key) {
            self.fault(key, Fault::MissingKey { wanted });
        }
    }

    /// Returns the key's value as `convert` reads it, or `None` if it is missing or faulty. Where
    /// `convert` fails, the user is told what is `expected`.
    pub fn convert<T>(
        &self,
        key: &'static str,
        expected: Phrase,
        convert: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Option<T> {
        if !self.has(key) {
            return None;
        }
        let value = self.table?.get(key)?;
        if value.as_str() == Some(TO_FILL_IN) {
            self.fault(key, Fault::ToFillIn);
            return None;
        }
        let converted = convert(value);
        if converted.is_none() {
            self.fault(key, unfit_value_fault(value, expected));
        }
        converted
    }

    /// Returns a reader of a table within this one, or `None` if it is missing or is no table.
    pub fn table(&self, key: &'static str) -> Option<Self> {
        let name = self.full_key(key);
        let expected = Phrase::AnyTable { key: name.clone() };
        let table = self.convert(key, expected, Value::as_table)?;
        Some(Self::new(name, Some(table), self.findings))
    }

    /// Returns a reader of a table within this one. A missing table reads as an empty one.
    pub fn table_or_empty(&self, key: &'static str) -> Self {
        self.table(key)
            .unwrap_or_else(|| Self::new(self.full_key(key), None, self.findings))
    }

    /// Returns the tables within the table `key`, each with the name that the user gave it.
    pub fn named_tables(&self, key: &'static str, expected: Phrase) -> Vec<(String, Self)> {
        let all_tables = |value: &'a Value| -> Option<Vec<_>> {
            let entries = value.as_table()?.iter();
            entries
                .map(|(name, inner)| Some((name, inner.as_table()?)))
                .collect()
        };
        let tables = self.convert(key, expected, all_tables).unwrap_or_default();
        let open = |(name, table): (&String, &'a Table)| {
            let full_name = dotted(&self.full_key(key), name);
            (
                name.clone(),
                Self::new(full_name, Some(table), self.findings),
            )
        };
        tables.into_iter().map(open).collect()
    }

    /// Returns a reader for each time that a table is repeated. If there are several, their names
    /// are numbered from 1.
    pub fn repeated_tables(&self, key: &'static str) -> Vec<Self> {
        let all_tables = |value: &'a Value| match value {
            Value::Array(items) => items.iter().map(Value::as_table).collect(),
            single => single.as_table().map(|table| vec![table]),
        };
        let tables: Vec<_> = self
            .convert(key, Phrase::AnyTables { key: key.into() }, all_tables)
            .unwrap_or_default();
        let name = |number: usize| {
            if tables.len() == 1 {
                self.full_key(key)
            } else {
                format!("{}.{number}", self.full_key(key))
            }
        };
        tables
            .iter()
            .zip(1..)
            .map(|(table, number)| Self::new(name(number), Some(table), self.findings))
            .collect()
    }
}

/// Returns the fault of a value that is not what was expected. A number that was typed as text,
/// such as `"2 400,50"`, gets a message that shows how to write it.
fn unfit_value_fault(value: &Value, expected: Phrase) -> Fault {
    let quoted: String = value.to_string().chars().take(QUOTED_LETTERS).collect();
    let expects_number = matches!(
        expected,
        Phrase::AnyAmount | Phrase::AnyPositive | Phrase::AnyNumberBetween { .. }
    );
    match value.as_str().and_then(typed_number) {
        Some(number) if expects_number => Fault::MistypedNumber {
            typed: quoted,
            number,
        },
        _ => Fault::DoesNotFit {
            value: quoted,
            expected,
        },
    }
}

impl Drop for TableReader<'_> {
    fn drop(&mut self) {
        let mut known_keys = self.known_keys.take();
        known_keys.sort_unstable();
        known_keys.dedup();
        let keys_in_file = self.table.iter().flat_map(|table| table.keys());
        let unknown_keys = keys_in_file
            .filter(|key| !known_keys.contains(&key.as_str()))
            .cloned()
            .collect();
        let finished = FinishedTable {
            name: self.name.clone(),
            known_keys,
            unknown_keys,
        };
        self.findings.finished_tables.borrow_mut().push(finished);
    }
}
