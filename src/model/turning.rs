//! The rules for bends and junctions.
//!
//! At a vertex of a road, the *feeders* are the pieces that bring timber, and the *onward* piece takes it on
//! toward the landing. A vertex with two feeders or more is a junction.

use super::Piece;
use crate::geometry::{Vector, Xy};

/// Roads at a junction spread by 35° or more, or they would run side by side.
const SPREAD_COSINE: f64 = 0.819;
/// A loaded truck turns by at most 120° at a junction of new roads, so their rays are at least 60° apart.
const JUNCTION_TURN_COSINE: f64 = 0.5;

/// A ray is a straight piece of road as seen from one of its ends.
#[derive(Debug, Clone, Copy)]
pub struct Ray {
    /// This vector leads from that end to the other, so it is as long as the piece.
    pub toward: Xy,
    is_new: bool,
    is_fixed: bool,
}

impl Ray {
    /// Makes the ray of a new road that is not fixed.
    #[inline]
    pub fn new_road(toward: Xy) -> Self {
        Self::along(toward, &Piece::NONE)
    }

    /// Makes the ray of a piece, which may be new, fixed or existing.
    #[inline]
    pub fn along(toward: Xy, piece: &Piece) -> Self {
        Self {
            toward,
            is_new: piece.is_new(),
            is_fixed: piece.fixed.is_some(),
        }
    }

    /// Whether it is an existing or a fixed road.
    fn is_given(self) -> bool {
        !self.is_new || self.is_fixed
    }

    /// Returns the cosine of the angle between two rays from one vertex.
    #[inline]
    fn cosine_to(self, other: Self) -> f64 {
        self.toward.dot(other.toward) / (self.toward.length() * other.toward.length())
    }

    /// Whether two rays from one vertex spread widely enough. Existing and fixed roads may meet each other at
    /// any angle.
    #[inline]
    fn keeps_clear_of(self, other: Self) -> bool {
        (self.is_given() && other.is_given()) || self.cosine_to(other) <= SPREAD_COSINE
    }
}

/// Holds the least radius of a bend, and judges bends and junctions by it.
#[derive(Debug, Clone, Copy)]
pub struct Turning {
    radius_m: f64,
}

impl Turning {
    /// Makes the rules. It returns `None` for a radius of 0, which lifts them all.
    pub fn new(radius_m: f64) -> Option<Self> {
        (radius_m > 0.0).then_some(Self { radius_m })
    }

    /// Returns the radius of the largest curve that fits between two pieces and takes at most half of each.
    /// Both vectors lead away from the vertex. The radius is infinite for a straight road, and 0 for one that
    /// doubles back.
    #[inline]
    pub fn radius_between(a: Xy, b: Xy) -> f64 {
        let (a_m, b_m) = (a.length(), b.length());
        // For a turn of θ these are sin θ and 1 + cos θ, both times the two lengths. Their ratio is tan(θ/2).
        let sine = a.cross(b).abs();
        let one_plus_cosine = a_m * b_m - a.dot(b);
        if one_plus_cosine <= 1e-9 {
            0.0
        } else {
            a_m.min(b_m) / 2.0 * one_plus_cosine / sine
        }
    }

    /// Returns the radius of the circle through a vertex and the two points that lie at `a` and `b` from it.
    pub fn radius_through(a: Xy, b: Xy) -> f64 {
        a.length() * b.length() * a.distance(b) / (2.0 * a.cross(b).abs())
    }

    pub fn radius_m(&self) -> f64 {
        self.radius_m
    }

    #[inline]
    pub fn allows_radius(&self, radius_m: f64) -> bool {
        radius_m >= self.radius_m - 1e-6
    }

    /// Whether a curve of the least radius fits between two pieces. Both vectors lead away from the vertex.
    #[inline]
    pub fn allows_bend(&self, a: Xy, b: Xy) -> bool {
        self.allows_radius(Self::radius_between(a, b))
    }

    /// Whether trucks can drive through a vertex: each feeder must lead on to the onward piece, if there is
    /// one, and keep clear of the other feeders. Existing and fixed roads may meet each other in any way.
    pub fn allows_vertex(
        &self,
        onward: Option<Ray>,
        feeders: impl Iterator<Item = Ray> + Clone,
    ) -> bool {
        let is_junction = feeders.clone().nth(1).is_some();
        feeders.clone().enumerate().all(|(number, feeder)| {
            let mut earlier_feeders = feeders.clone().take(number);
            onward.is_none_or(|onward| self.allows_turn(feeder, onward, is_junction))
                && earlier_feeders.all(|earlier| feeder.keeps_clear_of(earlier))
        })
    }

    /// Whether a loaded truck may pass from a feeder to the onward piece.
    #[inline]
    fn allows_turn(&self, feeder: Ray, onward: Ray, is_junction: bool) -> bool {
        if feeder.is_new && onward.is_new && !(feeder.is_fixed && onward.is_fixed) {
            self.allows_bend(feeder.toward, onward.toward)
                || (is_junction && feeder.cosine_to(onward) <= JUNCTION_TURN_COSINE)
        } else {
            // The radius does not apply where an existing road is met, or within a fixed one.
            feeder.keeps_clear_of(onward)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;

    #[test]
    fn a_right_angle_fits_a_radius_of_half_the_shorter_piece() {
        assert_eq!(Turning::radius_between(xy(-40.0, 0.0), xy(0.0, 60.0)), 20.0);
        assert_eq!(
            Turning::radius_between(xy(-40.0, 0.0), xy(60.0, 0.0)),
            f64::INFINITY
        );
        assert_eq!(Turning::radius_between(xy(40.0, 0.0), xy(60.0, 0.0)), 0.0);
    }

    #[test]
    fn a_square_turn_is_allowed_only_at_a_junction() {
        let ray = |x, y| Ray::new_road(xy(x, y));
        let allows = |feeders: &[Ray]| {
            Turning::new(20.0)
                .unwrap()
                .allows_vertex(Some(ray(30.0, 0.0)), feeders.iter().copied())
        };
        assert!(!allows(&[ray(0.0, 30.0)]));
        assert!(allows(&[ray(0.0, 30.0), ray(-30.0, 0.0)]));
        assert!(!allows(&[ray(-60.0, 30.0), ray(-30.0, 0.0)]));
    }
}
