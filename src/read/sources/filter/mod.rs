//! Applies the `where` of a source to its decoded table.
//!
//! GDAL has no part in it. Its versions disagree on blanks and on Cyrillic letters, and a GeoPackage
//! would take the condition for SQLite's dialect, in which any text is greater than any number.

mod evaluation;
mod functions;
mod operand;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

use std::collections::BTreeSet;

use crate::error::{Failure, Result, all_rows};
use crate::model::{Cell, Notes, caps};
use crate::read::tables::numbers::{NumberColumn, is_dash, is_number};
use crate::read::tables::table::AttributeTable;
use crate::text::{Fault, Phrase, Warning, first_few};
use evaluation::RowEvaluation;
use operand::{FieldProfile, Operand, is_word};
use syntax::{Condition, SyntaxFault};

/// This gives the cells of a field that is not in the table, such as `FID`, or `None` if it does
/// not know the name.
pub type SpecialFields<'a> = &'a dyn Fn(&str) -> Result<Option<Vec<Cell>>>;

/// This is a field that the condition names.
enum FilterField<'a> {
    Column {
        column: usize,
        numbers: NumberColumn<'a>,
        profile: FieldProfile,
    },
    Special(Vec<Cell>),
    Constant(bool),
}

/// These are the rows that one field keeps from passing, though they are not known to fail.
#[derive(Clone, Default)]
struct Dropouts {
    blank_count: usize,
    stray_count: usize,
    stray_texts: BTreeSet<String>,
}

/// Unmarks the rows of `keep` that do not meet the condition. It warns of those that drop out only
/// for a blank under a negation, or for a word among numbers.
pub fn apply(
    table: &AttributeTable,
    text: &str,
    special_fields: SpecialFields,
    keep: &mut [bool],
    notes: &mut Notes,
) -> Result<()> {
    let Condition { expression, names } = parse(text, table)?;
    let find =
        |(index, name): (usize, &String)| FilterField::find(name, index, table, special_fields);
    let fields = all_rows(names.iter().enumerate().map(find))?;
    let judged_count = keep.iter().filter(|is_kept| **is_kept).count();
    let mut dropouts = vec![Dropouts::default(); fields.len()];
    for (row, is_kept) in keep.iter_mut().enumerate().filter(|(_, is_kept)| **is_kept) {
        let values = Vec::from_iter(fields.iter().map(|field| field.operand(table, row)));
        let mut in_sql = RowEvaluation::new(&values, None);
        let truth = in_sql
            .truth(&expression)
            .map_err(|why| unusable(table, why))?;
        *is_kept = truth == Some(true);
        if truth.is_some() {
            continue;
        }
        // A dash is as good as a blank.
        let is_worded = |index: &usize| !values[*index].cell.text().is_some_and(is_dash);
        let stray_fields = BTreeSet::from_iter(in_sql.stray_fields.into_iter().filter(is_worded));
        for &index in &stray_fields {
            fields[index].refuse_ambiguous_number(row)?;
            dropouts[index].stray_count += 1;
            dropouts[index]
                .stray_texts
                .insert(values[index].cell.to_string());
        }
        // Whoever writes `<> 'x'` may expect a blank to be unequal to `x`.
        let as_expected = RowEvaluation::new(&values, Some(false)).truth(&expression);
        if stray_fields.is_empty() && as_expected == Ok(Some(true)) {
            for (value, dropouts) in values.iter().zip(&mut dropouts) {
                dropouts.blank_count += usize::from(value.is_null());
            }
        }
    }
    // Warnings are not shown beside an error, so the cause of an empty result goes into that.
    if !keep.contains(&true)
        && let Some(dropouts) = dropouts
            .iter()
            .find(|dropouts| 2 * dropouts.stray_count > judged_count)
    {
        let few = first_few(&dropouts.stray_texts);
        return Err(unusable(table, Phrase::NothingComparable { few }));
    }
    for (name, dropouts) in names.into_iter().zip(dropouts) {
        dropouts.warn(name, table, notes);
    }
    Ok(())
}

