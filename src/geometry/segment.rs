//! Straight segments.

use geo::{Line, LineLocatePoint};

use super::{Bounds, Vector, Xy};

/// The straight line from the first point to the second.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment(pub Xy, pub Xy);

impl Segment {
    /// The segments between the consecutive vertices of a line.
    pub fn along(line: &[Xy]) -> impl Iterator<Item = Self> + Clone {
        line.windows(2).map(|ends| Self(ends[0], ends[1]))
    }

    pub fn length(self) -> f64 {
        self.0.distance(self.1)
    }

    /// The point at a share of the way along: the start at 0, and the end at 1. Other shares extend
    /// the line.
    pub fn at(self, share: f64) -> Xy {
        self.0 + (self.1 - self.0) * share
    }

    pub fn bounds(self) -> Bounds {
        Bounds::of([self.0, self.1])
    }

    /// Divides the segment into the fewest equal parts that are no longer than `longest`, and
    /// returns the end of each. The last is exactly the segment's end.
    pub fn divided(self, longest: f64) -> impl Iterator<Item = Xy> {
        let parts = (self.length() / longest - 1e-9).ceil().max(1.0) as usize;
        (1..=parts).map(move |part| {
            if part == parts {
                self.1
            } else {
                self.at(part as f64 / parts as f64)
            }
        })
    }

    /// The share of the way along at which the segment is nearest to the point.
    pub fn share_nearest(self, point: Xy) -> f64 {
        Line::new(self.0, self.1)
            .line_locate_point(&point.into())
            .unwrap_or(0.0)
    }

    /// The point of the segment that is nearest to `point`.
    pub fn nearest(self, point: Xy) -> Xy {
        self.at(self.share_nearest(point))
    }

    pub fn distance(self, point: Xy) -> f64 {
        self.nearest(point).distance(point)
    }

    /// The share of the way along at which `other` is crossed, if it is. A point exactly on a line
    /// counts as lying on its right, so a crossing at a vertex that two segments share is found
    /// once. `geo` would report it for both.
    #[inline]
    pub fn crossing(self, other: Segment) -> Option<f64> {
        let along = self.1 - self.0;
        let other_along = other.1 - other.0;
        // Each of these is positive if that end lies to the left of the other segment.
        let start_side = other_along.cross(self.0 - other.0);
        let end_side = other_along.cross(self.1 - other.0);
        let straddles = (start_side > 0.0) != (end_side > 0.0)
            && (along.cross(other.0 - self.0) > 0.0) != (along.cross(other.1 - self.0) > 0.0);
        straddles.then(|| start_side / (start_side - end_side))
    }

    /// Whether the two come within a centimetre of each other without sharing an end. Roads that
    /// share an end meet at a junction; any other contact is a crossing.
    pub fn crosses_between_ends(self, other: Segment) -> bool {
        self.meets(other, 0.01)
            && ![self.0, self.1]
                .iter()
                .any(|end| [other.0, other.1].contains(end))
    }

    /// Whether the two cross, or come nearer than `clearance`.
    pub fn meets(self, other: Segment, clearance: f64) -> bool {
        let near = |segment: Segment, ends: Segment| {
            segment.distance(ends.0).min(segment.distance(ends.1)) < clearance
        };
        self.bounds().grown(clearance).overlaps(other.bounds())
            && (self.crossing(other).is_some() || near(self, other) || near(other, self))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;

    #[test]
    fn a_crossing_at_a_shared_vertex_counts_once() {
        let road = Segment(xy(0.0, 0.0), xy(10.0, 0.0));
        let stream = [
            Segment(xy(3.0, -5.0), xy(4.0, 0.0)),
            Segment(xy(4.0, 0.0), xy(3.0, 5.0)),
        ];
        assert_eq!(
            stream
                .iter()
                .filter_map(|&part| road.crossing(part))
                .collect::<Vec<_>>(),
            [0.4]
        );
    }

    #[test]
    fn division_gives_equal_parts() {
        let ends: Vec<_> = Segment(xy(0.0, 0.0), xy(90.0, 0.0)).divided(75.0).collect();
        assert_eq!(ends, [xy(45.0, 0.0), xy(90.0, 0.0)]);
    }
}
