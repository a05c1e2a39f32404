//! Adds the sheets of the totals of the plan, by stage, season and species.

use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};

use crate::accounts::{Figures, Plan, indicators, season_figures};
use crate::model::{Cell, Lease, Season};
use crate::text::label;
use crate::write::limits::{binding_sentence, openings_sentence};
use crate::write::relief::is_flat;
use crate::write::terminal::{cost_of_summer_demand, is_seasonal};
use crate::write::words::{heading, stage_name};
use crate::write::worksheet::{
    SheetColumn, SheetTable, column, in_sheet_order, number_format, write_cell, write_headings,
    write_note,
};

const FIRST_WIDTH: f64 = 46.0;
const WIDTH: f64 = 18.0;

/// Adds a sheet with the headings of a column for the total, and of one for each stage.
fn sheet_by_stage<'a>(
    book: &'a mut Workbook,
    name: &str,
    lease: &Lease,
) -> Result<&'a mut Worksheet, XlsxError> {
    let language = lease.language;
    let sheet = book.add_worksheet().set_name(label(name, language))?;
    let mut columns = vec![
        SheetColumn::plain(label("figure", language), FIRST_WIDTH),
        SheetColumn::plain(label("total", language), WIDTH),
    ];
    for stage in 0..lease.rates.stage_count() {
        columns.push(SheetColumn::plain(
            stage_name(stage, lease, language),
            WIDTH,
        ));
    }
    write_headings(sheet, 0, &columns)?;
    Ok(sheet)
}

/// Writes paragraphs under a table by stage, across its first five columns at most.
fn write_notes(
    sheet: &mut Worksheet,
    first_row: usize,
    lease: &Lease,
    notes: &[String],
) -> Result<(), XlsxError> {
    let last_col = 1 + lease.rates.stage_count().min(3);
    let width = FIRST_WIDTH + last_col as f64 * WIDTH;
    for (text, row) in notes.iter().zip(first_row..) {
        write_note(sheet, row, last_col, width, text)?;
    }
    Ok(())
}

/// Adds the figures by stage, then the number of stands of each status, and then the notes and warnings.
pub fn summary_sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let language = lease.language;
    let summary = &plan.summary;
    let sheet = sheet_by_stage(book, "summary", lease)?;
    for ((id, value_of), row) in in_sheet_order(Figures::shown(lease)).into_iter().zip(1..) {
        let format = number_format(if id.ends_with("_km") { 2 } else { 0 });
        sheet.write_string(row, 0, heading(id, lease, language))?;
        let stages = summary.stages.iter().map(|stage| &stage.figures);
        for (figures, col) in std::iter::once(&summary.totals).chain(stages).zip(1..) {
            sheet.write_number_with_format(row, col, value_of(figures), &format)?;
        }
    }

    let first_row = Figures::shown(lease).count() + 2;
    for ((status, &count), row) in summary.stands.iter().zip(first_row..) {
        let name = format!("{}: {}", label("stands", language), label(status, language));
        write_cell(sheet, row, 0, &name.into())?;
        write_cell(sheet, row, 1, &count.into())?;
    }

    let mut notes = vec![lease.name.clone(), label("caveat", language)];
    notes.extend(openings_sentence(lease, plan, language));
    notes.extend(binding_sentence(lease, plan, language));
    notes.extend(cost_of_summer_demand(lease, plan, language));
    notes.extend_from_slice(&summary.warnings);
    if is_flat(lease) {
        notes.push(label("flat_ground", language));
    }
    if lease.has_dem() {
        notes.push(label("earth_roughness_note", language));
    }
    notes.extend([label("margin_note", language), label("year_note", language)]);
    write_notes(sheet, first_row + summary.stands.len() + 1, lease, &notes)
}

/// Adds the indicators by stage. A cell is empty where an indicator has no value.
pub fn indicator_sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let sheet = sheet_by_stage(book, "indicators", lease)?;
    let indicators = indicators(lease, plan);
    for (indicator, row) in indicators.iter().zip(1..) {
        sheet.write_string(row, 0, heading(indicator.key, lease, lease.language))?;
        // The total is the last value, but has the first column.
        let mut values = indicator.values.clone();
        values.rotate_right(1);
        for (value, col) in values.into_iter().zip(1..) {
            if let Some(value) = value {
                sheet.write_number_with_format(
                    row,
                    col,
                    value,
                    &number_format(indicator.decimals),
                )?;
            }
        }
    }
    let note = label("indicators_note", lease.language);
    write_notes(sheet, indicators.len() + 2, lease, &[note])
}

/// Adds a sheet with a row for each season, if the project has seasons.
pub fn seasons_sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    if !lease.rates.seasons.are_named {
        return Ok(());
    }
    let seasons = season_figures(&plan.roads, &plan.hauls, lease);
    let figures = Vec::from_iter(Figures::shown(lease).filter(|(id, _)| is_seasonal(id)));
    let ids = std::iter::once("season").chain(figures.iter().map(|&(id, _)| id));
    let row = |(season, id): (Season, &str)| {
        let values = figures
            .iter()
            .map(|(_, value_of)| value_of(&seasons[season]).into());
        std::iter::once(label(id, lease.language).into())
            .chain(values)
            .collect()
    };
    let rows = Season::ALL
        .into_iter()
        .zip(["in_summer", "in_winter"])
        .map(row);
    SheetTable::new("by_season", ids.map(|id| column(id, lease))).write(book, lease, rows)
}

/// Adds a sheet with a row for each stage and each species that is cut in it, if the project has species.
pub fn species_sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    if lease.species.is_empty() {
        return Ok(());
    }
    let mut rows = Vec::new();
    for stage in &plan.summary.stages {
        for species in &lease.species {
            let Some(cut) = stage.species.get(&species.code) else {
                continue;
            };
            let group = if species.is_conifer {
                "conifer"
            } else {
                "broadleaf"
            };
            rows.push(vec![
                species.title().into(),
                label(group, lease.language).into(),
                stage.stage.into(),
                Cell::Real(cut.stock_m3),
                Cell::Real(cut.volume_m3),
                Cell::Real(cut.revenue),
            ]);
        }
    }
    let ids = [
        "species",
        "group",
        "stage",
        "stock_m3",
        "merchantable_m3",
        "revenue",
    ];
    let columns = ids.map(|id| column(id, lease));
    SheetTable::new("by_species", columns).write(book, lease, rows.into_iter())
}
