//! Hairpins: a leg, an arc of the least radius and a leg back, from a cell to one above it.
//!
//! The arc spans more height than a road can climb along it, so it is filled on its lower side and cut in
//! on the upper, and the legs lead back to the ground. The shapes are designed on a plane, for each slope
//! and aspect that occurs; each cell then tries the best of them on its true ground.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use super::curve::{Curve, vector_of};
use crate::geometry::{Segment, Vector, Xy, xy};
use crate::graph::stencil::LONGEST_CELLS;
use crate::model::{TerrainRules, Turning};

/// The number of directions to which the aspect of a slope is rounded.
const ASPECTS: f64 = 32.0;
/// Each slope that is designed for is this many times as steep as the one before.
const SLOPE_RATIO: f64 = 1.12;
/// Ground of this slope or more gets no hairpins.
const STEEPEST_PCT: f64 = 150.0;
/// The number of shapes that are kept for each plane and each direction of turn.
const SHAPES_KEPT: usize = 8;
/// An arc turns by at most this many radians at a vertex.
const TURN_A_VERTEX: f64 = PI / 6.0;
/// The radius of an arc is this many times the least radius, so that rounding cannot break the limit.
const WIDER: f64 = 1.005;
/// The distances along the contour at which the centre of the arc is tried, in radii.
const OUT_RADII: [f64; 13] = [
    1.2, 1.5, 1.9, 2.3, 2.8, 3.4, 4.1, 4.9, 5.9, 7.1, 8.5, 10.3, 12.5,
];
/// Height gained is worth this share of the plain road that would gain it, so that of two hairpins
/// that are otherwise as good, the one with shorter legs wins.
const WORTH_OF_HEIGHT: f64 = 0.85;
/// The sites for hairpins are about this far apart on a steep slope.
const SITES_APART_M: f64 = 35.0;
/// A slope is mild if it is less than this many times the grade limit.
const MILD_LIMITS: f64 = 2.0;
/// A mild slope has only this share of the sites, since a road there is free to steer for them.
const SHARE_ON_MILD: f64 = 0.25;

/// The ground for which hairpins are designed: a slope and an aspect, both rounded, with one grade
/// limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Plane {
    /// The index of the limit among the design grades.
    pub limit: u8,
    /// The slope in percent, as a power of [`SLOPE_RATIO`].
    slope: i8,
    /// The direction uphill, in parts of a turn anticlockwise from the east. A turn has [`ASPECTS`]
    /// parts.
    aspect: u8,
}

impl Plane {
    /// The plane that stands for the ground at a cell. It is `None` where the cell is no site for a
    /// hairpin, or where the steps of the lattice can turn by themselves.
    pub fn at(
        (col, row): (usize, usize),
        gradient_pct: Xy,
        limit: usize,
        rules: &TerrainRules,
    ) -> Option<Self> {
        let slope_pct = gradient_pct.length();
        let limit_pct = rules.design_grades_pct[limit];
        // To turn across the fall line is to turn by twice the angle that a road must keep from it.
        let sharpest_half_turn = libm::atan2(rules.cell_m / 2.0, rules.min_radius_m);
        let is_needed = rules.min_radius_m > 0.0
            && slope_pct * libm::cos(sharpest_half_turn).max(FRAC_1_SQRT_2) > limit_pct;
        let thinning = if slope_pct < MILD_LIMITS * limit_pct {
            SHARE_ON_MILD
        } else {
            1.0
        };
        let share = (rules.cell_m / SITES_APART_M).powi(2).min(1.0) * thinning;
        // Roberts's low-discrepancy sequence spreads any share of the cells evenly.
        let is_site = (0.754_877_666 * col as f64 + 0.569_840_291 * row as f64).fract() < share;
        (is_needed && is_site && slope_pct < STEEPEST_PCT).then(|| Self {
            limit: limit as u8,
            slope: (libm::log(slope_pct) / libm::log(SLOPE_RATIO)).round() as i8,
            aspect: (libm::atan2(gradient_pct.y, gradient_pct.x) / TAU * ASPECTS)
                .round()
                .rem_euclid(ASPECTS) as u8,
        })
    }

