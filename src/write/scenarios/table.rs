//! The totals of the scenarios, and their differences from the base.

use rust_xlsxwriter::{Workbook, XlsxError};

use super::outcome::Outcome;
use crate::accounts::{Figure, Figures};
use crate::text::{Language, label};
use crate::write::words::heading;
use crate::write::worksheet::{SheetColumn, column, number_format, write_cell, write_headings};

/// Those that mean something in any of the scenarios.
pub fn figures(all: &[Outcome]) -> Vec<Figure> {
    let is_shown = |figure: &Figure| {
        all.iter()
            .any(|own| Figures::shown(own.lease).any(|shown| shown.0 == figure.0))
    };
    Figures::ALL.into_iter().filter(is_shown).collect()
}

pub fn decimals(figure: Figure) -> usize {
    usize::from(figure.0.ends_with("_km"))
}

/// With its sign, unless it rounds to nothing.
pub fn signed(value: f64, decimals: usize, language: Language) -> String {
    match language.number(value.abs(), decimals) {
        zero if zero == language.number(0.0, decimals) => zero,
        size => format!("{}{size}", if value < 0.0 { '−' } else { '+' }),
    }
}

pub fn csv(all: &[Outcome]) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(std::iter::once("name").chain(Figures::ALL.map(|figure| figure.0)))?;
    for own in all {
        // A spreadsheet would take such a name for a formula.
        let guard = if own.name.trim_start().starts_with(['=', '+', '-', '@']) {
            "'"
        } else {
            ""
        };
        let totals = Figures::ALL.map(|(_, of)| of(&own.plan.summary.totals).to_string());
        writer.write_record(std::iter::once(format!("{guard}{}", own.name)).chain(totals))?;
    }
    Ok(writer.into_inner()?)
}

/// A sheet of totals and one of differences, with a column for each scenario.
pub fn workbook(all: &[Outcome]) -> Result<Vec<u8>, XlsxError> {
    let (mut book, lease, base) = (Workbook::new(), all[0].lease, &all[0].plan.summary.totals);
    for (name, less_base) in [("scenarios", 0.0), ("against_base", 1.0)] {
        let sheet = book.add_worksheet().set_name(label(name, lease.language))?;
        let named = all
            .iter()
            .map(|own| SheetColumn::plain(own.title(lease.language), 26.0));
        write_headings(
            sheet,
            0,
            &Vec::from_iter(
                std::iter::once(SheetColumn {
                    width: 46.0,
                    ..column("figure", lease)
                })
                .chain(named),
            ),
        )?;
        write_cell(sheet, 1, 0, &label("what_is_set", lease.language).into())?;
        all.iter()
            .zip(1..)
            .try_for_each(|(own, col)| write_cell(sheet, 1, col, &own.set.join("; ").into()))?;
        for (figure, row) in figures(all).into_iter().zip(2..) {
            sheet.write_string(row, 0, heading(figure.0, lease, lease.language))?;
            for (own, col) in all.iter().zip(1..) {
                let value = figure.1(&own.plan.summary.totals) - less_base * figure.1(base);
                sheet.write_number_with_format(
                    row,
                    col,
                    value,
                    &number_format(decimals(figure)),
                )?;
            }
        }
    }
    book.save_to_buffer()
}

/// A row for each scenario, since any number of those fits a terminal.
pub fn in_brief(all: &[Outcome], language: Language) -> Vec<Vec<String>> {
    let headings = ["scenario", "volume_m3", "new_road_km", "npv", "difference"]
        .map(|id| heading(id, all[0].lease, language));
    let row = |own: &Outcome| {
        let totals = &own.plan.summary.totals;
        vec![
            own.title(language),
            language.number(totals.volume_m3, 0),
            language.number(totals.new_road_km, 1),
            language.number(totals.npv, 0),
            signed(totals.npv - all[0].plan.summary.totals.npv, 0, language),
        ]
    };
    Vec::from_iter(std::iter::once(headings.into()).chain(all.iter().map(row)))
}
