//! Straight segments.

use geo::{Line, LineLocatePoint};

use super::{Bounds, Vector, Xy, xy};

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

    /// The square of [`Self::distance`], which is several times quicker to find.
    #[inline]
    pub fn squared_distance(self, point: Xy) -> f64 {
        let along = self.1 - self.0;
        let offset = point - self.0;
        let share = offset.dot(along) / along.dot(along).max(f64::MIN_POSITIVE);
        let rest = offset - along * share.clamp(0.0, 1.0);
        rest.dot(rest)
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

    /// The unit vector from the start to the end. The segment must be longer than 0.
    pub fn direction(self) -> Xy {
        (self.1 - self.0) / self.length()
    }

    /// The part between two shares of the way along.
    pub fn part(self, [from, to]: [f64; 2]) -> Self {
        Self(self.at(from), self.at(to))
    }

    /// The shares between which the segment lies in a rectangle along `other`, by Liang–Barsky
    /// clipping. The rectangle reaches `overhang` beyond both ends of `other`, and from `least` to
    /// `most` to its right.
    pub fn shares_beside(
        self,
        other: Segment,
        overhang: f64,
        [least, most]: [f64; 2],
    ) -> Option<[f64; 2]> {
        let along = other.direction();
        let slabs = [
            (along, -overhang, other.length() + overhang),
            (xy(along.y, -along.x), least, most),
        ];
        let (mut from, mut to) = (0.0_f64, 1.0_f64);
        for (axis, low, high) in slabs {
            let start = (self.0 - other.0).dot(axis);
            let change = (self.1 - self.0).dot(axis);
            if change != 0.0 {
                let [at_low, at_high] = [low, high].map(|level| (level - start) / change);
                from = from.max(at_low.min(at_high));
                to = to.min(at_low.max(at_high));
            } else if !(low..=high).contains(&start) {
                return None;
            }
        }
        (from < to).then_some([from, to])
    }

    /// The shares between which the segment is within `reach` of `other`. Both must be longer than 0.
    pub fn shares_within(self, other: Segment, reach: f64) -> Option<[f64; 2]> {
        let (along, length) = (self.direction(), self.length());
        let in_disc = |centre: Xy| {
            let (ahead, aside) = ((centre - self.0).dot(along), along.cross(centre - self.0));
            let half_chord = (reach * reach - aside * aside).max(0.0).sqrt();
            let from = ((ahead - half_chord) / length).max(0.0);
            let to = ((ahead + half_chord) / length).min(1.0);
            (from < to).then_some([from, to])
        };
        // The rectangle and the discs at its ends make up a convex area, so their stretches join up.
        let beside = self.shares_beside(other, 0.0, [-reach, reach]);
        [beside, in_disc(other.0), in_disc(other.1)]
            .into_iter()
            .flatten()
            .reduce(|[from, to], [other_from, other_to]| [from.min(other_from), to.max(other_to)])
    }

    /// The shortest segment from this one to the other. It has no length where they cross.
    pub fn gap_to(self, other: Segment) -> Segment {
        if let Some(share) = self.crossing(other) {
            return self.part([share; 2]);
        }
        let from_ends = [self.0, self.1].map(|end| Segment(end, other.nearest(end)));
        let to_ends = [other.0, other.1].map(|end| Segment(self.nearest(end), end));
        let shorter = |a: Segment, b: Segment| if b.length() < a.length() { b } else { a };
        to_ends
            .into_iter()
            .fold(shorter(from_ends[0], from_ends[1]), shorter)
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
    fn the_stretch_near_another_segment_ends_on_a_circle() {
        let line = Segment(xy(0.0, 0.0), xy(16.0, 0.0));
        let other = Segment(xy(6.0, 3.0), xy(8.0, 3.0));
        // A reach of 5 at 3 to the side goes 4 beyond each end.
        assert_eq!(line.shares_within(other, 5.0), Some([0.125, 0.75]));
        assert_eq!(line.shares_within(other, 2.0), None);
        assert_eq!(
            line.shares_beside(other, 2.0, [0.0, 5.0]),
            Some([0.25, 0.625])
        );
        assert_eq!(line.shares_beside(other, 2.0, [-5.0, 0.0]), None);
    }

    #[test]
    fn division_gives_equal_parts() {
        let ends: Vec<_> = Segment(xy(0.0, 0.0), xy(90.0, 0.0)).divided(75.0).collect();
        assert_eq!(ends, [xy(45.0, 0.0), xy(90.0, 0.0)]);
    }
}