    /// Designs the best hairpins for the plane: those that turn left, and those that turn right.
    pub fn shapes(self, rules: &TerrainRules) -> [Vec<Curve>; 2] {
        let designer = Designer {
            rules,
            uphill: direction(f64::from(self.aspect) * TAU / ASPECTS),
            slope: SLOPE_RATIO.powi(self.slope.into()) / 100.0,
            limit_pct: rules.design_grades_pct[self.limit as usize],
        };
        [1.0, -1.0].map(|hand| designer.best(hand))
    }
}

/// The effort that a hairpin takes beyond the road that would gain its height without turning.
pub fn extra_effort_m(
    effort_m: f64,
    rise_m: f64,
    slope_pct: f64,
    limit_pct: f64,
    rules: &TerrainRules,
) -> f64 {
    effort_m
        - WORTH_OF_HEIGHT * rise_m * 100.0 / limit_pct
            * rules.effort_per_m(limit_pct, slope_pct, 0.0, 1.0)
}

/// The unit vector at an angle in radians, anticlockwise from the east.
fn direction(angle: f64) -> Xy {
    xy(libm::cos(angle), libm::sin(angle))
}

/// Designs hairpins on a plane that passes through the origin, where each of them starts.
struct Designer<'a> {
    rules: &'a TerrainRules,
    /// The unit vector that points up the slope.
    uphill: Xy,
    /// The slope as a fraction, not in percent.
    slope: f64,
    limit_pct: f64,
}

