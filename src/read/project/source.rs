//! The two building blocks of a project file: where a layer comes from, and how a value is found.

use std::path::{Path, PathBuf};

use super::section::{POSITIVE, Section, number};
use crate::text::{Fault, Phrase};

#[derive(Debug, Clone, Default)]
pub struct Source {
    /// The project table that names it, for messages.
    pub key: String,
    /// One file, or the tiles of a raster.
    pub paths: Vec<PathBuf>,
    pub layer: Option<String>,
    pub filter: Option<String>,
    pub encoding: Option<String>,
    pub crs: Option<String>,
    /// The decimal mark of numbers stored as text.
    pub decimal: Option<char>,
    pub swap_xy: bool,
    pub join: Option<Box<Join>>,
}

#[derive(Debug, Clone)]
pub struct Join {
    pub source: Source,
    /// Pairs of a field of the layer and a field of the joined table.
    pub on: Vec<(String, String)>,
    pub repeated: Option<Repeated>,
}

/// What to do with several different rows for one key.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Repeated {
    Sum,
    First,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Literal {
    Number(f64),
    Text(String),
    Flag(bool),
}

#[derive(Debug, Clone)]
pub struct Value {
    /// The full key, for messages.
    pub key: String,
    pub form: ValueForm,
    /// Whether the project left the key out, so that this is the program's own constant.
    pub is_default: bool,
}

#[derive(Debug, Clone)]
pub enum ValueForm {
    Constant(Literal),
    Field {
        field: String,
        scale: f64,
        map: Option<Vec<(String, Literal)>>,
        default: Option<Literal>,
    },
}

impl Source {
    /// The key of the source that `evaluate` reads.
    pub const NETWORK: &str = "network";
    /// Stands for the file where landings are given in the project itself.
    pub const POINTS: &str = "landings.points";

    pub fn of_file(key: &str, path: &Path) -> Self {
        Self {
            key: key.into(),
            paths: vec![path.into()],
            ..Self::default()
        }
    }

    pub fn path(&self) -> &Path {
        self.paths.first().map_or(Path::new(""), PathBuf::as_path)
    }
}

impl Value {
    pub fn field(&self) -> Option<&str> {
        match &self.form {
            ValueForm::Field { field, .. } => Some(field),
            ValueForm::Constant(_) => None,
        }
    }
}

fn literal(value: &toml::Value) -> Option<Literal> {
    match value {
        toml::Value::String(text) => Some(Literal::Text(text.clone())),
        toml::Value::Boolean(flag) => Some(Literal::Flag(*flag)),
        other => number(other).map(Literal::Number),
    }
}

impl Section<'_> {
    pub fn source(&self) -> Source {
        Source {
            crs: self.crs(),
            swap_xy: self
                .read("swap_xy", Phrase::AnyFlag, toml::Value::as_bool)
                .unwrap_or(false),
            join: self.table("join").map(|join| Box::new(join.join())),
            ..self.table_source("path")
        }
    }

    /// A source without geometry.
    pub fn table_source(&self, path_key: &'static str) -> Source {
        let paths = self.paths(path_key);
        if paths.len() > 1 {
            self.fault(path_key, Fault::SeveralFiles);
        }
        Source {
            key: self.name.clone(),
            paths,
            layer: self.text("layer"),
            filter: self.text("where"),
            encoding: self.text("encoding"),
            decimal: self.choice("decimal", &[(",", ','), (".", '.')]),
            ..Source::default()
        }
    }

    pub fn raster_source(&self) -> Source {
        Source {
            key: self.name.clone(),
            paths: self.paths("path"),
            crs: self.crs(),
            ..Source::default()
        }
    }

    pub fn crs(&self) -> Option<String> {
        let code = |value: &toml::Value| value.as_integer().map(|code| format!("EPSG:{code}"));
        self.read("crs", Phrase::AnyCrs, |value| {
            value.as_str().map(String::from).or_else(|| code(value))
        })
    }

    fn paths(&self, key: &'static str) -> Vec<PathBuf> {
        self.require(key, Phrase::NameTheFile);
        let folder = self.findings.file.parent().unwrap_or(Path::new(""));
        self.texts(key)
            .iter()
            .map(|path| folder.join(path.replace('\\', "/")))
            .collect()
    }

    fn join(&self) -> Join {
        self.require(
            "on",
            Phrase::Give {
                expected: Phrase::AnyJoinKeys.into(),
            },
        );
        let pair =
            |own: &str, other: &toml::Value| Some((own.to_string(), other.as_str()?.to_string()));
        let item = |value: &toml::Value| match value.as_array().map(Vec::as_slice) {
            Some([own, other]) => pair(own.as_str()?, other),
            _ => pair(value.as_str()?, value),
        };
        let pairs = |value: &toml::Value| -> Option<Vec<_>> {
            match value {
                toml::Value::Table(names) => {
                    names.iter().map(|(own, other)| pair(own, other)).collect()
                }
                toml::Value::Array(items) => items.iter().map(item).collect(),
                single => item(single).map(|pair| vec![pair]),
            }
        };
        Join {
            source: self.table_source("path"),
            on: self
                .read("on", Phrase::AnyJoinKeys, |value| {
                    pairs(value).filter(|pairs| !pairs.is_empty())
                })
                .unwrap_or_default(),
            repeated: self.choice(
                "repeated",
                &[("sum", Repeated::Sum), ("first", Repeated::First)],
            ),
        }
    }

    pub fn value_or(&self, key: &'static str, default: Literal) -> Value {
        let form = match self.get(key) {
            Some(toml::Value::Table(_)) => self.table(key).map(|table| table.field_form()),
            _ => self
                .read(key, Phrase::AnyValue, literal)
                .map(|found| match found {
                    Literal::Text(field) => ValueForm::Field {
                        field,
                        scale: 1.0,
                        map: None,
                        default: None,
                    },
                    constant => ValueForm::Constant(constant),
                }),
        };
        Value {
            key: self.key(key),
            is_default: form.is_none(),
            form: form.unwrap_or(ValueForm::Constant(default)),
        }
    }

    fn field_form(&self) -> ValueForm {
        self.require("field", Phrase::NameTheField);
        let entries = |map: &toml::Value| {
            map.as_table()?
                .iter()
                .map(|(from, to)| Some((from.clone(), literal(to)?)))
                .collect()
        };
        ValueForm::Field {
            field: self.text("field").unwrap_or_default(),
            scale: self.number("scale", POSITIVE).unwrap_or(1.0),
            map: self.read("map", Phrase::AnyMap, entries),
            default: self.read("default", Phrase::AnyLiteral, literal),
        }
    }
}
