//! A layer of fields and geometries, in no file format yet.

use crate::geometry::{Shape, Xy};
use crate::model::{Attributes, Cell};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Int,
    Real,
    Text,
}

#[derive(Debug, Clone)]
pub enum Geometry<'a> {
    None,
    Point(Xy),
    Line(Vec<Xy>),
    /// With a height for each vertex.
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

pub struct Row<'a> {
    pub geometry: Geometry<'a>,
    own: Vec<Cell>,
    /// The user's fields.
    source: &'a [Cell],
}

pub struct Layer<'a> {
    pub name: &'static str,
    pub geometry: GeometryKind,
    pub fields: Vec<(String, Kind)>,
    /// How many of the fields are the program's; the user's follow.
    pub own_fields: usize,
    pub rows: Vec<Row<'a>>,
}

impl<'a> Geometry<'a> {
    pub fn of(shape: &'a Shape) -> Self {
        if shape.is_empty() {
            Self::None
        } else {
            Self::Shape(shape)
        }
    }
}

impl Row<'_> {
    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.own.iter().chain(self.source)
    }
}

impl<'a> Layer<'a> {
    /// `items` become rows; [`Self::field`] then adds one column at a time.
    pub fn of<T>(
        name: &'static str,
        geometry: GeometryKind,
        items: impl IntoIterator<Item = &'a T>,
        shape: impl Fn(&'a T) -> Geometry<'a>,
    ) -> Builder<'a, T> {
        let row = |item| Row {
            geometry: if geometry == GeometryKind::None {
                Geometry::None
            } else {
                shape(item)
            },
            own: Vec::new(),
            source: &[],
        };
        let items = Vec::from_iter(items);
        Builder {
            layer: Self {
                name,
                geometry,
                fields: Vec::new(),
                own_fields: 0,
                rows: items.iter().copied().map(row).collect(),
            },
            items,
        }
    }

    /// Adds the user's fields. A name that is taken, in any letter case, gets `src_` before it.
    pub fn with_source(mut self, table: &'a Attributes) -> Self {
        let mut taken: Vec<_> = self
            .fields
            .iter()
            .map(|field| field.0.clone())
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
            let has =
                |is_kind: fn(&Cell) -> bool| table.rows.iter().any(|row| is_kind(&row[column]));
            let kind = match (
                has(|cell| matches!(cell, Cell::Text(_))),
                has(|cell| matches!(cell, Cell::Real(_))),
                has(|cell| matches!(cell, Cell::Int(_))),
            ) {
                (false, true, _) => Kind::Real,
                (false, false, true) => Kind::Int,
                _ => Kind::Text,
            };
            self.fields.push((name, kind));
        }
        self.rows
            .iter_mut()
            .zip(&table.rows)
            .for_each(|(row, cells)| row.source = cells);
        self
    }
}

pub struct Builder<'a, T> {
    items: Vec<&'a T>,
    pub layer: Layer<'a>,
}

impl<'a, T> Builder<'a, T> {
    /// For more columns of a layer whose rows are those items.
    pub fn onto(layer: Layer<'a>, items: &'a [T]) -> Self {
        Self {
            items: items.iter().collect(),
            layer,
        }
    }

    /// `value` is given each item and its place.
    pub fn field<V: Into<Cell>>(
        mut self,
        name: &str,
        kind: Kind,
        value: impl Fn(&'a T, usize) -> V,
    ) -> Self {
        self.layer.fields.push((name.into(), kind));
        self.layer.own_fields += 1;
        self.layer
            .rows
            .iter_mut()
            .zip(&self.items)
            .enumerate()
            .for_each(|(place, (row, item))| row.own.push(value(item, place).into()));
        self
    }
}

/// The narrowest kind that holds all the shapes.
pub fn kind_of<'a>(shapes: impl Iterator<Item = &'a Shape>) -> GeometryKind {
    let own_kind =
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
        .map(own_kind)
        .reduce(widen)
        .unwrap_or(GeometryKind::None)
}
