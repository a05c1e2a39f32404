//! The workbook. Text is always written as text and totals as numbers, so it holds no formula.

use std::path::Path;

use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::layers::{Kind, LOADING, Layer};
use super::words::{class_name, heading, stage_name, word};
use crate::accounts::{Figures, Measure, Plan, Works, works};
use crate::model::Cell;
use crate::model::Lease;

/// Excel's limits.
const MOST_ROWS: usize = 1_048_000;
const MOST_LETTERS: usize = 32_000;

struct Column {
    heading: String,
    width: f64,
    /// `None` leaves numbers as they are.
    decimals: Option<usize>,
    is_summed: bool,
}

fn column(key: &str, lease: &Lease) -> Column {
    let is_summed = key.ends_with("cost")
        || [
            "length_m",
            "effort_m",
            "volume_m3",
            "cut_m3",
            "span_m",
            "length_km",
            "area_ha",
        ]
        .contains(&key);
    let decimals = match key {
        "length_km" | "area_ha" => Some(3),
        "max_grade_pct" | "haul_km" | "span_m" | "volume_m3" | "cut_m3" => Some(1),
        _ => {
            (is_summed || key.starts_with("flow") || ["margin", "break_even_price"].contains(&key))
                .then_some(0)
        }
    };
    let width = match key {
        "reason" => 70.0,
        "object" | "measure" | "status" | "kind" => 24.0,
        "id" | "stage" | "year" | "quarter" => 10.0,
        _ => 16.0,
    };
    Column {
        heading: heading(key, lease),
        width,
        decimals,
        is_summed,
    }
}

fn number_format(decimals: usize) -> Format {
    Format::new().set_num_format(["#,##0", "#,##0.0", "#,##0.00", "#,##0.000"][decimals])
}

fn put(sheet: &mut Worksheet, row: usize, col: usize, cell: &Cell) -> Result<(), XlsxError> {
    let (row, col) = (row as u32, col as u16);
    match cell {
        Cell::Null => return Ok(()),
        Cell::Int(number) => sheet.write_number(row, col, *number as f64),
        Cell::Real(number) => sheet.write_number(row, col, *number),
        Cell::Text(text) => sheet.write_string(
            row,
            col,
            &text[..text
                .char_indices()
                .nth(MOST_LETTERS)
                .map_or(text.len(), |(end, _)| end)],
        ),
    }
    .map(drop)
}

