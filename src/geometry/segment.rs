//! Points, straight segments, and an R-tree of segments.

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::Bounds;

pub type Xy = geo::Coord<f64>;

pub const fn xy(x: f64, y: f64) -> Xy {
    Xy { x, y }
}

pub trait Vector: Copy {
    fn dot(self, other: Self) -> f64;
    fn cross(self, other: Self) -> f64;
    fn distance(self, other: Self) -> f64;
    fn length(self) -> f64 {
        self.dot(self).sqrt()
    }
}

impl Vector for Xy {
    #[inline]
    fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    #[inline]
    fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    #[inline]
    fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment(pub Xy, pub Xy);

impl Segment {
    pub fn length(self) -> f64 {
        self.0.distance(self.1)
    }

    pub fn at(self, share: f64) -> Xy {
        self.0 + (self.1 - self.0) * share
    }

    pub fn bounds(self) -> Bounds {
        Bounds::of([self.0, self.1])
    }

    /// The ends of the fewest equal parts that are no longer than `longest`, without the start.
    pub fn divided(self, longest: f64) -> impl Iterator<Item = Xy> {
        let parts = (self.length() / longest - 1e-9).ceil().max(1.0) as usize;
        (1..=parts).map(move |part| if part == parts { self.1 } else { self.at(part as f64 / parts as f64) })
    }

    /// The share of the way along at which the segment is nearest to the point.
    pub fn share_nearest(self, point: Xy) -> f64 {
        let along = self.1 - self.0;
        let squared = along.dot(along);
        if squared == 0.0 { 0.0 } else { ((point - self.0).dot(along) / squared).clamp(0.0, 1.0) }
    }

    pub fn nearest(self, point: Xy) -> Xy {
        self.at(self.share_nearest(point))
    }

    pub fn distance(self, point: Xy) -> f64 {
        self.nearest(point).distance(point)
    }

    /// The share of the way along at which `other` is crossed. A point exactly on a line counts as
    /// lying on its right, so a crossing at a vertex that two segments share is found once.
    #[inline]
    pub fn crossing(self, other: Segment) -> Option<f64> {
        let (own, their) = (self.1 - self.0, other.1 - other.0);
        let (start, end) = (their.cross(self.0 - other.0), their.cross(self.1 - other.0));
        let straddles =
            (start > 0.0) != (end > 0.0) && (own.cross(other.0 - self.0) > 0.0) != (own.cross(other.1 - self.0) > 0.0);
        straddles.then(|| start / (start - end))
    }

    /// Whether the two cross, or come nearer than `clearance`.
    pub fn meets(self, other: Segment, clearance: f64) -> bool {
        let near = |segment: Segment, ends: Segment| segment.distance(ends.0).min(segment.distance(ends.1)) < clearance;
        self.bounds().grown(clearance).overlaps(other.bounds())
            && (self.crossing(other).is_some() || near(self, other) || near(other, self))
    }
}

/// Segments that each carry a number.
#[derive(Default)]
pub struct SegmentIndex(RTree<Entry>);

type Entry = GeomWithData<Line<[f64; 2]>, u32>;

fn unpack(entry: &Entry) -> (Segment, usize) {
    (Segment(entry.geom().from.into(), entry.geom().to.into()), entry.data as usize)
}

impl SegmentIndex {
    pub fn new(segments: impl IntoIterator<Item = (Segment, usize)>) -> Self {
        let entry =
            |(Segment(from, to), tag): (Segment, usize)| Entry::new(Line::new(from.into(), to.into()), tag as u32);
        Self(RTree::bulk_load(segments.into_iter().map(entry).collect()))
    }

    /// The segments whose bounding boxes touch `bounds`.
    pub fn within(&self, bounds: Bounds) -> impl Iterator<Item = (Segment, usize)> {
        self.0.locate_in_envelope_intersecting(&AABB::from_corners(bounds.min.into(), bounds.max.into())).map(unpack)
    }

    pub fn nearest(&self, point: Xy) -> Option<(Segment, usize)> {
        self.0.nearest_neighbor(&point.into()).map(unpack)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Segment, usize)> {
        self.0.iter().map(unpack)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crossing_at_a_shared_vertex_counts_once() {
        let road = Segment(xy(0.0, 0.0), xy(10.0, 0.0));
        let stream = [Segment(xy(3.0, -5.0), xy(4.0, 0.0)), Segment(xy(4.0, 0.0), xy(3.0, 5.0))];
        assert_eq!(stream.iter().filter_map(|&part| road.crossing(part)).collect::<Vec<_>>(), [0.4]);
    }

    #[test]
    fn division_gives_equal_parts() {
        let ends: Vec<_> = Segment(xy(0.0, 0.0), xy(90.0, 0.0)).divided(75.0).collect();
        assert_eq!(ends, [xy(45.0, 0.0), xy(90.0, 0.0)]);
    }
}
