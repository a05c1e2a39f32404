//! The roads that the planner has decided on.

use super::{drawn_lines, features};
use crate::error::{Result, all_rows};
use crate::model::{Class, DrawnLine, Fixed};
use crate::read::project::FixedRoads;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::values::RowValues;

pub fn lines(
    layer: &InputLayer,
    spec: &FixedRoads,
    classes: &[Class],
    stage_count: usize,
) -> Result<Vec<DrawnLine>> {
    features::require_lines(layer)?;
    let class = features::class_value(layer, &spec.class, classes)?;
    let (class, stage) = (
        RowValues::new(&layer.table, &class)?,
        RowValues::new(&layer.table, &spec.stage)?,
    );
    let of_row = |row: usize| {
        let least_class = class.class(row, classes)?.map(|own| own as u8);
        let fixed = Some(Fixed {
            least_class,
            stage: stage.stage(row, Some(stage_count))? as u8,
        });
        // What a plan loaded on the line is no part of the decision.
        let line = |own: DrawnLine| DrawnLine {
            fixed,
            loading: Vec::new(),
            stage: None,
            ..own
        };
        Ok(Vec::from_iter(
            drawn_lines::lines_of_row(layer, row).map(line),
        ))
    };
    Ok(all_rows((0..layer.shapes.len()).map(of_row))?.concat())
}
