//! Reads a source of any format into one form, with its `where` and its `join` applied.

use super::numbers::NumberColumn;
use super::ogr::Opened;
use super::sheet::{self, Sheet};
use super::table::{Table, retain_marked};
use super::{files, filter, join};
use crate::error::{Error, Result, all_rows};
use crate::geometry::{Bounds, Shape, xy};
use crate::gis::crs::Crs;
use crate::model::Notes;
use crate::read::project::Source;
use crate::text::tr;

#[derive(Debug)]
pub struct Layer {
    pub table: Table,
    /// One per row; empty where the row has none.
    pub shapes: Vec<Shape>,
    pub crs: Option<Crs>,
    pub repaired: usize,
    /// For each row, the first row that has the same join key.
    pub join_groups: Vec<usize>,
}

impl Layer {
    pub fn of_table(table: Table) -> Self {
        Self {
            shapes: vec![Shape::default(); table.rows.len()],
            table,
            crs: None,
            repaired: 0,
            join_groups: Vec::new(),
        }
    }

    pub fn bounds(&self) -> Bounds {
        self.shapes
            .iter()
            .map(Shape::bounds)
            .fold(Bounds::EMPTY, Bounds::union)
    }

    /// A table with coordinate columns is a layer of points.
    fn take_points_from_columns(&mut self) -> Result<()> {
        let table = &self.table;
        let pairs = [
            ("x", "y"),
            ("lon", "lat"),
            ("longitude", "latitude"),
            ("долгота", "широта"),
        ];
        if let Some((x, y)) = pairs
            .into_iter()
            .find_map(|(x, y)| table.find(x).zip(table.find(y)))
        {
            let (x, y) = (NumberColumn::new(table, x), NumberColumn::new(table, y));
            let point = |row| {
                Ok(x.get(row)?
                    .zip(y.get(row)?)
                    .map_or_else(Shape::default, |(x, y)| Shape::point(xy(x, y))))
            };
            self.shapes = all_rows((0..table.rows.len()).map(point))?;
        }
        Ok(())
    }
}

/// What the caller expects of a source.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    /// They mark the header of a table that has a title above it.
    pub fields: &'a [&'a str],
    /// The field that a join may add up.
    pub volume_field: Option<&'a str>,
    pub geometry: bool,
    pub most_rows: usize,
}

impl Wanted<'_> {
    pub const ANY_TABLE: Self = Self {
        fields: &[],
        volume_field: None,
        geometry: false,
        most_rows: usize::MAX,
    };
}

pub fn too_many_rows(source: &Source, count: usize, most: usize) -> Error {
    let remedy = format!("Plan a part at a time, with {}.where.", source.key);
    Error::new(
        source.path().display(),
        format_args!("it has {count} rows, over the limit of {most}"),
        remedy,
    )
}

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
        File::Layer(_) => Err(Error::new(
            source.path().display(),
            "this is not a plain table",
            "Save it as CSV or XLSX.",
        )),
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
        join::apply(&mut layer, join, wanted, notes)?;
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
                "it is empty",
                format_args!(
                    "Check the file, or take [{}] out of the project.",
                    source.key
                ),
            ));
        }
        (0, Some(condition)) => {
            return Err(Error::new(
                file,
                format_args!("it is empty after `{condition}`"),
                format_args!("Check {}.where.", source.key),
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
    let (file, language) = (&layer.table.file, notes.language);
    let (empty, repaired) = (
        layer.shapes.iter().filter(|shape| shape.is_empty()).count(),
        layer.repaired,
    );
    if empty == layer.shapes.len() {
        return Err(Error::new(
            file,
            "it has no geometry",
            "Name a map layer; a table of attributes goes under `join`.",
        ));
    }
    if empty > 0 {
        notes.warn(tr!(
            language,
            "{file}: features with a null or empty shape: {empty}",
            "{file}: объектов без геометрии: {empty}"
        ));
    }
    if repaired > 0 {
        notes.warn(tr!(
            language,
            "{file}: invalid shapes repaired: {repaired}",
            "{file}: исправлено некорректных контуров: {repaired}"
        ));
    }
    if source.swap_xy {
        super::placement::swap_axes(layer);
    }
    Ok(())
}
