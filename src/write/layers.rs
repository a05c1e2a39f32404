//! Holds a layer of fields and geometries that is in no file format yet.

use crate::geometry::{Shape, Xy};
use crate::model::{Attributes, Cell};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FieldType {
    Int,
    Real,
    Text,
}

#[derive(Debug, Clone)]
pub enum Geometry<'a> {
    None,
    Point(Xy),
    Line(Vec<Xy>),
    /// This line has a height for each vertex.
    LineZ(Vec<Xy>, &'a [f64]),
    Shape(&'a Shape),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum GeometryKind {
    None,
    Point,
    Line,
    LineZ,
    MultiPoint,
    MultiLine,
    MultiPolygon,
    Mixed,
}

pub struct LayerRow<'a> {
    pub geometry: Geometry<'a>,
    /// Holds the values of the fields that lesovoz defines.
    program_cells: Vec<Cell>,
    /// Holds the values of the fields that are copied from the user's layer.
    user_cells: &'a [Cell],
}

pub struct OutputLayer<'a> {
    pub name: &'static str,
    pub geometry: GeometryKind,
    pub fields: Vec<(String, FieldType)>,
    /// So many of the fields are defined by lesovoz. The user's fields follow them.
    pub program_field_count: usize,
    pub rows: Vec<LayerRow<'a>>,
}

impl<'a> Geometry<'a> {
    /// Returns the shape as a geometry, which is `None` if the shape is empty.
    pub fn of(shape: &'a Shape) -> Self {
        if shape.is_empty() {
            Self::None
        } else {
            Self::Shape(shape)
        }
    }
}

impl LayerRow<'_> {
    /// Yields a value for each field of the layer.
    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.program_cells.iter().chain(self.user_cells)
    }
}

impl<'a> OutputLayer<'a> {
    /// Starts a layer with a row for each item. [`LayerBuilder::field`] then adds one field at a time. In a
    /// layer without geometry, `geometry_of` is never called.
    pub fn builder<T>(
        name: &'static str,
        geometry: GeometryKind,
        items: impl IntoIterator<Item = &'a T>,
        geometry_of: impl Fn(&'a T) -> Geometry<'a>,
    ) -> LayerBuilder<'a, T> {
        let row = |item| LayerRow {
            geometry: if geometry == GeometryKind::None {
                Geometry::None
            } else {
                geometry_of(item)
            },
            program_cells: Vec::new(),
            user_cells: &[],
        };
        let items = Vec::from_iter(items);
        LayerBuilder {
            layer: Self {
                name,
                geometry,
                fields: Vec::new(),
                program_field_count: 0,
                rows: items.iter().copied().map(row).collect(),
            },
            items,
        }
    }

    /// Adds the user's fields. A name that is taken, in any letter case, gets `src_` before it.
    pub fn with_user_fields(mut self, table: &'a Attributes) -> Self {
        // A GeoPackage has the last two columns in every layer.
        let mut taken: Vec<_> = self
            .fields
            .iter()
            .map(|(name, _)| name.clone())
            .chain(["fid".into(), "geom".into()])
            .collect();
        for (column, given) in table.names.iter().enumerate() {
            let mut name: String = given
                .chars()
                .filter(|letter| !letter.is_control())
                .collect();
            if name.is_empty() {
                name = format!("field_{}", column + 1);
            }
            while taken.contains(&name.to_lowercase()) {
                name = format!("src_{name}");
            }
            taken.push(name.to_lowercase());
            self.fields.push((name, field_type_of(table, column)));
        }
        for (row, cells) in self.rows.iter_mut().zip(&table.rows) {
            row.user_cells = cells;
        }
        self
    }
}

/// Returns the narrowest type that holds all the values of a column. An empty column is text.
fn field_type_of(table: &Attributes, column: usize) -> FieldType {
    let has = |is_of_type: fn(&Cell) -> bool| table.rows.iter().any(|row| is_of_type(&row[column]));
    if has(|cell| matches!(cell, Cell::Text(_))) {
        FieldType::Text
    } else if has(|cell| matches!(cell, Cell::Real(_))) {
        FieldType::Real
    } else if has(|cell| matches!(cell, Cell::Int(_))) {
        FieldType::Int
    } else {
        FieldType::Text
    }
}

/// Holds a layer together with the item behind each of its rows, from which more fields can be filled.
pub struct LayerBuilder<'a, T> {
    items: Vec<&'a T>,
    pub layer: OutputLayer<'a>,
}

impl<'a, T> LayerBuilder<'a, T> {
    /// Reopens a layer whose rows are those items, so that it can be given more fields.
    pub fn onto(layer: OutputLayer<'a>, items: &'a [T]) -> Self {
        Self {
            items: items.iter().collect(),
            layer,
        }
    }

    /// Adds a field. `value` is given each item, and the number of its row from 0.
    pub fn field<V: Into<Cell>>(
        mut self,
        name: &str,
        field_type: FieldType,
        value: impl Fn(&'a T, usize) -> V,
    ) -> Self {
        self.layer.fields.push((name.into(), field_type));
        self.layer.program_field_count += 1;
        for (number, (row, item)) in self.layer.rows.iter_mut().zip(&self.items).enumerate() {
            row.program_cells.push(value(item, number).into());
        }
        self
    }
}

/// Returns the narrowest kind that holds all the shapes. Empty shapes do not count.
pub fn common_geometry_kind<'a>(shapes: impl Iterator<Item = &'a Shape>) -> GeometryKind {
    let kind_of =
        |shape: &Shape| match (shape.points.len(), shape.lines.len(), shape.polygons.len()) {
            (.., 1..) => GeometryKind::MultiPolygon,
            (_, 1.., _) => GeometryKind::MultiLine,
            (1, ..) => GeometryKind::Point,
            _ => GeometryKind::MultiPoint,
        };
    let widen = |a, b| match (a, b) {
        _ if a == b => a,
        (GeometryKind::Point, GeometryKind::MultiPoint)
        | (GeometryKind::MultiPoint, GeometryKind::Point) => GeometryKind::MultiPoint,
        _ => GeometryKind::Mixed,
    };
    shapes
        .filter(|shape| !shape.is_empty())
        .map(kind_of)
        .reduce(widen)
        .unwrap_or(GeometryKind::None)
}
