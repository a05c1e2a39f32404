//! Reads a source of any format into one form, with its `join` and its `where` applied.

use super::gdal_layer::GdalLayer;
use super::layer::InputLayer;
use super::request::{ReadRequest, Subject, too_many_rows};
use super::sheet::{self, RawSheet};
use super::{filter, join};
use crate::error::{Failure, Result};
use crate::model::Notes;
use crate::read::files;
use crate::read::project::Source;
use crate::read::shapes::repair;
use crate::read::tables::table::AttributeTable;
use crate::text::{Fault, Warning};

enum OpenedFile<'a> {
    /// In a CSV file or a workbook, the header is still to be found.
    Sheet(RawSheet),
    /// Any other format has named fields, and may have shapes.
    Layer(GdalLayer<'a>),
}

fn open<'a>(source: &'a Source, request: ReadRequest, notes: &mut Notes) -> Result<OpenedFile<'a>> {
    let path = files::locate(source.path(), &source.key)?;
    notes.files.push(path.clone());
    if ["csv", "tsv", "txt"].contains(&files::extension(&path).as_str()) {
        return sheet::read_delimited(&path, source, request).map(OpenedFile::Sheet);
    }
    let gdal_layer = GdalLayer::new(&path, source, request)?;
    if gdal_layer.is_workbook() {
        gdal_layer.sheet().map(OpenedFile::Sheet)
    } else {
        Ok(OpenedFile::Layer(gdal_layer))
    }
}

/// Returns the rows of a CSV file or a workbook, with none of them taken for a header. It fails for
/// any other format.
pub fn read_sheet(source: &Source, notes: &mut Notes) -> Result<RawSheet> {
    match open(source, ReadRequest::ANY_TABLE, notes)? {
        OpenedFile::Sheet(sheet) => Ok(sheet),
        OpenedFile::Layer(_) => Err(Failure::new(source.path().display(), Fault::NotAPlainTable)),
    }
}

/// Reads a source, with its shapes still in the CRS of its file. It fails if no row is left.
///
/// The join comes first, so that the filter can use joined fields. Shapes are read after the
/// filter, so that a broken feature that is left out does no harm.
pub fn read(source: &Source, request: ReadRequest, notes: &mut Notes) -> Result<InputLayer> {
    filter::check_nesting(source)?;
    let (table, gdal_layer) = match open(source, request, notes)? {
        OpenedFile::Sheet(sheet) => (sheet.into_table(source, request.fields)?, None),
        OpenedFile::Layer(gdal_layer) => (gdal_layer.table(request.most_rows)?, Some(gdal_layer)),
    };
    if table.rows.is_empty() {
        let key = source.key.clone();
        return Err(Failure::new(&table.file, Fault::EmptyLayer { key }));
    }
    let mut layer = InputLayer::of_table(table);
    if let Some(join) = &source.join {
        let join_request = ReadRequest {
            fields: &join::join_fields(join),
            ..ReadRequest::ANY_TABLE
        };
        let joined_table = read(&join.source, join_request, notes)?.table;
        layer.joined = Some(join::apply(
            &mut layer.table,
            joined_table,
            join,
            request,
            notes,
        )?);
    }
    let keep = rows_to_keep(&layer.table, source, gdal_layer.as_ref(), request)?;
    if layer.table.has_geometry
        && let Some(gdal_layer) = gdal_layer
        && let Some(subject) = request.subject
    {
        read_shapes(&mut layer, &gdal_layer, subject, &keep, notes)?;
    }
    // The shares come before the rows are dropped, so that a dropped feature takes its volume
    // along.
    if let Some(joined) = &mut layer.joined {
        joined.set_shares(&layer.shapes);
    }
    layer.retain(&keep);
    if let Some(joined) = &layer.joined {
        joined.warn_of_odd_matches(&layer.table.file, notes);
    }
    if request.subject.is_some() {
        finish_shapes(&mut layer, source, notes)?;
    }
    Ok(layer)
}

