//! Decides which rows of a source are read: those that its format and its `where` let through.

use super::filter;
use super::gdal_layer::GdalLayer;
use super::osm::OsmTags;
use super::request::{ReadRequest, Subject, too_many_rows};
use crate::error::{Failure, Result};
use crate::model::{Cell, Notes};
use crate::read::project::Source;
use crate::read::tables::table::AttributeTable;
use crate::read::tables::totals;
use crate::text::{Fault, Warning};

/// Holds a mark for each row of a source.
pub struct RowChoice {
    pub is_kept: Vec<bool>,
    /// These rows are stands on a map that only the `where` leaves out. A road may still cross them.
    pub is_stand_left_out: Vec<bool>,
}

/// Marks the rows that are of the request's subject, pass the source's `where`, and are no totals.
/// It fails if there are none, or more than the request allows.
pub fn rows_to_keep(
    table: &AttributeTable,
    source: &Source,
    gdal_layer: Option<&GdalLayer>,
    request: ReadRequest,
    notes: &mut Notes,
) -> Result<RowChoice> {
    let key = source.key.clone();
    let mut keep = match gdal_layer.zip(request.subject) {
        Some((layer, subject)) => rows_of_subject(table, source, layer, subject, notes),
        None => vec![true; table.rows.len()],
    };
    if !keep.contains(&true) {
        return Err(Failure::new(&table.file, Fault::NothingOfSubject { key }));
    }
    let before_filter = keep.clone();
    if let Some(condition) = source.filter.clone() {
        let special_fields = |name: &str| match gdal_layer {
            Some(layer) => layer.special_field(name),
            None => Ok(name
                .eq_ignore_ascii_case("fid")
                .then(|| (0..table.rows.len()).map(Cell::from).collect())),
        };
        filter::apply(table, &condition, &special_fields, &mut keep, notes)?;
        if !keep.contains(&true) {
            return Err(Failure::new(
                &table.file,
                Fault::EmptyAfterFilter { condition, key },
            ));
        }
    }
    let are_mapped_stands = request.subject == Some(Subject::Stands) && table.has_geometry;
    let is_left_out = |(&before, &after): (&bool, &bool)| are_mapped_stands && before && !after;
    let is_stand_left_out = before_filter.iter().zip(&keep).map(is_left_out).collect();
    if table.is_sheet {
        let totals = totals::labelled_at_start(table, &keep);
        totals::warn_of(table, &totals, notes);
        for (is_kept, is_total) in keep.iter_mut().zip(totals) {
            *is_kept &= !is_total;
        }
    }
    let kept_count = keep.iter().filter(|&&is_kept| is_kept).count();
    if kept_count > request.most_rows {
        return Err(too_many_rows(source, kept_count, request.most_rows));
    }
    Ok(RowChoice {
        is_kept: keep,
        is_stand_left_out,
    })
}

/// Picks the subject out of a format that holds everything in one layer. It drops the texts of a
/// drawing, and selects by the tags of OpenStreetMap unless the source has a `where`.
fn rows_of_subject(
    table: &AttributeTable,
    source: &Source,
    layer: &GdalLayer,
    subject: Subject,
    notes: &mut Notes,
) -> Vec<bool> {
    let rows = 0..table.rows.len();
    let tags = OsmTags(table);
    let cell = |row: usize, column: Option<usize>| {
        column.map_or(&Cell::Null, |column| &table.rows[row][column])
    };
    if layer.is_drawing() {
        let kind = table.find("SubClasses");
        return rows
            .map(|row| !cell(row, kind).to_string().contains("Text"))
            .collect();
    }
    if layer.is_osm() && source.filter.is_none() {
        return rows.map(|row| tags.is_of(subject, row)).collect();
    }
    if layer.is_osm() && subject == Subject::Rivers && source.layer.is_none() {
        // The `where` chooses among all the lines, but of the areas only among those of water. An
        // area is a way under this field, or else a relation, which has a type.
        let [way, relation] = ["osm_way_id", "type"].map(|name| table.find(name));
        let is_line =
            |row: usize| *cell(row, way) == Cell::Null && *cell(row, relation) == Cell::Null;
        return rows
            .map(|row| is_line(row) || tags.is_water_area(row))
            .collect();
    }
    let sifts_copy = source.filter.is_none()
        && tags.are_copied()
        && match subject {
            Subject::Roads => source.key == "roads",
            // A layer that has nothing of the subject was picked for another reason, as ravines may be for rivers.
            Subject::Rivers | Subject::Bogs => rows.clone().any(|row| tags.is_of(subject, row)),
            Subject::Stands | Subject::Landings | Subject::Areas => false,
        };
    let keep = Vec::from_iter(rows.map(|row| !(sifts_copy && tags.rule_out(subject, row))));
    let count = keep.iter().filter(|is_kept| !**is_kept).count();
    if count > 0 {
        notes.warn(Warning::OsmFeaturesLeftOut {
            file: table.file.clone(),
            key: source.key.clone(),
            count,
        });
    }
    keep
}
