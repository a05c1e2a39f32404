//! Holds the decoded attributes of a layer or a table, and names its places for messages.

use rustc_hash::FxHashSet;

use super::spelling::{loose_heading, on_one_line};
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
    /// Under a header of several rows, these are the column's headings from the top down.
    pub headings: Vec<String>,
    /// This is true if some cells of a workbook's column hold formulas in place of their results.
    pub has_bare_formulas: bool,
}

impl TableField {
    /// Returns whether a name, in the form of `loose_heading`, is the field's, or that of some of
    /// its headings in a row.
    pub fn answers_to(&self, loose_name: &str) -> bool {
        let mut runs = (1..=self.headings.len()).flat_map(|count| self.headings.windows(count));
        loose_heading(&self.name) == loose_name
            || runs.any(|run| loose_heading(&run.concat()) == loose_name)
    }

    /// Returns all the headings of the column, or else its name.
    pub fn full_heading(&self) -> String {
        if self.headings.is_empty() {
            self.name.clone()
        } else {
            self.headings.join(" ")
        }
    }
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
    /// This is the field's column in the joined table.
    pub column: usize,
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
    /// This is true for a CSV file or a workbook, which people lay out by hand.
    pub is_sheet: bool,
    pub encoding: String,
    /// This is the layer's name, if the program chose it among several in the file.
    pub chosen_layer: Option<String>,
}

impl AttributeTable {
    /// Returns the first column that has this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.columns_named(name).first().copied()
    }

    /// Returns the columns that a name may mean. Its exact spelling goes before another letter case,
    /// and that before a loose spelling or one of several headings.
    fn columns_named(&self, name: &str) -> Vec<usize> {
        let matching = |matches: &dyn Fn(&TableField) -> bool| {
            let columns = (0..self.fields.len()).filter(|&column| matches(&self.fields[column]));
            Some(Vec::from_iter(columns)).filter(|columns| !columns.is_empty())
        };
        let in_any_case = || {
            let lower = on_one_line(&Cell::of_text(name).to_string()).to_lowercase();
            matching(&|field| field.name.to_lowercase() == lower)
        };
        let loosely = || {
            let loose = loose_heading(name);
            matching(&|field| !loose.is_empty() && field.answers_to(&loose))
        };
        matching(&|field| field.name == name)
            .or_else(in_any_case)
            .or_else(loosely)
            .unwrap_or_default()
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

    /// Returns what `column` does, or `None` if the table has no such field.
    pub fn optional_column(&self, name: &str, key: &str) -> Result<Option<usize>> {
        self.find(name).map(|_| self.column(name, key)).transpose()
    }

    /// Returns the column of a field that the project key `key` asks for. It fails if the field is
    /// missing, if columns that differ have its name, if it holds a formula without a result, or if
    /// a join gives a row two different values in it.
    pub fn column(&self, name: &str, key: &str) -> Result<usize> {
        let columns = self.columns_named(name);
        let &column = columns.first().ok_or_else(|| self.no_field(name, key))?;
        let field = &self.fields[column];
        let differs = |&other: &usize| self.rows.iter().any(|row| row[other] != row[column]);
        if columns[1..].iter().any(differs) {
            return Err(self.named_twice(name, &columns));
        }
        let is_formula =
            |row: &Vec<Cell>| row[column].text().is_some_and(|text| text.starts_with('='));
        if field.has_bare_formulas
            && let Some(row) = self.rows.iter().position(is_formula)
        {
            let text = self.rows[row][column].to_string();
            let place = self.cell_place(row, column);
            return Err(Failure::new(place, Fault::FormulaWithoutResult { text }));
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

    /// Builds the error for a name that several columns answer to.
    fn named_twice(&self, name: &str, columns: &[usize]) -> Failure {
        let headings = Vec::from_iter(
            columns
                .iter()
                .map(|&column| self.fields[column].full_heading()),
        );
        let name = name.into();
        let fault = if FxHashSet::from_iter(&headings).len() == headings.len() {
            let quoted = headings.iter().map(|heading| format!("`{heading}`"));
            let headings = Vec::from_iter(quoted).join(", ");
            Fault::HeadingOfSeveral { name, headings }
        } else {
            Fault::FieldNamedTwice { name }
        };
        let origin = self.fields[columns[0]].joined.as_ref();
        Failure::new(origin.map_or(&self.file, |origin| &origin.file), fault)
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

    /// Adds the rows of another table. Fields are matched by name, and one that either lacks is
    /// empty there.
    pub fn append(&mut self, other: Self) {
        let mut column_of = |field: TableField| {
            let known = self
                .fields
                .iter()
                .position(|known| known.name == field.name);
            known.unwrap_or_else(|| {
                self.fields.push(field);
                self.fields.len() - 1
            })
        };
        let columns = Vec::from_iter(other.fields.into_iter().map(&mut column_of));
        let width = self.fields.len();
        for row in &mut self.rows {
            row.resize(width, Cell::Null);
        }
        for cells in other.rows {
            let mut row = vec![Cell::Null; width];
            for (cell, &column) in cells.into_iter().zip(&columns) {
                row[column] = cell;
            }
            self.rows.push(row);
            self.row_numbers.push(self.rows.len());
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
