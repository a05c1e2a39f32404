//! Works out a project's value for each row of a table.

use rustc_hash::FxHashMap;

use super::numbers::NumberColumn;
use super::table::Table;
use crate::error::{Error, Result};
use crate::model::Cell;
use crate::model::Class;
use crate::read::project::{Literal, Value, ValueForm};

pub struct Values<'a> {
    table: &'a Table,
    value: &'a Value,
    field: Option<(usize, NumberColumn<'a>)>,
    map: Option<FxHashMap<String, &'a Literal>>,
}

/// What a row holds for a value.
enum Found<'a> {
    Nothing,
    /// From the project file, with the scale that applies to it.
    Literal(&'a Literal, f64),
    Cell(&'a Cell, f64),
}

impl<'a> Values<'a> {
    pub fn new(table: &'a Table, value: &'a Value) -> Result<Self> {
        let mut values = Self {
            table,
            value,
            field: None,
            map: None,
        };
        if let ValueForm::Field { field, map, .. } = &value.form {
            let column = table.column(field, &value.key)?;
            values.field = Some((column, NumberColumn::new(table, column)));
            values.map = map.as_ref().map(|map| {
                map.iter()
                    .map(|(from, to)| (Cell::of_text(from).key(), to))
                    .collect()
            });
        }
        Ok(values)
    }

    pub fn fault(
        &self,
        row: usize,
        fault: impl std::fmt::Display,
        remedy: impl std::fmt::Display,
    ) -> Error {
        match &self.field {
            Some((column, _)) => Error::new(self.table.cell_place(row, *column), fault, remedy),
            None => Error::new(&self.value.key, fault, remedy),
        }
    }

    fn find(&self, row: usize) -> Result<Found<'a>> {
        let (scale, default, cell) = match (&self.value.form, &self.field) {
            (ValueForm::Field { scale, default, .. }, Some((column, _))) => {
                (*scale, default, &self.table.rows[row][*column])
            }
            (ValueForm::Constant(constant), _) => return Ok(Found::Literal(constant, 1.0)),
            _ => return Ok(Found::Nothing),
        };
        let mapped = self.map.as_ref().map(|map| map.get(&cell.key()));
        match (mapped, default) {
            (Some(Some(literal)), _) => Ok(Found::Literal(literal, scale)),
            (None, _) if *cell != Cell::Null => Ok(Found::Cell(cell, scale)),
            (_, Some(default)) => Ok(Found::Literal(default, 1.0)),
            _ if *cell == Cell::Null => Ok(Found::Nothing),
            _ => Err(self.fault(
                row,
                format_args!("\"{cell}\" is not in the map of {}", self.value.key),
                "Add it to `map`, or give a `default`.",
            )),
        }
    }

    /// A number that is not negative; `None` for an empty cell without a default.
    pub fn amount(&self, row: usize) -> Result<Option<f64>> {
        let key = &self.value.key;
        let number = match (self.find(row)?, &self.field) {
            (Found::Literal(Literal::Number(number), scale), _) => Some(number * scale),
            (Found::Literal(..), _) => {
                return Err(Error::new(
                    key,
                    "this value must be a number",
                    "Write it without quotes.",
                ));
            }
            (Found::Cell(_, scale), Some((_, numbers))) => {
                numbers.get(row)?.map(|number| number * scale)
            }
            _ => None,
        };
        match number {
            Some(number) if number < 0.0 => Err(self.fault(
                row,
                format_args!("{key} is negative ({number})"),
                "Correct it, or leave the feature out with `where`.",
            )),
            Some(number) if number > crate::model::caps::NUMBER => Err(self.fault(
                row,
                format_args!("{key} is too large ({number:e})"),
                "Check the value and its `scale`.",
            )),
            _ => Ok(number),
        }
    }

    pub fn required_amount(&self, row: usize) -> Result<f64> {
        let (key, field) = (&self.value.key, self.value.field().unwrap_or_default());
        let remedy = || {
            format!(
                "Fill it in, or give a default: {key} = {{ field = \"{field}\", default = … }}."
            )
        };
        self.amount(row)?
            .ok_or_else(|| self.fault(row, format_args!("{key} is empty"), remedy()))
    }

    fn text(&self, row: usize) -> Result<Option<String>> {
        Ok(match self.find(row)? {
            Found::Nothing => None,
            Found::Cell(cell, _) => Some(cell.to_string()),
            Found::Literal(Literal::Text(text), _) => {
                Some(text.clone()).filter(|text| !text.is_empty())
            }
            Found::Literal(Literal::Number(number), _) => Some(number.to_string()),
            Found::Literal(Literal::Flag(flag), _) => Some(flag.to_string()),
        })
    }

    pub fn flag(&self, row: usize) -> Result<Option<bool>> {
        let unclear = |text: &str| {
            self.fault(
                row,
                format_args!("\"{text}\" is neither yes nor no"),
                "Use 1 and 0, or true and false, or a `map`.",
            )
        };
        self.text(row)?
            .map(|text| parse_flag(&text).ok_or_else(|| unclear(&text)))
            .transpose()
    }

    /// The place of a class that is given by name.
    pub fn class(&self, row: usize, classes: &[Class]) -> Result<Option<usize>> {
        let unknown = |name: &str| {
            let names: Vec<_> = classes.iter().map(|class| class.name.as_str()).collect();
            self.fault(
                row,
                format_args!("there is no class \"{name}\""),
                format_args!(
                    "Use one of {}, or translate it with `map`.",
                    names.join(", ")
                ),
            )
        };
        self.text(row)?
            .map(|name| find_class(&name, classes).ok_or_else(|| unknown(&name)))
            .transpose()
    }
}

pub fn find_class(name: &str, classes: &[Class]) -> Option<usize> {
    classes
        .iter()
        .position(|class| Cell::of_text(&class.name).key() == Cell::of_text(name).key())
}

pub fn parse_flag(text: &str) -> Option<bool> {
    match Cell::of_text(text).key().as_str() {
        "1" | "true" | "t" | "yes" | "y" | "да" | "д" | "истина" | "+" => Some(true),
        "0" | "false" | "f" | "no" | "n" | "нет" | "н" | "ложь" | "-" => Some(false),
        _ => None,
    }
}
