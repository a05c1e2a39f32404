//! Adds a forest development plan's two tables of the works on the roads.

use rust_xlsxwriter::{Workbook, XlsxError};

use super::stands::{STOCK_COLUMN_IDS, Stock, carried_cells, carried_columns};
use crate::accounts::Works;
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

/// Returns a function that gives a row's cells for the first three of [`location_columns_and`].
fn location_cells(lease: &Lease) -> impl Fn(&Works) -> Vec<Cell> {
    let outside = label("outside_stands", lease.language);
    move |job| {
        let stand = job.stand.map(|stand| lease.any_stand(stand));
        vec![
            format!(
                "{} ({})",
                job.name,
                stated_class_name(job.class, lease, lease.language)
            )
            .into(),
            stand.and_then(|stand| stand.quarter.as_deref()).into(),
            stand
                .map_or(outside.as_str(), |stand| stand.number_in_quarter())
                .into(),
        ]
    }
}

/// Adds the table of every measure on every road. Its totals count each road once, at its first measure.
pub fn infrastructure_sheet(
    book: &mut Workbook,
    lease: &Lease,
    works: &[Works],
) -> Result<(), XlsxError> {
    let location = location_cells(lease);
    let row = |job: &Works| {
        let mut cells = location(job);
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
    let ids = ["area_ha", "length_km", "measure", "year", "stage"];
    let table = SheetTable {
        title: Some("infrastructure_title"),
        total: "network_total",
        counts_in_total: &|row| works[row].measure.is_first(),
        ..SheetTable::new(
            "infrastructure",
            location_columns_and(&ids, lease).chain(carried_columns(lease)),
        )
    };
    table.write(book, lease, works.iter().map(row))
}

/// Adds the table of the ground that is felled for the roads, with its timber by species.
pub fn clearing_sheet(
    book: &mut Workbook,
    lease: &Lease,
    works: &[Works],
) -> Result<(), XlsxError> {
    let location = location_cells(lease);
    let felled = works.iter().filter(|job| job.felled_ha > 0.0);
    let felled_species = Stock::on(felled.clone().flat_map(Works::felled_plots), lease).species();
    let row = |job: &Works| {
        let stock = job.stand.map(|_| Stock::on(job.felled_plots(), lease));
        let mut cells = location(job);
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
