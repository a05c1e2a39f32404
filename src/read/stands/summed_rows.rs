//! Reads the species and the mean prices of stands whose volume is the sum of several rows of a
//! joined table.

use std::collections::BTreeSet;

use super::formula::Shares;
use crate::error::{Result, all_rows};
use crate::model::{Cell, Notes};
use crate::read::project::{self, Repeated, Value, ValueForm};
use crate::read::sources::join::{JoinMatch, JoinedRows};
use crate::read::sources::layer::InputLayer;
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;
use crate::text::{Warning, first_few};

/// This gives access to the joined rows behind each stand.
pub struct SummedRows<'a> {
    /// This is the layer's table, with the joined fields in it.
    layer_table: &'a AttributeTable,
    joined: &'a JoinedRows,
    /// This is the volume as it is read from the joined table.
    volume: Value,
}

/// Returns the value as it is read from the joined table itself, if its field came from there.
fn in_joined_table(
    value: &Value,
    layer_table: &AttributeTable,
    joined: &AttributeTable,
) -> Option<Value> {
    let origin = layer_table.fields[layer_table.find(value.field()?)?]
        .joined
        .as_ref()?;
    let name = &joined.fields[origin.column].name;
    let mut value = value.clone();
    if let ValueForm::Field { field, .. } = &mut value.form {
        field.clone_from(name);
    }
    Some(value)
}

impl<'a> SummedRows<'a> {
    /// Returns `None` unless the project sums a joined volume.
    pub fn of(layer: &'a InputLayer, spec: &project::Stands) -> Option<Self> {
        if spec.source.join.as_ref()?.repeated != Some(Repeated::Sum) {
            return None;
        }
        let joined = layer.joined.as_ref()?;
        Some(Self {
            layer_table: &layer.table,
            joined,
            volume: in_joined_table(&spec.volume, &layer.table, &joined.table)?,
        })
    }

    /// Returns the volume of each of the layer's rows that has several joined rows, if the volume has
    /// a `map`. That must be applied to each joined row before they are added up.
    pub fn mapped_volumes(&self) -> Result<Vec<Option<f64>>> {
        let matches = &self.joined.matches;
        if !matches!(self.volume.form, ValueForm::Field { map: Some(_), .. }) {
            return Ok(vec![None; matches.len()]);
        }
        let volumes = RowValues::new(&self.joined.table, &self.volume)?;
        let sum = |matched: &JoinMatch| {
            if matched.rows.len() < 2 {
                return Ok(None);
            }
            let amounts = all_rows(matched.rows.iter().map(|&row| volumes.amount(row)))?;
            Ok(Some(amounts.into_iter().flatten().sum()))
        };
        all_rows(matches.iter().map(sum))
    }

    /// Warns of the empty volumes among several rows, which a sum would hide. A volume that is merged
    /// over those rows is in the first of them, and the rest are then rightly empty.
    pub fn warn_of_empty_rows(&self, notes: &mut Notes) {
        let table = &self.joined.table;
        let Some(column) = self.volume.field().and_then(|field| table.find(field)) else {
            return;
        };
        let is_empty = |row: &&usize| table.rows[**row][column] == Cell::Null;
        let is_merged = |rows: &[usize]| rows[1..].iter().all(|row| is_empty(&row));
        let groups = self.joined.matches.iter().map(|matched| &matched.rows);
        let rows = groups
            .filter(|rows| rows.len() > 1 && !is_merged(rows))
            .flatten();
        let numbers = BTreeSet::from_iter(rows.filter(is_empty).map(|&row| table.row_numbers[row]));
        if !numbers.is_empty() {
            notes.warn(Warning::SummedRowsEmpty {
                file: table.file.clone(),
                count: numbers.len(),
                few: first_few(numbers),
            });
        }
    }

    /// For each of the layer's rows, applies `read` to those of its joined rows that have timber,
    /// and pairs each result with the volume of its joined row.
    fn with_volumes<T>(
        &self,
        rows: &[usize],
        read: impl Fn(usize) -> Result<T>,
    ) -> Result<Vec<Vec<(T, f64)>>> {
        let volumes = RowValues::new(&self.joined.table, &self.volume)?;
        let of_row = |&row: &usize| {
            let mut results = Vec::new();
            for &joined_row in &self.joined.matches[row].rows {
                if let Some(volume) = volumes.amount(joined_row)?
                    && volume > 0.0
                {
                    results.push((read(joined_row)?, volume));
                }
            }
            Ok(results)
        };
        all_rows(rows.iter().map(of_row))
    }

    /// Returns for each of the rows the species that its joined rows name in `field`, with their
    /// volumes as shares.
    pub fn shares(&self, field: &str, rows: &[usize]) -> Result<Vec<Shares>> {
        let table = &self.joined.table;
        let column = table.column(field, "stands.species")?;
        self.with_volumes(rows, |row| Ok(table.rows[row][column].to_string()))
    }

    /// Returns for each of the rows the mean of a value over its joined rows, weighted by volume.
    /// The mean is `None` if the value is not from the joined table, or no joined row has timber.
    pub fn means(&self, value: &Value, rows: &[usize]) -> Result<Vec<Option<f64>>> {
        let Some(value) = in_joined_table(value, self.layer_table, &self.joined.table) else {
            return Ok(vec![None; rows.len()]);
        };
        let values = RowValues::new(&self.joined.table, &value)?;
        let mean = |amounts: Vec<(f64, f64)>| {
            let total_volume: f64 = amounts.iter().map(|(_, volume)| volume).sum();
            amounts
                .iter()
                .map(|(amount, volume)| amount * (volume / total_volume))
                .reduce(|sum, term| sum + term)
        };
        let amounts = self.with_volumes(rows, |row| values.required_amount(row))?;
        Ok(amounts.into_iter().map(mean).collect())
    }
}
