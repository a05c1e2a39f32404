//! This module reads a *value*, which is a constant, a field of a layer, or a map over a field.

use super::key::{Accepts, AsWritten, Key, KeyDefault, KeyKind};
use super::kinds::{FIELD, POSITIVE, as_number};
use super::reader::TableReader;
use crate::text::Phrase;

/// Says how to find a key's value for each feature of a layer.
#[derive(Debug, Clone)]
pub struct Value {
    /// Messages name the value by this full key.
    pub key: String,
    pub form: ValueForm,
    /// This is set if the key was left out or faulty, so that the form is the program's constant.
    pub is_default: bool,
}

#[derive(Debug, Clone)]
pub enum ValueForm {
    Constant(Literal),
    Field {
        field: String,
        scale: f64,
        map: Option<Vec<(String, Literal)>>,
        /// This stands in for an empty cell, and for one that the map lacks.
        default: Option<Literal>,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub enum Literal {
    Number(f64),
    Text(String),
    Flag(bool),
}

impl From<f64> for Literal {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Literal {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<bool> for Literal {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl Value {
    /// Returns the value of a key that was left out.
    pub fn by_default(full_key: String, constant: impl Into<Literal>) -> Self {
        Self {
            key: full_key,
            form: ValueForm::Constant(constant.into()),
            is_default: true,
        }
    }

    pub fn field(&self) -> Option<&str> {
        match &self.form {
            ValueForm::Field { field, .. } => Some(field),
            ValueForm::Constant(_) => None,
        }
    }
}

/// Declares a key that takes a value, and whose default is a constant of type `V`.
pub type ValueKey<V> = Key<Value, KeyDefault<V>>;

impl<V: AsWritten + Into<Literal>> ValueKey<V> {
    /// Returns the key's value, or the default if it is missing or faulty.
    pub fn read(&self, table: &TableReader) -> Value {
        self.read_noting_if(table, true)
    }

    /// Reads the key as `read` does, but notes the default only if it matters to this project.
    pub fn read_noting_if(&self, table: &TableReader, default_matters: bool) -> Value {
        if default_matters {
            self.note_default(table);
        }
        self.read_stated(table)
            .unwrap_or_else(|| Value::by_default(table.full_key(self.name), self.default.value))
    }
}

impl Key<Value> {
    /// Reads a key that has no default. If it is missing or faulty, `blank` holds its place.
    pub fn read_or_blank(&self, table: &TableReader, blank: impl Into<Literal>) -> Value {
        self.read(table)
            .unwrap_or_else(|| Value::by_default(table.full_key(self.name), blank))
    }
}

/// Accepts a value. The variant says what each feature should get, which forms need to know. It is
/// checked only when the layer is read.
pub enum PerFeature {
    Number,
    Flag,
    Word(&'static [&'static str]),
    Class,
    Text,
}

impl Accepts<Value> for PerFeature {
    fn kind(&self) -> KeyKind {
        match self {
            Self::Number => KeyKind::Value,
            Self::Flag => KeyKind::FlagValue,
            Self::Word(_) => KeyKind::WordValue,
            Self::Class => KeyKind::ClassValue,
            Self::Text => KeyKind::TextValue,
        }
    }

    fn read(&self, table: &TableReader, key: &'static str) -> Option<Value> {
        let form = if table.has_table(key) {
            read_field_table(&table.table(key)?)
        } else {
            match table.convert(key, Phrase::AnyValue, as_literal)? {
                Literal::Text(field) => ValueForm::Field {
                    field,
                    scale: 1.0,
                    map: None,
                    default: None,
                },
                constant => ValueForm::Constant(constant),
            }
        };
        Some(Value {
            key: table.full_key(key),
            form,
            is_default: false,
        })
    }

    fn choices(&self) -> Vec<&'static str> {
        match self {
            Self::Word(words) => words.to_vec(),
            _ => Vec::new(),
        }
    }
}

/// Reads the long form of a value, such as `{ field = "ZAP", scale = 10 }`.
fn read_field_table(table: &TableReader) -> ValueForm {
    table.require("field", Phrase::NameTheField);
    let as_map = |map: &toml::Value| {
        map.as_table()?
            .iter()
            .map(|(from, to)| Some((from.clone(), as_literal(to)?)))
            .collect()
    };
    ValueForm::Field {
        field: FIELD.read(table, "field").unwrap_or_default(),
        scale: POSITIVE.read(table, "scale").unwrap_or(1.0),
        map: table.convert("map", Phrase::AnyMap, as_map),
        default: table.convert("default", Phrase::AnyLiteral, as_literal),
    }
}

fn as_literal(value: &toml::Value) -> Option<Literal> {
    match value {
        toml::Value::String(text) => Some(Literal::Text(text.clone())),
        toml::Value::Boolean(flag) => Some(Literal::Flag(*flag)),
        other => as_number(other).map(Literal::Number),
    }
}
