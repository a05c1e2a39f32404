//! A source as it has been read: a table, with a shape for each row.

use super::numbers::NumberColumn;
use super::project::Source;
use super::table::Table;
use crate::error::{Error, Result, all_rows};
use crate::geometry::{Bounds, Shape, xy};
use crate::gis::crs::Crs;
use crate::text::Fault;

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

    pub fn swap_axes(&mut self) {
        self.shapes
            .iter_mut()
            .for_each(|shape| shape.move_vertices(|at| xy(at.y, at.x)));
    }

    /// A table with coordinate columns is a layer of points.
    pub fn take_points_from_columns(&mut self) -> Result<()> {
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
    Error::new(
        source.path().display(),
        Fault::TooManyRows {
            count,
            most,
            key: source.key.clone(),
        },
    )
}
