//! Reads a source of any format into one form, with its `join` and its `where` applied.

use super::gdal_layer::GdalLayer;
use super::join;
use super::layer::InputLayer;
use super::osm::OsmTags;
use super::request::{ReadRequest, Subject};
use super::selection::{self, RowChoice};
use super::sheet::rows::RawSheet;
use super::sheet::{body, delimited, workbook};
use crate::error::{Failure, Result};
use crate::model::Notes;
use crate::read::files;
use crate::read::project::Source;
use crate::read::shapes::{gps_jumps, repair};
use crate::text::{Amount, Fault, Warning};

enum OpenedFile<'a> {
    /// In a CSV file or a workbook, the header is still to be found.
    Sheet(RawSheet),
    /// Any other format has named fields, and may have shapes.
    Layer(GdalLayer<'a>),
}

fn open<'a>(source: &'a Source, request: ReadRequest, notes: &mut Notes) -> Result<OpenedFile<'a>> {
    let path = files::locate(source.path(), &source.key)?;
    notes.files.push(path.clone());
    let extension = files::extension(&path);
    if ["csv", "tsv", "txt"].contains(&extension.as_str()) {
        return delimited::read(&path, source, request).map(OpenedFile::Sheet);
    }
    if workbook::EXTENSIONS.contains(&extension.as_str()) {
        return workbook::read(&path, source, request).map(OpenedFile::Sheet);
    }
    let gdal_layer = GdalLayer::new(&path, source, request, notes)?;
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
    let (table, gdal_layer) = match open(source, request, notes)? {
        OpenedFile::Sheet(sheet) => (body::table(sheet, source, request, notes)?, None),
        OpenedFile::Layer(gdal_layer) => (gdal_layer.table(request.most_rows)?, Some(gdal_layer)),
    };
    if table.rows.is_empty() {
        let key = source.key.clone();
        return Err(Failure::new(&table.file, Fault::EmptyLayer { key }));
    }
    let mut layer = InputLayer::of_table(table);
    if let Some(join) = &source.join {
        // The fields that the layer lacks help to find the header of the joined table.
        let mut fields = join::join_fields(join);
        fields.extend(
            request
                .fields
                .iter()
                .filter(|name| layer.table.find(name).is_none()),
        );
        let join_request = ReadRequest {
            fields: &fields,
            volume_field: request.volume_field,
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
    let choice =
        selection::rows_to_keep(&layer.table, source, gdal_layer.as_ref(), request, notes)?;
    if layer.table.has_geometry
        && let Some(gdal_layer) = gdal_layer
        && let Some(subject) = request.subject
    {
        read_shapes(&mut layer, &gdal_layer, subject, &choice, notes)?;
        if subject == Subject::Roads {
            cut_tracks_at_jumps(&mut layer, &gdal_layer, notes);
        }
    }
    // The shares come before the rows are dropped, so that a dropped feature takes its volume
    // along.
    if let Some(joined) = &mut layer.joined {
        joined.set_shares(&layer.shapes);
    }
    if choice.is_stand_left_out.contains(&true) {
        layer.left_out = Some(layer.take_rows(&choice.is_stand_left_out).into());
    }
    layer.retain(&choice.is_kept);
    if let Some(joined) = &layer.joined {
        joined.warn_of_odd_matches(&layer.table.file, notes);
    }
    if request.subject.is_some() {
        finish_shapes(&mut layer, source, notes)?;
    }
    Ok(layer)
}

/// Reads and repairs the shapes of the rows that are kept, and of those that share joined rows with
/// them. A shape beyond repair is a fault only in a row that is kept. The stands that are left out get
/// their shapes too, but most lie far from any road and are not worth repairing.
fn read_shapes(
    layer: &mut InputLayer,
    gdal_layer: &GdalLayer,
    subject: Subject,
    choice: &RowChoice,
    notes: &mut Notes,
) -> Result<()> {
    let keep = &choice.is_kept;
    let is_in_use = match &layer.joined {
        Some(joined) => joined.kept_or_sharing(keep),
        None => keep.clone(),
    };
    let is_needed =
        Vec::from_iter((0..keep.len()).map(|row| is_in_use[row] || choice.is_stand_left_out[row]));
    let has_outlines = |row: usize| match subject {
        Subject::Stands | Subject::Landings => true,
        Subject::Roads => false,
        Subject::Rivers if gdal_layer.is_osm() => OsmTags(&layer.table).is_water_area(row),
        // Outside a drawing, a closed line may be a ring road with a buffer, or a river round an
        // island.
        Subject::Rivers | Subject::Bogs | Subject::Areas => gdal_layer.is_drawing(),
    };
    layer.crs = gdal_layer.crs();
    let mut repaired_count = 0;
    for (row, shape) in gdal_layer.shapes(&is_needed)? {
        let valid = shape.and_then(|mut shape| {
            let had_holes = gdal_layer.is_shapefile() && repair::restore_holes(&mut shape);
            let is_repaired =
                is_in_use[row] && (repair::make_valid(&mut shape, has_outlines(row))? || had_holes);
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

/// Cuts the GPS tracks among the shapes at their jumps, and warns if there are any.
fn cut_tracks_at_jumps(layer: &mut InputLayer, gdal_layer: &GdalLayer, notes: &mut Notes) {
    let pauses = gdal_layer.pauses();
    let mut all_jumps_m = Vec::new();
    for (row, shape) in layer.shapes.iter_mut().enumerate() {
        if !gdal_layer.is_track(&layer.table, row) {
            continue;
        }
        for track in std::mem::take(&mut shape.lines) {
            let (pieces, jumps_m) = gps_jumps::cut(&track, &pauses);
            shape.lines.extend(pieces);
            if !jumps_m.is_empty() {
                shape.heights_m.clear();
            }
            all_jumps_m.extend(jumps_m);
        }
    }
    if !all_jumps_m.is_empty() {
        notes.warn(Warning::TrackJumps {
            file: layer.table.file.clone(),
            count: all_jumps_m.len(),
            longest_m: Amount(all_jumps_m.into_iter().fold(0.0, f64::max), 0),
        });
    }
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
