//! The attributes of a layer or a table, decoded.

use crate::gis::crs::Crs;
use crate::model::{Attributes, Cell, Notes, SourceNote};

use crate::error::{Error, Result, nearest_name};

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
    /// A key whose rows in the joined table disagree in this field.
    pub conflict: Option<String>,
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
}

impl Table {
    pub fn find(&self, name: &str) -> Option<usize> {
        let lower = name.trim().to_lowercase();
        let exact = self.fields.iter().position(|field| field.name == name);
        exact.or_else(|| {
            self.fields
                .iter()
                .position(|field| field.name.to_lowercase() == lower)
        })
    }

    /// The column of a field that the project key `key` asks for.
    pub fn column(&self, name: &str, key: &str) -> Result<usize> {
        let column = self.find(name).ok_or_else(|| {
            let names: Vec<_> = self
                .fields
                .iter()
                .map(|field| field.name.as_str())
                .collect();
            let guess = nearest_name(name, names.iter().copied())
                .map_or(String::new(), |near| format!("Did you mean `{near}`? "));
            let remedy = match names.is_empty() {
                true => "The file has no fields; a shapefile needs its .dbf beside it.".into(),
                false => format!(
                    "{guess}The fields are: {}.",
                    names[..names.len().min(60)].join(", ")
                ),
            };
            Error::new(
                &self.file,
                format_args!("there is no field `{name}` for {key}"),
                remedy,
            )
        })?;
        if self
            .fields
            .iter()
            .filter(|field| field.name == self.fields[column].name)
            .count()
            > 1
        {
            return Err(Error::new(
                &self.file,
                format_args!("two fields are named `{name}`"),
                "Rename one of them.",
            ));
        }
        match &self.fields[column].joined {
            Some(Joined {
                file,
                conflict: Some(repeated),
            }) => Err(Error::new(
                file,
                format_args!("the key {repeated} is repeated with different values of `{name}`"),
                format_args!(
                    "Set {}.join.repeated = \"sum\" to add such rows up, or \"first\" to take the first.",
                    self.key
                ),
            )),
            _ => Ok(column),
        }
    }

    pub fn place(&self, row: usize) -> String {
        format!(
            "{}, {} {}",
            self.file,
            if self.has_geometry { "feature" } else { "row" },
            self.numbers[row]
        )
    }

    pub fn cell_place(&self, row: usize, column: usize) -> String {
        let field = &self.fields[column];
        let origin = field
            .joined
            .as_ref()
            .map_or(String::new(), |joined| format!(" of {}", joined.file));
        format!(
            "{}, {} `{}`{origin}",
            self.place(row),
            if self.has_geometry { "field" } else { "column" },
            field.name
        )
    }

    pub fn describe(&self, crs: Option<&Crs>, fields: &[&str], notes: &mut Notes) {
        let mut fields = fields.to_vec();
        fields.sort_unstable();
        fields.dedup();
        notes.sources.push(SourceNote {
            key: self.key.clone(),
            file: self.file.clone(),
            size: self.rows.len().to_string(),
            crs: crs.map(Crs::label).unwrap_or_default(),
            encoding: self.encoding.clone(),
            fields: fields.join(", "),
        });
    }

    pub fn into_attributes(self) -> Attributes {
        Attributes {
            names: self.fields.into_iter().map(|field| field.name).collect(),
            rows: self.rows,
        }
    }

    pub fn retain(&mut self, keep: &[bool]) {
        retain_marked(&mut self.rows, keep);
        retain_marked(&mut self.numbers, keep);
    }
}

pub fn retain_marked<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut marks = keep.iter();
    items.retain(|_| marks.next() == Some(&true));
}
