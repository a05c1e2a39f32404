//! Holds the rows of a CSV file or a workbook as they stand there, before a header is known.

use std::ops::RangeInclusive;

use crate::model::Cell;
use crate::read::tables::table::DecimalMark;

#[derive(Default)]
pub struct RawSheet {
    /// Empty rows are left out.
    pub rows: Vec<SheetRow>,
    pub decimal_mark: DecimalMark,
    pub encoding: String,
    /// This is the number of the last row if no line break ends it, so that it may be cut short.
    pub unfinished_row: Option<usize>,
    pub merged_cells: Vec<MergedCell>,
    /// These columns have a formula without a result, whose cell holds the formula as text.
    pub bare_formula_columns: Vec<usize>,
    /// This is the sheet's name, if the program chose it among several in the workbook.
    pub chosen_name: Option<String>,
}

/// This is a cell that is merged over several rows. Only the first of them holds its value.
pub struct MergedCell {
    pub column: usize,
    pub row_numbers: RangeInclusive<usize>,
}

pub struct SheetRow {
    /// This is the row's number in the file, from 1.
    pub number: usize,
    pub cells: Vec<Cell>,
}

impl SheetRow {
    /// Returns the cell of a column, which is empty beyond the end of the row.
    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Null)
    }

    /// Yields the cells that are not empty, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        let cells = self.cells.iter().enumerate();
        cells.filter(|(_, cell)| **cell != Cell::Null)
    }

    /// Counts the cells that are not empty.
    pub fn filled_count(&self) -> usize {
        self.filled().count()
    }

    /// Counts the cells up to the last one that is not empty.
    pub fn width(&self) -> usize {
        let last_filled = self.cells.iter().rposition(|cell| *cell != Cell::Null);
        last_filled.map_or(0, |last| last + 1)
    }
}

impl RawSheet {
    /// Adds a row, unless it is empty.
    pub fn push(&mut self, number: usize, cells: Vec<Cell>) {
        let row = SheetRow { number, cells };
        if row.filled_count() > 0 {
            self.rows.push(row);
        }
    }

    /// Repeats the value of each merged cell in all its rows, but for those of the `spared` columns.
    pub fn repeat_merged_cells(&mut self, spared: &[usize]) {
        for MergedCell {
            column,
            row_numbers,
        } in &self.merged_cells
        {
            let start = self
                .rows
                .partition_point(|row| row.number < *row_numbers.start());
            let end = self
                .rows
                .partition_point(|row| row.number <= *row_numbers.end());
            // A cell that starts in the header, or in an empty row, has nothing to repeat.
            if let [first, rest @ ..] = &mut self.rows[start..end]
                && first.number == *row_numbers.start()
                && !spared.contains(column)
            {
                for cell in rest.iter_mut().filter_map(|row| row.cells.get_mut(*column)) {
                    cell.clone_from(first.cell(*column));
                }
            }
        }
    }
}
