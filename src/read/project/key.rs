//! This module defines how a key or a table of the project file is declared.
//!
//! A key is a constant that says all there is to say of it:
//!
//! ```text
//! const CELL_M: KeyOr<f64> = common("cell_m", &Between(0.5, 10_000.0)).or(30.0);
//! ```
//!
//! `CELL_M.read(table)` then checks the range, applies the default and notes that it did, and the
//! same constant in its table's `keys` tells `lesovoz keys` what to print.

use serde::Serialize;
use serde_json::Value as Json;

use super::reader::{TableReader, dotted};

/// Declares a key whose value reads as a `T`. `D` is its default, if it has one.
pub struct Key<T: 'static, D = NoDefault> {
    pub name: &'static str,
    accepts: &'static dyn Accepts<T>,
    pub default: D,
    is_common: bool,
    instead_of: Option<&'static str>,
    may_be_table: bool,
}

/// Declares a key that has a default, and so always reads as a `T`.
pub type KeyOr<T> = Key<T, KeyDefault<T>>;

pub struct NoDefault;

/// Holds the value that a key takes when it is left out, and how the user is told of that.
pub struct KeyDefault<V> {
    pub value: V,
    notice: DefaultNotice,
}

/// Says how `check` and the report show a default that was used.
#[derive(Clone, Copy, PartialEq)]
enum DefaultNotice {
    Unlisted,
    Listed,
    Placeholder,
}

/// Says which values a key accepts, and reads them. Most implementations are in `kinds`.
pub trait Accepts<T> {
    fn kind(&self) -> KeyKind;

