//! Reads the terms on which each stand is cut: its price, its harvest cost, its stage, its season,
//! and whether it is required.

use super::summed_rows::SummedRows;
use crate::error::{Problems, Result, all_rows};
use crate::model::Stand;
use crate::read::project::{Project, Value};
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;

/// Sets the terms of the stands in these rows, and adds any faults to `problems`.
pub fn set(
    stands: &mut [Stand],
    rows: &[usize],
    table: &AttributeTable,
    summed: Option<&SummedRows>,
    project: &Project,
    problems: &mut Problems,
) {
    let spec = &project.stands;
    let prices = problems.keep(amounts(&spec.price, table, summed, rows));
    let harvest_costs = problems.keep(amounts(&spec.harvest_cost, table, summed, rows));
    let seasons = problems.keep(read_rows(&spec.season, table, rows, RowValues::season));
    let required = problems.keep(read_rows(&spec.required, table, rows, RowValues::flag));
    let stages = problems.keep(read_rows(&spec.stage, table, rows, |values, row| {
        values.stage(row, project.stages.count)
    }));
    let (Some(prices), Some(harvest_costs), Some(seasons), Some(required), Some(stages)) =
        (prices, harvest_costs, seasons, required, stages)
    else {
        return;
    };
    for (index, &row) in rows.iter().enumerate() {
        let stand = &mut stands[row];
        stand.price = prices[index];
        stand.harvest_cost = harvest_costs[index];
        stand.season = seasons[index];
        stand.required = required[index] == Some(true);
        stand.earliest_stage = stages[index];
    }
}

/// Reads a value of the project from each of the rows.
pub fn read_rows<'a, T>(
    value: &'a Value,
    table: &'a AttributeTable,
    rows: &[usize],
    read: impl Fn(&RowValues<'a>, usize) -> Result<T>,
) -> Result<Vec<T>> {
    let values = RowValues::new(table, value)?;
    all_rows(rows.iter().map(|&row| read(&values, row)))
}

/// Returns an amount per cubic metre for each of the rows. Where a stand is the sum of several
/// joined rows that hold the amount, it is their mean by volume.
fn amounts(
    value: &Value,
    table: &AttributeTable,
    summed: Option<&SummedRows>,
    rows: &[usize],
) -> Result<Vec<f64>> {
    let values = RowValues::new(table, value)?;
    let means = match summed {
        Some(summed) => summed.means(value, rows)?,
        None => vec![None; rows.len()],
    };
    all_rows(rows.iter().zip(means).map(|(&row, mean)| match mean {
        Some(mean) => Ok(mean),
        None => values.required_amount(row),
    }))
}
