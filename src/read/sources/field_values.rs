//! Lists the fields of a layer or table as the program reads them, for a form to offer.

use std::collections::BTreeSet;

use serde::Serialize;

use super::open;
use super::request::ReadRequest;
use crate::error::Result;
use crate::gis::crs;
use crate::model::{Cell, Notes};
use crate::read::project::Source;

/// A field with more distinct values than this is not a code, so they are not listed.
const MOST_VALUES: usize = 100;

#[derive(Serialize)]
pub struct FieldValues {
    name: String,
    /// These are the distinct values. There are none where they are too many.
    values: BTreeSet<String>,
}

/// Returns each field of the source, after its `join` and its `where`, with the values in it.
pub fn fields_of(source: &Source) -> Result<Vec<FieldValues>> {
    crs::check_database()?;
    let table = open::read(source, ReadRequest::ANY_TABLE, &mut Notes::default())?.table;
    let field_values = |column: usize| {
        let cells = table.rows.iter().map(|row| &row[column]);
        let mut values = BTreeSet::from_iter(
            cells
                .filter(|cell| **cell != Cell::Null)
                .map(Cell::to_string),
        );
        if values.len() > MOST_VALUES {
            values.clear();
        }
        FieldValues {
            name: table.fields[column].name.clone(),
            values,
        }
    };
    Ok((0..table.fields.len()).map(field_values).collect())
}
