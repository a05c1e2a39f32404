//! Lines that the planner drew, or that a plan holds.

use super::features;
use crate::error::Result;
use crate::geometry::{Segment, Xy};
use crate::model::{DrawnLine, Listed, Season};
use crate::read::shapes::gps_jitter::without_jitter;
use crate::read::sources::layer::InputLayer;

pub fn lines(layer: &InputLayer) -> Result<Vec<DrawnLine>> {
    features::require_lines(layer)?;
    Ok((0..layer.shapes.len())
        .flat_map(|row| lines_of_row(layer, row))
        .collect())
}

pub fn lines_of_row(layer: &InputLayer, row: usize) -> impl Iterator<Item = DrawnLine> {
    let text = |field: &str| {
        layer
            .table
            .find(field)
            .map(|column| layer.table.rows[row][column].to_string())
    };
    let (status, listed) = (text("status").unwrap_or_default(), text("loading"));
    let is_marked_new = status == "new";
    let is_planned =
        is_marked_new || (listed.is_some() && ["existing", "upgraded"].contains(&status.as_str()));
    let stage = text("stage").filter(|_| is_marked_new && listed.is_some());
    let unshaped = DrawnLine {
        line: Vec::<Xy>::new().into(),
        feature: layer.table.row_numbers[row],
        is_marked_new,
        loading: listed_loads(&listed.unwrap_or_default()),
        heights_m: is_marked_new
            .then(|| unedited_heights(layer, row))
            .flatten(),
        stage: stage.and_then(|stage| stage.parse::<usize>().ok()?.checked_sub(1)),
        fixed: None,
    };
    layer.shapes[row].lines.iter().map(move |line| DrawnLine {
        line: if is_planned {
            line.clone()
        } else {
            without_jitter(line)
        },
        ..unshaped.clone()
    })
}

/// From a field `loading`.
pub fn listed_loads(text: &str) -> Vec<Listed> {
    text.split(' ').filter_map(listed_load).collect()
}

/// `12/3:1`, for stand, part and stage, with the first letter of any season after it.
fn listed_load(text: &str) -> Option<Listed> {
    let season = Season::ALL
        .into_iter()
        .find(|own| text.ends_with(&own.code()[..1]));
    let numbers = text[..text.len() - usize::from(season.is_some())].split(['/', ':']);
    let numbers: Option<Vec<_>> = numbers
        .map(|number| number.parse::<usize>().ok()?.checked_sub(1))
        .collect();
    let [stand, part, stage] = numbers?.try_into().ok()?;
    Some(Listed {
        stand,
        part,
        stage,
        season,
    })
}

/// A line that has been edited is no longer as long as its `length_m` says, and its heights are stale.
fn unedited_heights(layer: &InputLayer, row: usize) -> Option<Vec<f64>> {
    /// Coordinates that went through GeoJSON are a centimetre or so off.
    const ROUNDING_M: f64 = 0.1;
    let (shape, column) = (&layer.shapes[row], layer.table.find("length_m")?);
    let stated_m: f64 = layer.table.rows[row][column].to_string().parse().ok()?;
    let [line] = &shape.lines[..] else {
        return None;
    };
    let length_m: f64 = Segment::along(&line.0).map(Segment::length).sum();
    (shape.heights_m.len() == line.0.len() && (length_m - stated_m).abs() < ROUNDING_M)
        .then(|| shape.heights_m.clone())
}
