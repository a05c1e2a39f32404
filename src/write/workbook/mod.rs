//! Writes `tables.xlsx`. Programs read its sheets and columns by position, so a new one goes after the old ones.

mod figures;
mod harvest;
mod inputs;
mod layers;
mod limits;
mod machines;
mod named;
mod quantities;
mod stands;
mod works;
mod years;

use rust_xlsxwriter::{Workbook, XlsxError};

use super::layers::OutputLayer;
use crate::accounts::{Plan, Works};
use crate::model::Lease;

/// Returns the bytes of the workbook. It is made in memory, since the zip writer does not report a full disk cleanly.
pub fn tables(
    lease: &Lease,
    plan: &Plan,
    layers: &[OutputLayer],
    works: &[Works],
) -> Result<Vec<u8>, XlsxError> {
    let book = &mut Workbook::new();
    figures::summary_sheet(book, lease, plan)?;
    let has_sheet = |layer: &&OutputLayer| match layer.name {
        "roads" | "stands" | "crossings" | "violations" => true,
        "hairpins" => !layer.rows.is_empty(),
        "landings" => lease.has_premiums(),
        _ => false,
    };
    for layer in layers.iter().filter(has_sheet) {
        layers::sheet(book, lease, plan, layer)?;
    }
    figures::species_sheet(book, lease, plan)?;
    figures::seasons_sheet(book, lease, plan)?;
    works::infrastructure_sheet(book, lease, plan, works)?;
    works::clearing_sheet(book, lease, works)?;
    years::sheet(book, lease, plan, works)?;
    named::sheet(book, lease, plan, works)?;
    figures::indicator_sheet(book, lease, plan)?;
    inputs::sheet(book, lease, plan)?;
    harvest::sheets(book, lease, plan)?;
    limits::sheet(book, lease, plan)?;
    quantities::sheet(book, lease, plan, works)?;
    machines::sheets(book, lease, plan)?;
    book.save_to_buffer()
}
