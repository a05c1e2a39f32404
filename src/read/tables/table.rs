//! The attributes of a layer or a table, decoded.

use rustc_hash::FxHashSet;

use super::typed_number::typed_number;
use crate::error::{Error, Place, Result, nearest_name};
use crate::gis::crs::Crs;
use crate::model::{Attributes, Cell, Notes, SourceNote};
use crate::text::{Fault, Phrase};

#[derive(Debug, Clone, Default)]
pub struct Field {
    pub name: String,
    pub decimals: Decimals,
    /// For a field that came by `join`: the file, and what the join left open.
    pub joined: Option<Joined>,
}

/// What is known about the decimal mark of numbers that are stored as text.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Decimals {
    #[default]
    Unknown,
    /// The file is set out with semicolons, as it is where commas are decimal.
    LikelyComma,
    Stated(char),
}

#[derive(Debug, Clone, Default)]
pub struct Joined {
    pub file: String,
    /// Per row: its key, if the rows of that key in the joined table disagree in this field.
    pub conflicts: Vec<Option<String>>,
}

#[derive(Debug, Clone, Default)]
pub struct Table {
    pub file: String,
    /// The project table that names the file.
    pub key: String,
    pub fields: Vec<Field>,
    pub rows: Vec<Vec<Cell>>,
    /// Each row's number in the file, from 1, for messages.
    pub numbers: Vec<usize>,
    pub has_geometry: bool,
    pub encoding: String,
    /// Which of several in the file it is, if the program chose it.
    pub chosen_layer: Option<String>,
}

impl Table {
    pub fn find(&self, name: &str) -> Option<usize> {
        let lower = Cell::of_text(name).to_string().to_lowercase();
        let exact = self.fields.iter().position(|field| field.name == name);
        exact.or_else(|| {
            self.fields
                .iter()
                .position(|field| field.name.to_lowercase() == lower)
        })
    }

    /// Whether the column holds keys such as `1.1` and `1.10`, which as numbers would be one.
    pub fn has_keys_of_one_value(&self, column: usize) -> bool {
        let distinct = |key_of: fn(&Cell) -> String| {
            FxHashSet::from_iter(self.rows.iter().map(|row| key_of(&row[column]))).len()
        };
        distinct(Cell::key) > distinct(Cell::value_key)
    }

    /// The first of them, for a message.
    pub fn field_names(&self) -> String {
        const SHOWN: usize = 60;
        let names = self
            .fields
            .iter()
            .take(SHOWN)
            .map(|field| field.name.as_str());
        names.collect::<Vec<_>>().join(", ")
    }

    /// The column of a field that the project key `key` asks for.
    pub fn column(&self, name: &str, key: &str) -> Result<usize> {
        let column = self.find(name).ok_or_else(|| self.no_field(name, key))?;
        let (own, name) = (&self.fields[column], name.into());
        if self
            .fields
            .iter()
            .filter(|field| field.name == own.name)
            .count()
            > 1
        {
            return Err(Error::new(&self.file, Fault::FieldNamedTwice { name }));
        }
        let conflict = |joined: &Joined| {
            Some((
                joined.file.clone(),
                joined.conflicts.iter().flatten().next()?.clone(),
            ))
        };
        let Some((file, value)) = own.joined.as_ref().and_then(conflict) else {
            return Ok(column);
        };
        let key = self.key.clone();
        Err(Error::new(file, Fault::RepeatedKey { value, name, key }))
    }

    fn no_field(&self, name: &str, key: &str) -> Error {
        if let Some(number) = typed_number(name) {
            return Error::new(
                key,
                Fault::MistypedNumber {
                    typed: name.into(),
                    number,
                },
            );
        }
        let nearest = nearest_name(name, self.fields.iter().map(|field| field.name.as_str()));
        let (name, key, fields) = (name.into(), key.into(), self.field_names());
        let fault = match nearest.map(String::from) {
            Some(nearest) => Fault::MisspeltField {
                name,
                key,
                nearest,
                fields,
            },
            None if self.fields.is_empty() => Fault::NoFields { name, key },
            None => Fault::UnknownField { name, key, fields },
        };
        Error::new(&self.file, fault)
    }

    pub fn place(&self, row: usize) -> Place {
        let number = self.numbers[row];
        Place::from(&self.file)
            .of_key(&self.key)
            .at(match self.has_geometry {
                true => Phrase::AtFeature { number },
                false => Phrase::AtRow { number },
            })
    }

    pub fn cell_place(&self, row: usize, column: usize) -> Place {
        let (field, name) = (&self.fields[column], self.fields[column].name.clone());
        self.place(row).at(match &field.joined {
            Some(Joined { file, .. }) => Phrase::AtJoinedField {
                name,
                file: file.clone(),
            },
            None if self.has_geometry => Phrase::AtField { name },
            None => Phrase::AtColumn { name },
        })
    }

    pub fn describe(&self, crs: Option<&Crs>, fields: &[&str], notes: &mut Notes) {
        let mut fields = fields.to_vec();
        fields.sort_unstable();
        fields.dedup();
        notes.sources.push(SourceNote {
            key: self.key.clone(),
            file: self.file.clone(),
            layer: self.chosen_layer.clone().unwrap_or_default(),
            size: self.rows.len().to_string(),
            crs: crs.map(Crs::label).unwrap_or_default(),
            encoding: self.encoding.clone(),
            fields: fields.join(", "),
        });
    }

    pub fn into_attributes(self, carried: Vec<usize>) -> Attributes {
        Attributes {
            names: self.fields.into_iter().map(|field| field.name).collect(),
            rows: self.rows,
            carried,
        }
    }

    pub fn retain(&mut self, keep: &[bool]) {
        retain_marked(&mut self.rows, keep);
        retain_marked(&mut self.numbers, keep);
        for joined in self.fields.iter_mut().flat_map(|field| &mut field.joined) {
            retain_marked(&mut joined.conflicts, keep);
        }
    }
}

pub fn retain_marked<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut marks = keep.iter();
    items.retain(|_| marks.next() == Some(&true));
}
