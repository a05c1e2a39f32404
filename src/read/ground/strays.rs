//! Names what lies far from the rest of its layer. It works in the layer's own system, before a stray
//! can mislead the choice of CRS, or make the work on one line endless.

use crate::error::{Error, Result, all_rows};
use crate::geometry::{Bounds, Shape, Vector, Xy, xy};
use crate::gis::crs::Crs;
use crate::model::caps::STRAY_M;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::numbers::median;
use crate::text::Fault;

/// A vertex this far from both its neighbours is a slip, unless they are far apart too.
const SPIKE_M: f64 = 2.0 * STRAY_M;
/// So is a last vertex this far from the one before, unless the line is long in any case.
const LEAP_M: f64 = 6.0 * STRAY_M;
/// "Far apart" and "long" are more than this share of the distance.
const SHARE: f64 = 0.1;
/// No true line goes straight for so long.
const LONGEST_STEP_M: f64 = 2e6;

/// The first vertex of the line that is out of place, and how far it is from the next.
fn stray_vertex(line: &[Xy], metres: f64) -> Option<(Xy, f64)> {
    let apart_m = |a: usize, b: usize| line[a].distance(line[b]) * metres;
    let last = line.len().checked_sub(1).filter(|&last| last > 0)?;
    let (is_ring, length_m) = (
        line[0] == line[last],
        (0..last).map(|at| apart_m(at, at + 1)).sum::<f64>(),
    );
    let stray = |at: usize| {
        let before = at.checked_sub(1).or(is_ring.then(|| last - 1));
        let (step_m, is_stray) = match (before, (at < last).then_some(at + 1)) {
            (Some(before), Some(after)) => {
                let step_m = apart_m(before, at).min(apart_m(at, after));
                (
                    step_m,
                    step_m > SPIKE_M && apart_m(before, after) < SHARE * step_m,
                )
            }
            (Some(other), None) | (None, Some(other)) => {
                let step_m = apart_m(at, other);
                (
                    step_m,
                    last > 1 && step_m > LEAP_M && length_m - step_m < SHARE * step_m,
                )
            }
            (None, None) => return None,
        };
        is_stray.then_some((line[at], step_m))
    };
    let too_long =
        |at: usize| Some((line[at], apart_m(at - 1, at))).filter(|own| own.1 > LONGEST_STEP_M);
    (0..=last)
        .find_map(stray)
        .or_else(|| (1..=last).find_map(too_long))
}

pub fn refuse_vertices(layer: &InputLayer, crs: Option<&Crs>) -> Result<()> {
    let metres = Crs::metres_per_unit(crs);
    let check = |(row, shape): (usize, &Shape)| {
        let mut lines = shape.lines.iter().chain(shape.rings());
        let Some((Xy { x, y }, step_m)) = lines.find_map(|line| stray_vertex(&line.0, metres))
        else {
            return Ok(());
        };
        let (km, key) = ((step_m / 1000.0).round(), layer.table.key.clone());
        Err(Error::new(
            layer.table.place(row),
            Fault::StrayVertex { x, y, km, key },
        ))
    };
    all_rows(layer.shapes.iter().enumerate().map(check)).map(drop)
}

/// For stands: a grid that took in the few far ones would be mostly empty.
pub fn refuse_features(layer: &InputLayer, crs: Option<&Crs>) -> Result<()> {
    let shapes = layer
        .shapes
        .iter()
        .enumerate()
        .filter(|(_, shape)| !shape.is_empty());
    let boxes: Vec<_> = shapes.map(|(row, shape)| (row, shape.bounds())).collect();
    let middle_of = |axis: fn(Xy) -> f64| {
        median(boxes.iter().map(|own| axis(own.1.centre())).collect()).unwrap_or(0.0)
    };
    let (middle, metres) = (
        xy(middle_of(|at| at.x), middle_of(|at| at.y)),
        Crs::metres_per_unit(crs),
    );
    let farthest = |own: &Bounds| own.size().length() / 2.0 + own.centre().distance(middle);
    let mut reaches: Vec<_> = boxes
        .iter()
        .map(|(row, own)| (farthest(own) * metres, *row))
        .collect();
    reaches.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_leap = |&place: &usize| {
        reaches[place].0 - reaches[place - 1].0 > (2.0 * STRAY_M).max(2.0 * reaches[place - 1].0)
    };
    // Many features far away are a second block of the lease, not a slip.
    let most_strays = (reaches.len() / 100).max(3).min(reaches.len() / 2);
    let first_stray = (reaches.len() - most_strays..reaches.len()).find(is_leap);
    let stray = |&(reach_m, row): &(f64, usize)| -> Result<()> {
        let (km, key) = ((reach_m / 1000.0).round(), layer.table.key.clone());
        Err(Error::new(
            layer.table.place(row),
            Fault::StrayFeature { km, key },
        ))
    };
    all_rows(
        reaches[first_stray.unwrap_or(reaches.len())..]
            .iter()
            .map(stray),
    )
    .map(drop)
}
