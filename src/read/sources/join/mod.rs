//! Adds the fields of a separate table to a layer.
//!
//! A feature matches the rows that have its join value, which is made of its cells in the fields of
//! `on`. Several rows may match one feature, and several features may share the same rows.

mod keys;
mod subtotals;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::request::ReadRequest;
use crate::error::{Failure, Result};
use crate::geometry::Shape;
use crate::model::{Cell, Notes};
use crate::read::project::{Join, Repeated};
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::{AttributeTable, JoinOrigin, TableField};
use crate::read::tables::totals;
use crate::text::{Fault, Warning, first_few};
use keys::{JoinValue, KeyColumns};

/// A joined field gets this before its name if the layer has a field of that name.
const PREFIX: &str = "join_";

/// This holds the joined table, and what each feature of the layer matched in it.
#[derive(Debug, Clone)]
pub struct JoinedRows {
    pub table: AttributeTable,
    pub matches: Vec<JoinMatch>,
}

/// A match lists the rows of the joined table that belong to one feature.
#[derive(Debug, Clone)]
pub struct JoinMatch {
    join_value: JoinValue,
    pub rows: Vec<usize>,
    /// This is the feature's share of the rows' volume. It is under 1 for a stand that is drawn as
    /// several features.
    pub share: f64,
}

/// Returns the fields of the joined table on which it is joined.
pub fn join_fields(join: &Join) -> Vec<&str> {
    join.on
        .iter()
        .map(|(_, joined_field)| joined_field.as_str())
        .collect()
}

/// Adds to the layer every named field of the joined table but those that it is joined on. It fails
/// if no row matches at all.
pub fn apply(
    layer: &mut AttributeTable,
    mut joined: AttributeTable,
    join: &Join,
    request: ReadRequest,
    notes: &mut Notes,
) -> Result<JoinedRows> {
    joined.note_as_source(None, &join_fields(join), notes);
    let keys = KeyColumns::of(layer, &joined, join)?;
    let [layer_keys, joined_keys] = &keys;
    if joined.is_sheet {
        joined_keys.fill_down(&mut joined, join, notes);
    }
    let summed = request
        .volume_field
        .filter(|_| join.repeated == Some(Repeated::Sum))
        .and_then(|name| {
            joined
                .find(name)
                .or_else(|| joined.find(name.strip_prefix(PREFIX)?))
        });
    let groups = keys::matching_rows([layer, &joined], &keys, notes);
    let is_total = subtotals::find(&joined, joined_keys, &groups, summed, notes);
    totals::warn_of(&joined, &is_total, notes);
    let match_of = |(join_value, mut rows): (JoinValue, Vec<usize>)| {
        rows.retain(|&row| !is_total[row]);
        JoinMatch {
            join_value,
            rows,
            share: 1.0,
        }
    };
    let matches = Vec::from_iter(
        layer_keys
            .values(layer)
            .into_iter()
            .zip(groups)
            .map(match_of),
    );
    if summed.is_some() {
        warn_of_repeated_rows(&joined, &matches, notes);
    }
    let joined_values = joined_keys.values(&joined);
    report_unmatched_rows(layer, &joined, &joined_values, &is_total, &matches, notes)?;
    for (column, field) in joined.fields.iter().enumerate() {
        if field.name.is_empty() || joined_keys.contains(column) {
            continue;
        }
        // A conflict is only noted here. It becomes a fault if the project uses the field.
        let conflicts = match join.repeated {
            None => matches
                .iter()
                .map(|matched| conflict(&joined, column, matched))
                .collect(),
            Some(_) => Vec::new(),
        };
        let file = joined.file.clone();
        let field = TableField {
            joined: Some(JoinOrigin {
                file,
                column,
                conflicts,
            }),
            ..field.clone()
        };
        let cells = merged_column(&joined, column, &matches, summed == Some(column));
        let is_used = request
            .fields
            .iter()
            .any(|name| joined.find(name) == Some(column));
        add_column(layer, field, cells, is_used, notes);
    }
    Ok(JoinedRows {
        table: joined,
        matches,
    })
}

