//! Refuses vertices and features that lie far from the rest of their layer. It works in the layer's
//! own CRS, before a stray can mislead the choice of the working CRS, or make the work on one line
//! endless.

use crate::error::{Failure, Result, all_rows};
use crate::geometry::{Bounds, Shape, Vector, Xy, xy};
use crate::gis::crs::Crs;
use crate::model::caps::STRAY_M;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::numbers::median;
use crate::text::Fault;

/// A vertex this far from both its neighbours is a slip, unless they are far apart too.
const SPIKE_M: f64 = 2.0 * STRAY_M;
/// An end of a line this far from the next vertex is a slip, unless the rest of the line is long
/// too.
const LEAP_M: f64 = 6.0 * STRAY_M;
/// The neighbours are far apart, or the rest is long, from this share of the suspect step.
const COMPARABLE_SHARE: f64 = 0.1;
/// No true line goes straight for longer than this.
const LONGEST_STEP_M: f64 = 2e6;

/// Returns the first vertex of the line that is out of place, and its distance in metres from its
/// nearer neighbour. Without one, it returns the end of the first step that is too long.
fn stray_vertex(line: &[Xy], metres_per_unit: f64) -> Option<(Xy, f64)> {
    if line.len() < 2 {
        return None;
    }
    let apart_m = |from: usize, to: usize| line[from].distance(line[to]) * metres_per_unit;
    let last = line.len() - 1;
    let is_ring = line[0] == line[last];
    let length_m: f64 = (0..last).map(|index| apart_m(index, index + 1)).sum();
    let spike_m = |before: usize, index: usize, after: usize| {
        let step_m = apart_m(before, index).min(apart_m(index, after));
        let is_spike = step_m > SPIKE_M && apart_m(before, after) < COMPARABLE_SHARE * step_m;
        is_spike.then_some(step_m)
    };
    let leap_m = |end: usize, neighbour: usize| {
        let step_m = apart_m(end, neighbour);
        let is_leap = last > 1 && step_m > LEAP_M && length_m - step_m < COMPARABLE_SHARE * step_m;
        is_leap.then_some(step_m)
    };
    let out_of_place = |index: usize| {
        let step_m = match index {
            0 if is_ring => spike_m(last - 1, 0, 1),
            0 => leap_m(0, 1),
            _ if index == last => leap_m(last, last - 1),
            _ => spike_m(index - 1, index, index + 1),
        };
        Some((line[index], step_m?))
    };
    let too_long = |index: usize| {
        let step_m = apart_m(index - 1, index);
        (step_m > LONGEST_STEP_M).then_some((line[index], step_m))
    };
    (0..=last)
        .find_map(out_of_place)
        .or_else(|| (1..=last).find_map(too_long))
}

/// Fails for each feature that has a stray vertex in one of its lines or rings.
pub fn refuse_vertices(layer: &InputLayer, crs: Option<&Crs>) -> Result<()> {
    let metres_per_unit = Crs::metres_per_unit(crs);
    let check = |(row, shape): (usize, &Shape)| {
        let mut lines = shape.lines.iter().chain(shape.rings());
        let Some((Xy { x, y }, step_m)) =
            lines.find_map(|line| stray_vertex(&line.0, metres_per_unit))
        else {
            return Ok(());
        };
        let km = (step_m / 1000.0).round();
        let key = layer.table.key.clone();
        Err(Failure::new(
            layer.table.place(row),
            Fault::StrayVertex { x, y, km, key },
        ))
    };
    all_rows(layer.shapes.iter().enumerate().map(check)).map(drop)
}

/// Fails for the few stands that lie far from all the others, since a grid that took them in would
/// be mostly empty.
///
/// The features are sorted by how far they reach from the median centre. The strays are those
/// beyond a gap that is wider than twice `STRAY_M`, and than twice the reach before it.
pub fn refuse_features(layer: &InputLayer, crs: Option<&Crs>) -> Result<()> {
    let (rows, boxes): (Vec<usize>, Vec<Bounds>) = layer
        .shapes
        .iter()
        .enumerate()
        .filter(|(_, shape)| !shape.is_empty())
        .map(|(row, shape)| (row, shape.bounds()))
        .unzip();
    let median_along = |axis: fn(Xy) -> f64| {
        median(boxes.iter().map(|bounds| axis(bounds.centre())).collect()).unwrap_or(0.0)
    };
    let middle = xy(median_along(|at| at.x), median_along(|at| at.y));
    let metres_per_unit = Crs::metres_per_unit(crs);
    let reach_m = |bounds: &Bounds| {
        (bounds.size().length() / 2.0 + bounds.centre().distance(middle)) * metres_per_unit
    };
    let mut by_reach: Vec<_> = boxes.iter().map(reach_m).zip(rows).collect();
    by_reach.sort_by(|(reach_m, _), (other_reach_m, _)| reach_m.total_cmp(other_reach_m));

    let is_beyond_gap = |&rank: &usize| {
        let (nearer_m, _) = by_reach[rank - 1];
        let (farther_m, _) = by_reach[rank];
        farther_m - nearer_m > (2.0 * STRAY_M).max(2.0 * nearer_m)
    };
    // Many features far away are a second block of the lease, not a slip.
    let count = by_reach.len();
    let most_strays = (count / 100).max(3).min(count / 2);
    let Some(first_stray) = (count - most_strays..count).find(is_beyond_gap) else {
        return Ok(());
    };
    let refuse = |&(reach_m, row): &(f64, usize)| -> Result<()> {
        let km = (reach_m / 1000.0).round();
        let key = layer.table.key.clone();
        Err(Failure::new(
            layer.table.place(row),
            Fault::StrayFeature { km, key },
        ))
    };
    all_rows(by_reach[first_stray..].iter().map(refuse)).map(drop)
}
