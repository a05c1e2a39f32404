//! Adds the fields of a separate table to a layer.

use rustc_hash::{FxHashMap, FxHashSet};

use super::request::Wanted;
use crate::error::{Error, Result, all_rows};
use crate::geometry::Shape;
use crate::model::{Cell, Notes};
use crate::read::project::{Join, Repeated};
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::{Field, Joined, Table};
use crate::text::{Fault, Warning, first_few};

/// The joined table, and what each feature of the layer found in it.
#[derive(Debug)]
pub struct JoinedRows {
    pub table: Table,
    pub matches: Vec<Match>,
}

#[derive(Debug, Clone)]
pub struct Match {
    /// `None` where a part of it is empty.
    key: Option<String>,
    pub rows: Vec<usize>,
    /// Of the rows' volume; under 1 for a stand that is drawn as several features.
    pub share: f64,
}

/// The key fields of the joined table.
pub fn key_fields(join: &Join) -> Vec<&str> {
    join.on.iter().map(|(_, theirs)| theirs.as_str()).collect()
}

/// The key of each row of the layer, and of each row of the joined table.
fn keys(own: &Table, other: &Table, join: &Join) -> Result<[Vec<Option<String>>; 2]> {
    let setting = format!("{}.on", join.source.key);
    let pair = |(ours, theirs): &(String, String)| {
        let columns = [own.column(ours, &setting)?, other.column(theirs, &setting)?];
        Ok((columns, key_form([(own, columns[0]), (other, columns[1])])))
    };
    let pairs = all_rows(join.on.iter().map(pair))?;
    let key = |row: &[Cell], side: usize| {
        let parts = pairs
            .iter()
            .map(|(columns, key_of)| key_of(&row[columns[side]]));
        let parts: Vec<_> = parts.collect();
        (!parts.contains(&String::new())).then(|| parts.join(" / "))
    };
    Ok([(own, 0), (other, 1)]
        .map(|(table, side)| table.rows.iter().map(|row| key(row, side)).collect()))
}

/// A numeric field has lost the zero of `1.50`, so it is matched by value, unless that would make two
/// keys one.
fn key_form(sides: [(&Table, usize); 2]) -> fn(&Cell) -> String {
    let is_numeric = |(table, column): (&Table, usize)| {
        table
            .rows
            .iter()
            .any(|row| matches!(row[column], Cell::Real(_)))
    };
    let is_exact = |(table, column): (&Table, usize)| table.has_keys_of_one_value(column);
    match sides.into_iter().any(is_numeric) && !sides.into_iter().any(is_exact) {
        true => Cell::value_key,
        false => Cell::key,
    }
}

pub fn apply(
    own: &mut Table,
    other: Table,
    join: &Join,
    wanted: Wanted,
    notes: &mut Notes,
) -> Result<JoinedRows> {
    let key_fields = key_fields(join);
    other.describe(None, &key_fields, notes);
    let [own_keys, other_keys] = keys(own, &other, join)?;
    let mut rows_by_key: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (row, key) in other_keys
        .iter()
        .enumerate()
        .filter(|(_, key)| key.is_some())
    {
        rows_by_key.entry(key).or_default().push(row);
    }
    let found = |key: Option<String>| Match {
        rows: rows_by_key.get(&key).cloned().unwrap_or_default(),
        key,
        share: 1.0,
    };
    let matches: Vec<_> = own_keys.into_iter().map(found).collect();
    report_lone_rows(own, &other, &other_keys, &matches, notes)?;
    for (column, field) in other.fields.iter().enumerate() {
        let is_among = |names: &[&str]| names.iter().any(|name| other.find(name) == Some(column));
        if field.name.is_empty() || is_among(&key_fields) {
            continue;
        }
        let is_summed =
            join.repeated == Some(Repeated::Sum) && is_among(wanted.volume_field.as_slice());
        let conflicts = match join.repeated {
            None => matches
                .iter()
                .map(|found| conflict(&other, column, found))
                .collect(),
            Some(_) => Vec::new(),
        };
        let file = other.file.clone();
        let field = Field {
            joined: Some(Joined { file, conflicts }),
            ..field.clone()
        };
        let cells = merged_column(&other, column, &matches, is_summed);
        add_column(own, field, cells, is_among(wanted.fields), notes);
    }
    Ok(JoinedRows {
        table: other,
        matches,
    })
}