/// Warns of summed rows that repeat an earlier one exactly. They may have been pasted twice, but
/// two generations of one species may be alike too, so they stay.
fn warn_of_repeated_rows(joined: &AttributeTable, matches: &[JoinMatch], notes: &mut Notes) {
    let mut repeated = BTreeSet::new();
    for matched in matches.iter().filter(|matched| matched.rows.len() > 1) {
        let mut seen = FxHashSet::default();
        let texts = |row: usize| Vec::from_iter(joined.rows[row].iter().map(Cell::to_string));
        let rows = matched.rows.iter().filter(|&&row| !seen.insert(texts(row)));
        repeated.extend(rows.map(|&row| joined.row_numbers[row]));
    }
    if !repeated.is_empty() {
        notes.warn(Warning::SummedRowsRepeated {
            file: joined.file.clone(),
            count: repeated.len(),
            few: first_few(repeated),
        });
    }
}

/// Returns the join value of a match if its rows disagree in this column.
fn conflict(joined: &AttributeTable, column: usize, matched: &JoinMatch) -> Option<String> {
    let value = |row: usize| joined.rows[row][column].as_amount();
    let mut neighbours = matched.rows.windows(2);
    if neighbours.any(|pair| value(pair[0]) != value(pair[1])) {
        matched.join_value.clone()
    } else {
        None
    }
}

/// Returns a cell for each feature, which holds the sum of its rows or the first of them.
///
/// A cell that is no amount takes the place of the sum. It thus becomes a fault only if the filter
/// keeps the feature.
fn merged_column(
    joined: &AttributeTable,
    column: usize,
    matches: &[JoinMatch],
    is_summed: bool,
) -> Vec<Cell> {
    let numbers = NumberColumn::new(joined, column);
    let amount_or_faulty_row = |&row: &usize| match numbers.get(row) {
        Ok(amount) if amount.is_none_or(|amount| amount >= 0.0) => Ok(amount),
        _ => Err(row),
    };
    let merge = |matched: &JoinMatch| match matched.rows.as_slice() {
        [] => Cell::Null,
        rows if is_summed && rows.len() > 1 => {
            let amounts: Result<Vec<_>, usize> = rows.iter().map(amount_or_faulty_row).collect();
            match amounts {
                Ok(amounts) => amounts
                    .into_iter()
                    .flatten()
                    .reduce(|sum, term| sum + term)
                    .into(),
                Err(faulty_row) => joined.rows[faulty_row][column].clone(),
            }
        }
        [first, ..] => joined.rows[*first][column].clone(),
    };
    matches.iter().map(merge).collect()
}

/// Adds a joined field to the layer. It replaces an empty field of the same name. Beside a filled
/// one it gets the prefix `join_`, with a warning if the project uses that name.
fn add_column(
    layer: &mut AttributeTable,
    mut field: TableField,
    cells: Vec<Cell>,
    is_used: bool,
    notes: &mut Notes,
) {
    let name = field.name.to_lowercase();
    let is_namesake =
        |other: &TableField| other.joined.is_none() && other.name.to_lowercase() == name;
    if let Some(namesake) = layer.fields.iter().position(is_namesake) {
        if layer.rows.iter().all(|row| row[namesake] == Cell::Null) {
            layer.fields[namesake] = field;
            for (row, cell) in layer.rows.iter_mut().zip(cells) {
                row[namesake] = cell;
            }
            return;
        }
        if is_used {
            notes.warn(Warning::FieldInBoth {
                file: layer.file.clone(),
                name: field.name.clone(),
            });
        }
        field.name = format!("{PREFIX}{}", field.name);
        field.headings.clear();
    }
    layer.fields.push(field);
    for (row, cell) in layer.rows.iter_mut().zip(cells) {
        row.push(cell);
    }
}

