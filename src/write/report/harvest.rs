//! Makes the report's tables of the cutting areas by year, and of the limits.

use crate::accounts::{CuttingArea, LimitUse, Plan};
use crate::model::Lease;
use crate::text::label;
use crate::write::limits::limits_by_stage;
use crate::write::terminal::{named_row, stage_headings};

/// Returns the table of the cutting areas of each year, or `None` if the plan has none.
pub fn year_table(lease: &Lease, plan: &Plan) -> Option<Vec<Vec<String>>> {
    let language = lease.language;
    let all = plan.cutting_areas.as_slice();
    all.first()?;
    let row = |name: String, areas: &[CuttingArea]| {
        let sum = |amount_of: fn(&CuttingArea) -> f64| areas.iter().map(amount_of).sum::<f64>();
        let area_ha = sum(|area| area.area_ha);
        let cells = [
            (areas.len() as f64, 0),
            (area_ha, 1),
            (area_ha / areas.len() as f64, 1),
            (sum(|area| area.stock_m3), 0),
            (sum(|area| area.volume_m3), 0),
        ];
        named_row(
            name,
            cells.map(|(value, decimals)| language.number(value, decimals)),
        )
    };
    let headings = [
        "year",
        "cutting_area_count",
        "area_ha",
        "mean_area_ha",
        "stock_m3",
        "merchantable_m3",
    ];
    let mut rows = vec![headings.map(|id| label(id, language)).into()];
    for areas in all.chunk_by(|a, b| a.year == b.year) {
        rows.push(row(areas[0].year.to_string(), areas));
    }
    rows.push(row(label("total", language), all));
    Some(rows)
}

/// Returns the table of each limit and of what the plan uses of it, or `None` in a project without limits.
pub fn limit_table(lease: &Lease, plan: &Plan) -> Option<Vec<Vec<String>>> {
    let language = lease.language;
    let number = |amount: f64| language.number(amount, 0);
    let mut rows = vec![stage_headings(String::new(), lease, language)];
    for limit in limits_by_stage(lease, plan) {
        let allowed = limit.uses.iter().map(|in_stage| in_stage.limit);
        let allowed = allowed.chain([limit.total(|in_stage| in_stage.limit)]);
        rows.push(named_row(limit.title(lease), allowed.map(number)));
        let marked = |in_stage: &LimitUse| {
            let mark = if in_stage.binds { "● " } else { "" };
            format!("{mark}{}", number(in_stage.used))
        };
        let used = limit.uses.iter().map(marked);
        let total = number(limit.total(|in_stage| in_stage.used));
        rows.push(named_row(
            label("limit_used", language).to_lowercase(),
            used.chain([total]),
        ));
    }
    (rows.len() > 1).then_some(rows)
}
