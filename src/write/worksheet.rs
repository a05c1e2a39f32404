//! Lays out a sheet. Text is always written as text and totals as numbers, so it holds no formula.

use rust_xlsxwriter::{
    Color, Format, FormatAlign, FormatBorder, Note, Workbook, Worksheet, XlsxError,
};

use super::words::heading;
use crate::model::{Cell, Lease};
use crate::text::label;

/// Excel's limits.
const MOST_ROWS: usize = 1_048_000;
const MOST_UTF16_UNITS: usize = 32_000;

pub struct Column {
    pub heading: String,
    pub width: f64,
    /// `None` leaves numbers as they are.
    pub decimals: Option<usize>,
    pub is_summed: bool,
    /// Shown when the pointer is over the heading.
    pub note: Option<String>,
}

impl Column {
    /// Of the user's own values.
    pub fn plain(heading: String, width: f64) -> Self {
        Self {
            heading,
            width,
            decimals: None,
            is_summed: false,
            note: None,
        }
    }
}

pub fn column(key: &str, lease: &Lease) -> Column {
    let is_volume = key.ends_with("_m3") && !key.contains("flow");
    let is_summed = is_volume
        || key.ends_with("cost")
        || key.ends_with("_ha")
        || [
            "length_m",
            "effort_m",
            "span_m",
            "length_km",
            "new_road_km",
            "crossing_count",
            "revenue",
        ]
        .contains(&key);
    let decimals = match key {
        "length_km" | "new_road_km" | "network_km" => Some(3),
        _ if key.ends_with("_ha") => Some(4),
        "max_grade_pct" | "max_climb_pct" | "max_depth_m" | "slope_pct" | "haul_km" | "span_m" => {
            Some(1)
        }
        "margin" | "break_even_price" => Some(0),
        _ if is_volume => Some(1),
        _ => (is_summed || key.contains("flow")).then_some(0),
    };
    let width = match key {
        "reason" => 70.0,
        "object" | "kind" => 32.0,
        "season" | "species" | "measure" | "status" => 24.0,
        "id" | "stage" | "year" | "quarter" => 10.0,
        _ => 16.0,
    };
    let note = match key {
        "year" => Some("year_note"),
        "margin" => Some("margin_note"),
        "span_m" => Some("span_note"),
        "conifer_stock_m3" | "conifer_merchantable_m3" if lease.species.is_empty() => {
            Some("conifer_note")
        }
        _ => None,
    };
    Column {
        note: note.map(|id| label(id, lease.language)),
        heading: heading(key, lease, lease.language),
        width,
        decimals,
        is_summed,
    }
}

pub fn number_format(decimals: usize) -> Format {
    Format::new()
        .set_num_format(["#,##0", "#,##0.0", "#,##0.00", "#,##0.000", "#,##0.0000"][decimals])
}

fn fitting_a_cell(text: &str) -> &str {
    let mut units = 0;
    let is_over = |letter: char| {
        units += letter.len_utf16();
        units > MOST_UTF16_UNITS
    };
    &text[..text.find(is_over).unwrap_or(text.len())]
}

pub fn put(sheet: &mut Worksheet, row: usize, col: usize, cell: &Cell) -> Result<(), XlsxError> {
    let (row, col) = (row as u32, col as u16);
    match cell {
        Cell::Null => return Ok(()),
        Cell::Int(number) => sheet.write_number(row, col, *number as f64),
        Cell::Real(number) => sheet.write_number(row, col, *number),
        Cell::Text(text) => sheet.write_string(row, col, fitting_a_cell(text)),
    }
    .map(drop)
}

pub fn write_headings(
    sheet: &mut Worksheet,
    row: u32,
    columns: &[Column],
) -> Result<(), XlsxError> {
    let format = Format::new()
        .set_bold()
        .set_text_wrap()
        .set_align(FormatAlign::Center)
        .set_align(FormatAlign::VerticalCenter);
    let format = format
        .set_background_color(Color::RGB(0xe3ebdf))
        .set_border(FormatBorder::Thin);
    for (column, col) in columns.iter().zip(0..) {
        sheet
            .set_column_width(col, column.width)?
            .write_string_with_format(row, col, &column.heading, &format)?;
        column
            .decimals
            .map(|decimals| sheet.set_column_format(col, &number_format(decimals)))
            .transpose()?;
        if let Some(text) = &column.note {
            let note = Note::new(text)
                .add_author_prefix(false)
                .set_width(380)
                .set_height(170);
            sheet.insert_note(row, col, &note)?;
        }
    }
    sheet
        .set_row_height(row, 48)?
        .set_paper_size(9)
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    Ok(())
}

