//! Adds the sheet that records what the plan was made from.

use rust_xlsxwriter::{Workbook, XlsxError};

use crate::accounts::Plan;
use crate::model::{Cell, Lease};
use crate::write::record;
use crate::write::worksheet::{SheetColumn, SheetTable, column};

pub fn sheet(book: &mut Workbook, lease: &Lease, plan: &Plan) -> Result<(), XlsxError> {
    let columns = ["setting", "value", "key"].map(|id| SheetColumn {
        width: 60.0,
        ..column(id, lease)
    });
    let settings = record::key_settings(lease, plan)
        .into_iter()
        .chain(record::default_settings(lease));
    let rows = (record::run_rows(lease, plan).into_iter().map(Vec::from))
        .chain(settings.map(|setting| vec![setting.title, setting.value, setting.key]))
        .chain(record::file_rows(lease, plan).into_iter().map(Vec::from));
    SheetTable::new("inputs", columns).write(
        book,
        lease,
        rows.map(|texts| texts.into_iter().map(Cell::from).collect()),
    )
}
