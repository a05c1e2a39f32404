//! Finds the rows of a joined table that only add up other rows, and so must not be summed with
//! them.

use rustc_hash::FxHashSet;

use super::keys::KeyColumns;
use crate::model::{Cell, Notes};
use crate::read::tables::numbers::{NumberColumn, is_dash, is_number};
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
    let mut sums_at_ends = [Suspects::default(), Suspects::default()];
    let mut repeats = Suspects::default();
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
        } else if let [first, _, .., last] = parts[..] {
            for (tally, row) in sums_at_ends.iter_mut().zip([first, last]) {
                tally.add(holds_sum(row), table.row_numbers[row]);
            }
        }
        if let [first, _, ..] = parts[..] {
            let is_repeated = |&row: &usize| volume(row) > 0.0 && volume(row) == volume(first);
            repeats.add(parts.iter().all(is_repeated), table.row_numbers[first]);
        }
    }
    let (file, key) = (&table.file, &table.key);
    if let Some(rows) = sums_at_ends.iter().find_map(Suspects::if_most) {
        notes.warn(Warning::LikelyTotals {
            file: file.clone(),
            key: key.clone(),
            count: rows.len(),
            few: first_few(rows),
        });
    }
    if let Some(rows) = repeats.if_most() {
        notes.warn(Warning::VolumeInEachRow {
            file: file.clone(),
            key: key.clone(),
            count: rows.len(),
            few: first_few(rows),
        });
    }
    is_total
}

/// Counts the stands that show some sign of a total. In one stand a species may well be half of the
/// stock, but hardly in most.
#[derive(Default)]
struct Suspects {
    row_numbers: Vec<usize>,
    stand_count: usize,
}

impl Suspects {
    fn add(&mut self, has_sign: bool, row_number: usize) {
        self.stand_count += 1;
        self.row_numbers.extend(has_sign.then_some(row_number));
    }

    /// Returns a row of each stand with the sign, if most stands have it.
    fn if_most(&self) -> Option<&[usize]> {
        let count = self.row_numbers.len();
        (count > 1 && 2 * count > self.stand_count).then_some(&self.row_numbers)
    }
}

/// Returns whether the row has no word, while in some column all the others of its group have one.
/// A row that only lacks a remark still has its species.
fn lacks_a_name(table: &AttributeTable, keys: &KeyColumns, row: usize, group: &[usize]) -> bool {
    let is_empty = |cell: &Cell| *cell == Cell::Null || cell.text().is_some_and(is_dash);
    let is_word = |row: usize, column: usize| {
        let cell = &table.rows[row][column];
        !is_empty(cell) && !is_number(cell)
    };
    let others = || group.iter().copied().filter(|&other| other != row);
    let columns = (0..table.fields.len()).filter(|&column| !keys.contains(column));
    let mut naming = columns.filter(|&column| others().all(|other| is_word(other, column)));
    let is_shared =
        |column: usize| others().all(|other| table.rows[other][column] == table.rows[row][column]);
    // A word that the whole group shares, such as its forestry, names no row.
    let is_blank = |column: usize| is_empty(&table.rows[row][column]);
    naming.clone().any(is_blank) && naming.all(|column| is_blank(column) || is_shared(column))
}
