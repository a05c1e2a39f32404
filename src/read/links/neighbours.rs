//! Reads which stands of a link table are neighbours, for the felling rules.

use super::named_links::NamedLinks;
use crate::error::{Failure, Result, all_rows};
use crate::model::{Notes, caps};
use crate::read::project::Source;
use crate::read::sources::open;
use crate::read::sources::request::ReadRequest;
use crate::text::Fault;

const FIELDS: [&str; 2] = ["from", "to"];

/// Returns the two nodes of each row.
pub fn read(source: &Source, links: &NamedLinks, notes: &mut Notes) -> Result<Vec<[usize; 2]>> {
    let request = ReadRequest {
        fields: &FIELDS,
        most_rows: caps::LINKS,
        ..ReadRequest::ANY_TABLE
    };
    let table = match open::read(source, request, notes) {
        Ok(layer) => layer.table,
        // It may well be that no two stands are neighbours.
        Err(failure) if matches!(failure.findings()[0].fault, Fault::EmptyLayer { .. }) => {
            return Ok(Vec::new());
        }
        Err(failure) => return Err(failure),
    };
    let columns = all_rows(FIELDS.map(|name| table.column(name, &source.key)))?;
    table.note_as_source(None, &FIELDS, notes);
    let node = |row: usize, column: usize| {
        let name = table.rows[row][column].to_string();
        links
            .node(&name)
            .ok_or_else(|| Failure::new(table.cell_place(row, column), Fault::UnknownNode { name }))
    };
    all_rows((0..table.rows.len()).map(|row| Ok([node(row, columns[0])?, node(row, columns[1])?])))
}
