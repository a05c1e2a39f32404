//! The fields of a layer or table as the program reads them, for a form to offer.

use std::collections::BTreeSet;

use serde::Serialize;

use super::open;
use super::request::Wanted;
use crate::error::Result;
use crate::gis::crs;
use crate::model::{Cell, Notes};
use crate::read::project::Source;

/// A field with more is no code.
const MOST_VALUES: usize = 100;

#[derive(Serialize)]
pub struct FieldFound {
    name: String,
    /// Empty where they are too many.
    values: BTreeSet<String>,
}

pub fn fields_of(source: &Source) -> Result<Vec<FieldFound>> {
    crs::check_database()?;
    let table = open::read(source, Wanted::ANY_TABLE, &mut Notes::default())?.table;
    let found = |column: usize| {
        let cells = table.rows.iter().map(|row| &row[column]);
        let mut values =
            BTreeSet::from_iter(cells.filter(|own| **own != Cell::Null).map(Cell::to_string));
        if values.len() > MOST_VALUES {
            values.clear();
        }
        FieldFound {
            name: table.fields[column].name.clone(),
            values,
        }
    };
    Ok((0..table.fields.len()).map(found).collect())
}
