//! Reads the roads that the planner has decided on, which every plan must build.

use super::{drawn_lines, features};
use crate::error::{Result, all_rows};
use crate::model::{Class, DrawnLine, Fixed};
use crate::read::project::FixedRoads;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::values::RowValues;

/// Returns the lines of the layer, each with its least class and its stage.
pub fn lines(
    layer: &InputLayer,
    spec: &FixedRoads,
    classes: &[Class],
    stage_count: usize,
) -> Result<Vec<DrawnLine>> {
    features::require_lines(layer)?;
    let class_value = features::class_value(layer, &spec.class, classes)?;
    let least_classes = RowValues::new(&layer.table, &class_value)?;
    let stages = RowValues::new(&layer.table, &spec.stage)?;
    let of_row = |row: usize| {
        let fixed = Some(Fixed {
            least_class: least_classes.class(row, classes)?.map(|class| class as u8),
            stage: stages.stage(row, Some(stage_count))? as u8,
        });
        // What a plan loaded on the line is no part of the decision.
        let as_fixed = |line: DrawnLine| DrawnLine {
            fixed,
            loading: Vec::new(),
            stage: None,
            ..line
        };
        Ok(Vec::from_iter(
            drawn_lines::lines_of_row(layer, row).map(as_fixed),
        ))
    };
    Ok(all_rows((0..layer.shapes.len()).map(of_row))?.concat())
}
