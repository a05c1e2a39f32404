//! Forks: a step or a ramp that swings out just before its end, to meet a road at a wider angle.
//!
//! On a slope all roads run near the contour, so two could seldom spread as a junction must. A fork is
//! of use only where it meets the tree, so it is not sited; the router measures one when it needs it.

use super::curve::{Curve, vector_of};
use crate::geometry::{Segment, Vector, Xy, xy};
use crate::graph::stencil::LONGEST_CELLS;
use crate::model::{TerrainRules, Turning};

/// The angles by which the last piece of a fork differs from its chord, the gentlest first.
const ANGLES_DEGREES: [f64; 4] = [22.0, -22.0, 42.0, -42.0];
/// The lengths that are tried for the last piece, in turning radii. The shortest that keeps the
/// radius is taken.
const LAST_RADII: [f64; 5] = [0.55, 0.7, 0.9, 1.1, 1.35];

/// Designs the forks that can take the place of a straight road over so many columns east and rows
/// south. There are none where any turn is allowed.
pub fn shapes(cells: (i32, i32), rules: &TerrainRules) -> Vec<Curve> {
    let Some(turning) = rules.turning() else {
        return Vec::new();
    };
    let end = vector_of(cells, rules.cell_m);
    let longest_m = LONGEST_CELLS * rules.cell_m;
    let fork = |degrees: f64| {
        let along = end / end.length();
        let (sine, cosine) = libm::sincos(degrees.to_radians());
        let last = along * cosine + xy(-along.y, along.x) * sine;
        LAST_RADII.into_iter().find_map(|radii| {
            let last_m = radii * turning.radius_m().max(rules.cell_m / 1.8);
            let first = Segment(Xy::zero(), end - last * last_m).divided(longest_m);
            let points = Vec::from_iter([Xy::zero()].into_iter().chain(first).chain([end]));
            let keeps_radius = |bend: &[Xy]| {
                Turning::radius_between(bend[0] - bend[1], bend[2] - bend[1])
                    > 1.001 * turning.radius_m()
            };
            (last_m <= longest_m && points.windows(3).all(keeps_radius))
                .then(|| Curve::new(cells, points, false, rules.cell_m, Some(turning)))
        })
    };
    ANGLES_DEGREES.into_iter().filter_map(fork).collect()
}
