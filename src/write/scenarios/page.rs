//! Writes `scenarios.html`, which is one file with its maps drawn into it.

use serde_json::{Value, json};

use super::maps::maps;
use super::planned::PlannedScenario;
use super::table::{shown_figures, signed};
use crate::accounts::Figure;
use crate::text::Language;
use crate::write::words::{all_headings, figure_decimals, heading};
use crate::write::{record, templates};

/// Returns the page. `has_road` tells, for each scenario, which roads of the base it has.
pub fn render(
    scenarios: &[PlannedScenario],
    has_road: &[Vec<bool>],
) -> Result<String, minijinja::Error> {
    let PlannedScenario { lease, plan, .. } = scenarios[0];
    let descriptions = scenarios
        .iter()
        .map(|scenario| describe(scenario, lease.language));
    let rows = shown_figures(scenarios)
        .into_iter()
        .map(|figure| figure_row(figure, scenarios));
    let context = json!({
        "w": all_headings(lease),
        "name": lease.name,
        "version": plan.summary.version,
        "scenarios": Vec::from_iter(descriptions),
        "rows": Vec::from_iter(rows),
        "maps": lease.ground().map(|ground| maps(scenarios, has_road, ground)),
        "style": include_str!("../report/report.css"),
    });
    templates::render("scenarios.html", lease.language, &context)
}

fn describe(scenario: &PlannedScenario, language: Language) -> Value {
    let summary = &scenario.plan.summary;
    let overrides = scenario
        .set
        .iter()
        .map(|text| record::describe_override(text, language));
    let warnings = summary
        .warnings
        .iter()
        .map(|text| record::reworded_warning(text, scenario.lease));
    json!({
        "name": scenario.title(language),
        "link": link_to(&scenario.folder),
        "set": Vec::from_iter(overrides),
        "from": summary.inputs.from,
        "warnings": Vec::from_iter(warnings),
    })
}

/// Returns a figure's heading and, for each scenario, its value and its difference from the base. The
/// difference is also given in per cent, unless the base has zero.
fn figure_row((id, value_of): Figure, scenarios: &[PlannedScenario]) -> Value {
    let PlannedScenario { lease, plan, .. } = scenarios[0];
    let language = lease.language;
    let decimals = figure_decimals(id);
    let base = value_of(&plan.summary.totals);
    let cell = |scenario: &PlannedScenario| {
        let value = value_of(&scenario.plan.summary.totals);
        let percent =
            (base != 0.0).then(|| signed(100.0 * (value - base) / base.abs(), 1, language));
        json!([
            language.number(value, decimals),
            signed(value - base, decimals, language),
            percent
        ])
    };
    let cells = Vec::from_iter(scenarios.iter().map(cell));
    json!([heading(id, lease, language), cells])
}

/// Returns a relative link to a folder. Every byte is escaped, so no name can be taken for a scheme.
fn link_to(folder: &str) -> String {
    String::from_iter(folder.bytes().map(|byte| format!("%{byte:02X}"))) + "/"
}
