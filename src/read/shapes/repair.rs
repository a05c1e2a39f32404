//! Makes valid areas of outlines as people draw them: unclosed, crossing themselves, or with holes
//! that run the wrong way.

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

/// This is a polygon with the measures that rule out most others as its holes.
struct MeasuredPolygon {
    polygon: Polygon,
    area: f64,
    bounds: Bounds,
}

impl MeasuredPolygon {
    fn new(polygon: &Polygon) -> Self {
        Self {
            polygon: polygon.clone(),
            area: polygon.unsigned_area(),
            bounds: Bounds::of(polygon.exterior().0.iter().copied()),
        }
    }

    /// Returns whether the other polygon is smaller, and lies wholly within this one.
    fn surrounds(&self, inner: &Self) -> bool {
        let is_inside = |at: &Xy| self.polygon.intersects(at);
        inner.area < NEARLY_ALL * self.area
            && self.bounds.union(inner.bounds) == self.bounds
            && inner.polygon.exterior().0.iter().all(is_inside)
            && inner
                .polygon
                .interior_point()
                .is_some_and(|point| is_inside(&point.0))
    }
}

/// Turns each polygon without holes that lies wholly within another into a hole of that one, and
/// returns whether there was any.
///
/// A shapefile marks a hole only by the way that its ring runs, and GDAL takes one that runs the
/// wrong way for a second area.
pub fn restore_holes(shape: &mut Shape) -> bool {
    if shape.polygons.len() < 2 {
        return false;
    }
    let mut largest_first: Vec<_> = shape.polygons.iter().map(MeasuredPolygon::new).collect();
    largest_first.sort_by(|a, b| b.area.total_cmp(&a.area));
    let mut outers: Vec<MeasuredPolygon> = Vec::new();
    for candidate in largest_first {
        if candidate.polygon.interiors().is_empty()
            && let Some(outer) = outers.iter_mut().find(|outer| outer.surrounds(&candidate))
        {
            outer
                .polygon
                .interiors_push(candidate.polygon.exterior().clone());
        } else {
            outers.push(candidate);
        }
    }
    let has_changed = outers.len() < shape.polygons.len();
    if has_changed {
        shape.polygons = outers.into_iter().map(|outer| outer.polygon).collect();
    }
    has_changed
}

/// Makes the polygons of a shape valid, and returns whether they had to be repaired. With
/// `has_outlines`, closed lines first become polygons, which does not count as a repair.
pub fn make_valid(shape: &mut Shape, has_outlines: bool) -> Result<bool, Phrase> {
    let outlines = shape
        .lines
        .extract_if(.., |line| has_outlines && is_outline(line));
    shape
        .polygons
        .extend(outlines.map(|line| Polygon::new(line, Vec::new())));
    // Most shapes need no call to GEOS.
    let is_surely_valid = match shape.polygons.as_slice() {
        [] => true,
        [only] => only.interiors().is_empty() && only.exterior().is_strictly_convex(),
        _ => false,
    };
    if is_surely_valid {
        return Ok(false);
    }
    let beyond_repair = |_| Phrase::BeyondRepair;
    let area = MultiPolygon(shape.polygons.clone())
        .to_gdal()
        .map_err(beyond_repair)?;
    if area.is_valid() {
        return Ok(false);
    }
    // GEOS's default method makes a hole of whatever is covered twice, so it is only the fallback
    // for versions before 3.10, which have no other.
    let by_structure = "METHOD=STRUCTURE".parse().map_err(beyond_repair)?;
    let valid = area
        .make_valid(&by_structure)
        .or_else(|_| area.make_valid(&CslStringList::new()));
    shape.polygons = polygons_of(&valid.map_err(beyond_repair)?);
    Ok(true)
}
