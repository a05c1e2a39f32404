//! The rules for bends and junctions.

use super::Piece;
use crate::geometry::{Vector, Xy};

/// Roads at a junction spread by 35° or more, or they would run side by side.
const SPREAD_COSINE: f64 = 0.819;
/// A loaded truck turns by at most 120° at a junction of new roads.
const JUNCTION_TURN_COSINE: f64 = 0.5;

/// A piece of road as seen from one of its ends.
#[derive(Debug, Clone, Copy)]
pub struct Ray {
    pub toward: Xy,
    is_new: bool,
    is_fixed: bool,
}

impl Ray {
    #[inline]
    pub fn new_road(toward: Xy) -> Self {
        Self::along(toward, &Piece::NONE)
    }

    #[inline]
    pub fn along(toward: Xy, piece: &Piece) -> Self {
        Self {
            toward,
            is_new: piece.is_new(),
            is_fixed: piece.fixed.is_some(),
        }
    }

    fn is_given(self) -> bool {
        !self.is_new || self.is_fixed
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Turning {
    radius_m: f64,
}

impl Turning {
    /// `None` for a radius of 0, which allows any turn.
    pub fn new(radius_m: f64) -> Option<Self> {
        (radius_m > 0.0).then_some(Self { radius_m })
    }

    /// The largest curve that fits between two pieces that leave one vertex, taking half of each.
    #[inline]
    pub fn radius_between(a: Xy, b: Xy) -> f64 {
        let (a_m, b_m) = (a.length(), b.length());
        let (sine, one_plus_cosine) = (a.cross(b).abs(), a_m * b_m - a.dot(b));
        if one_plus_cosine <= 1e-9 {
            0.0
        } else {
            a_m.min(b_m) / 2.0 * one_plus_cosine / sine
        }
    }

    /// That of the circle through a point and two others, as they are seen from it.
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

    #[inline]
    pub fn allows_bend(&self, a: Xy, b: Xy) -> bool {
        self.allows_radius(Self::radius_between(a, b))
    }

    /// Whether a vertex is drivable, given the piece that leads on to the landing and those that feed it.
    /// Roads that are there or decided on may meet each other in any way.
    pub fn allows_vertex(
        &self,
        onward: Option<Ray>,
        feeders: impl Iterator<Item = Ray> + Clone,
    ) -> bool {
        let cosine =
            |a: Ray, b: Ray| a.toward.dot(b.toward) / (a.toward.length() * b.toward.length());
        let spread =
            |a: Ray, b: Ray| (a.is_given() && b.is_given()) || cosine(a, b) <= SPREAD_COSINE;
        let is_junction = feeders.clone().nth(1).is_some();
        feeders.clone().enumerate().all(|(place, feeder)| {
            let leads_on = onward.is_none_or(|onward| {
                match feeder.is_new && onward.is_new && !(feeder.is_fixed && onward.is_fixed) {
                    true => {
                        self.allows_bend(feeder.toward, onward.toward)
                            || (is_junction && cosine(feeder, onward) <= JUNCTION_TURN_COSINE)
                    }
                    false => spread(feeder, onward),
                }
            });
            leads_on
                && feeders
                    .clone()
                    .take(place)
                    .all(|other| spread(feeder, other))
        })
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
