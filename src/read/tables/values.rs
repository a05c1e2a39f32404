//! Works out a value of the project for each row of a table. The value is a constant, or a field
//! with an optional `scale`, `map` and `default`.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::numbers::{NumberColumn, is_code, is_number, lone_number, means_no_value, median};
use super::table::AttributeTable;
use crate::error::{Failure, Result};
use crate::model::{Cell, Class, Season, caps};
use crate::read::project::{Literal, Value, ValueForm};
use crate::text::Fault;

/// This reads one value of the project from the rows of a table.
pub struct RowValues<'a> {
    table: &'a AttributeTable,
    value: &'a Value,
    /// This holds the column of the value's field, and its reader. A constant has none.
    field: Option<(usize, NumberColumn<'a>)>,
    /// This is the value's `map`, by the normal forms of the texts that it translates.
    map: Option<FxHashMap<String, &'a Literal>>,
    /// This is true if the map only explains the odd cells among numbers, which count as they are.
    keeps_numbers: bool,
}

/// This is what a row holds for a value, before it is read as a number, a flag or a name.
enum RawValue<'a> {
    Nothing,
    /// The project file gives it, as a constant, a default or an entry of the map.
    Literal {
        literal: &'a Literal,
        scale: f64,
    },
    Cell {
        cell: &'a Cell,
        scale: f64,
    },
}

impl<'a> RowValues<'a> {
    /// Fails if the value names a field that the table cannot supply.
    pub fn new(table: &'a AttributeTable, value: &'a Value) -> Result<Self> {
        let mut values = Self {
            table,
            value,
            field: None,
            map: None,
            keeps_numbers: false,
        };
        if let ValueForm::Field {
            field,
            map,
            scale,
            default,
        } = &value.form
        {
            let column = table.column(field, &value.key)?;
            values.field = Some((column, NumberColumn::new(table, column)));
            if let Some(map) = map {
                let entries = |normal_form: fn(&Cell) -> String| {
                    map.iter()
                        .map(move |(from, to)| (normal_form(&Cell::of_text(from)), to))
                };
                values.keeps_numbers =
                    lists_only_exceptions(map, *scale, default.as_ref(), table, column);
                // The exact forms come last, so that they overrule those only equal as numbers.
                values.map = Some(
                    entries(Cell::as_amount)
                        .chain(entries(Cell::as_identifier))
                        .collect(),
                );
            }
        }
        Ok(values)
    }

    /// Builds an error that points at the row's cell, or at the project key for a constant.
    pub fn error(&self, row: usize, fault: Fault) -> Failure {
        match &self.field {
            Some((_, numbers)) => numbers.error(row, fault),
            None => Failure::new(&self.value.key, fault),
        }
    }

