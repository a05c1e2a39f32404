//! Cuts what crosses 180°, as RFC 7946 asks, so that no map draws it the long way round the earth.

use geo::{BooleanOps, BoundingRect, MapCoords, Polygon, Rect, Translate};

use crate::gis::crs::{east_of_greenwich, straddles_antimeridian};

/// Returns the parts of a line between its crossings of the antimeridian. Each position is a longitude, a
/// latitude, and perhaps a height. A step of more than 180° is taken to cross.
pub fn cut_line(line: Vec<Vec<f64>>) -> Vec<Vec<Vec<f64>>> {
    let mut parts = Vec::new();
    let mut part = Vec::<Vec<f64>>::new();
    for position in line {
        if let Some(last) = part.last()
            && (position[0] - last[0]).abs() > 180.0
        {
            let [end, start] = crossing_between(last, &position);
            part.push(end);
            parts.push(part);
            part = vec![start];
        }
        part.push(position);
    }
    parts.push(part);
    parts
}

/// Returns the position at which a step crosses the antimeridian, twice: with the longitude of the side
/// that it leaves, and with that of the side that it enters.
fn crossing_between(from: &[f64], to: &[f64]) -> [Vec<f64>; 2] {
    let edge = 180f64.copysign(from[0]);
    let span = to[0] + 2.0 * edge - from[0];
    let share = if span == 0.0 {
        0.0
    } else {
        (edge - from[0]) / span
    };
    [edge, -edge].map(|longitude| {
        let latitude_and_height = from
            .iter()
            .zip(to)
            .skip(1)
            .map(|(from, to)| from + (to - from) * share);
        Vec::from_iter(std::iter::once(longitude).chain(latitude_and_height))
    })
}

/// Returns the pieces of a polygon on either side of the antimeridian, or the polygon itself if it lies on
/// one side.
pub fn cut_polygon(polygon: &Polygon) -> Vec<Polygon> {
    if !straddles_antimeridian(polygon.exterior().0.iter().copied()) {
        return vec![polygon.clone()];
    }
    // With longitudes from 0° to 360° the polygon is in one piece, which can be clipped.
    let whole = polygon.map_coords(east_of_greenwich);
    let Some(bounds) = whole.bounding_rect() else {
        return Vec::new();
    };
    let pieces_toward = |far_longitude: f64| {
        let half = Rect::new(
            (180.0, bounds.min().y - 0.01),
            (far_longitude, bounds.max().y + 0.01),
        );
        let shift = if far_longitude > 180.0 { -360.0 } else { 0.0 };
        whole.intersection(&half.to_polygon()).translate(shift, 0.0)
    };
    [bounds.min().x - 0.01, bounds.max().x + 0.01]
        .into_iter()
        .flat_map(pieces_toward)
        .collect()
}
