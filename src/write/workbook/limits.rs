//! Adds the sheet of each limit beside what the plan uses of it.

use rust_xlsxwriter::{Workbook, XlsxError};

use crate::accounts::Plan;
use crate::model::{Cell, Lease};
use crate::text::{label, word};
use crate::write::limits::{felling_rules_bind, limits_by_stage};
use crate::write::words::{range_over_stands, stage_name};
use crate::write::worksheet::{SheetColumn, SheetTable, column};

/// Returns the cells of a limit, of its use, of that as a percentage, and of whether it binds.
fn use_cells(limit: f64, used: f64, binds: bool, lease: &Lease) -> [Cell; 4] {
    [
        limit.into(),
        used.into(),
        (limit > 0.0).then(|| 100.0 * used / limit).into(),
        word(&binds.to_string(), lease.language).into(),
    ]
}

/// Returns the row of the largest opening. Where the stands have different limits it gives their range.
fn opening_row(lease: &Lease, plan: &Plan) -> Option<Vec<Cell>> {
    lease.felling?;
    let with_timber = lease.stands.iter().filter(|stand| stand.volume_m3 > 0.0);
    let mut limits_ha = with_timber.map(|stand| stand.opening_limits.area_ha);
    let limit_ha = limits_ha.next()?;
    let largest_ha = plan.summary.largest_opening_ha;
    let [mut limit, used, mut share, binds] =
        use_cells(limit_ha, largest_ha, felling_rules_bind(plan), lease);
    if limits_ha.any(|other_ha| other_ha != limit_ha) {
        limit =
            range_over_stands(lease, lease.language, |stand| stand.opening_limits.area_ha).into();
        share = Cell::Null;
    }
    let [name, stages] =
        ["largest_opening_ha", "all_stages"].map(|id| label(id, lease.language).into());
    Some(vec![name, stages, limit, used, share, binds])
}

/// Adds a row for each limit and stage, if the project has limits or felling rules.
pub fn sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let mut rows = Vec::new();
    for limit in limits_by_stage(lease, plan) {
        for in_stage in limit.uses {
            let stage = stage_name(in_stage.stage - 1, lease, lease.language);
            let mut cells = vec![limit.title(lease).into(), stage.into()];
            cells.extend(use_cells(
                in_stage.limit,
                in_stage.used,
                in_stage.binds,
                lease,
            ));
            rows.push(cells);
        }
    }
    rows.extend(opening_row(lease, plan));
    if rows.is_empty() {
        return Ok(());
    }
    let columns = [
        ("limit_name", 62.0, None),
        ("stage", 30.0, None),
        ("limit", 18.0, Some(1)),
        ("limit_used", 18.0, Some(1)),
        ("limit_used_pct", 14.0, Some(0)),
        ("limit_binds", 14.0, None),
    ]
    .map(|(id, width, decimals)| SheetColumn {
        width,
        decimals,
        ..column(id, lease)
    });
    let table = SheetTable {
        notes: &["limits_note"],
        ..SheetTable::new("limits", columns)
    };
    table.write(book, lease, rows.into_iter())
}
