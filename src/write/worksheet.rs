//! Lays out a sheet. Text is always written as text and totals as numbers, so it holds no formula.

use rust_xlsxwriter::{
    Color, Format, FormatAlign, FormatBorder, Note, Workbook, Worksheet, XlsxError,
};

use super::words::heading;
use crate::accounts::{Figure, Figures};
use crate::model::{Cell, Lease};
use crate::text::label;

/// Excel allows a sheet a few more rows than this, which leaves room for the totals and the notes.
const MOST_ROWS: usize = 1_048_000;
/// Excel allows a cell a little more text than this.
const MOST_UTF16_UNITS: usize = 32_000;
/// This is Excel's code for the paper size.
const PAPER_A4: u8 = 9;

pub struct SheetColumn {
    pub heading: String,
    pub width: f64,
    /// Numbers are shown with so many decimals, or as they are if this is `None`.
    pub decimals: Option<usize>,
    pub is_summed: bool,
    /// This text is shown when the pointer is over the heading.
    pub note: Option<String>,
}

impl SheetColumn {
    /// Returns a column whose values are neither formatted nor summed.
    pub fn plain(heading: String, width: f64) -> Self {
        Self {
            heading,
            width,
            decimals: None,
            is_summed: false,
            note: None,
        }
    }

    /// Returns the column with a heading such as `Pine: stock, m³`.
    pub fn with_prefix(self, prefix: &str) -> Self {
        Self {
            heading: format!("{prefix}: {}", self.heading.to_lowercase()),
            ..self
        }
    }
}

/// Returns the column for the label `id`. The id decides its decimals, its width, its note, and whether it
/// has a total.
pub fn column(id: &str, lease: &Lease) -> SheetColumn {
    let is_volume = id.ends_with("_m3") && !id.contains("flow");
    let is_summed = is_volume
        || id.ends_with("cost")
        || id.ends_with("_ha")
        || id.ends_with("_count")
        || [
            "length_m",
            "effort_m",
            "span_m",
            "length_km",
            "new_road_km",
            "upgrade_km",
            "bridge_m",
            "revenue",
        ]
        .contains(&id);
    let decimals = match id {
        "length_km" | "new_road_km" | "upgrade_km" | "network_km" => Some(3),
        _ if id.ends_with("_ha") => Some(4),
        "max_grade_pct" | "max_climb_pct" | "max_depth_m" | "slope_pct" | "haul_km" | "span_m"
        | "bridge_m" => Some(1),
        "margin" | "break_even_price" | "skid_m" => Some(0),
        _ if Figures::is_of_earth(id) => Some(0),
        _ if is_volume => Some(1),
        _ => (is_summed || id.contains("flow")).then_some(0),
    };
    let width = match id {
        "reason" => 70.0,
        "object" | "kind" => 32.0,
        "season" | "section" | "species" | "measure" | "status" | "machine" => 24.0,
        "id" | "stage" | "year" | "quarter" => 10.0,
        _ => 16.0,
    };
    let note = match id {
        "year" => Some("year_note"),
        "margin" => Some("margin_note"),
        "span_m" => Some("span_note"),
        _ if Figures::is_of_earth(id) => Some("earth_roughness_note"),
        "conifer_stock_m3" | "conifer_merchantable_m3" if lease.species.is_empty() => {
            Some("conifer_note")
        }
        _ => None,
    };
    SheetColumn {
        note: note.map(|note_id| label(note_id, lease.language)),
        heading: heading(id, lease, lease.language),
        width,
        decimals,
        is_summed,
    }
}

/// Puts the figures of earth last, so that the others keep the rows from which programs read them.
pub fn in_sheet_order(figures: impl IntoIterator<Item = Figure>) -> Vec<Figure> {
    let mut figures = Vec::from_iter(figures);
    figures.sort_by_key(|(id, _)| Figures::is_of_earth(id));
    figures
}

/// Returns a format with thousands set apart, and at most four decimals.
pub fn number_format(decimals: usize) -> Format {
    Format::new()
        .set_num_format(["#,##0", "#,##0.0", "#,##0.00", "#,##0.000", "#,##0.0000"][decimals])
}

/// Returns as much of a text as a cell can hold.
fn truncated(text: &str) -> &str {
    let mut units = 0;
    let is_over = |letter: char| {
        units += letter.len_utf16();
        units > MOST_UTF16_UNITS
    };
    &text[..text.find(is_over).unwrap_or(text.len())]
}

pub fn write_cell(
    sheet: &mut Worksheet,
    row: usize,
    col: usize,
    cell: &Cell,
) -> Result<(), XlsxError> {
    let (row, col) = (row as u32, col as u16);
    match cell {
        Cell::Null => return Ok(()),
        Cell::Int(number) => sheet.write_number(row, col, *number as f64),
        Cell::Real(number) => sheet.write_number(row, col, *number),
        Cell::Text(text) => sheet.write_string(row, col, truncated(text)),
    }
    .map(drop)
}

