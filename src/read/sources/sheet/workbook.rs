//! Reads a sheet of an Excel workbook. GDAL would show neither its merged cells nor its formulas.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use calamine::{
    Data, Dimensions, Reader, SheetType, SheetVisible, Sheets, Xlsx, XlsxFormulaMetadata,
};

use super::header::SheetHeader;
use super::rows::{MergedCell, RawSheet};
use crate::error::{Failure, Result};
use crate::gis::gdal_setup;
use crate::model::Cell;
use crate::read::files::{self, damage, virtual_file::VirtualFile};
use crate::read::project::Source;
use crate::read::sources::request::ReadRequest;
use crate::text::{Fault, Phrase};

pub const EXTENSIONS: [&str; 4] = ["xlsx", "xlsm", "xlsb", "xls"];

/// A value beyond this many empty columns is no part of the table, and would make every row as long.
const WIDEST_GAP: usize = 200;
/// The list of sheets and settings is far smaller than this.
const MOST_SETTINGS_BYTES: u64 = 16 << 20;

type WorkbookFile = BufReader<File>;
/// These are the filled cells of a sheet by their row, each with its column. Both count from 0.
type CellsByRow = BTreeMap<u32, Vec<(usize, Cell)>>;

/// Reads the sheet that the source names or, without a name, the only one that fits the request.
pub fn read(path: &Path, source: &Source, request: ReadRequest) -> Result<RawSheet> {
    // The reader of the old binary format panics on some damaged records.
    damage::guarded(source.path(), || read_fitting_sheet(path, source, request))
}

fn read_fitting_sheet(path: &Path, source: &Source, request: ReadRequest) -> Result<RawSheet> {
    let unreadable = |error| files::unreadable(source.path(), Phrase::of_library(error));
    let mut book = open(path).map_err(unreadable)?;
    let mut listed = book.sheets_metadata().to_vec();
    listed.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let all_names = Vec::from_iter(listed.iter().map(|sheet| sheet.name.clone()));
    let setting = format!("{}.layer", source.key);
    let fail = |fault| Err(Failure::new(source.path().display(), fault));
    if let Some(name) = source.layer.clone() {
        listed.retain(|sheet| sheet.name.trim().to_lowercase() == name.trim().to_lowercase());
        if listed.is_empty() {
            let known = all_names.join(", ");
            return fail(Fault::NoSuchLayer {
                name,
                setting,
                known,
            });
        }
    }
    let awaits_calculation = awaits_calculation(path);
    let mut candidates = Vec::new();
    for listing in listed {
        let sheet = read_sheet(&mut book, &listing.name, awaits_calculation).map_err(unreadable)?;
        let name_count = SheetHeader::find(&sheet, request.fields).name_count;
        let fit = (
            !sheet.rows.is_empty(),
            name_count,
            listing.visible == SheetVisible::Visible,
        );
        candidates.push((fit, listing.name, sheet));
    }
    let best_fit = candidates.iter().map(|(fit, ..)| *fit).max();
    candidates.retain(|(fit, ..)| Some(*fit) == best_fit);
    match candidates.len() {
        0 => fail(Fault::NoLayer),
        1 => {
            let (_, name, mut sheet) = candidates.remove(0);
            sheet.chosen_name = (all_names.len() > 1 && source.layer.is_none()).then_some(name);
            Ok(sheet)
        }
        count => {
            let known = Vec::from_iter(candidates.into_iter().map(|(_, name, _)| name)).join(", ");
            fail(Fault::SeveralLayers {
                count,
                setting,
                known,
            })
        }
    }
}

/// Opens a workbook by what it holds, since programs often give one the wrong extension.
fn open(path: &Path) -> Result<Sheets<WorkbookFile>, calamine::Error> {
    let as_xls = || calamine::open_workbook(path).map(Sheets::Xls);
    let as_xlsb = || calamine::open_workbook(path).map(Sheets::Xlsb);
    match calamine::open_workbook(path) {
        Ok(book) if files::extension(path) != "xlsb" => Ok(Sheets::Xlsx(book)),
        Ok(book) => as_xlsb().or(Ok(Sheets::Xlsx(book))),
        Err(error) => as_xls()
            .or_else(|_| as_xlsb())
            .or(Err(calamine::Error::Xlsx(error))),
    }
}

