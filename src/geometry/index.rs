//! R-trees of points, segments and boxes. Each of these carries a number, its *tag*, which a query
//! returns. Unless it says otherwise, a query returns them in no particular order.

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree};

use super::{Bounds, Segment, Xy};

fn envelope(bounds: Bounds) -> AABB<[f64; 2]> {
    AABB::from_corners(bounds.min.into(), bounds.max.into())
}

/// Finds tagged points by their places.
pub struct PointIndex(RTree<GeomWithData<[f64; 2], u32>>);

impl PointIndex {
    pub fn new(points: impl IntoIterator<Item = (Xy, u32)>) -> Self {
        Self(RTree::bulk_load(
            points
                .into_iter()
                .map(|(at, tag)| GeomWithData::new(at.into(), tag))
                .collect(),
        ))
    }

    pub fn insert(&mut self, at: Xy, tag: u32) {
        self.0.insert(GeomWithData::new(at.into(), tag));
    }

    /// The tags of the points within the bounds.
    pub fn within(&self, bounds: Bounds) -> impl Iterator<Item = u32> {
        self.0
            .locate_in_envelope(&envelope(bounds))
            .map(|entry| entry.data)
    }

    /// The tags of the points that are at most `reach` from a place.
    pub fn around(&self, at: Xy, reach: f64) -> impl Iterator<Item = u32> {
        self.0
            .locate_within_distance(at.into(), reach * reach)
            .map(|entry| entry.data)
    }

    /// The tags of all the points, the nearest to a place first.
    pub fn by_distance(&self, at: Xy) -> impl Iterator<Item = u32> {
        self.0
            .nearest_neighbor_iter(&at.into())
            .map(|entry| entry.data)
    }

    pub fn nearest(&self, at: Xy) -> Option<u32> {
        self.0.nearest_neighbor(&at.into()).map(|entry| entry.data)
    }
}

/// Finds tagged segments by their places. A tag must fit in 32 bits.
#[derive(Default)]
pub struct SegmentIndex(RTree<TaggedSegment>);

type TaggedSegment = GeomWithData<Line<[f64; 2]>, u32>;

fn pack((Segment(from, to), tag): (Segment, usize)) -> TaggedSegment {
    TaggedSegment::new(Line::new(from.into(), to.into()), tag as u32)
}

fn unpack(entry: &TaggedSegment) -> (Segment, usize) {
    (
        Segment(entry.geom().from.into(), entry.geom().to.into()),
        entry.data as usize,
    )
}

impl SegmentIndex {
    pub fn new(segments: impl IntoIterator<Item = (Segment, usize)>) -> Self {
        Self(RTree::bulk_load(segments.into_iter().map(pack).collect()))
    }

    pub fn insert(&mut self, segment: Segment, tag: usize) {
        self.0.insert(pack((segment, tag)));
    }

    /// The segments whose bounding boxes touch `bounds`.
    pub fn within(&self, bounds: Bounds) -> impl Iterator<Item = (Segment, usize)> {
        self.0
            .locate_in_envelope_intersecting(&envelope(bounds))
            .map(unpack)
    }

    pub fn nearest(&self, point: Xy) -> Option<(Segment, usize)> {
        self.0.nearest_neighbor(&point.into()).map(unpack)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Segment, usize)> {
        self.0.iter().map(unpack)
    }
}

/// Finds boxes by their places. They are tagged from 0 in the order given, and an empty one is
/// never found.
pub struct BoxIndex(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl BoxIndex {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let filled = boxes
            .into_iter()
            .enumerate()
            .filter(|(_, bounds)| !bounds.is_empty());
        let entry =
            |(number, bounds)| GeomWithData::new(Rectangle::from_aabb(envelope(bounds)), number);
        Self(RTree::bulk_load(filled.map(entry).collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.size() == 0
    }

    /// The tags of the boxes that touch the bounds.
    pub fn within(&self, bounds: Bounds) -> impl Iterator<Item = usize> {
        let found = self.0.locate_in_envelope_intersecting(&envelope(bounds));
        found.map(|entry| entry.data)
    }
}
