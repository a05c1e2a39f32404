//! Tabulates the totals of the scenarios, and their differences from the base.

use rust_xlsxwriter::{Workbook, XlsxError};

use super::planned::PlannedScenario;
use crate::accounts::{Figure, Figures};
use crate::text::{Language, label};
use crate::write::plan_files::WriteFailure;
use crate::write::words::{figure_decimals, heading};
use crate::write::worksheet::{
    SheetColumn, column, in_sheet_order, number_format, write_cell, write_headings,
};

/// Programs read the columns of the CSV file by position, so figures that the first release lacked go last.
const LAST_IN_CSV: [&str; 3] = ["edge_cost", "earth_cut_m3", "earth_fill_m3"];

/// Returns the figures that mean something in any of the scenarios.
pub fn shown_figures(scenarios: &[PlannedScenario]) -> Vec<Figure> {
    let is_shown = |&(id, _): &Figure| {
        scenarios
            .iter()
            .any(|scenario| Figures::shown(scenario.lease).any(|(shown_id, _)| shown_id == id))
    };
    Figures::ALL.into_iter().filter(is_shown).collect()
}

/// Writes a number with its sign, unless it rounds to zero.
pub fn signed(value: f64, decimals: usize, language: Language) -> String {
    match language.number(value.abs(), decimals) {
        zero if zero == language.number(0.0, decimals) => zero,
        size => format!("{}{size}", if value < 0.0 { '−' } else { '+' }),
    }
}

/// Returns `scenarios.csv`, which has a row for each scenario with every figure unrounded.
pub fn csv(scenarios: &[PlannedScenario]) -> Result<Vec<u8>, WriteFailure> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut figures = Figures::ALL;
    figures.sort_by_key(|(id, _)| LAST_IN_CSV.iter().position(|last| last == id));
    writer.write_record(std::iter::once("name").chain(figures.map(|(id, _)| id)))?;
    for PlannedScenario { name, plan, .. } in scenarios {
        // A spreadsheet would take such a name for a formula.
        let guard = if name.trim_start().starts_with(['=', '+', '-', '@']) {
            "'"
        } else {
            ""
        };
        let totals = figures.map(|(_, value_of)| value_of(&plan.summary.totals).to_string());
        writer.write_record(std::iter::once(format!("{guard}{name}")).chain(totals))?;
    }
    Ok(writer.into_inner()?)
}

/// Returns `scenarios.xlsx`, which has a sheet of totals and one of differences from the base. Each scenario
/// has a column.
pub fn workbook(scenarios: &[PlannedScenario]) -> Result<Vec<u8>, XlsxError> {
    let PlannedScenario {
        lease,
        plan: base_plan,
        ..
    } = scenarios[0];
    let language = lease.language;
    let mut columns = vec![SheetColumn {
        width: 46.0,
        ..column("figure", lease)
    }];
    for scenario in scenarios {
        columns.push(SheetColumn::plain(scenario.title(language), 26.0));
    }

    let mut book = Workbook::new();
    for (name, base_weight) in [("scenarios", 0.0), ("against_base", 1.0)] {
        let sheet = book.add_worksheet().set_name(label(name, language))?;
        write_headings(sheet, 0, &columns)?;
        write_cell(sheet, 1, 0, &label("what_is_set", language).into())?;
        for (scenario, col) in scenarios.iter().zip(1..) {
            write_cell(sheet, 1, col, &scenario.set.join("; ").into())?;
        }
        for ((id, value_of), row) in in_sheet_order(shown_figures(scenarios))
            .into_iter()
            .zip(2..)
        {
            sheet.write_string(row, 0, heading(id, lease, language))?;
            let format = number_format(figure_decimals(id));
            let subtracted = base_weight * value_of(&base_plan.summary.totals);
            for (scenario, col) in scenarios.iter().zip(1..) {
                let value = value_of(&scenario.plan.summary.totals) - subtracted;
                sheet.write_number_with_format(row, col, value, &format)?;
            }
        }
    }
    book.save_to_buffer()
}

/// Returns the main figures as a table for the terminal. Each scenario has a row, since any number of rows
/// fits there.
pub fn in_brief(scenarios: &[PlannedScenario], language: Language) -> Vec<Vec<String>> {
    let base = &scenarios[0];
    let headings = ["scenario", "volume_m3", "new_road_km", "npv", "difference"]
        .map(|id| heading(id, base.lease, language));
    let mut rows = vec![headings.into()];
    for scenario in scenarios {
        let totals = &scenario.plan.summary.totals;
        rows.push(vec![
            scenario.title(language),
            language.number(totals.volume_m3, 0),
            language.number(totals.new_road_km, 1),
            language.number(totals.npv, 0),
            signed(totals.npv - base.plan.summary.totals.npv, 0, language),
        ]);
    }
    rows
}
