//! Adds the fields of a separate table to a layer.

use rustc_hash::{FxHashMap, FxHashSet};

use super::layer::{Layer, Wanted};
use super::numbers::NumberColumn;
use super::table::{Field, Joined, Table};
use crate::error::{Error, Result, all_rows};
use crate::model::{Cell, Notes};
use crate::read::project::{Join, Repeated};
use crate::text::{Fault, Warning, first_few};

/// Each row's key; `None` where a part of it is empty.
fn keys<'a>(
    table: &Table,
    fields: impl Iterator<Item = &'a String>,
    join: &Join,
) -> Result<Vec<Option<String>>> {
    let columns =
        all_rows(fields.map(|name| table.column(name, &format!("{}.on", join.source.key))))?;
    let key = |row: &Vec<Cell>| {
        let parts: Option<Vec<_>> = columns
            .iter()
            .map(|&column| Some(row[column].key()).filter(|key| !key.is_empty()))
            .collect();
        parts.map(|parts| parts.join(" / "))
    };
    Ok(table.rows.iter().map(key).collect())
}

/// The key fields of the joined table.
pub fn key_fields(join: &Join) -> Vec<&str> {
    join.on.iter().map(|(_, theirs)| theirs.as_str()).collect()
}

pub fn apply(
    layer: &mut Layer,
    other: Table,
    join: &Join,
    wanted: Wanted,
    notes: &mut Notes,
) -> Result<()> {
    let key_fields = key_fields(join);
    other.describe(None, &key_fields, notes);
    let own_keys = keys(&layer.table, join.on.iter().map(|pair| &pair.0), join)?;
    let other_keys = keys(&other, join.on.iter().map(|pair| &pair.1), join)?;
    let mut rows_by_key: FxHashMap<&String, Vec<usize>> = FxHashMap::default();
    other_keys.iter().enumerate().for_each(|(row, key)| {
        key.iter()
            .for_each(|key| rows_by_key.entry(key).or_default().push(row))
    });
    let matches: Vec<&[usize]> = own_keys
        .iter()
        .map(|key| {
            key.as_ref()
                .and_then(|key| rows_by_key.get(key))
                .map_or(&[][..], Vec::as_slice)
        })
        .collect();
    report_unmatched(
        &layer.table,
        &other,
        (&own_keys, &other_keys),
        &matches,
        notes,
    )?;

    let mut first_with_key = FxHashMap::default();
    layer.join_groups = (0..own_keys.len())
        .map(|row| {
            own_keys[row]
                .as_ref()
                .map_or(row, |key| *first_with_key.entry(key).or_insert(row))
        })
        .collect();
    let key_columns: Vec<_> = key_fields
        .iter()
        .filter_map(|name| other.find(name))
        .collect();
    for column in (0..other.fields.len())
        .filter(|column| !key_columns.contains(column) && !other.fields[*column].name.is_empty())
    {
        let is_used = wanted
            .fields
            .iter()
            .any(|name| other.find(name) == Some(column));
        let is_volume = wanted
            .volume_field
            .is_some_and(|name| other.find(name) == Some(column));
        let (cells, conflict) = merged_column(&other, column, &matches, join.repeated, is_volume)?;
        let joined = Joined {
            file: other.file.clone(),
            conflict: conflict.and_then(|row| own_keys[row].clone()),
        };
        add_column(
            &mut layer.table,
            Field {
                joined: Some(joined),
                ..other.fields[column].clone()
            },
            cells,
            is_used,
            notes,
        );
    }
    Ok(())
}

/// A cell for each row of the layer, and the first row for which the table gives two answers.
/// Only volumes are added up; with `repeated` set, any other field comes from the first row.
fn merged_column(
    other: &Table,
    column: usize,
    matches: &[&[usize]],
    repeated: Option<Repeated>,
    is_volume: bool,
) -> Result<(Vec<Cell>, Option<usize>)> {
    let numbers = NumberColumn::new(other, column);
    let merge = |rows: &&[usize]| match rows {
        [] => Ok(Cell::Null),
        [_, _, ..] if is_volume && repeated == Some(Repeated::Sum) => rows
            .iter()
            .map(|&row| numbers.get(row).map(Option::unwrap_or_default))
            .sum::<Result<f64>>()
            .map(Cell::Real),
        [first, ..] => Ok(other.rows[*first][column].clone()),
    };
    let disagree = |rows: &&[usize]| {
        rows.windows(2)
            .any(|pair| other.rows[pair[0]][column].key() != other.rows[pair[1]][column].key())
    };
    Ok((
        all_rows(matches.iter().map(merge))?,
        matches
            .iter()
            .position(disagree)
            .filter(|_| repeated.is_none()),
    ))
}

fn add_column(
    table: &mut Table,
    mut field: Field,
    cells: Vec<Cell>,
    is_used: bool,
    notes: &mut Notes,
) {
    match table.find(&field.name) {
        Some(own) if table.rows.iter().all(|row| row[own] == Cell::Null) => {
            table.fields[own] = field;
            table
                .rows
                .iter_mut()
                .zip(cells)
                .for_each(|(row, cell)| row[own] = cell);
            return;
        }
        Some(_) => {
            let (file, name) = (&table.file, &field.name);
            if is_used {
                notes.warn(Warning::FieldInBoth {
                    file: file.clone(),
                    name: name.clone(),
                });
            }
            field.name = format!("join_{name}");
        }
        None => {}
    }
    table.fields.push(field);
    table
        .rows
        .iter_mut()
        .zip(cells)
        .for_each(|(row, cell)| row.push(cell));
}

type Keys<'a> = &'a [Option<String>];

fn report_unmatched(
    own: &Table,
    other: &Table,
    (own_keys, other_keys): (Keys, Keys),
    matches: &[&[usize]],
    notes: &mut Notes,
) -> Result<()> {
    let shown = |keys: Keys, rows: &[usize]| {
        first_few(rows.iter().map(|&row| keys[row].as_deref().unwrap_or("—")))
    };
    let taken: FxHashSet<_> = matches.iter().copied().flatten().collect();
    let lone_own: Vec<_> = (0..matches.len())
        .filter(|&row| matches[row].is_empty())
        .collect();
    let lone_other: Vec<_> = (0..other.rows.len())
        .filter(|row| !taken.contains(row))
        .collect();
    let (file, table) = (|| own.file.clone(), || other.file.clone());
    let (ours, theirs) = (shown(own_keys, &lone_own), shown(other_keys, &lone_other));
    if taken.is_empty() {
        return Err(Error::new(
            table(),
            Fault::NoRowMatches {
                file: file(),
                theirs,
                ours,
                key: other.key.clone(),
            },
        ));
    }
    if let count @ 1.. = lone_own.len() {
        notes.warn(Warning::FeaturesUnmatched {
            file: file(),
            table: table(),
            count,
            few: ours,
        });
    }
    if let count @ 1.. = lone_other.len() {
        notes.warn(Warning::RowsUnmatched {
            file: file(),
            table: table(),
            count,
            few: theirs,
        });
    }
    if let count @ 1.. = matches.iter().filter(|rows| rows.len() > 1).count() {
        notes.warn(Warning::KeysRepeated {
            table: table(),
            count,
        });
    }
    Ok(())
}