/// The key, if its rows give two answers.
fn conflict(other: &Table, column: usize, found: &Match) -> Option<String> {
    let value = |row: usize| other.rows[row][column].value_key();
    let disagree = found
        .rows
        .windows(2)
        .any(|pair| value(pair[0]) != value(pair[1]));
    found.key.clone().filter(|_| disagree)
}

/// A cell for each feature: the sum of its rows, or the first of them. What is no number stands for
/// its sum, so that it is a fault only for a feature that is kept.
fn merged_column(other: &Table, column: usize, matches: &[Match], is_summed: bool) -> Vec<Cell> {
    let numbers = NumberColumn::new(other, column);
    let amount = |&row: &usize| {
        numbers
            .get(row)
            .map(Option::unwrap_or_default)
            .map_err(|_| row)
    };
    let merge = |found: &Match| match found.rows.as_slice() {
        [] => Cell::Null,
        rows if is_summed && rows.len() > 1 => {
            let sum: Result<f64, _> = rows.iter().map(amount).sum();
            sum.map_or_else(|row| other.rows[row][column].clone(), Cell::Real)
        }
        [first, ..] => other.rows[*first][column].clone(),
    };
    matches.iter().map(merge).collect()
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

fn shown<'a>(keys: impl IntoIterator<Item = &'a Option<String>>) -> String {
    first_few(keys.into_iter().map(|key| key.as_deref().unwrap_or("—")))
}

fn report_lone_rows(
    own: &Table,
    other: &Table,
    other_keys: &[Option<String>],
    matches: &[Match],
    notes: &mut Notes,
) -> Result<()> {
    let taken: FxHashSet<_> = matches.iter().flat_map(|found| &found.rows).collect();
    let lone = (0..other_keys.len()).filter(|row| !taken.contains(row));
    let theirs = shown(lone.clone().map(|row| &other_keys[row]));
    let (file, table, key) = (own.file.clone(), other.file.clone(), other.key.clone());
    if taken.is_empty() {
        let ours = shown(matches.iter().map(|found| &found.key));
        return Err(Error::new(
            table,
            Fault::NoRowMatches {
                file,
                theirs,
                ours,
                key,
            },
        ));
    }
    if let count @ 1.. = lone.count() {
        notes.warn(Warning::RowsUnmatched {
            file,
            table,
            count,
            few: theirs,
        });
    }
    Ok(())
}

impl JoinedRows {
    /// The features that are kept, and those that share a row with one.
    pub fn with_kin(&self, keep: &[bool]) -> Vec<bool> {
        let features = self.matches.iter().zip(keep);
        let kept = features.clone().filter(|(_, is_kept)| **is_kept);
        let rows: FxHashSet<_> = kept.filter_map(|(found, _)| found.rows.first()).collect();
        let is_kin = |found: &Match| found.rows.first().is_some_and(|row| rows.contains(row));
        features
            .map(|(found, &is_kept)| is_kept || is_kin(found))
            .collect()
    }

    /// Features that share rows divide them by area or, without any, evenly.
    pub fn share_out(&mut self, shapes: &[Shape]) {
        let mut totals: FxHashMap<usize, (f64, f64)> = FxHashMap::default();
        for (found, shape) in self.matches.iter().zip(shapes) {
            if let Some(&row) = found.rows.first() {
                let (count, area) = totals.entry(row).or_default();
                (*count, *area) = (*count + 1.0, *area + shape.area_m2());
            }
        }
        for (found, shape) in self.matches.iter_mut().zip(shapes) {
            if let Some(&(count, area)) = found.rows.first().map(|row| &totals[row]) {
                found.share = if area > 0.0 {
                    shape.area_m2() / area
                } else {
                    1.0 / count
                };
            }
        }
    }

    /// Warns about the features that are left after the filter.
    pub fn report(&self, file: &str, notes: &mut Notes) {
        let table = || self.table.file.clone();
        let lone = self.matches.iter().filter(|found| found.rows.is_empty());
        if let count @ 1.. = lone.clone().count() {
            let few = shown(lone.map(|found| &found.key));
            notes.warn(Warning::FeaturesUnmatched {
                file: file.into(),
                table: table(),
                count,
                few,
            });
        }
        if let count @ 1.. = self
            .matches
            .iter()
            .filter(|found| found.rows.len() > 1)
            .count()
        {
            notes.warn(Warning::KeysRepeated {
                table: table(),
                count,
            });
        }
    }
}
