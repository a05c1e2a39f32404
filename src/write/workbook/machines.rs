//! Adds the sheets of the machines' work, and of the loading points.

use rust_xlsxwriter::{Workbook, XlsxError};

use super::stands::place_cells;
use crate::accounts::{MachineWork, Plan, loading_places, machine_work, stands_of_places};
use crate::model::{Cell, Lease};
use crate::text::label;
use crate::write::machines::tabulates_machines;
use crate::write::worksheet::{SheetColumn, SheetTable, column};

pub fn sheets(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    if lease.ground().is_some() {
        loading_point_sheet(book, lease, plan)?;
    }
    if tabulates_machines(lease) {
        work_sheet(book, lease, plan)?;
    }
    Ok(())
}

/// Adds a row for each machine and stage and, if there are several stages, a subtotal for each machine.
fn work_sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let has_subtotals = lease.rates.stage_count() > 1;
    let mut rows = machine_work(lease, plan);
    rows.retain(|work| work.machine.is_some() && (has_subtotals || work.stage.is_some()));
    let row = |work: &MachineWork| {
        vec![
            work.machine
                .map(|machine| lease.machine_title(machine))
                .into(),
            match work.stage {
                Some(stage) => (stage + 1).into(),
                None => label("total", lease.language).into(),
            },
            work.area_ha.into(),
            work.volume_m3.into(),
            Cell::Real(work.loading_point_count as f64),
            work.skid_m().into(),
            work.skid_cost.into(),
            work.setup_cost.into(),
            work.cost_per_m3().into(),
        ]
    };
    let ids = [
        "machine",
        "stage",
        "area_ha",
        "volume_m3",
        "loading_point_count",
        "skid_m",
        "skid_cost",
        "of_which_setup_cost",
    ];
    let per_m3 = SheetColumn {
        decimals: Some(0),
        is_summed: false,
        ..column("skid_cost_per_m3", lease)
    };
    let columns = ids.into_iter().map(|id| column(id, lease)).chain([per_m3]);
    let table = SheetTable {
        counts_in_total: &|row| rows[row].stage.is_some(),
        is_bold: &|row| rows[row].stage.is_none(),
        notes: &["machines_note"],
        ..SheetTable::new("machines", columns)
    };
    table.write(book, lease, rows.iter().map(row))
}

/// Adds a row for each loading point, with the id that it has in its layer.
fn loading_point_sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let places = loading_places(&plan.loading_points, &plan.roads, &lease.skidding);
    let mut place_of = vec![None; plan.loading_points.len()];
    for (place, stand) in places.iter().zip(stands_of_places(&places, lease)) {
        place_of[place.points.clone()].fill(Some((place, stand)));
    }
    let rows = plan
        .loading_points
        .iter()
        .enumerate()
        .map(|(number, point)| {
            let mut cells = vec![(number + 1).into()];
            match place_of[number] {
                Some((place, stand)) => {
                    cells.push(place.name.as_str().into());
                    cells.extend(place_cells(stand, lease));
                }
                None => cells.extend([
                    label("landing", lease.language).into(),
                    Cell::Null,
                    Cell::Null,
                ]),
            }
            let opened = place_of[number].filter(|(place, _)| place.first_point == number);
            cells.extend([
                Cell::Int(point.year),
                (point.stage + 1).into(),
                lease.machine_title(point.machine).into(),
                point.volume_m3.into(),
                point.setup_cost.into(),
                opened.map(|(place, _)| place.area_ha).into(),
            ]);
            cells
        });
    let ids = [
        "id",
        "name",
        "quarter",
        "stand",
        "year",
        "stage",
        "machine",
        "volume_m3",
        "setup_cost",
        "area_ha",
    ];
    let table = SheetTable {
        notes: &["loading_points_note"],
        ..SheetTable::new("loading_points", ids.map(|id| column(id, lease)))
    };
    table.write(book, lease, rows)
}
