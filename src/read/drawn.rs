//! The network that `evaluate` is given.

use super::features;
use super::jitter::calmed;
use super::layer::Layer;
use crate::error::Result;
use crate::geometry::Shape;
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
        let feature = layer.table.numbers[row];
        shape.lines.clone().into_iter().map(move |line| DrawnLine {
            line: if is_marked_new { line } else { calmed(&line) },
            feature,
            is_marked_new,
            loading: loading.clone(),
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