/// Lists the first few join values, for a message.
fn examples<'a>(join_values: impl IntoIterator<Item = &'a JoinValue>) -> String {
    first_few(
        join_values
            .into_iter()
            .map(|value| value.as_deref().unwrap_or("—")),
    )
}

/// Warns of the rows of the joined table that no feature matches, but for its totals. It fails if
/// no row matches.
fn report_unmatched_rows(
    layer: &AttributeTable,
    joined: &AttributeTable,
    joined_values: &[JoinValue],
    is_total: &[bool],
    matches: &[JoinMatch],
    notes: &mut Notes,
) -> Result<()> {
    let matched_rows: FxHashSet<_> = matches.iter().flat_map(|matched| &matched.rows).collect();
    let unmatched_rows =
        (0..joined_values.len()).filter(|row| !matched_rows.contains(row) && !is_total[*row]);
    let unmatched_values = examples(unmatched_rows.clone().map(|row| &joined_values[row]));
    if matched_rows.is_empty() {
        let fault = Fault::NoRowMatches {
            file: layer.file.clone(),
            theirs: unmatched_values,
            ours: examples(matches.iter().map(|matched| &matched.join_value)),
            key: joined.key.clone(),
        };
        return Err(Failure::new(&joined.file, fault));
    }
    let count = unmatched_rows.count();
    if count > 0 {
        notes.warn(Warning::RowsUnmatched {
            file: layer.file.clone(),
            table: joined.file.clone(),
            count,
            few: unmatched_values,
        });
    }
    Ok(())
}

impl JoinedRows {
    /// Marks the features that are kept, and those that share their rows with one that is. The
    /// shares need the areas of both.
    pub fn kept_or_sharing(&self, keep: &[bool]) -> Vec<bool> {
        let features = self.matches.iter().zip(keep);
        let kept = features.clone().filter(|(_, is_kept)| **is_kept);
        // Features with one join value have the same rows, so the first row stands for them all.
        let kept_rows: FxHashSet<_> = kept
            .filter_map(|(matched, _)| matched.rows.first())
            .collect();
        let is_sharing = |matched: &JoinMatch| {
            matched
                .rows
                .first()
                .is_some_and(|row| kept_rows.contains(row))
        };
        features
            .map(|(matched, &is_kept)| is_kept || is_sharing(matched))
            .collect()
    }

    /// Divides rows among the features that share them, by area or, if none has any, evenly.
    pub fn set_shares(&mut self, shapes: &[Shape]) {
        let mut totals: FxHashMap<usize, (f64, f64)> = FxHashMap::default();
        for (matched, shape) in self.matches.iter().zip(shapes) {
            if let Some(&row) = matched.rows.first() {
                let (count, area) = totals.entry(row).or_default();
                *count += 1.0;
                *area += shape.area_m2();
            }
        }
        for (matched, shape) in self.matches.iter_mut().zip(shapes) {
            if let Some(&(count, area)) = matched.rows.first().map(|row| &totals[row]) {
                matched.share = if area > 0.0 {
                    shape.area_m2() / area
                } else {
                    1.0 / count
                };
            }
        }
    }

    /// Warns of the features that match no row, and of those that match several. It is called after
    /// the filter, so that only features that are kept count.
    pub fn warn_of_odd_matches(&self, layer_file: &str, notes: &mut Notes) {
        let unmatched = self
            .matches
            .iter()
            .filter(|matched| matched.rows.is_empty());
        let unmatched_count = unmatched.clone().count();
        if unmatched_count > 0 {
            notes.warn(Warning::FeaturesUnmatched {
                file: layer_file.into(),
                table: self.table.file.clone(),
                count: unmatched_count,
                few: examples(unmatched.map(|matched| &matched.join_value)),
            });
        }
        let repeated = self.matches.iter().filter(|matched| matched.rows.len() > 1);
        let repeated_count = repeated.count();
        if repeated_count > 0 {
            notes.warn(Warning::KeysRepeated {
                table: self.table.file.clone(),
                count: repeated_count,
            });
        }
    }
}