/// Marks the rows that pass both the filter that the format implies and the source's `where`. It
/// fails if none pass, or more than the request allows.
fn rows_to_keep(
    table: &AttributeTable,
    source: &Source,
    gdal_layer: Option<&GdalLayer>,
    request: ReadRequest,
) -> Result<Vec<bool>> {
    let implied = gdal_layer.and_then(|layer| layer.implied_filter(request.subject?, table));
    let mut keep = vec![true; table.rows.len()];
    for condition in implied.into_iter().chain(source.filter.as_deref()) {
        let special_fields = match gdal_layer {
            Some(layer) => layer.special_fields(condition, table)?,
            None => Vec::new(),
        };
        let matching = filter::matching_rows(table, condition, &special_fields)?;
        for (is_kept, is_matching) in keep.iter_mut().zip(matching) {
            *is_kept &= is_matching;
        }
        if !keep.contains(&true) {
            let fault = Fault::EmptyAfterFilter {
                condition: condition.into(),
                key: source.key.clone(),
            };
            return Err(Failure::new(&table.file, fault));
        }
    }
    let kept_count = keep.iter().filter(|&&is_kept| is_kept).count();
    if kept_count > request.most_rows {
        return Err(too_many_rows(source, kept_count, request.most_rows));
    }
    Ok(keep)
}

/// Reads and repairs the shapes of the rows that are kept, and of those that share joined rows with
/// them. A shape beyond repair is a fault only in a row that is kept.
fn read_shapes(
    layer: &mut InputLayer,
    gdal_layer: &GdalLayer,
    subject: Subject,
    keep: &[bool],
    notes: &mut Notes,
) -> Result<()> {
    let kept_or_sharing = layer
        .joined
        .as_ref()
        .map(|joined| joined.kept_or_sharing(keep));
    let has_outlines = match subject {
        Subject::Stands | Subject::Landings => true,
        Subject::Roads => false,
        // Outside a drawing, a closed line may be a ring road with a buffer, or a river round an
        // island.
        Subject::Rivers | Subject::Bogs | Subject::Areas => gdal_layer.is_drawing(),
    };
    layer.crs = gdal_layer.crs();
    let mut repaired_count = 0;
    for (row, shape) in gdal_layer.shapes(kept_or_sharing.as_deref().unwrap_or(keep))? {
        let valid = shape.and_then(|mut shape| {
            let had_holes = gdal_layer.is_shapefile() && repair::restore_holes(&mut shape);
            let is_repaired = repair::make_valid(&mut shape, has_outlines)? || had_holes;
            Ok((shape, is_repaired))
        });
        match valid {
            Ok((shape, is_repaired)) => {
                layer.shapes[row] = shape;
                repaired_count += usize::from(is_repaired && keep[row]);
            }
            Err(why) if keep[row] => {
                return Err(Failure::new(
                    layer.table.place(row),
                    Fault::BadShape { why },
                ));
            }
            Err(_) => {}
        }
    }
    if repaired_count > 0 {
        notes.warn(Warning::ShapesRepaired {
            file: layer.table.file.clone(),
            count: repaired_count,
        });
    }
    Ok(())
}

/// Takes points from the columns of a plain table, reports empty shapes, and applies `swap_xy`.
fn finish_shapes(layer: &mut InputLayer, source: &Source, notes: &mut Notes) -> Result<()> {
    if !layer.table.has_geometry {
        layer.take_points_from_columns()?;
    }
    let file = layer.table.file.clone();
    match layer.shapes.iter().filter(|shape| shape.is_empty()).count() {
        0 => {}
        count if count == layer.shapes.len() => return Err(Failure::new(file, Fault::NoGeometry)),
        count => notes.warn(Warning::EmptyShapes { file, count }),
    }
    if source.swap_xy {
        layer.swap_axes();
    }
    Ok(())
}
