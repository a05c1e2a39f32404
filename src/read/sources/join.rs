//! Adds the fields of a separate table to a layer.
//!
//! A feature matches the rows that have its join value, which is made of its cells in the fields of
//! `on`. Several rows may match one feature, and several features may share the same rows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::request::ReadRequest;
use crate::error::{Failure, Result, all_rows};
use crate::geometry::Shape;
use crate::model::{Cell, Notes};
use crate::read::project::{Join, Repeated};
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::{AttributeTable, JoinOrigin, TableField};
use crate::text::{Fault, Warning, first_few};

/// This holds the joined table, and what each feature of the layer matched in it.
#[derive(Debug)]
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

/// A join value is `None` where one of its cells is empty, and then matches nothing.
type JoinValue = Option<String>;

/// This turns a cell into the form in which it is matched.
type NormalForm = fn(&Cell) -> String;

/// Returns the fields of the joined table on which it is joined.
pub fn join_fields(join: &Join) -> Vec<&str> {
    join.on
        .iter()
        .map(|(_, joined_field)| joined_field.as_str())
        .collect()
}

/// Returns the join values of the layer's rows, and those of the joined table's rows.
fn join_values(
    layer: &AttributeTable,
    joined: &AttributeTable,
    join: &Join,
) -> Result<(Vec<JoinValue>, Vec<JoinValue>)> {
    let key = format!("{}.on", join.source.key);
    let column_pair = |(layer_field, joined_field): &(String, String)| {
        let layer_column = layer.column(layer_field, &key)?;
        let joined_column = joined.column(joined_field, &key)?;
        let form = normal_form([(layer, layer_column), (joined, joined_column)]);
        Ok(((layer_column, form), (joined_column, form)))
    };
    let pairs = all_rows(join.on.iter().map(column_pair))?;
    let (layer_columns, joined_columns): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    let values_of = |table: &AttributeTable, columns: &[(usize, NormalForm)]| {
        let value_of_row = |row: &Vec<Cell>| {
            let parts = Vec::from_iter(columns.iter().map(|&(column, form)| form(&row[column])));
            if parts.iter().any(String::is_empty) {
                None
            } else {
                Some(parts.join(" / "))
            }
        };
        table.rows.iter().map(value_of_row).collect()
    };
    Ok((
        values_of(layer, &layer_columns),
        values_of(joined, &joined_columns),
    ))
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

/// Adds to the layer every named field of the joined table but those that it is joined on. It fails
/// if no row matches at all.
pub fn apply(
    layer: &mut AttributeTable,
    joined: AttributeTable,
    join: &Join,
    request: ReadRequest,
    notes: &mut Notes,
) -> Result<JoinedRows> {
    let join_fields = join_fields(join);
    joined.note_as_source(None, &join_fields, notes);
    let (layer_values, joined_values) = join_values(layer, &joined, join)?;
    let matches = match_rows(layer_values, &joined_values);
    report_unmatched_rows(layer, &joined, &joined_values, &matches, notes)?;
    for (column, field) in joined.fields.iter().enumerate() {
        let is_among = |names: &[&str]| names.iter().any(|name| joined.find(name) == Some(column));
        if field.name.is_empty() || is_among(&join_fields) {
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
            joined: Some(JoinOrigin { file, conflicts }),
            ..field.clone()
        };
        let is_summed =
            join.repeated == Some(Repeated::Sum) && is_among(request.volume_field.as_slice());
        let cells = merged_column(&joined, column, &matches, is_summed);
        add_column(layer, field, cells, is_among(request.fields), notes);
    }
    Ok(JoinedRows {
        table: joined,
        matches,
    })
}

/// Returns the match of each feature of the layer, with a share of 1.
fn match_rows(layer_values: Vec<JoinValue>, joined_values: &[JoinValue]) -> Vec<JoinMatch> {
    let mut rows_by_value: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (row, join_value) in joined_values.iter().enumerate() {
        if join_value.is_some() {
            rows_by_value.entry(join_value).or_default().push(row);
        }
    }
    let match_of = |join_value: JoinValue| JoinMatch {
        rows: rows_by_value.get(&join_value).cloned().unwrap_or_default(),
        join_value,
        share: 1.0,
    };
    layer_values.into_iter().map(match_of).collect()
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
/// A cell that is no number takes the place of the sum. It thus becomes a fault only if the filter
/// keeps the feature.
fn merged_column(
    joined: &AttributeTable,
    column: usize,
    matches: &[JoinMatch],
    is_summed: bool,
) -> Vec<Cell> {
    let numbers = NumberColumn::new(joined, column);
    let amount_or_faulty_row = |&row: &usize| {
        numbers
            .get(row)
            .map(Option::unwrap_or_default)
            .map_err(|_| row)
    };
    let merge = |matched: &JoinMatch| match matched.rows.as_slice() {
        [] => Cell::Null,
        rows if is_summed && rows.len() > 1 => {
            let sum: Result<f64, usize> = rows.iter().map(amount_or_faulty_row).sum();
            match sum {
                Ok(sum) => Cell::Real(sum),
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
    if let Some(namesake) = layer.find(&field.name) {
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
        field.name = format!("join_{}", field.name);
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

/// Warns of the rows of the joined table that no feature matches, and fails if that is all of them.
fn report_unmatched_rows(
    layer: &AttributeTable,
    joined: &AttributeTable,
    joined_values: &[JoinValue],
    matches: &[JoinMatch],
    notes: &mut Notes,
) -> Result<()> {
    let matched_rows: FxHashSet<_> = matches.iter().flat_map(|matched| &matched.rows).collect();
    let unmatched_rows = (0..joined_values.len()).filter(|row| !matched_rows.contains(row));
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