fn parse(text: &str, table: &AttributeTable) -> Result<Condition> {
    // The condition gets the Unicode form that the cells have.
    syntax::parse(&Cell::of_text(text).to_string()).map_err(|fault| match fault {
        SyntaxFault::Malformed(why) => unusable(table, why),
        SyntaxFault::TooDeep => {
            let most = caps::NESTING;
            Failure::new(
                format!("{}.where", table.key),
                Fault::FilterTooDeep { most },
            )
        }
    })
}

fn unusable(table: &AttributeTable, why: Phrase) -> Failure {
    let fault = Fault::BadFilter {
        key: table.key.clone(),
        why,
        fields: table.field_names(),
    };
    Failure::new(&table.file, fault)
}

impl<'a> FilterField<'a> {
    /// Finds what a name stands for. A field of the table goes before a special one, and before
    /// `TRUE` and `FALSE`.
    fn find(
        name: &str,
        index: usize,
        table: &'a AttributeTable,
        special_fields: SpecialFields,
    ) -> Result<Self> {
        if let Some(column) = table.optional_column(name, &table.key)? {
            let numbers = NumberColumn::new(table, column);
            let cells = || table.rows.iter().map(|row| &row[column]);
            let is_ambiguous = |(row, cell)| is_number(cell) && numbers.get(row).is_err();
            let profile = FieldProfile {
                index,
                number_count: cells().filter(|cell| is_number(cell)).count(),
                word_count: cells().filter(|cell| is_word(cell)).count(),
                has_close_identifiers: table.has_identifiers_equal_as_numbers(column)
                    || cells().enumerate().any(is_ambiguous),
            };
            return Ok(Self::Column {
                column,
                numbers,
                profile,
            });
        }
        if let Ok(truth) = name.to_lowercase().parse() {
            return Ok(Self::Constant(truth));
        }
        let cells = special_fields(name)?;
        cells
            .map(Self::Special)
            .ok_or_else(|| unusable(table, Phrase::NoSuchField { name: name.into() }))
    }

    fn operand(&self, table: &AttributeTable, row: usize) -> Operand {
        match self {
            Self::Column {
                column,
                numbers,
                profile,
            } => {
                let cell = table.rows[row][*column].clone();
                // A number in a numeric field may be larger than any amount, as a long id is.
                let number = match cell {
                    Cell::Int(number) => Some(number as f64),
                    Cell::Real(number) => Some(number),
                    _ => numbers.get(row).ok().flatten(),
                };
                Operand::of_field(cell, number, *profile)
            }
            Self::Special(cells) => match &cells[row] {
                Cell::Null => Operand::default(),
                Cell::Int(number) => Operand::of_real(*number as f64),
                Cell::Real(number) => Operand::of_real(*number),
                Cell::Text(text) => Operand::of_text(text.clone()),
            },
            Self::Constant(truth) => Operand::of_truth(Some(*truth)),
        }
    }

    /// Fails if the row's cell is a number that can be read in two ways.
    fn refuse_ambiguous_number(&self, row: usize) -> Result<()> {
        let Self::Column { numbers, .. } = self else {
            return Ok(());
        };
        match numbers.get(row) {
            Err(error) if matches!(error.findings()[0].fault, Fault::AmbiguousNumber { .. }) => {
                Err(error)
            }
            _ => Ok(()),
        }
    }
}

impl Dropouts {
    fn warn(self, field: String, table: &AttributeTable, notes: &mut Notes) {
        if self.stray_count > 0 {
            notes.warn(Warning::StrayWordsFiltered {
                key: table.key.clone(),
                field: field.clone(),
                count: self.stray_count,
                few: first_few(self.stray_texts),
            });
        }
        if self.blank_count > 0 {
            notes.warn(Warning::BlanksFiltered {
                key: table.key.clone(),
                field,
                count: self.blank_count,
            });
        }
    }
}
