//! Holds a source as it has been read: a table, with a shape for each row.

use super::join::JoinedRows;
use crate::error::{Result, all_rows};
use crate::geometry::{Bounds, Shape, xy};
use crate::gis::crs::Crs;
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::{AttributeTable, retain_marked};

#[derive(Debug)]
pub struct InputLayer {
    pub table: AttributeTable,
    /// There is one shape for each row. It is empty where the row has none.
    pub shapes: Vec<Shape>,
    /// This is the CRS that the file names.
    pub crs: Option<Crs>,
    /// This is set if the source has a `join`.
    pub joined: Option<JoinedRows>,
    /// Of a layer of stands, these are the rows that `where` has left out. Their shapes are not repaired.
    pub left_out: Option<Box<InputLayer>>,
}

impl InputLayer {
    /// Makes a layer whose shapes are all empty.
    pub fn of_table(table: AttributeTable) -> Self {
        Self {
            shapes: vec![Shape::default(); table.rows.len()],
            table,
            crs: None,
            joined: None,
            left_out: None,
        }
    }

    /// Keeps only the rows that are marked in `keep`.
    pub fn retain(&mut self, keep: &[bool]) {
        self.table.retain(keep);
        retain_marked(&mut self.shapes, keep);
        if let Some(joined) = &mut self.joined {
            retain_marked(&mut joined.matches, keep);
        }
    }

    /// Moves the cells and the shapes of the marked rows into a layer of their own. Those rows stay here,
    /// empty, until they are dropped.
    pub fn take_rows(&mut self, marks: &[bool]) -> Self {
        fn take_marked<T: Default>(items: &mut [T], marks: &[bool]) -> Vec<T> {
            let take = |(item, &is_marked)| {
                if is_marked {
                    std::mem::take(item)
                } else {
                    T::default()
                }
            };
            items.iter_mut().zip(marks).map(take).collect()
        }
        // The rows are set aside, so that they are not cloned with the rest of the table.
        let mut rows = std::mem::take(&mut self.table.rows);
        let mut taken = Self {
            shapes: take_marked(&mut self.shapes, marks),
            joined: self.joined.clone(),
            ..Self::of_table(self.table.clone())
        };
        taken.table.rows = take_marked(&mut rows, marks);
        self.table.rows = rows;
        taken.retain(marks);
        taken
    }

    pub fn bounds(&self) -> Bounds {
        self.shapes
            .iter()
            .map(Shape::bounds)
            .fold(Bounds::EMPTY, Bounds::union)
    }

    pub fn swap_axes(&mut self) {
        for shape in &mut self.shapes {
            shape.move_vertices(|at| xy(at.y, at.x));
        }
        if let Some(left_out) = &mut self.left_out {
            left_out.swap_axes();
        }
    }

    /// Makes a point of each row, if the table has a pair of coordinate columns. A row that lacks
    /// either coordinate gets an empty shape.
    pub fn take_points_from_columns(&mut self) -> Result<()> {
        const COORDINATE_FIELDS: [(&str, &str); 4] = [
            ("x", "y"),
            ("lon", "lat"),
            ("longitude", "latitude"),
            ("долгота", "широта"),
        ];
        let table = &self.table;
        let is_present = |&(x, y): &(&str, &str)| table.find(x).and(table.find(y)).is_some();
        let Some((x, y)) = COORDINATE_FIELDS.into_iter().find(is_present) else {
            return Ok(());
        };
        let (x_column, y_column) = (table.column(x, &table.key)?, table.column(y, &table.key)?);
        let xs = NumberColumn::new(table, x_column);
        let ys = NumberColumn::new(table, y_column);
        let point = |row| match (xs.get(row)?, ys.get(row)?) {
            (Some(x), Some(y)) => Ok(Shape::point(xy(x, y))),
            _ => Ok(Shape::default()),
        };
        self.shapes = all_rows((0..table.rows.len()).map(point))?;
        Ok(())
    }
}
