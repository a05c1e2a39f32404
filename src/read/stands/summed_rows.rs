//! Reads the species and the mean prices of stands whose volume is the sum of several rows of a
//! joined table.

use super::formula::Shares;
use crate::error::{Result, all_rows};
use crate::read::project::{self, Repeated, Value, ValueForm};
use crate::read::sources::join::JoinedRows;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;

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
    let layer_field = &layer_table.fields[layer_table.find(value.field()?)?];
    layer_field.joined.as_ref()?;
    let mut name = layer_field.name.as_str();
    // The join gave the field a prefix if the layer had one of the same name.
    if joined.find(name).is_none() {
        name = name.trim_start_matches("join_");
    }
    let mut value = value.clone();
    if let ValueForm::Field { field, .. } = &mut value.form {
        *field = name.into();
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
