//! The sheets of `tables.xlsx`. Programs read them by place, so a new sheet or column goes after the old ones.

mod figures;
mod inputs;
mod layers;
mod named;
mod stands;
mod works;
mod years;

use rust_xlsxwriter::{Workbook, XlsxError};

use super::layers::OutputLayer;
use crate::accounts::{Plan, Works};
use crate::model::Lease;

/// It is made in memory, since the zip writer does not report a full disk cleanly.
pub fn tables(
    lease: &Lease,
    plan: &Plan,
    layers: &[OutputLayer],
    works: &[Works],
) -> Result<Vec<u8>, XlsxError> {
    let book = &mut Workbook::new();
    figures::summary(book, lease, plan)?;
    let has_sheet = |layer: &&OutputLayer| match layer.name {
        "roads" | "stands" | "crossings" | "violations" => true,
        "hairpins" => !layer.rows.is_empty(),
        "landings" => lease.has_premiums(),
        _ => false,
    };
    layers
        .iter()
        .filter(has_sheet)
        .try_for_each(|layer| layers::sheet(book, lease, plan, layer))?;
    figures::species(book, lease, plan)?;
    figures::seasons(book, lease, plan)?;
    works::infrastructure(book, lease, works)?;
    works::felling(book, lease, works)?;
    years::sheet(book, lease, plan, works)?;
    named::sheet(book, lease, plan, works)?;
    figures::ratios(book, lease, plan)?;
    inputs::sheet(book, lease, plan)?;
    book.save_to_buffer()
}
