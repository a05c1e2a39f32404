//! Dissolves the parts that are cut into the outlines of their cutting areas.

use geo::buffer::{BufferStyle, LineJoin};
use geo::{Buffer, MultiPolygon, Simplify};
use rayon::prelude::*;

use crate::accounts::{CuttingArea, Plan, without_slivers};
use crate::geometry::{Rings, Shape};

/// An outline is moved out by this much and back, which closes cracks of twice this width.
const CLOSING_M: f64 = 0.2;
/// The point of a corner that is sharper than this many radians is cut off while the outline is moved.
const SHARPEST: f64 = 0.3;
/// A vertex this near to the line between its neighbours is only the trace of a join.
const TRACE_M: f64 = 0.01;

/// Returns the outline of each cutting area of a plan on a map.
pub fn cutting_outlines(plan: &Plan) -> Vec<Shape> {
    let with_loads = plan.parts.iter().filter(|part| part.load.is_some());
    let shape_of_load = Vec::from_iter(with_loads.map(|part| &part.shape));
    let outline = |area: &CuttingArea| {
        let part = |&haul: &usize| Rings::of(&shape_of_load[plan.hauls[haul].load].polygons);
        dissolved(&Rings::together(area.hauls.iter().map(part)))
    };
    plan.cutting_areas.par_iter().map(outline).collect()
}

/// Returns the union of the rings as valid polygons. Neighbours seldom share their vertices exactly, so the
/// cracks between them are closed.
fn dissolved(parts: &Rings) -> Shape {
    let polygons = |pieces: Vec<Rings>| Vec::from_iter(pieces.into_iter().map(Rings::into_polygon));
    let moved_out = |area: MultiPolygon, by_m: f64| {
        area.buffer_with_style(BufferStyle::new(by_m).line_join(LineJoin::Miter(SHARPEST)))
    };
    let union = MultiPolygon(polygons(parts.merged()));
    let MultiPolygon(closed) = moved_out(moved_out(union, CLOSING_M), -CLOSING_M).simplify(TRACE_M);
    // Simplifying may make rings touch or cross, which merging mends.
    Shape::area(polygons(without_slivers(Rings::of(&closed).merged())))
}