    /// Returns the value of the named key, or `None` if it is missing or faulty. A fault is reported
    /// to the table.
    fn read(&self, table: &TableReader, key: &'static str) -> Option<T>;

    /// Returns the words that a form should offer.
    fn choices(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// Describes the keys within the value, if that is a table.
    fn inner_keys(&self) -> Vec<KeyDescription> {
        Vec::new()
    }
}

/// A value of this type can be a key's default.
pub trait AsWritten: Copy {
    /// Returns the value as the user would write it.
    fn as_written(self) -> Json;
}

/// Declares a key that most projects set, and that a form therefore shows at once.
pub const fn common<T>(name: &'static str, accepts: &'static dyn Accepts<T>) -> Key<T> {
    Key {
        is_common: true,
        ..rare(name, accepts)
    }
}

/// Declares a key that few projects set.
pub const fn rare<T>(name: &'static str, accepts: &'static dyn Accepts<T>) -> Key<T> {
    Key {
        name,
        accepts,
        default: NoDefault,
        is_common: false,
        instead_of: None,
        may_be_table: false,
    }
}

impl<T> Key<T> {
    /// Tells forms that the other key may not be set beside this one. The table's reader reports
    /// the fault.
    pub const fn instead_of(self, other: &'static str) -> Self {
        Self {
            instead_of: Some(other),
            ..self
        }
    }

    /// Tells forms that the key also takes a table of names, each with such a value. The table's reader reads
    /// that form.
    pub const fn or_table(self) -> Self {
        Self {
            may_be_table: true,
            ..self
        }
    }

    /// Gives the key a default that `check` and the report list.
    pub const fn or<V>(self, value: V) -> Key<T, KeyDefault<V>> {
        self.with_default(value, DefaultNotice::Listed)
    }

    /// Gives the key a default that is only a guess, and is listed with a warning that says so.
    pub const fn or_placeholder<V>(self, value: V) -> Key<T, KeyDefault<V>> {
        self.with_default(value, DefaultNotice::Placeholder)
    }

    /// Gives the key a default that goes without saying, such as no cost, and is not listed.
    pub const fn or_unlisted<V>(self, value: V) -> Key<T, KeyDefault<V>> {
        self.with_default(value, DefaultNotice::Unlisted)
    }

    const fn with_default<V>(self, value: V, notice: DefaultNotice) -> Key<T, KeyDefault<V>> {
        Key {
            name: self.name,
            accepts: self.accepts,
            default: KeyDefault { value, notice },
            is_common: self.is_common,
            instead_of: self.instead_of,
            may_be_table: self.may_be_table,
        }
    }

    /// Returns the key's value, or `None` if it is missing or faulty.
    pub fn read(&self, table: &TableReader) -> Option<T> {
        self.read_stated(table)
    }
}

impl Key<f64> {
    /// Reads a number whose default depends on other keys, and notes that default if it is used.
    pub fn read_or(&self, table: &TableReader, default: f64) -> f64 {
        if !table.has(self.name) {
            table.note_default(self.name, default, false);
        }
        self.read(table).unwrap_or(default)
    }
}

impl<T, D> Key<T, D> {
    /// Returns the value that the file states, with no regard to any default.
    pub fn read_stated(&self, table: &TableReader) -> Option<T> {
        self.accepts.read(table, self.name)
    }

    fn describe_without_default(&self) -> KeyDescription {
        KeyDescription {
            name: self.name,
            kind: self.accepts.kind(),
            may_be_table: self.may_be_table,
            default: Json::Null,
            is_placeholder: false,
            is_common: self.is_common,
            choices: self.accepts.choices(),
            instead_of: self.instead_of,
            keys: self.accepts.inner_keys(),
        }
    }
}

impl<T, V: AsWritten> Key<T, KeyDefault<V>> {
    /// Notes the default for `check` and the report, if the key is left out and its default is of a
    /// kind that is listed.
    pub fn note_default(&self, table: &TableReader) {
        let KeyDefault { value, notice } = self.default;
        if !table.has(self.name) && notice != DefaultNotice::Unlisted {
            let is_placeholder = notice == DefaultNotice::Placeholder;
            table.note_default(self.name, value.as_written(), is_placeholder);
        }
    }
}

impl<T: AsWritten> KeyOr<T> {
    /// Returns the key's value, or the default if it is missing or faulty.
    pub fn read(&self, table: &TableReader) -> T {
        self.read_noting_if(table, true)
    }

    /// Reads the key as `read` does, but notes the default only if it matters to this project.
    pub fn read_noting_if(&self, table: &TableReader, default_matters: bool) -> T {
        if default_matters {
            self.note_default(table);
        }
        self.read_stated(table).unwrap_or(self.default.value)
    }
}

/// Every key implements this, so that keys of different types can stand in one list.
pub trait AnyKey {
    fn describe(&self) -> KeyDescription;
}

impl<T> AnyKey for Key<T> {
    fn describe(&self) -> KeyDescription {
        self.describe_without_default()
    }
}

impl<T, V: AsWritten> AnyKey for Key<T, KeyDefault<V>> {
    fn describe(&self) -> KeyDescription {
        KeyDescription {
            default: self.default.value.as_written(),
            is_placeholder: self.default.notice == DefaultNotice::Placeholder,
            ..self.describe_without_default()
        }
    }
}

pub fn describe_all(keys: &[&dyn AnyKey]) -> Vec<KeyDescription> {
    keys.iter().map(|key| key.describe()).collect()
}

/// Holds what `lesovoz keys` prints of a key, apart from its titles.
pub struct KeyDescription {
    pub name: &'static str,
    pub kind: KeyKind,
    /// The key also takes a table of names, each with a value of that kind.
    pub may_be_table: bool,
    /// This is null if the key has no default.
    pub default: Json,
    pub is_placeholder: bool,
    pub is_common: bool,
    pub choices: Vec<&'static str>,
    /// This key may not be set beside the described one.
    pub instead_of: Option<&'static str>,
    /// These are the keys within a key that is a table.
    pub keys: Vec<KeyDescription>,
}

/// Tells a form which control to show for a key.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum KeyKind {
    Text,
    Texts,
    Number,
    Flag,
    Choice,
    Field,
    Fields,
    /// The key takes a number, a field, or a field with a scale, a map and a default.
    Value,
    /// The key takes the forms of `Value`, and its values are yes and no.
    FlagValue,
    /// The key takes the forms of `Value`, and its values are words among the choices.
    WordValue,
    /// The key takes the forms of `Value`, and its values are the names of road classes.
    ClassValue,
    /// The key takes the forms of `Value`, and its values are any text.
    TextValue,
    Path,
    Crs,
    Points,
    Composition,
    JoinFields,
    Overrides,
    Table,
}

/// Declares a table of the project file.
pub struct ProjectTable {
    pub name: &'static str,
    pub form: TableForm,
    pub file: TableFile,
    /// This is set if most projects have the table.
    pub is_common: bool,
    /// These are its keys in the order of a form, apart from those that come with its `file`.
    pub keys: &'static [&'static dyn AnyKey],
}

impl ProjectTable {
    pub fn full_key(&self, key: &str) -> String {
        dotted(self.name, key)
    }
}

/// Says how often a table may appear.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum TableForm {
    /// It stands for the keys at the top of the file.
    Top,
    Single,
    Repeated,
    /// It appears once for each name that the user chooses.
    Named,
}

/// Says what kind of file a table names. That decides which keys of a source it has.
#[derive(Clone, Copy)]
pub enum TableFile {
    None,
    /// The file is a layer that holds some of `point`, `line`, `polygon` and `table`.
    Layer(&'static [&'static str]),
    /// The file is a table without geometry.
    Table,
    Raster,
}
