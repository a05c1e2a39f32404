//! Finds the header of a sheet. It may stand under a title, take several rows, and end with a row
//! of units.

use super::rows::{RawSheet, SheetRow};
use crate::model::Cell;
use crate::read::tables::numbers::{is_number, means_no_value};
use crate::read::tables::spelling::{loose_heading, on_one_line};
use crate::read::tables::table::TableField;
use crate::read::tables::units;

/// The header is sought among this many first rows.
pub const TOP_ROWS: usize = 30;
/// A header takes at most this many rows.
const MOST_ROWS: usize = 4;

#[derive(Default)]
pub struct SheetHeader {
    /// These are the indices of its first row, and of the first row after it.
    pub start: usize,
    pub end: usize,
    /// There is a field for each cell of the header, even one that is empty.
    pub fields: Vec<TableField>,
    /// The header has this many of the names that were sought.
    pub name_count: usize,
}

impl SheetHeader {
    /// Finds the first header that has the most of the `field_names` or, if none has any, the first
    /// that is as wide as the widest row, but for an empty first cell.
    pub fn find(sheet: &RawSheet, field_names: &[&str]) -> Self {
        let names = Vec::from_iter(field_names.iter().map(|name| loose_heading(name)));
        let top = &sheet.rows[..sheet.rows.len().min(TOP_ROWS)];
        let widest = top.iter().map(SheetRow::filled_count).max().unwrap_or(0);
        let rank = |header: &Self| {
            let first_row = &top[header.start];
            let headed_count = header
                .fields
                .iter()
                .filter(|field| !field.name.is_empty())
                .count();
            let is_wide = headed_count + usize::from(*first_row.cell(0) == Cell::Null) >= widest;
            // A row of one cell is a title, unless it is needed for a name.
            let is_title = first_row.filled_count() == 1 && header.end > header.start + 1;
            let is_likely =
                header.name_count > 0 || (is_wide && column_numbers(first_row).is_none());
            (header.name_count, is_likely, is_likely && !is_title)
        };
        // Of equal ranks the last is taken, so the rows are tried from below.
        let headers = (0..top.len())
            .rev()
            .map(|start| Self::starting_at(start, sheet, &names));
        headers.max_by_key(rank).unwrap_or_default()
    }

    /// Takes the first row for the header, whatever it holds.
    pub fn of_first_row(sheet: &RawSheet) -> Self {
        Self::of_rows(0, 1, sheet, &[])
    }

    /// Takes a row for the top of the header, and the rows under it as long as they go on with it.
    fn starting_at(start: usize, sheet: &RawSheet, names: &[String]) -> Self {
        let mut header = Self::of_rows(start, start + 1, sheet, names);
        // Some row must be left for the data.
        for end in start + 2..sheet.rows.len().min(start + MOST_ROWS + 1) {
            if sheet.rows[end - 1].cells.iter().any(is_number) {
                break;
            }
            let longer = Self::of_rows(start, end, sheet, names);
            if !header.goes_on(sheet, longer.name_count > header.name_count) {
                break;
            }
            header = longer;
        }
        header
    }

    /// Returns whether the next row, which has no number, belongs to the header. A row of data that
    /// was taken for it would be lost, so it must show some sign of a header.
    fn goes_on(&self, sheet: &RawSheet, adds_a_name: bool) -> bool {
        let row = &sheet.rows[self.end];
        let below = &sheet.rows[self.end + 1..];
        let heads_numbers = |(column, cell): (usize, &Cell)| {
            let (numbers, words) = numbers_and_words(below, column);
            numbers > words && !cell.text().is_some_and(means_no_value)
        };
        let header_numbers = sheet.rows[self.start].number..row.number;
        let is_merged_with_header = sheet.merged_cells.iter().any(|merged| {
            header_numbers.contains(merged.row_numbers.start())
                && merged.row_numbers.contains(&row.number)
        });
        let is_of_units = row
            .filled()
            .all(|(_, cell)| units::is_unit(&cell.to_string()));
        let subdivides = row
            .filled()
            .any(|(column, _)| self.shares_heading(column, sheet));
        let leaves_out_first = self
            .fields
            .iter()
            .position(|field| !field.name.is_empty())
            .is_some_and(|column| *row.cell(column) == Cell::Null);
        let has_lettered_number = row
            .filled()
            .any(|(_, cell)| cell.to_string().starts_with(char::is_numeric));
        let heads_only_numbers =
            row.filled_count() > 1 && !has_lettered_number && row.filled().all(heads_numbers);
        let has_a_sign =
            adds_a_name || is_of_units || subdivides || leaves_out_first || heads_only_numbers;
        is_merged_with_header || (has_a_sign && row.filled().any(heads_numbers))
    }

    /// Returns whether the last row of the header gives the column no heading, or that of its neighbour.
    fn shares_heading(&self, column: usize, sheet: &RawSheet) -> bool {
        let last_row = &sheet.rows[self.end - 1];
        let is_unnamed = self
            .fields
            .get(column)
            .is_none_or(|field| field.name.is_empty());
        is_unnamed || (column > 0 && last_row.cell(column) == last_row.cell(column - 1))
    }

