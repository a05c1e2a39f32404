//! Lays out a sheet. Text is always written as text and totals as numbers, so it holds no formula.

use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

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
}

pub fn column(key: &str, lease: &Lease) -> Column {
    let is_volume = key.ends_with("_m3") && !key.starts_with("flow");
    let is_summed = is_volume
        || key.ends_with("cost")
        || [
            "length_m",
            "effort_m",
            "span_m",
            "length_km",
            "new_road_km",
            "area_ha",
            "revenue",
        ]
        .contains(&key);
    let decimals = match key {
        "length_km" | "new_road_km" | "area_ha" => Some(3),
        "max_grade_pct" | "max_climb_pct" | "max_depth_m" | "slope_pct" | "haul_km" | "span_m" => {
            Some(1)
        }
        "margin" | "break_even_price" => Some(0),
        _ if is_volume => Some(1),
        _ => (is_summed || key.starts_with("flow")).then_some(0),
    };
    let width = match key {
        "reason" => 70.0,
        "object" | "season" | "species" | "measure" | "status" | "kind" => 24.0,
        "id" | "stage" | "year" | "quarter" => 10.0,
        _ => 16.0,
    };
    Column {
        heading: heading(key, lease, lease.language),
        width,
        decimals,
        is_summed,
    }
}

pub fn number_format(decimals: usize) -> Format {
    Format::new().set_num_format(["#,##0", "#,##0.0", "#,##0.00", "#,##0.000"][decimals])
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
    }
    sheet
        .set_row_height(row, 32)?
        .set_paper_size(9)
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    Ok(())
}

/// A sheet with headings in its first row and totals in its last; a table too long for one goes on
/// in another. `title` heads the printed pages.
pub fn table(
    book: &mut Workbook,
    lease: &Lease,
    [name, title]: [&str; 2],
    columns: &[Column],
    rows: impl Iterator<Item = Vec<Cell>>,
) -> Result<(), XlsxError> {
    let word = |id| label(id, lease.language);
    let footer = if name == title {
        String::new()
    } else {
        word("not_a_form")
    };
    let (mut rows, mut totals) = (rows.peekable(), vec![0.0; columns.len()]);
    for number in 1.. {
        let suffix = if number == 1 {
            String::new()
        } else {
            format!(" {number}")
        };
        let sheet = book.add_worksheet().set_name(word(name) + &suffix)?;
        write_headings(sheet, 0, columns)?;
        sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        sheet.set_header(format!("&C{}", word(title)));
        sheet.set_footer(format!("&L{footer}&R&P"));
        let mut last = 0;
        for cells in rows.by_ref().take(MOST_ROWS) {
            last += 1;
            for (col, cell) in cells.iter().enumerate() {
                put(sheet, last, col, cell)?;
                if let Cell::Real(number) = cell {
                    totals[col] += number;
                }
            }
        }
        sheet.autofilter(0, 0, last as u32, columns.len() as u16 - 1)?;
        if rows.peek().is_none() {
            return write_totals(sheet, last as u32 + 1, &word("total"), columns, &totals);
        }
    }
    Ok(())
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
