//! What the plan was made from.

use rust_xlsxwriter::{Workbook, XlsxError};

use crate::accounts::Plan;
use crate::model::{Cell, Lease};
use crate::write::record;
use crate::write::worksheet::{SheetColumn, SheetTable, column};

pub fn sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let columns = ["setting", "value", "key"].map(|key| SheetColumn {
        width: 60.0,
        ..column(key, lease)
    });
    let settings = record::key_settings(lease, plan)
        .into_iter()
        .chain(record::default_settings(lease));
    let rows = (record::run_rows(lease, plan).into_iter().map(Vec::from))
        .chain(settings.map(|own| vec![own.title, own.value, own.key]))
        .chain(record::file_rows(lease, plan).into_iter().map(Vec::from));
    SheetTable::new("inputs", columns).write(
        book,
        lease,
        rows.map(|texts| texts.into_iter().map(Cell::from).collect()),
    )
}