fn write_headings(sheet: &mut Worksheet, row: u32, columns: &[Column]) -> Result<(), XlsxError> {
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
fn table(
    book: &mut Workbook,
    lease: &Lease,
    [name, title]: [&str; 2],
    columns: &[Column],
    rows: impl Iterator<Item = Vec<Cell>>,
) -> Result<(), XlsxError> {
    let language = lease.language;
    let (mut rows, mut totals) = (rows.peekable(), vec![0.0; columns.len()]);
    for number in 1.. {
        let sheet = book.add_worksheet().set_name(if number == 1 {
            word(name, language).into()
        } else {
            format!("{} {number}", word(name, language))
        })?;
        write_headings(sheet, 0, columns)?;
        sheet
            .set_freeze_panes(1, 0)?
            .set_repeat_rows(0, 0)?
            .set_header(format!("&C{}", word(title, language)));
        sheet.set_footer(format!(
            "&L{}&R&P",
            if name == title {
                ""
            } else {
                word("not_a_form", language)
            }
        ));
        let mut last = 0;
        for cells in rows.by_ref().take(MOST_ROWS) {
            last += 1;
            for (col, cell) in cells.iter().enumerate() {
                put(sheet, last, col, cell)?;
                totals[col] += if let Cell::Real(number) = cell {
                    *number
                } else {
                    0.0
                };
            }
        }
        sheet.autofilter(0, 0, last as u32, columns.len() as u16 - 1)?;
        if rows.peek().is_none() {
            let strong = |format: Format| format.set_bold().set_border_top(FormatBorder::Thin);
            sheet.write_string_with_format(
                last as u32 + 1,
                0,
                word("total", language),
                &strong(Format::new()),
            )?;
            for (col, column) in columns
                .iter()
                .enumerate()
                .filter(|(_, column)| column.is_summed)
            {
                sheet.write_number_with_format(
                    last as u32 + 1,
                    col as u16,
                    totals[col],
                    &strong(number_format(column.decimals.unwrap_or(0))),
                )?;
            }
            break;
        }
    }
    Ok(())
}

fn summary(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let (language, summary) = (lease.language, &plan.summary);
    let sheet = book.add_worksheet().set_name(word("summary", language))?;
    let stages = (0..summary.stages.len()).map(|stage| stage_name(stage, lease));
    let headings = [word("figure", language), word("total", language)]
        .map(String::from)
        .into_iter()
        .chain(stages);
    let columns: Vec<_> = headings
        .enumerate()
        .map(|(col, heading)| Column {
            heading,
            width: if col == 0 { 46.0 } else { 18.0 },
            decimals: None,
            is_summed: false,
        })
        .collect();
    write_headings(sheet, 0, &columns)?;
    for (index, key) in Figures::KEYS.into_iter().enumerate() {
        let (row, format) = (
            index as u32 + 1,
            number_format(if key == "new_road_km" { 2 } else { 0 }),
        );
        sheet.write_string(row, 0, heading(key, lease))?;
        for (figures, col) in std::iter::once(&summary.totals)
            .chain(summary.stages.iter().map(|stage| &stage.figures))
            .zip(1..)
        {
            sheet.write_number_with_format(row, col, figures.values()[index], &format)?;
        }
    }
    let counts = summary.stands.iter().map(|(status, &count)| {
        (
            format!("{}: {}", word("stands", language), word(status, language)),
            count.into(),
        )
    });
    let notes = [
        String::new(),
        lease.name.clone(),
        word("caveat", language).into(),
    ]
    .into_iter()
    .chain(summary.warnings.iter().cloned());
    for ((text, value), row) in counts
        .chain(notes.map(|text| (text, Cell::Null)))
        .zip(Figures::KEYS.len() + 2..)
    {
        put(sheet, row, 0, &text.as_str().into())?;
        put(sheet, row, 1, &value)?;
    }
    Ok(())
}

/// The program's own fields of a layer, with codes in the plan's language.
fn layer_table(book: &mut Workbook, lease: &Lease, layer: &Layer) -> Result<(), XlsxError> {
    let fields: Vec<_> = layer.fields[..layer.own_fields]
        .iter()
        .take_while(|(name, _)| name != LOADING)
        .cloned()
        .collect();
    let columns: Vec<_> = fields
        .iter()
        .map(|(name, _)| {
            column(
                if layer.name == "stands" && name == "id" {
                    "stand"
                } else {
                    name
                },
                lease,
            )
        })
        .collect();
    let translated =
        |(cell, (name, kind)): (&Cell, &(String, Kind))| match (cell, name.as_str(), kind) {
            (Cell::Text(code), "status" | "kind", Kind::Text)
                if lease.language != Default::default() =>
            {
                word(code, lease.language).into()
            }
            _ => cell.clone(),
        };
    table(
        book,
        lease,
        [layer.name; 2],
        &columns,
        layer
            .rows
            .iter()
            .map(|row| row.cells().zip(&fields).map(translated).collect()),
    )
}

fn development_tables(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let (language, stands) = (lease.language, &lease.stands);
    let works = works(plan, stands, &lease.rates.classes);
    let row = |works: &Works, middle: &[Cell]| {
        let stand = works.stand.map(|stand| &stands[stand]);
        let object = Cell::Text(format!(
            "{} ({})",
            works.name,
            class_name(works.class, lease)
        ));
        let place = [
            stand.and_then(|stand| stand.quarter.as_deref()).into(),
            stand
                .map_or(word("outside_stands", language), |stand| stand.number())
                .into(),
        ];
        [
            &[object],
            &place[..],
            middle,
            &[Cell::Int(lease.stages.year_of(works.stage))],
        ]
        .concat()
    };
    let measure = |works: &Works| {
        word(
            ["build", "upgrade", "keep", "restore"][works.measure as usize],
            language,
        )
        .into()
    };
    let columns = [
        "object",
        "quarter",
        "stand",
        "area_ha",
        "length_km",
        "measure",
        "year",
    ]
    .map(|key| column(key, lease));
    let rows = works.iter().map(|works| {
        row(
            works,
            &[
                works.area_ha.into(),
                (works.length_m / 1e3).into(),
                measure(works),
            ],
        )
    });
    table(
        book,
        lease,
        ["infrastructure", "infrastructure_title"],
        &columns,
        rows,
    )?;
    let volume = |works: &Works| {
        works
            .stand
            .map(|stand| works.felled_ha * stands[stand].volume_m3 / stands[stand].area_ha())
            .into()
    };
    let columns = ["object", "quarter", "stand", "area_ha", "volume_m3", "year"]
        .map(|key| column(key, lease));
    let felled = works
        .iter()
        .filter(|works| works.measure != Measure::Restore && works.felled_ha > 0.0);
    table(
        book,
        lease,
        ["felling", "felling_title"],
        &columns,
        felled.map(|works| row(works, &[works.felled_ha.into(), volume(works)])),
    )
}

pub fn write(path: &Path, lease: &Lease, plan: &Plan, layers: &[Layer]) -> Result<(), XlsxError> {
    let mut book = Workbook::new();
    summary(&mut book, lease, plan)?;
    for layer in layers
        .iter()
        .filter(|layer| ["roads", "stands", "crossings", "violations"].contains(&layer.name))
    {
        layer_table(&mut book, lease, layer)?;
    }
    development_tables(&mut book, lease, plan)?;
    // Saved to memory first: the zip writer does not report a full disk cleanly.
    Ok(std::fs::write(path, book.save_to_buffer()?)?)
}
