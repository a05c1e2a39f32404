//! Reads a source of any format into one form, with its `where` and its `join` applied.

use super::layer::{Layer, Wanted, too_many_rows};
use super::ogr::Opened;
use super::project::Source;
use super::sheet::{self, Sheet};
use super::table::retain_marked;
use super::{files, filter, join};
use crate::error::{Error, Result};
use crate::model::Notes;
use crate::text::{Fault, Warning};

enum File<'a> {
    Sheet(Sheet),
    Layer(Opened<'a>),
}

fn open<'a>(source: &'a Source, notes: &mut Notes) -> Result<File<'a>> {
    let path = files::locate(source.path(), &source.key)?;
    notes.files.push(path.clone());
    if ["csv", "tsv", "txt"].contains(&files::extension(&path).as_str()) {
        return sheet::read_delimited(&path, source).map(File::Sheet);
    }
    let opened = Opened::new(&path, source)?;
    if opened.is_workbook() {
        opened.sheet().map(File::Sheet)
    } else {
        Ok(File::Layer(opened))
    }
}

/// The rows of a CSV file or a workbook, with no header taken.
pub fn read_sheet(source: &Source, notes: &mut Notes) -> Result<Sheet> {
    match open(source, notes)? {
        File::Sheet(sheet) => Ok(sheet),
        File::Layer(_) => Err(Error::new(source.path().display(), Fault::NotAPlainTable)),
    }
}

pub fn read(source: &Source, wanted: Wanted, notes: &mut Notes) -> Result<Layer> {
    filter::check_nesting(source)?;
    let (mut layer, filtered) = match open(source, notes)? {
        File::Sheet(sheet) => (
            Layer::of_table(sheet.into_table(source, wanted.fields)?),
            false,
        ),
        File::Layer(opened) => opened.read(source.filter.as_deref(), wanted.most_rows)?,
    };
    if let Some(join) = source.join.as_ref().filter(|_| !layer.shapes.is_empty()) {
        let keys = Wanted {
            fields: &join::key_fields(join),
            ..Wanted::ANY_TABLE
        };
        let other = read(&join.source, keys, notes)?.table;
        join::apply(&mut layer, other, join, wanted, notes)?;
    }
    if let Some(condition) = source.filter.as_ref().filter(|_| !filtered) {
        let keep = filter::matching_rows(&layer.table, condition)?;
        layer.table.retain(&keep);
        retain_marked(&mut layer.shapes, &keep);
        retain_marked(&mut layer.join_groups, &keep);
    }
    let (file, count) = (layer.table.file.clone(), layer.table.rows.len());
    match (count, &source.filter) {
        (0, None) => {
            return Err(Error::new(
                file,
                Fault::EmptyLayer {
                    key: source.key.clone(),
                },
            ));
        }
        (0, Some(condition)) => {
            return Err(Error::new(
                file,
                Fault::EmptyAfterFilter {
                    condition: condition.clone(),
                    key: source.key.clone(),
                },
            ));
        }
        _ if count > wanted.most_rows => {
            return Err(too_many_rows(source, count, wanted.most_rows));
        }
        _ => {}
    }
    if wanted.geometry {
        settle_geometry(&mut layer, source, notes)?;
    }
    Ok(layer)
}

fn settle_geometry(layer: &mut Layer, source: &Source, notes: &mut Notes) -> Result<()> {
    if !layer.table.has_geometry {
        layer.take_points_from_columns()?;
    }
    let file = &layer.table.file;
    let (empty, repaired) = (
        layer.shapes.iter().filter(|shape| shape.is_empty()).count(),
        layer.repaired,
    );
    if empty == layer.shapes.len() {
        return Err(Error::new(file, Fault::NoGeometry));
    }
    if empty > 0 {
        notes.warn(Warning::EmptyShapes {
            file: file.clone(),
            count: empty,
        });
    }
    if repaired > 0 {
        notes.warn(Warning::ShapesRepaired {
            file: file.clone(),
            count: repaired,
        });
    }
    if source.swap_xy {
        layer.swap_axes();
    }
    Ok(())
}
