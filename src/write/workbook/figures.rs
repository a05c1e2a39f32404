//! The totals of the plan, by stage, season and species.

use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};

use crate::accounts::{Figures, Plan, SpeciesFigures, StageFigures, indicators, season_figures};
use crate::model::{Cell, Lease, Season, Species};
use crate::text::label;
use crate::write::terminal::{cost_of_summer_demand, is_seasonal};
use crate::write::words::{heading, stage_name};
use crate::write::worksheet::{
    SheetColumn, SheetTable, column, number_format, write_cell, write_headings, write_note,
};

const FIRST_WIDTH: f64 = 46.0;
const WIDTH: f64 = 18.0;

/// With a column for the total, and one for each stage.
fn sheet_by_stage<'a>(
    book: &'a mut Workbook,
    name: &str,
    lease: &Lease,
) -> Result<&'a mut Worksheet, XlsxError> {
    let (word, language) = (|id| label(id, lease.language), lease.language);
    let sheet = book.add_worksheet().set_name(word(name))?;
    let headings = [word("total")]
        .into_iter()
        .chain((0..lease.rates.stages()).map(|stage| stage_name(stage, lease, language)));
    let columns = [SheetColumn::plain(word("figure"), FIRST_WIDTH)]
        .into_iter()
        .chain(headings.map(|own| SheetColumn::plain(own, WIDTH)));
    write_headings(sheet, 0, &Vec::from_iter(columns))?;
    Ok(sheet)
}

fn put_notes(
    sheet: &mut Worksheet,
    first_row: usize,
    lease: &Lease,
    notes: impl IntoIterator<Item = String>,
) -> Result<(), XlsxError> {
    let last_col = 1 + lease.rates.stages().min(3);
    let mut rows = notes.into_iter().zip(first_row..);
    rows.try_for_each(|(text, row)| {
        write_note(
            sheet,
            row,
            last_col,
            FIRST_WIDTH + last_col as f64 * WIDTH,
            &text,
        )
    })
}

pub fn summary(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let (language, summary) = (lease.language, &plan.summary);
    let sheet = sheet_by_stage(book, "summary", lease)?;
    for ((key, of), row) in Figures::shown(lease).zip(1..) {
        let format = number_format(if key.ends_with("_km") { 2 } else { 0 });
        sheet.write_string(row, 0, heading(key, lease, language))?;
        for (figures, col) in std::iter::once(&summary.totals)
            .chain(summary.stages.iter().map(|stage| &stage.figures))
            .zip(1..)
        {
            sheet.write_number_with_format(row, col, of(figures), &format)?;
        }
    }
    let first_row = Figures::shown(lease).count() + 2;
    for ((status, &count), row) in summary.stands.iter().zip(first_row..) {
        write_cell(
            sheet,
            row,
            0,
            &format!("{}: {}", label("stands", language), label(status, language)).into(),
        )?;
        write_cell(sheet, row, 1, &count.into())?;
    }
    let is_flat = lease
        .ground()
        .is_some_and(|ground| ground.heights.is_none());
    let remarks = is_flat
        .then_some("flat_ground")
        .into_iter()
        .chain(["margin_note", "year_note"]);
    let notes = [lease.name.clone(), label("caveat", language)]
        .into_iter()
        .chain(cost_of_summer_demand(lease, plan, language))
        .chain(summary.warnings.iter().cloned())
        .chain(remarks.map(|id| label(id, language)));
    put_notes(sheet, first_row + summary.stands.len() + 1, lease, notes)
}

pub fn ratios(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let (sheet, all) = (
        sheet_by_stage(book, "indicators", lease)?,
        indicators(lease, plan),
    );
    for (own, row) in all.iter().zip(1..) {
        sheet.write_string(row, 0, heading(own.key, lease, lease.language))?;
        let mut values = own.values.clone();
        values.rotate_right(1);
        for (value, col) in values
            .into_iter()
            .zip(1..)
            .filter_map(|own| Some((own.0?, own.1)))
        {
            sheet.write_number_with_format(row, col, value, &number_format(own.decimals))?;
        }
    }
    put_notes(
        sheet,
        all.len() + 2,
        lease,
        [label("indicators_note", lease.language)],
    )
}

/// A row for each season, in a project that has any.
pub fn seasons(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    if !lease.rates.seasons.are_named {
        return Ok(());
    }
    let seasons = season_figures(&plan.roads, &plan.hauls, lease);
    let figures = Vec::from_iter(Figures::shown(lease).filter(|own| is_seasonal(own.0)));
    let keys = std::iter::once("season").chain(figures.iter().map(|own| own.0));
    let row = |(season, id): (Season, &str)| {
        let values = figures.iter().map(|(_, of)| of(&seasons[season]).into());
        std::iter::once(label(id, lease.language).into())
            .chain(values)
            .collect()
    };
    let rows = Season::ALL
        .into_iter()
        .zip(["in_summer", "in_winter"])
        .map(row);
    SheetTable::new("by_season", keys.map(|key| column(key, lease))).write(book, lease, rows)
}

/// A row for each stage and species, in a project that has any.
pub fn species(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let of_stage = |stage: &StageFigures| {
        let cut = lease
            .species
            .iter()
            .filter_map(|own| Some((own, stage.species.get(&own.code)?)));
        let row = |(species, cut): (&Species, &SpeciesFigures)| {
            let group = label(
                if species.is_conifer {
                    "conifer"
                } else {
                    "broadleaf"
                },
                lease.language,
            );
            let names = [species.title().into(), group.into(), stage.stage.into()];
            [
                names,
                [cut.stock_m3, cut.volume_m3, cut.revenue].map(Cell::Real),
            ]
            .concat()
        };
        cut.map(row).collect::<Vec<_>>()
    };
    let keys = [
        "species",
        "group",
        "stage",
        "stock_m3",
        "merchantable_m3",
        "revenue",
    ];
    let (columns, rows) = (
        keys.map(|key| column(key, lease)),
        plan.summary.stages.iter().flat_map(of_stage),
    );
    if lease.species.is_empty() {
        Ok(())
    } else {
        SheetTable::new("by_species", columns).write(book, lease, rows)
    }
}
