//! Stands whose volume is the sum of several rows of a joined table.

use crate::error::{Result, all_rows};
use crate::read::project::{self, Repeated, Value, ValueForm};
use crate::read::sources::join::JoinedRows;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;

pub struct SummedRows<'a> {
    /// The layer's, with the joined fields in it.
    own: &'a AttributeTable,
    joined: &'a JoinedRows,
    volume: Value,
}

/// The value as it is read from the joined table itself, if its field came from there.
fn in_joined_table(value: &Value, own: &AttributeTable, joined: &AttributeTable) -> Option<Value> {
    let field = &own.fields[own.find(value.field()?)?];
    let name = field.joined.as_ref().map(|_| field.name.as_str())?;
    let mut value = value.clone();
    if let ValueForm::Field { field, .. } = &mut value.form {
        *field = joined
            .find(name)
            .map_or(name.trim_start_matches("join_"), |_| name)
            .into();
    }
    Some(value)
}

impl<'a> SummedRows<'a> {
    /// `None` unless the project sums a joined volume.
    pub fn of(layer: &'a InputLayer, spec: &project::Stands) -> Option<Self> {
        let is_summed = spec.source.join.as_ref()?.repeated == Some(Repeated::Sum);
        let (own, joined) = (&layer.table, layer.joined.as_ref().filter(|_| is_summed)?);
        Some(Self {
            own,
            joined,
            volume: in_joined_table(&spec.volume, own, &joined.table)?,
        })
    }

    /// For each of the layer's rows, what `read` makes of those of its joined rows that have timber,
    /// each with its volume.
    fn weighed<T>(
        &self,
        rows: &[usize],
        read: impl Fn(usize) -> Result<T>,
    ) -> Result<Vec<Vec<(T, f64)>>> {
        let volumes = RowValues::new(&self.joined.table, &self.volume)?;
        let weigh = |&row: &usize| {
            let volume = volumes.amount(row)?.filter(|&volume| volume > 0.0);
            volume.map(|volume| Ok((read(row)?, volume))).transpose()
        };
        let of_row = |&row: &usize| {
            self.joined.matches[row]
                .rows
                .iter()
                .map(weigh)
                .filter_map(Result::transpose)
                .collect()
        };
        all_rows(rows.iter().map(of_row))
    }

    pub fn shares(&self, field: &str, rows: &[usize]) -> Result<Vec<Vec<(String, f64)>>> {
        let table = &self.joined.table;
        let column = table.column(field, "stands.species")?;
        self.weighed(rows, |row| Ok(table.rows[row][column].to_string()))
    }

    /// The means by volume. `None` for a value that is not from the joined table, and for a row without any.
    pub fn means(&self, value: &Value, rows: &[usize]) -> Result<Vec<Option<f64>>> {
        let Some(value) = in_joined_table(value, self.own, &self.joined.table) else {
            return Ok(vec![None; rows.len()]);
        };
        let values = RowValues::new(&self.joined.table, &value)?;
        let mean = |own: Vec<(f64, f64)>| {
            let whole: f64 = own.iter().map(|(_, volume)| volume).sum();
            own.iter()
                .map(|(amount, volume)| amount * (volume / whole))
                .reduce(|a, b| a + b)
        };
        Ok(self
            .weighed(rows, |row| values.required_amount(row))?
            .into_iter()
            .map(mean)
            .collect())
    }
}
