//! Reads the cuts of recent years, which the felling rules count with those of the plan.

use crate::error::{Failure, Result, all_rows};
use crate::geometry::Shape;
use crate::model::RecentCut;
use crate::read::project::RecentCuts;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::values::RowValues;
use crate::text::Fault;

/// Returns a cut for each polygon of the layer. The polygons of one feature may lie far apart, and are then
/// separate openings.
pub fn cuts(layer: &InputLayer, spec: &RecentCuts) -> Result<Vec<RecentCut>> {
    let years = RowValues::new(&layer.table, &spec.year)?;
    let of_row = |(row, shape): (usize, &Shape)| {
        if shape.polygons.is_empty() {
            return Err(Failure::new(layer.table.place(row), Fault::CutWithoutArea));
        }
        let year = years.year(row)?;
        let cut = |polygon: &geo::Polygon| RecentCut {
            shape: Shape::area(vec![polygon.clone()]),
            year,
        };
        Ok(Vec::from_iter(shape.polygons.iter().map(cut)))
    };
    let shapes = layer.shapes.iter().enumerate();
    Ok(all_rows(shapes.filter(|(_, shape)| !shape.is_empty()).map(of_row))?.concat())
}
