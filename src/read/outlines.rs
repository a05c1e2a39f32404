//! Makes valid areas of outlines as they are drawn.

use gdal::cpl::CslStringList;
use gdal::vector::ToGdal;
use geo::{IsConvex, LineString, MultiPolygon, Polygon};

use super::shapes::polygons_of;
use crate::geometry::{Segment, Shape, Vector};
use crate::text::Phrase;

/// An outline that stops short of its start by less than this share of its length is closed.
const GAP_SHARE: f64 = 0.002;

fn is_outline(line: &LineString) -> bool {
    let length: f64 = Segment::along(&line.0).map(Segment::length).sum();
    line.0.len() > 3 && line.0[0].distance(line.0[line.0.len() - 1]) <= GAP_SHARE * length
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
