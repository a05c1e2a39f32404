//! The network that `evaluate` is given.

use super::features;
use super::jitter::calmed;
use super::layer::Layer;
use crate::error::Result;
use crate::geometry::{Segment, Shape};
use crate::model::{Cell, DrawnLine, Listed, Season};

pub fn lines(layer: &Layer) -> Result<Vec<DrawnLine>> {
    features::require_lines(layer)?;
    let status = layer.table.find("status");
    let loading_column = layer.table.find("loading");
    let stage_column = loading_column.and(layer.table.find("stage"));
    let of_row = |(row, shape): (usize, &Shape)| {
        let listed = loading_column
            .map(|column| layer.table.rows[row][column].to_string())
            .unwrap_or_default();
        let loading: Vec<_> = listed.split(' ').filter_map(listed_load).collect();
        let is_marked_new =
            status.is_some_and(|column| layer.table.rows[row][column] == Cell::of_text("new"));
        let stage = stage_column.filter(|_| is_marked_new).and_then(|column| {
            layer.table.rows[row][column]
                .to_string()
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
        });
        let heights_m = is_marked_new
            .then(|| unedited_heights(layer, row))
            .flatten();
        let feature = layer.table.numbers[row];
        shape.lines.clone().into_iter().map(move |line| DrawnLine {
            line: if is_marked_new { line } else { calmed(&line) },
            feature,
            is_marked_new,
            loading: loading.clone(),
            heights_m: heights_m.clone(),
            stage,
        })
    };
    Ok(layer.shapes.iter().enumerate().flat_map(of_row).collect())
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
fn unedited_heights(layer: &Layer, row: usize) -> Option<Vec<f64>> {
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