/// Writes the row of headings, formats the columns, and sets the sheet to print one page of A4 wide.
pub fn write_headings(
    sheet: &mut Worksheet,
    row: u32,
    columns: &[SheetColumn],
) -> Result<(), XlsxError> {
    let format = Format::new()
        .set_bold()
        .set_text_wrap()
        .set_align(FormatAlign::Center)
        .set_align(FormatAlign::VerticalCenter)
        .set_background_color(Color::RGB(0xe3ebdf))
        .set_border(FormatBorder::Thin);
    for (column, col) in columns.iter().zip(0..) {
        sheet
            .set_column_width(col, column.width)?
            .write_string_with_format(row, col, &column.heading, &format)?;
        if let Some(decimals) = column.decimals {
            sheet.set_column_format(col, &number_format(decimals))?;
        }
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
        .set_paper_size(PAPER_A4)
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    Ok(())
}

/// Writes a paragraph across the first columns, which are `width` wide together.
pub fn write_note(
    sheet: &mut Worksheet,
    row: usize,
    last_col: usize,
    width: f64,
    text: &str,
) -> Result<(), XlsxError> {
    let text = truncated(text);
    let format = Format::new().set_text_wrap().set_align(FormatAlign::Top);
    // Excel does not fit the height of a merged cell to its text, so the lines are estimated.
    let lines = (1.1 * text.chars().count() as f64 / width)
        .ceil()
        .clamp(1.0, 25.0);
    sheet.merge_range(row as u32, 0, row as u32, last_col as u16, text, &format)?;
    sheet.set_row_height(row as u32, 15.0 * lines).map(drop)
}

/// Describes a sheet that has headings in its first row, and then its rows and their totals. All its texts
/// are ids of labels.
pub struct SheetTable<'a> {
    pub name: &'a str,
    /// Heads the printed pages of a table that could be taken for an official form. Their footer then says
    /// that it is not one.
    pub title: Option<&'a str>,
    pub columns: Vec<SheetColumn>,
    /// Names the row of totals.
    pub total: &'a str,
    /// Tells whether the row of that number, from 0, goes into the totals.
    pub counts_in_total: &'a dyn Fn(usize) -> bool,
    /// Tells whether the row of that number is set in bold, as a subtotal is.
    pub is_bold: &'a dyn Fn(usize) -> bool,
    /// These paragraphs go under the totals.
    pub notes: &'a [&'a str],
}

impl<'a> SheetTable<'a> {
    pub fn new(name: &'a str, columns: impl IntoIterator<Item = SheetColumn>) -> Self {
        Self {
            name,
            title: None,
            columns: columns.into_iter().collect(),
            total: "total",
            counts_in_total: &|_| true,
            is_bold: &|_| false,
            notes: &[],
        }
    }

    /// Adds the table to the workbook. If it is too long for one sheet, it goes on in another, and the totals
    /// of all are on the last.
    pub fn write(
        &self,
        book: &mut Workbook,
        lease: &Lease,
        rows: impl Iterator<Item = Vec<Cell>>,
    ) -> Result<(), XlsxError> {
        let word = |id| label(id, lease.language);
        let columns = &self.columns;
        let footer = if self.title.is_some() {
            word("not_a_form")
        } else {
            String::new()
        };
        let mut rows = rows.enumerate().peekable();
        let mut totals = vec![0.0; columns.len()];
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
            let mut last_row = 0;
            for (row, cells) in rows.by_ref().take(MOST_ROWS) {
                last_row += 1;
                for (col, cell) in cells.iter().enumerate() {
                    write_cell(sheet, last_row, col, cell)?;
                    if (self.is_bold)(row) {
                        let format = columns[col]
                            .decimals
                            .map_or_else(Format::new, number_format);
                        sheet.set_cell_format(last_row as u32, col as u16, &format.set_bold())?;
                    }
                    if let Cell::Real(value) = cell
                        && (self.counts_in_total)(row)
                    {
                        totals[col] += value;
                    }
                }
            }
            sheet.autofilter(0, 0, last_row as u32, columns.len() as u16 - 1)?;
            if rows.peek().is_none() {
                return self.write_totals_and_notes(sheet, last_row + 1, &totals, lease);
            }
        }
        Ok(())
    }

    fn write_totals_and_notes(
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
        for (id, row) in self.notes.iter().zip(row + 2..) {
            write_note(
                sheet,
                row,
                spanned.len() - 1,
                width,
                &label(id, lease.language),
            )?;
        }
        Ok(())
    }
}

fn write_totals(
    sheet: &mut Worksheet,
    row: u32,
    name: &str,
    columns: &[SheetColumn],
    totals: &[f64],
) -> Result<(), XlsxError> {
    let emphasised = |format: Format| format.set_bold().set_border_top(FormatBorder::Thin);
    sheet.write_string_with_format(row, 0, name, &emphasised(Format::new()))?;
    for ((column, &total), col) in columns.iter().zip(totals).zip(0..) {
        if column.is_summed {
            let format = emphasised(number_format(column.decimals.unwrap_or(0)));
            sheet.write_number_with_format(row, col, total, &format)?;
        }
    }
    Ok(())
}
