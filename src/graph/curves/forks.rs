//! Forks: a step or a ramp that swings out just before its end, to meet a road at a wider angle.
//!
//! On a slope all roads run near the contour, so two could seldom spread as a junction must. A fork is
//! of use only where it meets the tree, so it is not sited; the router measures one when it needs it.

use super::curve::{Curve, vector_of};
use crate::geometry::{Segment, Vector, Xy, xy};
use crate::graph::stencil::LONGEST_CELLS;
use crate::model::{TerrainRules, Turning};

/// By which the last piece differs from the chord, the gentlest first.
const ANGLES_DEGREES: [f64; 4] = [22.0, -22.0, 42.0, -42.0];
/// The last piece is the shortest of these, in radii, that keeps the radius.
const LAST_RADII: [f64; 5] = [0.55, 0.7, 0.9, 1.1, 1.35];

/// Those that take the place of a straight road to a cell.
pub fn shapes(cells: (i32, i32), rules: &TerrainRules) -> Vec<Curve> {
    let (end, longest_m) = (vector_of(cells, rules.cell_m), LONGEST_CELLS * rules.cell_m);
    let fork = |(degrees, turning): (f64, Turning)| {
        let (along, (sine, cosine)) = (end / end.length(), libm::sincos(degrees.to_radians()));
        let last = along * cosine + xy(-along.y, along.x) * sine;
        LAST_RADII.into_iter().find_map(|radii| {
            let last_m = radii * turning.radius_m().max(rules.cell_m / 1.8);
            let first = Segment(Xy::zero(), end - last * last_m).divided(longest_m);
            let points = Vec::from_iter([Xy::zero()].into_iter().chain(first).chain([end]));
            let keeps_radius = |own: &[Xy]| {
                Turning::radius_between(own[0] - own[1], own[2] - own[1])
                    > 1.001 * turning.radius_m()
            };
            (last_m <= longest_m && points.windows(3).all(keeps_radius))
                .then(|| Curve::new(cells, points, false, rules.cell_m, Some(turning)))
        })
    };
    ANGLES_DEGREES
        .into_iter()
        .filter_map(|degrees| fork((degrees, rules.turning()?)))
        .collect()
}
