//! Adds a forest development plan's two tables of the works on the roads.

use rust_xlsxwriter::{Workbook, XlsxError};

use super::stands::{STOCK_COLUMN_IDS, Stock, carried_cells, carried_columns, place_cells};
use crate::accounts::{Plan, Works, loading_places, stands_of_places};
use crate::model::{Cell, Lease};
use crate::text::label;
use crate::write::words::stated_class_name;
use crate::write::worksheet::{SheetColumn, SheetTable, column};

/// Yields the columns that start both tables, which say where a job is, and then those of `ids`.
fn location_columns_and(ids: &[&'static str], lease: &Lease) -> impl Iterator<Item = SheetColumn> {
    let location = ["object", "quarter", "stand"].into_iter();
    location
        .chain(ids.iter().copied())
        .map(|id| column(id, lease))
}

/// Returns a job's cells for the first three of [`location_columns_and`].
fn location_cells(job: &Works, lease: &Lease) -> Vec<Cell> {
    let class = stated_class_name(job.class, lease, lease.language);
    let mut cells = vec![format!("{} ({class})", job.name).into()];
    cells.extend(place_cells(job.stand, lease));
    cells
}

/// Returns a row for each place at which loading points take land, by year, and then their sum if there are any.
fn loading_place_rows(lease: &Lease, plan: &Plan) -> Vec<Vec<Cell>> {
    let word = |id| label(id, lease.language);
    let mut places = loading_places(&plan.loading_points, &plan.roads, &lease.skidding);
    places.retain(|place| place.area_ha > 0.0);
    places.sort_by_key(|place| (place.stage, place.year));
    let mut rows = Vec::new();
    for (place, stand) in places.iter().zip(stands_of_places(&places, lease)) {
        let mut cells = vec![format!("{} ({})", place.name, word("loading_place")).into()];
        cells.extend(place_cells(stand, lease));
        cells.extend([
            place.area_ha.into(),
            Cell::Null,
            word("set_up").into(),
            Cell::Int(place.year),
            (place.stage + 1).into(),
        ]);
        cells.extend(carried_cells(stand, lease));
        rows.push(cells);
    }
    if !places.is_empty() {
        let area_ha: f64 = places.iter().map(|place| place.area_ha).sum();
        rows.push(vec![
            word("loading_points_total").into(),
            Cell::Null,
            Cell::Null,
            area_ha.into(),
        ]);
    }
    rows
}

/// Adds the table of every measure on every road, and of the land of the loading points. Its totals count each
/// road once, at its first measure. The loading points have a sum of their own.
pub fn infrastructure_sheet(
    book: &mut Workbook,
    lease: &Lease,
    plan: &Plan,
    works: &[Works],
) -> Result<(), XlsxError> {
    let row = |job: &Works| {
        let mut cells = location_cells(job, lease);
        let measure = label(job.measure.code(), lease.language);
        cells.extend([
            job.class.map(|_| job.area_ha).into(),
            (job.length_m / 1e3).into(),
            measure.into(),
            Cell::Int(job.year),
            (job.stage + 1).into(),
        ]);
        cells.extend(carried_cells(job.stand, lease));
        cells
    };
    let place_rows = loading_place_rows(lease, plan);
    let row_count = works.len() + place_rows.len();
    let ids = ["area_ha", "length_km", "measure", "year", "stage"];
    let table = SheetTable {
        title: Some("infrastructure_title"),
        total: "network_total",
        counts_in_total: &|row| works.get(row).is_some_and(|job| job.measure.is_first()),
        is_bold: &|row| row >= works.len() && row + 1 == row_count,
        ..SheetTable::new(
            "infrastructure",
            location_columns_and(&ids, lease).chain(carried_columns(lease)),
        )
    };
    table.write(book, lease, works.iter().map(row).chain(place_rows))
}

/// Adds the table of the ground that is felled for the roads, with its timber by species.
pub fn clearing_sheet(
    book: &mut Workbook,
    lease: &Lease,
    works: &[Works],
) -> Result<(), XlsxError> {
    let felled = works.iter().filter(|job| job.felled_ha > 0.0);
    let felled_species = Stock::on(felled.clone().flat_map(Works::felled_plots), lease).species();
    let row = |job: &Works| {
        let stock = job.stand.map(|_| Stock::on(job.felled_plots(), lease));
        let mut cells = location_cells(job, lease);
        cells.extend([
            job.felled_ha.into(),
            stock.as_ref().map(Stock::merchantable_m3).into(),
            Cell::Int(job.year),
            (job.stage + 1).into(),
        ]);
        cells.extend(carried_cells(job.stand, lease));
        if let Some(stock) = stock {
            cells.extend(stock.cells(lease));
            cells.extend(
                felled_species
                    .iter()
                    .flat_map(|&species| stock.species_cells(species)),
            );
        }
        cells
    };
    let ids = ["area_ha", "volume_m3", "year", "stage"];
    let columns = location_columns_and(&ids, lease)
        .chain(carried_columns(lease))
        .chain(STOCK_COLUMN_IDS.map(|id| column(id, lease)))
        .chain(
            felled_species
                .iter()
                .flat_map(|&species| Stock::species_columns(species, lease)),
        );
    let table = SheetTable {
        title: Some("felling_title"),
        ..SheetTable::new("road_clearing", columns)
    };
    table.write(book, lease, felled.map(row))
}
