//! Works out a project's value for each row of a table.

use rustc_hash::FxHashMap;

use super::numbers::NumberColumn;
use super::table::Table;
use crate::error::{Error, Result};
use crate::model::{Cell, Class, Season};
use crate::read::project::{Literal, Value, ValueForm};
use crate::text::Fault;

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
            // The exact keys come last, so that they overrule those that only have the same value.
            let entries = |key_of: fn(&Cell) -> String| {
                map.iter()
                    .flatten()
                    .map(move |(from, to)| (key_of(&Cell::of_text(from)), to))
            };
            values.map = map
                .as_ref()
                .map(|_| entries(Cell::value_key).chain(entries(Cell::key)).collect());
        }
        Ok(values)
    }

    pub fn fault(&self, row: usize, fault: Fault) -> Error {
        match &self.field {
            Some((column, _)) => Error::new(self.table.cell_place(row, *column), fault),
            None => Error::new(&self.value.key, fault),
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
        let mapped = self
            .map
            .as_ref()
            .map(|map| map.get(&cell.key()).or_else(|| map.get(&cell.value_key())));
        match (mapped, default) {
            (Some(Some(literal)), _) => Ok(Found::Literal(literal, scale)),
            (None, _) if *cell != Cell::Null => Ok(Found::Cell(cell, scale)),
            (_, Some(default)) => Ok(Found::Literal(default, 1.0)),
            _ if *cell == Cell::Null => Ok(Found::Nothing),
            _ => Err(self.fault(
                row,
                Fault::NotInMap {
                    text: cell.to_string(),
                    key: self.value.key.clone(),
                },
            )),
        }
    }

    /// A number that is not negative; `None` for an empty cell without a default.
    pub fn amount(&self, row: usize) -> Result<Option<f64>> {
        match self.number(row)? {
            Some(number) if number < 0.0 => Err(self.fault(
                row,
                Fault::Negative {
                    key: self.value.key.clone(),
                    number,
                },
            )),
            number => Ok(number),
        }
    }

    /// The same, of either sign.
    pub fn number(&self, row: usize) -> Result<Option<f64>> {
        let key = &self.value.key;
        let number = match (self.find(row)?, &self.field) {
            (Found::Literal(Literal::Number(number), scale), _) => Some(number * scale),
            (Found::Literal(..), _) => {
                return Err(Error::new(key, Fault::MustBeNumber));
            }
            (Found::Cell(_, scale), Some((_, numbers))) => {
                numbers.get(row)?.map(|number| number * scale)
            }
            _ => None,
        };
        match number {
            Some(number) if number.abs() > crate::model::caps::NUMBER => Err(self.fault(
                row,
                Fault::TooLarge {
                    key: key.clone(),
                    number: format!("{number:e}"),
                },
            )),
            _ => Ok(number),
        }
    }

    pub fn required_amount(&self, row: usize) -> Result<f64> {
        let (key, field) = (&self.value.key, self.value.field().unwrap_or_default());
        self.amount(row)?.ok_or_else(|| {
            self.fault(
                row,
                Fault::EmptyValue {
                    key: key.clone(),
                    field: field.into(),
                },
            )
        })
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
        let unclear = |text: &str| self.fault(row, Fault::NotYesOrNo { text: text.into() });
        self.text(row)?
            .map(|text| parse_flag(&text).ok_or_else(|| unclear(&text)))
            .transpose()
    }

    /// The only season in which a stand can be cut; `None` for any.
    pub fn season(&self, row: usize) -> Result<Option<Season>> {
        let text = self.text(row)?.unwrap_or_default();
        match text.trim().to_lowercase().as_str() {
            "" | "any" | "all" | "любой" | "любое" | "все" | "круглый год" => {
                Ok(None)
            }
            "winter" | "зима" | "зимний" | "зимняя" | "зимой" => {
                Ok(Some(Season::Winter))
            }
            "summer" | "лето" | "летний" | "летняя" | "летом" => {
                Ok(Some(Season::Summer))
            }
            _ => Err(self.fault(row, Fault::NotASeason { text })),
        }
    }

    /// The place of a class that is given by name.
    pub fn class(&self, row: usize, classes: &[Class]) -> Result<Option<usize>> {
        let unknown = |name: &str| {
            self.fault(
                row,
                Fault::UnknownClass {
                    name: name.into(),
                    classes: class_names(classes),
                },
            )
        };
        self.text(row)?
            .map(|name| find_class(&name, classes).ok_or_else(|| unknown(&name)))
            .transpose()
    }
}

pub fn class_names(classes: &[Class]) -> String {
    let names = classes.iter().map(|class| class.name.as_str());
    names.collect::<Vec<_>>().join(", ")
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