impl Designer<'_> {
    /// The best hairpins to any cell nearby that lies higher, the best first. `hand` is 1 for a
    /// turn to the left, and -1 for one to the right.
    fn best(&self, hand: f64) -> Vec<Curve> {
        let cell_m = self.rules.cell_m;
        let radius_m = self.rules.min_radius_m;
        // The first leg runs out along the contour in this direction.
        let along = xy(self.uphill.y, -self.uphill.x) * hand;
        let apart_m = (LONGEST_CELLS * cell_m).max(2.0 * radius_m + cell_m);
        let reach = (apart_m / cell_m) as i32;
        let mut found = Vec::new();
        for cells in
            (-reach..=reach).flat_map(|south| (-reach..=reach).map(move |east| (east, south)))
        {
            let end = vector_of(cells, cell_m);
            if end.length() > apart_m || end.dot(self.uphill) <= 0.0 {
                continue;
            }
            let designs = OUT_RADII.iter().filter_map(|radii| {
                let out_m = radii * radius_m.max(cell_m / 2.0) + end.dot(along).abs() / 2.0;
                let points = self.line(end, end / 2.0 + along * out_m, hand)?;
                Some((self.extra_effort_m(&points, along)?, cells, points))
            });
            // Take the shortest that keeps the grade, and two in reserve for steeper ground.
            found.extend(designs.take(3));
        }
        found.sort_by(|(a_m, ..), (b_m, ..)| a_m.total_cmp(b_m));
        let curve =
            |(_, cells, points)| Curve::new(cells, points, true, cell_m, self.rules.turning());
        found.into_iter().take(SHAPES_KEPT).map(curve).collect()
    }

    /// The vertices of a hairpin from the origin round `centre` to `end`. The arc is a polygon of
    /// its tangents, which keeps the radius. It is `None` if the line turns too little or too much
    /// for a hairpin, or its legs come too close.
    fn line(&self, end: Xy, centre: Xy, hand: f64) -> Option<Vec<Xy>> {
        let radius_m = WIDER * self.rules.min_radius_m;
        let longest_m = LONGEST_CELLS * self.rules.cell_m;
        let tangent =
            |to: Xy, side: f64| libm::atan2(to.y, to.x) + side * libm::asin(radius_m / to.length());
        let angle_in = tangent(centre, -hand);
        let angle_out = tangent(end - centre, hand);
        let turn = (hand * (angle_out - angle_in)).rem_euclid(TAU);
        if !(0.6 * PI..1.5 * PI).contains(&turn) {
            return None;
        }
        let vertices = (turn / TURN_A_VERTEX).ceil();
        let half_side_m = radius_m * libm::tan(turn / vertices / 2.0);
        let mut at =
            direction(angle_in) * ((centre.dot(centre) - radius_m * radius_m).sqrt() + half_side_m);
        let first_leg = Segment(Xy::zero(), at);
        let mut points = vec![Xy::zero()];
        points.extend(first_leg.divided(longest_m));
        for vertex in 1..vertices as usize {
            at = at
                + direction(angle_in + hand * turn * vertex as f64 / vertices)
                    * (2.0 * half_side_m);
            points.push(at);
        }
        points.extend(Segment(at, end).divided(longest_m));
        (!first_leg.meets(Segment(at, end), radius_m / 2.0)).then_some(points)
    }

    /// What [`extra_effort_m`] gives for a line on the plane. It is `None` if the line breaks a
    /// limit there, or if a road that climbs to it in the direction `along` could not turn into it
    /// and out of it.
    fn extra_effort_m(&self, points: &[Xy], along: Xy) -> Option<f64> {
        let rules = self.rules;
        let end = points[points.len() - 1];
        let length_m: f64 = Segment::along(points).map(Segment::length).sum();
        let ground_m = |at: Xy| self.slope * at.dot(self.uphill);
        let grade = ground_m(end) / length_m;
        let keeps_grade = 100.0 * grade <= self.limit_pct;
        if !keeps_grade {
            return None;
        }
        // The roads before and after the hairpin climb at the limit, at this sine to the contour.
        let sine = (self.limit_pct / 100.0 / self.slope).min(0.7);
        let climbing = |contour: Xy| {
            (contour * (1.0 - sine * sine).sqrt() + self.uphill * sine) * (2.0 * rules.cell_m)
        };
        let line = [&[-climbing(along)], points, &[end + climbing(-along)]].concat();
        let turning = Turning::new(rules.min_radius_m)?;
        let is_drivable = |bend: &[Xy]| turning.allows_bend(bend[0] - bend[1], bend[2] - bend[1]);
        if !line.windows(3).all(is_drivable) {
            return None;
        }
        let mut station_m = 0.0;
        let mut effort_m = 0.0;
        for piece in Segment::along(points) {
            let piece_m = piece.length();
            let depth_m = |share: f64| {
                (grade * (station_m + share * piece_m) - ground_m(piece.at(share))).abs()
            };
            if !rules.allows_depth(depth_m(1.0)) {
                return None;
            }
            let earthwork =
                [1.0, 3.0, 5.0].map(|sixths| TerrainRules::earthwork(depth_m(sixths / 6.0)) / 3.0);
            let side_pct =
                100.0 * self.slope * (piece.1 - piece.0).cross(self.uphill).abs() / piece_m;
            effort_m +=
                piece_m * rules.effort_per_m(100.0 * grade, side_pct, earthwork.iter().sum(), 1.0);
            station_m += piece_m;
        }
        Some(extra_effort_m(
            effort_m,
            grade * length_m,
            100.0 * self.slope,
            self.limit_pct,
            rules,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terrain::samples::RULES;

    #[test]
    fn every_aspect_of_a_steep_plane_has_hairpins_that_keep_the_radius_and_the_grade() {
        for (cell_m, aspect) in [15.0, 30.0, 45.0]
            .into_iter()
            .flat_map(|cell_m| (0..8).map(move |aspect| (cell_m, aspect)))
        {
            let rules = TerrainRules {
                cell_m,
                min_radius_m: 20.0,
                ..RULES
            };
            let gradient_pct = direction(f64::from(aspect) * TAU / ASPECTS) * 42.1;
            for shapes in Plane::at((0, 0), gradient_pct, 0, &rules)
                .unwrap()
                .shapes(&rules)
            {
                let points = &shapes[0].points;
                assert!(points.windows(3).all(|bend| Turning::radius_between(
                    bend[0] - bend[1],
                    bend[2] - bend[1]
                ) >= 20.0));
                assert!(gradient_pct.dot(points[points.len() - 1]) / shapes[0].length_m <= 10.01);
            }
        }
    }
}