    /// Makes the fields of these rows. Each is named by the row with the most of the `names`, and by
    /// all its headings where that row does not tell it from the others.
    fn of_rows(start: usize, end: usize, sheet: &RawSheet, names: &[String]) -> Self {
        let rows = &sheet.rows[start..end];
        let merit = |&index: &usize| {
            let headings = rows[index].filled().map(|(_, cell)| cell.to_string());
            let sought = headings
                .clone()
                .filter(|heading| names.contains(&loose_heading(heading)));
            (
                sought.count(),
                headings.filter(|heading| !units::is_unit(heading)).count(),
            )
        };
        let main_row = (0..rows.len()).rev().max_by_key(merit).unwrap_or(0);
        let width = rows
            .iter()
            .map(SheetRow::width)
            .fold(rows[main_row].cells.len(), usize::max);
        let texts =
            Vec::from_iter((0..rows.len()).map(|index| heading_texts(&rows[index..], width)));
        let field = |column: usize| {
            let name = texts[main_row][column].clone();
            if rows.len() == 1 {
                return TableField {
                    name,
                    ..TableField::default()
                };
            }
            let is_shared = texts[main_row]
                .iter()
                .filter(|other| **other == name)
                .count()
                > 1;
            let mut headings = Vec::from_iter(texts.iter().map(|row| row[column].clone()));
            headings.retain(|heading| !heading.is_empty());
            TableField {
                name: if name.is_empty() || is_shared {
                    headings.join(" ")
                } else {
                    name
                },
                headings,
                ..TableField::default()
            }
        };
        let fields = Vec::from_iter((0..width).map(field));
        let is_found = |name: &&String| fields.iter().any(|field| field.answers_to(name));
        Self {
            start,
            end,
            name_count: names.iter().filter(is_found).count(),
            fields,
        }
    }

    /// Returns whether the row under the header numbers the columns, as on official forms.
    pub fn has_column_numbers(&self, sheet: &RawSheet) -> bool {
        let [row, below @ ..] = &sheet.rows[self.end..] else {
            return false;
        };
        let Some(numbers) = column_numbers(row).filter(|_| !below.is_empty()) else {
            return false;
        };
        let headed_count = self
            .fields
            .iter()
            .filter(|field| !field.name.is_empty())
            .count();
        let is_complete =
            row.filled_count() >= headed_count && numbers.last() == Some(&numbers.len());
        let numbers_words = row.filled().any(|(column, cell)| {
            let (numbers, words) = numbers_and_words(below, column);
            is_number(cell) && numbers == 0 && words > 0
        });
        // The row `1, 2` is taken for data, unless there is another row 1.
        let is_repeated = below.iter().any(|other| other.cell(0) == row.cell(0));
        (numbers_words && numbers.len() > 2)
            || (is_complete && (row.filled_count() > 2 || is_repeated))
    }
}

/// Returns the text of the first of the rows for each column. A heading reaches to the right over
/// empty cells as long as the rows below it have headings there.
fn heading_texts(rows: &[SheetRow], width: usize) -> Vec<String> {
    let has_subheading =
        |column: usize| rows[1..].iter().any(|row| *row.cell(column) != Cell::Null);
    let mut texts: Vec<String> = Vec::new();
    for column in 0..width {
        let cell = rows[0].cell(column);
        let is_covered = *cell == Cell::Null
            && column > 0
            && has_subheading(column - 1)
            && has_subheading(column);
        texts.push(if is_covered {
            texts[column - 1].clone()
        } else {
            on_one_line(&cell.to_string())
        });
    }
    texts
}

/// Counts the numbers and the words of a column in the first of the rows.
fn numbers_and_words(rows: &[SheetRow], column: usize) -> (usize, usize) {
    let cells = rows.iter().take(TOP_ROWS).map(|row| row.cell(column));
    let is_word = |cell: &&Cell| {
        let text = cell
            .text()
            .filter(|text| !means_no_value(text) && !units::is_unit(text));
        text.is_some_and(|text| !text.starts_with('=')) && !is_number(cell)
    };
    let is_amount =
        |cell: &&Cell| is_number(cell) || cell.text().is_some_and(|text| text.starts_with('='));
    (
        cells.clone().filter(is_amount).count(),
        cells.filter(is_word).count(),
    )
}

/// Returns the numbers of a row that could number the columns: they rise from 1, perhaps after
/// columns that are lettered «А», «Б» and so on.
fn column_numbers(row: &SheetRow) -> Option<Vec<usize>> {
    /// No form has more columns than this.
    const MOST_COLUMNS: usize = 60;
    let texts = Vec::from_iter(row.filled().map(|(_, cell)| cell.as_identifier()));
    let is_lettered = |(text, letters): &(&String, [&str; 2])| letters.contains(&text.as_str());
    let letters = [["а", "a"], ["б", "b"], ["в", "c"], ["г", "d"]];
    let lettered_count = texts.iter().zip(letters).take_while(is_lettered).count();
    let number = |text: &String| {
        text.trim_start_matches("гр")
            .trim_matches(['(', ')', '.', ' '])
            .parse()
            .ok()
    };
    let numbers: Vec<usize> = texts[lettered_count..]
        .iter()
        .map(number)
        .collect::<Option<_>>()?;
    let is_rising = numbers.is_sorted_by(|a, b| a < b) && *numbers.last()? <= MOST_COLUMNS;
    (is_rising && numbers[0] == 1 && texts.len() > 1).then_some(numbers)
}
