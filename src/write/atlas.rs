//! Decides how a plan goes onto paper: one sheet of A3 for the whole, and more where that is too small to read.

use std::collections::BTreeSet;

use super::frame::{map_extent, round_number};
use crate::accounts::Plan;
use crate::geometry::{Bounds, Shape, Xy, xy};
use crate::model::Lease;

/// This is the size of the map's frame on a sheet.
pub const FRAME_MM: Xy = xy(306.0, 260.0);
pub const ATLAS_SCALE: f64 = 25_000.0;
/// A sheet of the atlas stands for this much ground. Its frame shows a little of each neighbour.
const SHEET_M: Xy = xy(7400.0, 6250.0);
/// A stand of the usual size needs this width for its number.
const NUMBER_MM: f64 = 7.0;
/// At a smaller scale the names of the spurs would cover each other, however large the stands are.
const SMALLEST_READABLE_SCALE: f64 = 40_000.0;

pub struct Atlas {
    /// This is the denominator of the largest round scale that shows the whole plan on a sheet.
    pub scale: f64,
    pub centre: Xy,
    /// Tells whether stands and spurs cannot be named at that scale, so that the sheets are needed.
    pub is_needed: bool,
    /// Holds the outlines of the sheets that have stands or works, in rows from the north-west.
    pub sheets: Vec<Shape>,
}

/// Returns the smallest scale at which every stand and road is named. It goes by the median stand.
pub fn readable_scale(lease: &Lease) -> f64 {
    let mut areas_m2 = Vec::from_iter(lease.stands.iter().map(|stand| stand.shape.area_m2()));
    areas_m2.sort_by(f64::total_cmp);
    let side_m = areas_m2
        .get(areas_m2.len() / 2)
        .map_or(0.0, |area_m2| area_m2.sqrt());
    (1000.0 * side_m / NUMBER_MM).clamp(ATLAS_SCALE, SMALLEST_READABLE_SCALE)
}

/// Returns the ground that a frame shows at a scale.
pub fn frame_around(centre: Xy, scale: f64) -> Bounds {
    let half = FRAME_MM * (scale / 2000.0);
    Bounds {
        min: centre - half,
        max: centre + half,
    }
}

impl Atlas {
    pub fn new(lease: &Lease, plan: &Plan) -> Self {
        let extent = map_extent(lease, plan);
        let least_scale = 1000.0 * (extent.size().x / FRAME_MM.x).max(extent.size().y / FRAME_MM.y);
        let step = round_number(least_scale / 8.0);
        let scale = (least_scale / step).ceil() * step;
        Self {
            scale,
            centre: extent.centre(),
            is_needed: scale > readable_scale(lease),
            sheets: sheets(lease, plan),
        }
    }
}

/// Centres a grid of sheets on the stands and the roads that are built, and returns the sheets that any of
/// those touch.
fn sheets(lease: &Lease, plan: &Plan) -> Vec<Shape> {
    let built = plan
        .roads
        .iter()
        .filter(|road| road.charges.build > 0.0 || road.piece.is_new());
    let points = built
        .flat_map(|road| plan.line(road))
        .map(|at| Bounds::around(at, 0.0));
    let stands = lease.stands.iter().map(|stand| stand.shape.bounds());
    let boxes = Vec::from_iter(stands.chain(points).filter(|bounds| !bounds.is_empty()));
    let whole = boxes
        .iter()
        .copied()
        .fold(Bounds::EMPTY, Bounds::union)
        .grown(1.0);
    let size = xy(
        (whole.size().x / SHEET_M.x).ceil() * SHEET_M.x,
        (whole.size().y / SHEET_M.y).ceil() * SHEET_M.y,
    );
    let north_west = whole.centre() + xy(-size.x, size.y) / 2.0;
    let col_at = |x: f64| ((x - north_west.x) / SHEET_M.x) as usize;
    let row_at = |y: f64| ((north_west.y - y) / SHEET_M.y) as usize;
    let mut touched = BTreeSet::new();
    for Bounds { min, max } in boxes {
        for row in row_at(max.y)..=row_at(min.y) {
            touched.extend((col_at(min.x)..=col_at(max.x)).map(|col| (row, col)));
        }
    }
    let sheet = |(row, col): (usize, usize)| {
        let corner = north_west + xy(col as f64 * SHEET_M.x, -(row as f64) * SHEET_M.y);
        Shape::area(vec![
            geo::Rect::new(corner, corner + xy(SHEET_M.x, -SHEET_M.y)).to_polygon(),
        ])
    };
    touched.into_iter().map(sheet).collect()
}
