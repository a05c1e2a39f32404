//! Works out the join value of each row, and finds the rows of the joined table that have the value
//! of each feature.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Result, all_rows};
use crate::model::{Cell, Notes};
use crate::read::project::{Join, Repeated};
use crate::read::tables::numbers::is_number;
use crate::read::tables::spelling::lettered_number;
use crate::read::tables::table::AttributeTable;
use crate::read::tables::totals;
use crate::text::{Warning, first_few};

/// A join value is `None` where one of its cells is empty, and then matches nothing.
pub type JoinValue = Option<String>;

/// This turns a cell into the form in which it is matched.
type NormalForm = fn(&Cell) -> String;

/// These are the columns on which the layer, or the joined table, is joined.
pub struct KeyColumns(Vec<(usize, NormalForm)>);

impl KeyColumns {
    /// Returns the key columns of the layer, and those of the joined table.
    pub fn of(layer: &AttributeTable, joined: &AttributeTable, join: &Join) -> Result<[Self; 2]> {
        let key = format!("{}.on", join.source.key);
        let column_pair = |(layer_field, joined_field): &(String, String)| {
            let layer_column = layer.column(layer_field, &key)?;
            let joined_column = joined.column(joined_field, &key)?;
            let form = normal_form([(layer, layer_column), (joined, joined_column)]);
            Ok(((layer_column, form), (joined_column, form)))
        };
        let (of_layer, of_joined) = all_rows(join.on.iter().map(column_pair))?
            .into_iter()
            .unzip();
        Ok([Self(of_layer), Self(of_joined)])
    }

    pub fn contains(&self, column: usize) -> bool {
        self.0.iter().any(|&(key_column, _)| key_column == column)
    }

    /// Returns the join value of each row.
    pub fn values(&self, table: &AttributeTable) -> Vec<JoinValue> {
        self.values_spelt(table, Cell::clone)
    }

    fn values_spelt(&self, table: &AttributeTable, spell: fn(&Cell) -> Cell) -> Vec<JoinValue> {
        let value_of_row = |row: &Vec<Cell>| {
            let parts = Vec::from_iter(
                self.0
                    .iter()
                    .map(|&(column, form)| form(&spell(&row[column]))),
            );
            if parts.iter().any(String::is_empty) {
                None
            } else {
                Some(parts.join(" / "))
            }
        };
        table.rows.iter().map(value_of_row).collect()
    }

    /// Gives an empty key cell the value above it, with a warning. Offices write a quarter only
    /// beside its first stand, and a stand only beside its first species.
    pub fn fill_down(&self, table: &mut AttributeTable, join: &Join, notes: &mut Notes) {
        let mut columns = Vec::from_iter(self.0.iter().map(|&(column, _)| column));
        columns.sort_unstable();
        if table
            .rows
            .iter()
            .all(|row| columns.iter().all(|&column| row[column] != Cell::Null))
        {
            return;
        }
        let mut above = vec![Cell::Null; columns.len()];
        let mut filled_rows = Vec::new();
        for (row, &number) in table.rows.iter_mut().zip(&table.row_numbers) {
            if row.iter().any(totals::is_label) {
                continue;
            }
            // A row without its last key is a total or a heading, unless it names a species.
            let has_last_key = columns
                .last()
                .is_some_and(|&column| row[column] != Cell::Null);
            let is_name = |(column, cell): (usize, &Cell)| {
                !self.contains(column) && *cell != Cell::Null && !is_number(cell)
            };
            let is_species = join.repeated == Some(Repeated::Sum)
                && row.iter().enumerate().any(is_name)
                && row
                    .iter()
                    .enumerate()
                    .any(|(column, cell)| !self.contains(column) && is_number(cell));
            let mut is_filled = false;
            for index in 0..columns.len() {
                let cell = &mut row[columns[index]];
                if *cell == Cell::Null && above[index] != Cell::Null && (has_last_key || is_species)
                {
                    cell.clone_from(&above[index]);
                    is_filled = true;
                } else if *cell != Cell::Null && *cell != above[index] {
                    // A new quarter does not take over the last stand of the one before it.
                    above[index..].fill(Cell::Null);
                    above[index].clone_from(cell);
                }
            }
            filled_rows.extend(is_filled.then_some(number));
        }
        if !filled_rows.is_empty() {
            notes.warn(Warning::KeysFilledDown {
                file: table.file.clone(),
                count: filled_rows.len(),
                few: first_few(filled_rows),
            });
        }
    }
}

/// Chooses how two columns are matched. A numeric field has lost the zero of `1.50`, so it is
/// matched as numbers, unless that would merge two identifiers on either side.
fn normal_form(sides: [(&AttributeTable, usize); 2]) -> NormalForm {
    let is_numeric = |(table, column): (&AttributeTable, usize)| {
        table
            .rows
            .iter()
            .any(|row| matches!(row[column], Cell::Real(_)))
    };
    let needs_exact_form =
        |(table, column): (&AttributeTable, usize)| table.has_identifiers_equal_as_numbers(column);
    if sides.into_iter().any(is_numeric) && !sides.into_iter().any(needs_exact_form) {
        Cell::as_amount
    } else {
        Cell::as_identifier
    }
}

/// Groups the rows by their join values, but for those that `is_skipped`.
fn rows_by_value(
    values: &[JoinValue],
    is_skipped: impl Fn(usize) -> bool,
) -> FxHashMap<&JoinValue, Vec<usize>> {
    let mut rows: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (row, value) in values.iter().enumerate() {
        if value.is_some() && !is_skipped(row) {
            rows.entry(value).or_default().push(row);
        }
    }
    rows
}

/// Returns for each feature of the layer the rows of the joined table that have its join value.
/// A row that no feature matches exactly may match one whose number has its letter in the other
/// alphabet, as `12a` and `12а` have. That gets a warning.
pub fn matching_rows(
    [layer, joined]: [&AttributeTable; 2],
    [layer_keys, joined_keys]: &[KeyColumns; 2],
    notes: &mut Notes,
) -> Vec<Vec<usize>> {
    let layer_values = layer_keys.values(layer);
    let joined_values = joined_keys.values(joined);
    let exact = rows_by_value(&joined_values, |_| false);
    let in_layer = FxHashSet::from_iter(&layer_values);
    let respelt_values = joined_keys.values_spelt(joined, lettered_number);
    let alike = rows_by_value(&respelt_values, |row| {
        in_layer.contains(&joined_values[row])
    });
    let mut look_alikes = Vec::new();
    let rows_of = |(value, respelt): (&JoinValue, JoinValue)| {
        let mut rows = exact.get(value).cloned().unwrap_or_default();
        if let Some(more_rows) = alike.get(&respelt) {
            rows.extend(more_rows);
            rows.sort_unstable();
            look_alikes.extend(value.clone());
        }
        rows
    };
    let values = layer_values
        .iter()
        .zip(layer_keys.values_spelt(layer, lettered_number));
    let rows = values.map(rows_of).collect();
    if !look_alikes.is_empty() {
        notes.warn(Warning::LookAlikeKeys {
            file: joined.file.clone(),
            count: look_alikes.len(),
            few: first_few(look_alikes),
        });
    }
    rows
}