    /// Returns what the map makes of a cell.
    fn mapped(&self, cell: &Cell) -> Option<&'a Literal> {
        let map = self.map.as_ref()?;
        let literal = map.get(&cell.as_identifier());
        literal.or_else(|| map.get(&cell.as_amount())).copied()
    }

    /// Returns the number in the row's cell as it stands there, unless the map translates it.
    pub fn unmapped_number(&self, row: usize) -> Option<f64> {
        let (column, numbers) = self.field.as_ref()?;
        let is_mapped = self.mapped(&self.table.rows[row][*column]).is_some();
        if is_mapped || (self.map.is_some() && !self.keeps_numbers) {
            return None;
        }
        numbers.get(row).ok()?
    }

    /// Applies the map and the default to the row's cell. It fails for a filled cell that is not in
    /// the map, unless there is a default. Where a number is wanted, `NA` and its like are empty.
    fn raw(&self, row: usize, wants_number: bool) -> Result<RawValue<'a>> {
        let unscaled = |literal| RawValue::Literal {
            literal,
            scale: 1.0,
        };
        let (scale, default, cell) = match (&self.value.form, &self.field) {
            (ValueForm::Field { scale, default, .. }, Some((column, _))) => {
                (*scale, default, &self.table.rows[row][*column])
            }
            (ValueForm::Constant(constant), _) => return Ok(unscaled(constant)),
            _ => return Ok(RawValue::Nothing),
        };
        if let Some(literal) = self.mapped(cell) {
            return Ok(RawValue::Literal { literal, scale });
        }
        let is_empty =
            *cell == Cell::Null || (wants_number && cell.text().is_some_and(means_no_value));
        let counts_as_number = wants_number && self.keeps_numbers && is_number(cell);
        if !is_empty && (self.map.is_none() || counts_as_number) {
            return Ok(RawValue::Cell { cell, scale });
        }
        match default {
            Some(default) => Ok(unscaled(default)),
            None if is_empty => Ok(RawValue::Nothing),
            None => {
                let text = cell.to_string();
                let key = self.value.key.clone();
                Err(self.error(row, Fault::NotInMap { text, key }))
            }
        }
    }

    /// Returns a scaled number of either sign, or `None` for an empty cell without a default.
    pub fn number(&self, row: usize) -> Result<Option<f64>> {
        let key = &self.value.key;
        let number = match (self.raw(row, true)?, &self.field) {
            (RawValue::Literal { literal, scale }, _) => match literal {
                Literal::Number(number) => Some(number * scale),
                _ => return Err(Failure::new(key, Fault::MustBeNumber)),
            },
            (RawValue::Cell { scale, .. }, Some((_, numbers))) => {
                let number = numbers
                    .get(row)
                    .map_err(|error| self.with_advice_of_map(row, error))?;
                number.map(|number| number * scale)
            }
            _ => None,
        };
        match number {
            Some(number) if number.abs() > caps::NUMBER => {
                let fault = Fault::TooLarge {
                    key: key.clone(),
                    number: format!("{number:e}"),
                };
                Err(self.error(row, fault))
            }
            _ => Ok(number),
        }
    }

    /// Turns the error for a word among numbers into one that offers the value's `map`.
    fn with_advice_of_map(&self, row: usize, error: Failure) -> Failure {
        let Fault::NotANumber { text } = error.findings()[0].fault.clone() else {
            return error;
        };
        let key = self.value.key.clone();
        self.error(row, Fault::WordForNumber { text, key })
    }

    /// Returns what `number` does, but fails if that is negative.
    pub fn amount(&self, row: usize) -> Result<Option<f64>> {
        match self.number(row)? {
            Some(number) if number < 0.0 => {
                let key = self.value.key.clone();
                Err(self.error(row, Fault::Negative { key, number }))
            }
            number => Ok(number),
        }
    }

    /// Returns what `amount` does, but fails if the row has none.
    pub fn required_amount(&self, row: usize) -> Result<f64> {
        self.amount(row)?.ok_or_else(|| {
            let key = self.value.key.clone();
            let field = self.value.field().unwrap_or_default().into();
            self.error(row, Fault::EmptyValue { key, field })
        })
    }

    /// Returns what `required_amount` does, but fails if that is outside the range.
    pub fn required_between(&self, row: usize, range: RangeInclusive<f64>) -> Result<f64> {
        let number = self.required_amount(row)?;
        if range.contains(&number) {
            return Ok(number);
        }
        let key = self.value.key.clone();
        let fault = if number < *range.start() {
            Fault::BelowLeast {
                key,
                number,
                least: *range.start(),
            }
        } else {
            Fault::AboveMost {
                key,
                number,
                most: *range.end(),
            }
        };
        Err(self.error(row, fault))
    }

    /// Returns a calendar year. A date counts as its year.
    pub fn year(&self, row: usize) -> Result<i64> {
        let (first, last) = caps::YEARS;
        let text = self.text(row).ok().flatten().unwrap_or_default();
        let year = match year_of_date(&text) {
            Some(year) => year,
            None => self.required_amount(row)?,
        };
        if year.fract() != 0.0 || !(first..=last).contains(&(year as i64)) {
            let key = self.value.key.clone();
            return Err(self.error(
                row,
                Fault::NotAYear {
                    key,
                    text: year.to_string(),
                },
            ));
        }
        Ok(year as i64)
    }

    /// Returns the index, from 0, of a stage that the row numbers from 1. It fails for a stage
    /// after the last, if the number of stages is known.
    pub fn stage(&self, row: usize, stage_count: Option<usize>) -> Result<usize> {
        let stage = self.required_amount(row)?;
        if !is_stage_number(stage) {
            let most = caps::STAGES;
            return Err(self.error(row, Fault::NotAStage { stage, most }));
        }
        match stage_count {
            Some(count) if stage as usize > count => {
                Err(self.error(row, Fault::StageAfterLast { stage, count }))
            }
            _ => Ok(stage as usize - 1),
        }
    }

    /// Returns the value as text, or `None` if the row has none.
    pub fn text(&self, row: usize) -> Result<Option<String>> {
        Ok(match self.raw(row, false)? {
            RawValue::Nothing => None,
            RawValue::Cell { cell, .. } => Some(cell.to_string()),
            RawValue::Literal { literal, .. } => match literal {
                Literal::Text(text) if text.is_empty() => None,
                Literal::Text(text) => Some(text.clone()),
                Literal::Number(number) => Some(number.to_string()),
                Literal::Flag(flag) => Some(flag.to_string()),
            },
        })
    }

    /// Returns a yes or a no, or `None` if the row has no value.
    pub fn flag(&self, row: usize) -> Result<Option<bool>> {
        let unclear = |text: &str| self.error(row, Fault::NotYesOrNo { text: text.into() });
        self.text(row)?
            .map(|text| parse_flag(&text).ok_or_else(|| unclear(&text)))
            .transpose()
    }

    /// Returns the only season in which a stand can be cut, or `None` if it can be cut in any.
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
            _ => Err(self.error(row, Fault::NotASeason { text })),
        }
    }

    /// Returns the index of the class that the row names, or `None` if the row has no value.
    pub fn class(&self, row: usize, classes: &[Class]) -> Result<Option<usize>> {
        let unknown = |name: &str| {
            self.error(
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

/// Returns whether a map lists only the exceptions in a column of amounts, such as «много» or 9999.
/// Otherwise it translates codes, and a code that it lacks must not be taken for an amount.
fn lists_only_exceptions(
    map: &[(String, Literal)],
    scale: f64,
    default: Option<&Literal>,
    table: &AttributeTable,
    column: usize,
) -> bool {
    /// Numbers up to this may well be classes.
    const MOST_CLASS: f64 = 20.0;
    /// Amounts are within this factor of their default.
    const ALIKE: f64 = 5.0;
    if !map
        .iter()
        .all(|(from, _)| lone_number(from).is_none_or(is_code))
    {
        return false;
    }
    let zero = &Literal::Number(0.0);
    if map.iter().all(|(_, to)| to == zero) && default.is_none_or(|default| default == zero) {
        return true;
    }
    let texts = FxHashSet::from_iter(table.rows.iter().map(|row| row[column].to_string()));
    let numbers = Vec::from_iter(texts.iter().filter_map(|text| lone_number(text)));
    let filled_count = texts.iter().filter(|text| !means_no_value(text)).count();
    let word_count = filled_count.saturating_sub(numbers.len());
    let number_count = numbers.len();
    let typical = scale * median(numbers).unwrap_or(0.0);
    // As many words as numbers are exceptions only beside numbers that cannot be classes.
    if word_count > number_count || (word_count == number_count && typical <= MOST_CLASS) {
        return false;
    }
    // A default may be meant for all the numbers, so these must look like amounts.
    match default {
        Some(&Literal::Number(default)) => {
            typical > MOST_CLASS
                && (default == 0.0 || (default / ALIKE..default * ALIKE).contains(&typical))
        }
        _ => true,
    }
}

/// Returns the year of a date such as `2024-03-15` or `15.03.2024`, which may be followed by a time.
fn year_of_date(text: &str) -> Option<f64> {
    let date = text.split([' ', 'T']).next()?;
    match Vec::from_iter(date.split(['-', '/', '.']))[..] {
        [year, _, _] | [_, _, year] if year.len() == 4 => year.parse().ok(),
        _ => None,
    }
}

/// Lists the names of the classes, for a message.
pub fn class_names(classes: &[Class]) -> String {
    let names = classes.iter().map(|class| class.name.as_str());
    names.collect::<Vec<_>>().join(", ")
}

/// Returns the index of the class with this name, in any letter case.
pub fn find_class(name: &str, classes: &[Class]) -> Option<usize> {
    classes.iter().position(|class| {
        Cell::of_text(&class.name).as_identifier() == Cell::of_text(name).as_identifier()
    })
}

/// Reads a yes or a no in the usual English and Russian spellings.
pub fn parse_flag(text: &str) -> Option<bool> {
    match Cell::of_text(text).as_identifier().as_str() {
        "1" | "true" | "t" | "yes" | "y" | "да" | "д" | "истина" | "+" => Some(true),
        "0" | "false" | "f" | "no" | "n" | "нет" | "н" | "ложь" | "-" => Some(false),
        _ => None,
    }
}

/// Returns whether the number is a whole one from 1 to `caps::STAGES`.
pub fn is_stage_number(number: f64) -> bool {
    number.fract() == 0.0 && (1.0..=caps::STAGES as f64).contains(&number)
}
