//! Reads the lines of a network, which the planner drew or which a plan holds.

use super::features;
use crate::error::Result;
use crate::geometry::{Segment, Xy};
use crate::model::{DrawnLine, ListedLoad, Season};
use crate::read::shapes::gps_jitter::without_jitter;
use crate::read::sources::layer::InputLayer;

/// Returns all the lines of a layer. It fails for a feature that has a shape but no line.
pub fn lines(layer: &InputLayer) -> Result<Vec<DrawnLine>> {
    features::require_lines(layer)?;
    Ok((0..layer.shapes.len())
        .flat_map(|row| lines_of_row(layer, row))
        .collect())
}

/// Returns the lines of one feature, with what its fields say if they are those of a plan. A line
/// that is not from a plan may be a GPS track, so its jitter is taken out.
pub fn lines_of_row(layer: &InputLayer, row: usize) -> impl Iterator<Item = DrawnLine> {
    let text = |field: &str| Some(layer.table.rows[row][layer.table.find(field)?].to_string());
    let status = text("status").unwrap_or_default();
    let loading = text("loading");
    let is_marked_new = status == "new";
    // A planner's layer may have a `status` or a `stage` too, but only a plan has a `loading`.
    let is_from_plan =
        is_marked_new || (loading.is_some() && ["existing", "upgraded"].contains(&status.as_str()));
    let stage = if is_marked_new && loading.is_some() {
        text("stage").and_then(|number| index_of_number(&number))
    } else {
        None
    };
    let template = DrawnLine {
        line: Vec::<Xy>::new().into(),
        feature: layer.table.row_numbers[row],
        is_marked_new,
        loading: listed_loads(&loading.unwrap_or_default()),
        heights_m: if is_marked_new {
            unedited_heights(layer, row)
        } else {
            None
        },
        stage,
        fixed: None,
    };
    layer.shapes[row].lines.iter().map(move |line| DrawnLine {
        line: if is_from_plan {
            line.clone()
        } else {
            without_jitter(line)
        },
        ..template.clone()
    })
}

/// Parses a number that counts from 1, and returns the index from 0.
fn index_of_number(number: &str) -> Option<usize> {
    number.parse::<usize>().ok()?.checked_sub(1)
}

/// Parses the loads in a plan's field `loading`, and skips any that are malformed.
pub fn listed_loads(text: &str) -> Vec<ListedLoad> {
    text.split(' ').filter_map(listed_load).collect()
}

/// Parses a load such as `12/3:1`, which gives its stand, its part and its stage. The first letter
/// of a season may follow.
fn listed_load(text: &str) -> Option<ListedLoad> {
    let season = Season::ALL
        .into_iter()
        .find(|season| text.ends_with(&season.code()[..1]));
    let numbers = text[..text.len() - usize::from(season.is_some())].split(['/', ':']);
    let indices: Option<Vec<_>> = numbers.map(index_of_number).collect();
    let [stand, part, stage] = indices?.try_into().ok()?;
    Some(ListedLoad {
        stand,
        part,
        stage,
        season,
    })
}

/// Returns the heights of a plan's road, if it has not been edited. An edited line is no longer as
/// long as its `length_m` says, and its heights are stale.
fn unedited_heights(layer: &InputLayer, row: usize) -> Option<Vec<f64>> {
    /// Coordinates that went through GeoJSON are a centimetre or so off.
    const ROUNDING_M: f64 = 0.1;
    let shape = &layer.shapes[row];
    let column = layer.table.find("length_m")?;
    let stated_m: f64 = layer.table.rows[row][column].to_string().parse().ok()?;
    let [line] = &shape.lines[..] else {
        return None;
    };
    let length_m: f64 = Segment::along(&line.0).map(Segment::length).sum();
    if shape.heights_m.len() == line.0.len() && (length_m - stated_m).abs() < ROUNDING_M {
        Some(shape.heights_m.clone())
    } else {
        None
    }
}
