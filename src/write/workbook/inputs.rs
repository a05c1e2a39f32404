//! What the plan was made from.

use rust_xlsxwriter::{Workbook, XlsxError};

use crate::accounts::Plan;
use crate::model::{Cell, Lease};
use crate::write::record;
use crate::write::worksheet::{Column, Table, column};

pub fn sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let columns = ["setting", "value", "key"].map(|key| Column {
        width: 60.0,
        ..column(key, lease)
    });
    let settings = record::keys(lease, plan)
        .into_iter()
        .chain(record::defaults(lease));
    let rows = (record::of_run(lease, plan).into_iter().map(Vec::from))
        .chain(settings.map(|own| vec![own.title, own.value, own.key]))
        .chain(record::files(lease, plan).into_iter().map(Vec::from));
    Table::new("inputs", columns).write(
        book,
        lease,
        rows.map(|texts| texts.into_iter().map(Cell::from).collect()),
    )
}