/// Returns whether the workbook asks to be recalculated when it is opened. Programs that write
/// formulas without working them out ask for that, and some of them store 0 for every result.
fn awaits_calculation(path: &Path) -> bool {
    gdal_setup::start();
    let Some(file) = VirtualFile::in_zip(path, "xl/workbook.xml") else {
        return false;
    };
    let bytes = file.read(0, file.size.min(MOST_SETTINGS_BYTES));
    let text = String::from_utf8_lossy(&bytes);
    ["1", "true"]
        .iter()
        .any(|yes| text.contains(&format!("fullCalcOnLoad=\"{yes}\"")))
}

fn read_sheet(
    book: &mut Sheets<WorkbookFile>,
    name: &str,
    awaits_calculation: bool,
) -> Result<RawSheet, calamine::Error> {
    let mut sheet = RawSheet {
        encoding: "UTF-8".into(),
        ..RawSheet::default()
    };
    let mut cells = CellsByRow::new();
    if let Sheets::Xlsx(book) = book {
        sheet.bare_formula_columns = read_xlsx_cells(book, name, awaits_calculation, &mut cells)?;
    } else {
        let range = book.worksheet_range(name)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            add_cell(
                &mut cells,
                (top + row as u32, left + column as u32),
                cell_of(value),
            );
        }
    }
    let columns = BTreeSet::from_iter(cells.values().flatten().map(|(column, _)| *column));
    let widen = |width: usize, column: usize| {
        if column <= width + WIDEST_GAP {
            column + 1
        } else {
            width
        }
    };
    let width = columns.into_iter().fold(0, widen);
    for (row, filled) in cells {
        let mut cells = vec![Cell::Null; width];
        for (column, cell) in filled.into_iter().filter(|(column, _)| *column < width) {
            cells[column] = cell;
        }
        sheet.push(row as usize + 1, cells);
    }
    let merged = match book {
        Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name)?,
        Sheets::Xlsb(book) => book.merge_cells_by_sheet_name(name)?,
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(name)?,
        Sheets::Ods(_) => Vec::new(),
    };
    let over_rows = |Dimensions { start, end }| {
        (end.0 > start.0).then(|| MergedCell {
            column: start.1 as usize,
            row_numbers: start.0 as usize + 1..=end.0 as usize + 1,
        })
    };
    sheet.merged_cells = merged.into_iter().filter_map(over_rows).collect();
    Ok(sheet)
}

/// Reads the cells of a sheet, with its text for each formula that has no result. It returns the
/// columns of those formulas.
fn read_xlsx_cells(
    book: &mut Xlsx<WorkbookFile>,
    name: &str,
    awaits_calculation: bool,
    cells: &mut CellsByRow,
) -> Result<Vec<usize>, calamine::Error> {
    let mut reader = book.worksheet_cells_reader(name)?;
    let mut formulas = Vec::new();
    while let Some(record) = reader.next_cell_with_formula_metadata()? {
        let value = Data::from(record.value);
        add_cell(cells, record.pos, cell_of(&value));
        formulas.extend(record.formula.map(|formula| (record.pos, value, formula)));
    }
    let is_zero = |value: &Data| [Cell::Null, Cell::Int(0)].contains(&cell_of(value));
    let has_dummy_results =
        awaits_calculation && formulas.iter().all(|(_, value, _)| is_zero(value));
    let mut columns = Vec::new();
    for (position, value, formula) in formulas {
        if has_dummy_results || value == Data::Empty {
            let text = match formula {
                XlsxFormulaMetadata::Normal { formula }
                | XlsxFormulaMetadata::Shared { formula, .. } => formula,
                _ => "…".into(),
            };
            add_cell(cells, position, format!("={text}").into());
            columns.push(position.1 as usize);
        }
    }
    columns.sort_unstable();
    columns.dedup();
    Ok(columns)
}

fn add_cell(cells: &mut CellsByRow, (row, column): (u32, u32), cell: Cell) {
    if cell != Cell::Null {
        cells.entry(row).or_default().push((column as usize, cell));
    }
}

fn cell_of(value: &Data) -> Cell {
    /// Whole numbers up to this are exact.
    const EXACT: f64 = 9e15;
    match value {
        Data::Empty => Cell::Null,
        Data::Int(number) => Cell::Int(*number),
        Data::Bool(flag) => Cell::Int((*flag).into()),
        Data::Float(number) if number.fract() == 0.0 && number.abs() < EXACT => {
            Cell::Int(*number as i64)
        }
        Data::Float(number) if number.is_finite() => Cell::Real(*number),
        Data::DateTime(moment) if moment.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let text = format!("{year:04}/{month:02}/{day:02} {hour:02}:{minute:02}:{second:02}");
            text.trim_end_matches(" 00:00:00").into()
        }
        other => Cell::of_text(&other.to_string()),
    }
}
