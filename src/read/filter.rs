//! `where` on decoded text, for the cases in which GDAL cannot apply it to the file itself.

use gdal::DriverManager;
use gdal::vector::{Feature, LayerAccess, LayerOptions, OGRFieldType};

use super::numbers::NumberColumn;
use super::table::Table;
use crate::error::{Error, Result};
use crate::gis::gdal_setup::{self, explain, take_failure};
use crate::model::{Cell, caps};
use crate::read::project::Source;
use crate::text::Fault;

pub fn check_nesting(source: &Source) -> Result<()> {
    let depths = source
        .filter
        .iter()
        .flat_map(|text| text.chars())
        .scan(0, |depth, letter| {
            *depth += i64::from(letter == '(') - i64::from(letter == ')');
            Some(*depth)
        });
    match depths.max() {
        Some(depth) if depth > caps::NESTING as i64 => Err(Error::new(
            format_args!("{}.where", source.key),
            Fault::FilterTooDeep {
                most: caps::NESTING,
            },
        )),
        _ => Ok(()),
    }
}

/// Copies the fields that the condition names into a layer in memory, and lets OGR SQL judge them.
pub fn matching_rows(table: &Table, condition: &str) -> Result<Vec<bool>> {
    gdal_setup::start();
    let lower = condition.to_lowercase();
    let is_named = |&column: &usize| {
        !table.fields[column].name.is_empty()
            && lower.contains(&table.fields[column].name.to_lowercase())
    };
    let columns: Vec<_> = (0..table.fields.len()).filter(is_named).collect();
    // Text that looks like numbers is compared as numbers, unless the condition treats it as text.
    run(table, condition, &columns, true)
        .or_else(|_| run(table, condition, &columns, false))
        .map_err(|error| {
            Error::new(
                &table.file,
                Fault::BadFilter {
                    key: table.key.clone(),
                    why: take_failure().unwrap_or_else(|| explain(&error)),
                    fields: table.field_names(),
                },
            )
        })
}

fn run(
    table: &Table,
    condition: &str,
    columns: &[usize],
    read_text_as_numbers: bool,
) -> gdal::errors::Result<Vec<bool>> {
    let rows = 0..table.rows.len();
    let numbers_of = |&column: &usize| {
        let has_text = table
            .rows
            .iter()
            .any(|row| matches!(row[column], Cell::Text(_)));
        let reader = NumberColumn::new(table, column);
        rows.clone()
            .map(|row| reader.get(row).ok())
            .collect::<Option<Vec<_>>>()
            .filter(|_| read_text_as_numbers || !has_text)
    };
    let numbers: Vec<_> = columns.iter().map(numbers_of).collect();
    let mut dataset = DriverManager::get_driver_by_name("Memory")?.create_vector_only("")?;
    let mut layer = dataset.create_layer(LayerOptions::default())?;
    for (&column, numbers) in columns.iter().zip(&numbers) {
        let kind = if numbers.is_some() {
            OGRFieldType::OFTReal
        } else {
            OGRFieldType::OFTString
        };
        layer.create_defn_fields(&[(&table.fields[column].name, kind)])?;
    }
    for row in rows {
        let mut feature = Feature::new(layer.defn())?;
        for (index, &column) in columns.iter().enumerate() {
            match (
                numbers[index].as_ref().map(|numbers| numbers[row]),
                &table.rows[row][column],
            ) {
                (Some(Some(number)), _) => feature.set_field_double(index, number)?,
                (Some(None), _) | (None, Cell::Null) => {}
                (None, cell) => feature.set_field_string(index, &cell.to_string())?,
            }
        }
        feature.create(&layer)?;
    }
    layer.set_attribute_filter(&respell_field_names(condition, table))?;
    let mut keep = vec![false; table.rows.len()];
    layer
        .features()
        .filter_map(|feature| feature.fid())
        .for_each(|row| keep[row as usize] = true);
    Ok(keep)
}

/// OGR SQL ignores letter case in Latin names only, so the others are spelt as the table has them.
fn respell_field_names(condition: &str, table: &Table) -> String {
    let respell = |code: &str| -> String {
        let word = |piece: &str| {
            let name =
                piece.trim_end_matches(|letter: char| !letter.is_alphanumeric() && letter != '_');
            let own = table
                .find(name)
                .map_or(name, |column| &table.fields[column].name);
            format!("{own}{}", &piece[name.len()..])
        };
        code.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .map(word)
            .collect()
    };
    let parts = condition.split('\'').enumerate().map(|(index, part)| {
        if index % 2 == 0 {
            respell(part)
        } else {
            part.into()
        }
    });
    parts.collect::<Vec<_>>().join("'")
}