/// A paragraph across the first columns, which are `width` wide together.
pub fn put_note(
    sheet: &mut Worksheet,
    row: usize,
    last_col: usize,
    width: f64,
    text: &str,
) -> Result<(), XlsxError> {
    let (text, format) = (
        fitting_a_cell(text),
        Format::new().set_text_wrap().set_align(FormatAlign::Top),
    );
    let lines = (1.1 * text.chars().count() as f64 / width)
        .ceil()
        .clamp(1.0, 25.0);
    sheet.merge_range(row as u32, 0, row as u32, last_col as u16, text, &format)?;
    sheet.set_row_height(row as u32, 15.0 * lines).map(drop)
}

/// A sheet with headings in its first row, and then its rows and their totals. Texts are ids of labels.
pub struct Table<'a> {
    pub name: &'a str,
    /// Heads the printed pages of a table that could be taken for a form.
    pub title: Option<&'a str>,
    pub columns: Vec<Column>,
    pub total: &'a str,
    /// Whether the row of that number goes into the totals.
    pub counts: &'a dyn Fn(usize) -> bool,
    /// Under the totals.
    pub notes: &'a [&'a str],
}

impl<'a> Table<'a> {
    pub fn new(name: &'a str, columns: impl IntoIterator<Item = Column>) -> Self {
        Self {
            name,
            title: None,
            columns: columns.into_iter().collect(),
            total: "total",
            counts: &|_| true,
            notes: &[],
        }
    }

    /// A table too long for one sheet goes on in another.
    pub fn write(
        &self,
        book: &mut Workbook,
        lease: &Lease,
        rows: impl Iterator<Item = Vec<Cell>>,
    ) -> Result<(), XlsxError> {
        let (word, columns) = (|id| label(id, lease.language), &self.columns);
        let footer = self.title.map(|_| word("not_a_form")).unwrap_or_default();
        let (mut rows, mut totals) = (rows.enumerate().peekable(), vec![0.0; columns.len()]);
        for number in 1.. {
            let suffix = if number == 1 {
                String::new()
            } else {
                format!(" {number}")
            };
            let sheet = book.add_worksheet().set_name(word(self.name) + &suffix)?;
            write_headings(sheet, 0, columns)?;
            sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
            sheet.set_header(format!("&C{}", word(self.title.unwrap_or(self.name))));
            sheet.set_footer(format!("&L{footer}&R&P"));
            let mut last = 0;
            for (row, cells) in rows.by_ref().take(MOST_ROWS) {
                last += 1;
                for (col, cell) in cells.iter().enumerate() {
                    put(sheet, last, col, cell)?;
                    if let (Cell::Real(number), true) = (cell, (self.counts)(row)) {
                        totals[col] += number;
                    }
                }
            }
            sheet.autofilter(0, 0, last as u32, columns.len() as u16 - 1)?;
            if rows.peek().is_none() {
                return self.close(sheet, last + 1, &totals, lease);
            }
        }
        Ok(())
    }

    fn close(
        &self,
        sheet: &mut Worksheet,
        row: usize,
        totals: &[f64],
        lease: &Lease,
    ) -> Result<(), XlsxError> {
        if self.columns.iter().any(|column| column.is_summed) {
            write_totals(
                sheet,
                row as u32,
                &label(self.total, lease.language),
                &self.columns,
                totals,
            )?;
        }
        let spanned = &self.columns[..self.columns.len().min(8)];
        let width = spanned.iter().map(|column| column.width).sum();
        let mut notes = self.notes.iter().zip(row + 2..);
        notes.try_for_each(|(id, row)| {
            put_note(
                sheet,
                row,
                spanned.len() - 1,
                width,
                &label(id, lease.language),
            )
        })
    }
}

fn write_totals(
    sheet: &mut Worksheet,
    row: u32,
    name: &str,
    columns: &[Column],
    totals: &[f64],
) -> Result<(), XlsxError> {
    let strong = |format: Format| format.set_bold().set_border_top(FormatBorder::Thin);
    sheet.write_string_with_format(row, 0, name, &strong(Format::new()))?;
    for ((column, &total), col) in columns.iter().zip(totals).zip(0..) {
        if column.is_summed {
            let format = strong(number_format(column.decimals.unwrap_or(0)));
            sheet.write_number_with_format(row, col, total, &format)?;
        }
    }
    Ok(())
}
