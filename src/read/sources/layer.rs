//! A source as it has been read: a table, with a shape for each row.

use super::join::JoinedRows;
use crate::error::{Result, all_rows};
use crate::geometry::{Bounds, Shape, xy};
use crate::gis::crs::Crs;
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::{Table, retain_marked};

#[derive(Debug)]
pub struct Layer {
    pub table: Table,
    /// One per row; empty where the row has none.
    pub shapes: Vec<Shape>,
    pub crs: Option<Crs>,
    pub joined: Option<JoinedRows>,
}

impl Layer {
    pub fn of_table(table: Table) -> Self {
        Self {
            shapes: vec![Shape::default(); table.rows.len()],
            table,
            crs: None,
            joined: None,
        }
    }

    pub fn retain(&mut self, keep: &[bool]) {
        self.table.retain(keep);
        retain_marked(&mut self.shapes, keep);
        if let Some(joined) = &mut self.joined {
            retain_marked(&mut joined.matches, keep);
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
