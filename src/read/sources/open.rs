//! Reads a source of any format into one form, with its `join` and its `where` applied.

use super::gdal_layer::Opened;
use super::layer::Layer;
use super::request::{Subject, Wanted, too_many_rows};
use super::sheet::{self, Sheet};
use super::{filter, join};
use crate::error::{Error, Result};
use crate::model::Notes;
use crate::read::files;
use crate::read::project::Source;
use crate::read::shapes::repair;
use crate::text::{Fault, Warning};

enum File<'a> {
    Sheet(Sheet),
    Layer(Opened<'a>),
}

fn open<'a>(source: &'a Source, wanted: Wanted, notes: &mut Notes) -> Result<File<'a>> {
    let path = files::locate(source.path(), &source.key)?;
    notes.files.push(path.clone());
    if ["csv", "tsv", "txt"].contains(&files::extension(&path).as_str()) {
        return sheet::read_delimited(&path, source, wanted).map(File::Sheet);
    }
    let opened = Opened::new(&path, source, wanted)?;
    if opened.is_workbook() {
        opened.sheet().map(File::Sheet)
    } else {
        Ok(File::Layer(opened))
    }
}

/// The rows of a CSV file or a workbook, with no header taken.
pub fn read_sheet(source: &Source, notes: &mut Notes) -> Result<Sheet> {
    match open(source, Wanted::ANY_TABLE, notes)? {
        File::Sheet(sheet) => Ok(sheet),
        File::Layer(_) => Err(Error::new(source.path().display(), Fault::NotAPlainTable)),
    }
}

/// Shapes are read after the filter, so a feature that is left out can do no harm.
pub fn read(source: &Source, wanted: Wanted, notes: &mut Notes) -> Result<Layer> {
    filter::check_nesting(source)?;
    let (table, opened) = match open(source, wanted, notes)? {
        File::Sheet(sheet) => (sheet.into_table(source, wanted.fields)?, None),
        File::Layer(opened) => (opened.table(wanted.most_rows)?, Some(opened)),
    };
    let mut layer = Layer::of_table(table);
    if let Some(join) = source.join.as_ref().filter(|_| !layer.shapes.is_empty()) {
        let keys = Wanted {
            fields: &join::key_fields(join),
            ..Wanted::ANY_TABLE
        };
        let other = read(&join.source, keys, notes)?.table;
        layer.joined = Some(join::apply(&mut layer.table, other, join, wanted, notes)?);
    }
    let keep = rows_to_keep(&layer, source, opened.as_ref(), wanted)?;
    if let Some((opened, subject)) = opened
        .zip(wanted.subject)
        .filter(|_| layer.table.has_geometry)
    {
        read_shapes(&mut layer, &opened, subject, &keep, notes)?;
    }
    if let Some(joined) = &mut layer.joined {
        joined.share_out(&layer.shapes);
    }
    layer.retain(&keep);
    if let Some(joined) = &layer.joined {
        joined.report(&layer.table.file, notes);
    }
    if wanted.subject.is_some() {
        settle_geometry(&mut layer, source, notes)?;
    }
    Ok(layer)
}

fn rows_to_keep(
    layer: &Layer,
    source: &Source,
    opened: Option<&Opened>,
    wanted: Wanted,
) -> Result<Vec<bool>> {
    let (table, key) = (&layer.table, source.key.clone());
    if table.rows.is_empty() {
        return Err(Error::new(&table.file, Fault::EmptyLayer { key }));
    }
    let implied = opened.and_then(|opened| opened.implied_filter(wanted.subject?, table));
    let mut keep = vec![true; table.rows.len()];
    for condition in implied.into_iter().chain(source.filter.as_deref()) {
        let special = opened.map(|opened| opened.special_fields(condition, table));
        let matching =
            filter::matching_rows(table, condition, special.transpose()?.unwrap_or_default())?;
        keep.iter_mut()
            .zip(matching)
            .for_each(|(is_kept, matches)| *is_kept &= matches);
        if !keep.contains(&true) {
            let condition = condition.into();
            return Err(Error::new(
                &table.file,
                Fault::EmptyAfterFilter { condition, key },
            ));
        }
    }
    match keep.iter().filter(|&&is_kept| is_kept).count() {
        count if count > wanted.most_rows => Err(too_many_rows(source, count, wanted.most_rows)),
        _ => Ok(keep),
    }
}

fn read_shapes(
    layer: &mut Layer,
    opened: &Opened,
    subject: Subject,
    keep: &[bool],
    notes: &mut Notes,
) -> Result<()> {
    let with_kin = layer.joined.as_ref().map(|joined| joined.with_kin(keep));
    // Elsewhere a closed line may be a ring road with a buffer, or a river round an island.
    let has_outlines = match subject {
        Subject::Stands | Subject::Landings => true,
        Subject::Roads => false,
        Subject::Rivers | Subject::Bogs | Subject::Areas => opened.is_drawing(),
    };
    layer.crs = opened.crs();
    let mut count = 0;
    for (row, shape) in opened.shapes(with_kin.as_deref().unwrap_or(keep))? {
        let mended = shape.and_then(|mut shape| {
            let had_holes = opened.is_shapefile() && repair::restore_holes(&mut shape);
            let is_repaired = repair::mend(&mut shape, has_outlines)? || had_holes;
            Ok((shape, is_repaired))
        });
        match mended {
            Ok((shape, is_repaired)) => {
                layer.shapes[row] = shape;
                count += usize::from(is_repaired && keep[row]);
            }
            Err(why) if keep[row] => {
                return Err(Error::new(layer.table.place(row), Fault::BadShape { why }));
            }
            Err(_) => {}
        }
    }
    if count > 0 {
        let file = layer.table.file.clone();
        notes.warn(Warning::ShapesRepaired { file, count });
    }
    Ok(())
}

fn settle_geometry(layer: &mut Layer, source: &Source, notes: &mut Notes) -> Result<()> {
    if !layer.table.has_geometry {
        layer.take_points_from_columns()?;
    }
    let file = layer.table.file.clone();
    match layer.shapes.iter().filter(|shape| shape.is_empty()).count() {
        0 => {}
        count if count == layer.shapes.len() => return Err(Error::new(file, Fault::NoGeometry)),
        count => notes.warn(Warning::EmptyShapes { file, count }),
    }
    if source.swap_xy {
        layer.swap_axes();
    }
    Ok(())
}
