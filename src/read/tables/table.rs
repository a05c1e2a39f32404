//! Holds the decoded attributes of a layer or a table, and names its places for messages.

use rustc_hash::FxHashSet;

use super::typed_number::typed_number;
use crate::error::{Failure, Place, Result, nearest_name};
use crate::gis::crs::Crs;
use crate::model::{Attributes, Cell, Notes, SourceNote};
use crate::text::{Fault, Phrase};

#[derive(Debug, Clone, Default)]
pub struct TableField {
    pub name: String,
    pub decimal_mark: DecimalMark,
    /// This is set for a field that came from a joined table.
    pub joined: Option<JoinOrigin>,
}

/// This is what is known about the decimal mark of numbers that are stored as text.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum DecimalMark {
    #[default]
    Unknown,
    /// The file is set out with semicolons, as it is where commas are decimal.
    LikelyComma,
    /// The source's `decimal` key gives the mark.
    Stated(char),
}

/// This tells which file a joined field came from, and where the join is ambiguous.
#[derive(Debug, Clone, Default)]
pub struct JoinOrigin {
    pub file: String,
    /// For each row, this holds its join value if the joined table's rows with that value disagree
    /// in this field. It is empty if the project says what to do with repeated rows.
    pub conflicts: Vec<Option<String>>,
}

#[derive(Debug, Clone, Default)]
pub struct AttributeTable {
    pub file: String,
    /// This is the table of the project that names the file.
    pub key: String,
    pub fields: Vec<TableField>,
    pub rows: Vec<Vec<Cell>>,
    /// These are the rows' numbers in the file, from 1, for messages.
    pub row_numbers: Vec<usize>,
    pub has_geometry: bool,
    pub encoding: String,
    /// This is the layer's name, if the program chose it among several in the file.
    pub chosen_layer: Option<String>,
}

impl AttributeTable {
    /// Returns the column of a field. A name that is spelt exactly goes before one in another
    /// letter case.
    pub fn find(&self, name: &str) -> Option<usize> {
        let lower = Cell::of_text(name).to_string().to_lowercase();
        let exact = self.fields.iter().position(|field| field.name == name);
        exact.or_else(|| {
            self.fields
                .iter()
                .position(|field| field.name.to_lowercase() == lower)
        })
    }

    /// Returns whether the column holds identifiers such as `1.1` and `1.10`, which differ as text
    /// but would be equal as numbers.
    pub fn has_identifiers_equal_as_numbers(&self, column: usize) -> bool {
        let distinct_count = |normal_form: fn(&Cell) -> String| {
            FxHashSet::from_iter(self.rows.iter().map(|row| normal_form(&row[column]))).len()
        };
        distinct_count(Cell::as_identifier) > distinct_count(Cell::as_amount)
    }

    /// Lists the names of the first fields, for a message.
    pub fn field_names(&self) -> String {
        const SHOWN: usize = 60;
        let names = self
            .fields
            .iter()
            .take(SHOWN)
            .map(|field| field.name.as_str());
        names.collect::<Vec<_>>().join(", ")
    }

    /// Returns the column of a field that the project key `key` asks for. It fails if the field is
    /// missing, if two fields have its name, or if a join gives a row two different values in it.
    pub fn column(&self, name: &str, key: &str) -> Result<usize> {
        let column = self.find(name).ok_or_else(|| self.no_field(name, key))?;
        let field = &self.fields[column];
        let namesakes = self.fields.iter().filter(|other| other.name == field.name);
        if namesakes.count() > 1 {
            let name = name.into();
            return Err(Failure::new(&self.file, Fault::FieldNamedTwice { name }));
        }
        if let Some(origin) = &field.joined
            && let Some(join_value) = origin.conflicts.iter().flatten().next()
        {
            let fault = Fault::RepeatedKey {
                value: join_value.clone(),
                name: name.into(),
                key: self.key.clone(),
            };
            return Err(Failure::new(&origin.file, fault));
        }
        Ok(column)
    }

    /// Builds the error for a missing field. The name may be a mistyped number or a misspelt field.
    fn no_field(&self, name: &str, key: &str) -> Failure {
        if let Some(number) = typed_number(name) {
            return Failure::new(
                key,
                Fault::MistypedNumber {
                    typed: name.into(),
                    number,
                },
            );
        }
        let nearest = nearest_name(name, self.fields.iter().map(|field| field.name.as_str()));
        let name = name.into();
        let key = key.into();
        let fields = self.field_names();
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
        Failure::new(&self.file, fault)
    }

    /// Names a row, or a feature, for a message.
    pub fn place(&self, row: usize) -> Place {
        let number = self.row_numbers[row];
        let spot = if self.has_geometry {
            Phrase::AtFeature { number }
        } else {
            Phrase::AtRow { number }
        };
        Place::from(&self.file).of_key(&self.key).at(spot)
    }

    pub fn cell_place(&self, row: usize, column: usize) -> Place {
        let field = &self.fields[column];
        let name = field.name.clone();
        self.place(row).at(match &field.joined {
            Some(JoinOrigin { file, .. }) => Phrase::AtJoinedField {
                name,
                file: file.clone(),
            },
            None if self.has_geometry => Phrase::AtField { name },
            None => Phrase::AtColumn { name },
        })
    }

    /// Adds the table to the plan's list of sources, with the `fields` that are used.
    pub fn note_as_source(&self, crs: Option<&Crs>, fields: &[&str], notes: &mut Notes) {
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

    /// Turns the table into the attributes of the stands. `carried` lists the columns of
    /// `stands.carry`.
    pub fn into_attributes(self, carried: Vec<usize>) -> Attributes {
        Attributes {
            names: self.fields.into_iter().map(|field| field.name).collect(),
            rows: self.rows,
            carried,
        }
    }

    /// Keeps only the rows that are marked in `keep`.
    pub fn retain(&mut self, keep: &[bool]) {
        retain_marked(&mut self.rows, keep);
        retain_marked(&mut self.row_numbers, keep);
        for joined in self.fields.iter_mut().flat_map(|field| &mut field.joined) {
            retain_marked(&mut joined.conflicts, keep);
        }
    }
}

/// Keeps only the items that are marked in `keep`.
pub fn retain_marked<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut marks = keep.iter();
    items.retain(|_| marks.next() == Some(&true));
}
