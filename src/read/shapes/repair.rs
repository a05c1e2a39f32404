//! Makes valid areas of outlines as they are drawn.

use gdal::cpl::CslStringList;
use gdal::vector::ToGdal;
use geo::{Area, InteriorPoint, Intersects, IsConvex, LineString, MultiPolygon, Polygon};

use super::gdal_geometry::polygons_of;
use crate::geometry::{Bounds, Segment, Shape, Vector, Xy};
use crate::text::Phrase;

/// An outline that stops short of its start by less than this share of its length is closed.
const GAP_SHARE: f64 = 0.002;

/// A ring that covers this share of another is the same ring, drawn twice.
const NEARLY_ALL: f64 = 0.999;

fn is_outline(line: &LineString) -> bool {
    let length: f64 = Segment::along(&line.0).map(Segment::length).sum();
    line.0.len() > 3 && line.0[0].distance(line.0[line.0.len() - 1]) <= GAP_SHARE * length
}

/// A shapefile tells a hole only by the way that its ring runs, and GDAL takes one that runs the wrong way
/// for a second area. Returns whether there was an area wholly within another, which is now its hole.
pub fn restore_holes(shape: &mut Shape) -> bool {
    let count = shape.polygons.len();
    let mut by_size = Vec::from_iter(
        shape
            .polygons
            .iter()
            .filter(|_| count > 1)
            .map(|own| (own.unsigned_area(), own)),
    );
    by_size.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut kept: Vec<(f64, Bounds, Polygon)> = Vec::new();
    for (area, polygon) in by_size {
        let bounds = Bounds::of(polygon.exterior().0.iter().copied());
        let holds = |(its_area, its_bounds, outer): &&mut (f64, Bounds, Polygon)| {
            let is_inside = |at: &Xy| outer.intersects(at);
            area < NEARLY_ALL * *its_area
                && its_bounds.union(bounds) == *its_bounds
                && polygon.exterior().0.iter().all(is_inside)
                && polygon.interior_point().is_some_and(|at| is_inside(&at.0))
        };
        match kept
            .iter_mut()
            .find(holds)
            .filter(|_| polygon.interiors().is_empty())
        {
            Some((_, _, outer)) => outer.interiors_push(polygon.exterior().clone()),
            None => kept.push((area, bounds, polygon.clone())),
        }
    }
    let has_changed = (1..count).contains(&kept.len());
    if has_changed {
        shape.polygons = kept.into_iter().map(|own| own.2).collect();
    }
    has_changed
}

/// Returns whether the shape had to be repaired. With `has_outlines`, closed lines become areas.
pub fn mend(shape: &mut Shape, has_outlines: bool) -> Result<bool, Phrase> {
    let outlines = shape
        .lines
        .extract_if(.., |line| has_outlines && is_outline(line));
    shape
        .polygons
        .extend(outlines.map(|line| Polygon::new(line, Vec::new())));
    let is_plain = match shape.polygons.as_slice() {
        [] => true,
        [only] => only.interiors().is_empty() && only.exterior().is_strictly_convex(),
        _ => false,
    };
    if is_plain {
        return Ok(false);
    }
    let beyond_repair = |_| Phrase::BeyondRepair;
    let area = MultiPolygon(shape.polygons.clone())
        .to_gdal()
        .map_err(beyond_repair)?;
    if area.is_valid() {
        return Ok(false);
    }
    // GEOS's default makes a hole of whatever is covered twice. It is all that GEOS has before 3.10.
    let by_structure = "METHOD=STRUCTURE".parse().map_err(beyond_repair)?;
    let valid = area
        .make_valid(&by_structure)
        .or_else(|_| area.make_valid(&CslStringList::new()));
    shape.polygons = polygons_of(&valid.map_err(beyond_repair)?);
    Ok(true)
}
