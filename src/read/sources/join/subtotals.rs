//! Finds the rows of a joined table that only add up other rows, and so must not be summed with
//! them.

use rustc_hash::FxHashSet;

use super::keys::KeyColumns;
use crate::model::{Cell, Notes};
use crate::read::tables::numbers::{NumberColumn, is_number};
use crate::read::tables::table::AttributeTable;
use crate::read::tables::totals;
use crate::text::{Warning, first_few};

/// A total may be off the sum of its rows by this share, since each is rounded.
const ROUNDING: f64 = 0.01;

/// Marks the rows of totals. `groups` lists the rows of each feature, and `summed` is the column
/// that is added up over them, if any is.
///
/// A row that no feature matches is a total if a cell says so. Among summed rows, so is one that
/// names no species and holds the sum of the others. A feature's only row always stays.
pub fn find(
    table: &AttributeTable,
    keys: &KeyColumns,
    groups: &[Vec<usize>],
    summed: Option<usize>,
    notes: &mut Notes,
) -> Vec<bool> {
    let is_labelled = |row: usize| table.rows[row].iter().any(totals::is_label);
    let matched_rows = FxHashSet::from_iter(groups.iter().flatten().copied());
    let rows = 0..table.rows.len();
    let mut is_total =
        Vec::from_iter(rows.map(|row| !matched_rows.contains(&row) && is_labelled(row)));
    let Some(column) = summed else {
        return is_total;
    };
    let volumes = NumberColumn::new(table, column);
    let volume = |row: usize| volumes.get(row).ok().flatten().unwrap_or(0.0);
    let mut seen = FxHashSet::default();
    let mut long_group_count = 0;
    let mut suspects = Vec::new();
    for group in groups
        .iter()
        .filter(|group| group.len() > 1 && seen.insert(group[0]))
    {
        let (labelled, parts): (Vec<usize>, Vec<usize>) =
            group.iter().partition(|&&row| is_labelled(row));
        // Where only the totals have a volume, the first of them is the stand's.
        let has_parts = parts.iter().any(|&row| volume(row) > 0.0);
        for &row in labelled.iter().skip(usize::from(!has_parts)) {
            is_total[row] = true;
        }
        let whole: f64 = parts.iter().map(|&row| volume(row)).sum();
        let holds_sum = |row: usize| {
            volume(row) > 0.0 && (whole - 2.0 * volume(row)).abs() <= ROUNDING * volume(row)
        };
        let is_nameless = |row: usize| lacks_a_name(table, keys, row, &parts);
        if let Some(&row) = parts
            .iter()
            .find(|&&row| holds_sum(row) && is_nameless(row))
        {
            is_total[row] = true;
        } else if let [_, _, .., last] = parts[..] {
            long_group_count += 1;
            suspects.extend(holds_sum(last).then_some(table.row_numbers[last]));
        }
    }
    // In one stand the last species may well be half of the stock, but hardly in most.
    if suspects.len() > 1 && 2 * suspects.len() > long_group_count {
        notes.warn(Warning::LikelyTotals {
            file: table.file.clone(),
            key: table.key.clone(),
            count: suspects.len(),
            few: first_few(suspects),
        });
    }
    is_total
}

/// Returns whether the row has no word, while in some column all the others of its group have one.
/// A row that only lacks a remark still has its species.
fn lacks_a_name(table: &AttributeTable, keys: &KeyColumns, row: usize, group: &[usize]) -> bool {
    let is_word = |row: usize, column: usize| {
        let cell = &table.rows[row][column];
        *cell != Cell::Null && !is_number(cell)
    };
    let others = || group.iter().copied().filter(|&other| other != row);
    let columns = (0..table.fields.len()).filter(|&column| !keys.contains(column));
    let mut naming = columns.filter(|&column| others().all(|other| is_word(other, column)));
    let is_shared =
        |column: usize| others().all(|other| table.rows[other][column] == table.rows[row][column]);
    // A word that the whole group shares, such as its forestry, names no row.
    let is_blank = |column: usize| table.rows[row][column] == Cell::Null;
    naming.clone().any(is_blank) && naming.all(|column| is_blank(column) || is_shared(column))
}
