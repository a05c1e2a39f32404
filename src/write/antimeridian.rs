//! Cuts what crosses 180°, as RFC 7946 asks, so that no map draws it the long way round the earth.

use geo::{BooleanOps, BoundingRect, MapCoords, Polygon, Rect, Translate};

use crate::gis::crs::{east_of_greenwich, straddles_antimeridian};

/// Each position is a longitude, a latitude, and perhaps a height.
pub fn cut_line(line: Vec<Vec<f64>>) -> Vec<Vec<Vec<f64>>> {
    let mut parts = vec![Vec::<Vec<f64>>::new()];
    for position in line {
        let part = parts.len() - 1;
        if let Some(last) = parts[part]
            .last()
            .filter(|last| (position[0] - last[0]).abs() > 180.0)
        {
            let edge = 180f64.copysign(last[0]);
            let span = position[0] + 2.0 * edge - last[0];
            let share = if span == 0.0 {
                0.0
            } else {
                (edge - last[0]) / span
            };
            let on_edge = |edge: f64| {
                let others = last
                    .iter()
                    .zip(&position)
                    .skip(1)
                    .map(|(from, to)| from + (to - from) * share);
                Vec::from_iter(std::iter::once(edge).chain(others))
            };
            let [end, start] = [edge, -edge].map(on_edge);
            parts[part].push(end);
            parts.push(vec![start]);
        }
        parts.last_mut().expect("there is a part").push(position);
    }
    parts
}

pub fn cut_polygon(polygon: &Polygon) -> Vec<Polygon> {
    if !straddles_antimeridian(polygon.exterior().0.iter().copied()) {
        return vec![polygon.clone()];
    }
    let whole = polygon.map_coords(east_of_greenwich);
    let side = |(bounds, beyond): (Rect, f64)| {
        let half = Rect::new(
            (180.0, bounds.min().y - 0.01),
            (beyond, bounds.max().y + 0.01),
        );
        let turn = if beyond > 180.0 { -360.0 } else { 0.0 };
        whole.intersection(&half.to_polygon()).translate(turn, 0.0)
    };
    let halves = whole
        .bounding_rect()
        .into_iter()
        .flat_map(|own| [(own, own.min().x - 0.01), (own, own.max().x + 0.01)]);
    halves.flat_map(side).collect()
}
