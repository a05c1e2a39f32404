//! The two tables of a forest development plan.

use rust_xlsxwriter::{Workbook, XlsxError};

use super::stands::{STOCK_KEYS, Stock, carried, carried_columns};
use crate::accounts::Works;
use crate::model::{Cell, Lease};
use crate::text::label;
use crate::write::words::class_name;
use crate::write::worksheet::{SheetTable, column};

/// Gives the first three cells of a row: the road, the quarter and the stand.
fn places(lease: &Lease) -> impl Fn(&Works) -> Vec<Cell> {
    let classes = Vec::from_iter(
        (0..lease.rates.classes.len()).map(|class| class_name(class, lease, lease.language)),
    );
    let outside = label("outside_stands", lease.language);
    move |works| {
        let stand = works.stand.map(|stand| &lease.stands[stand]);
        vec![
            format!("{} ({})", works.name, classes[works.class]).into(),
            stand.and_then(|stand| stand.quarter.as_deref()).into(),
            stand
                .map_or(outside.as_str(), |stand| stand.number())
                .into(),
        ]
    }
}

pub fn infrastructure(
    book: &mut Workbook,
    lease: &Lease,
    works: &[Works],
) -> Result<(), XlsxError> {
    let place = places(lease);
    let row = |works: &Works| {
        let mut cells = place(works);
        let measure = label(works.measure.code(), lease.language);
        cells.extend([
            works.area_ha.into(),
            (works.length_m / 1e3).into(),
            measure.into(),
            Cell::Int(works.year),
            (works.stage + 1).into(),
        ]);
        cells.extend(carried(works.stand, lease));
        cells
    };
    let keys = [
        "object",
        "quarter",
        "stand",
        "area_ha",
        "length_km",
        "measure",
        "year",
        "stage",
    ];
    let table = SheetTable {
        title: Some("infrastructure_title"),
        total: "network_total",
        counts_in_total: &|row| works[row].measure.is_first(),
        ..SheetTable::new(
            "infrastructure",
            keys.map(|key| column(key, lease))
                .into_iter()
                .chain(carried_columns(lease)),
        )
    };
    table.write(book, lease, works.iter().map(row))
}

pub fn felling(book: &mut Workbook, lease: &Lease, works: &[Works]) -> Result<(), XlsxError> {
    let (place, felled) = (
        places(lease),
        works.iter().filter(|works| works.felled_ha > 0.0),
    );
    let plot = |works: &Works| works.stand.map(|stand| (stand, works.felled_ha));
    let species = Stock::on(felled.clone().filter_map(plot), lease).species();
    let row = |works: &Works| {
        let (mut cells, stock) = (place(works), plot(works).map(|own| Stock::on([own], lease)));
        cells.extend([
            works.felled_ha.into(),
            stock.as_ref().map(Stock::merchantable_m3).into(),
            Cell::Int(works.year),
            (works.stage + 1).into(),
        ]);
        cells.extend(carried(works.stand, lease));
        if let Some(stock) = stock {
            cells.extend(stock.cells(lease));
            cells.extend(species.iter().flat_map(|&own| stock.species_cells(own)));
        }
        cells
    };
    let keys = [
        "object",
        "quarter",
        "stand",
        "area_ha",
        "volume_m3",
        "year",
        "stage",
    ];
    let columns = (keys.map(|key| column(key, lease)).into_iter())
        .chain(carried_columns(lease))
        .chain(STOCK_KEYS.map(|key| column(key, lease)))
        .chain(
            species
                .iter()
                .flat_map(|&own| Stock::species_columns(own, lease)),
        );
    let table = SheetTable {
        title: Some("felling_title"),
        ..SheetTable::new("felling", columns)
    };
    table.write(book, lease, felled.map(row))
}
