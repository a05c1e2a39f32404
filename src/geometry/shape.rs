//! The geometry of one feature, whatever mix of kinds its file holds.

use geo::{Area, LineString, Polygon};

use super::{Bounds, Segment, Xy};

/// The points, lines and polygons of one feature.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Shape {
    pub points: Vec<Xy>,
    pub lines: Vec<LineString>,
    pub polygons: Vec<Polygon>,
    /// The height at each vertex of all its lines. It is empty if the file has no heights.
    pub heights_m: Vec<f64>,
}

/// The segments of a line, without those of no length.
fn segments(line: &LineString) -> impl Iterator<Item = Segment> {
    Segment::along(&line.0).filter(|Segment(start, end)| start != end)
}

impl Shape {
    pub fn point(at: Xy) -> Self {
        Self {
            points: vec![at],
            ..Self::default()
        }
    }

    pub fn line(vertices: Vec<Xy>) -> Self {
        Self {
            lines: vec![LineString(vertices)],
            ..Self::default()
        }
    }

    pub fn area(polygons: Vec<Polygon>) -> Self {
        Self {
            polygons,
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.points.is_empty() && self.lines.is_empty() && self.polygons.is_empty()
    }

    pub fn area_m2(&self) -> f64 {
        self.polygons.iter().map(Area::unsigned_area).sum()
    }

    /// The outlines and the holes of all the polygons.
    pub fn rings(&self) -> impl Iterator<Item = &LineString> {
        self.polygons
            .iter()
            .flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()))
    }

    pub fn line_segments(&self) -> impl Iterator<Item = Segment> {
        self.lines.iter().flat_map(segments)
    }

    pub fn ring_segments(&self) -> impl Iterator<Item = Segment> {
        self.rings().flat_map(segments)
    }

    /// The points, then the vertices of the lines, then those of the rings.
    pub fn vertices(&self) -> impl Iterator<Item = Xy> {
        self.points
            .iter()
            .chain(
                self.lines
                    .iter()
                    .chain(self.rings())
                    .flat_map(|line| &line.0),
            )
            .copied()
    }

    /// Replaces each vertex by what `to` gives for it, in the order of [`Self::vertices`].
    pub fn move_vertices(&mut self, mut to: impl FnMut(Xy) -> Xy) {
        let mut shift =
            |vertices: &mut [Xy]| vertices.iter_mut().for_each(|vertex| *vertex = to(*vertex));
        shift(&mut self.points);
        self.lines.iter_mut().for_each(|line| shift(&mut line.0));
        for polygon in &mut self.polygons {
            polygon.exterior_mut(|ring| shift(&mut ring.0));
            polygon.interiors_mut(|rings| rings.iter_mut().for_each(|ring| shift(&mut ring.0)));
        }
    }

    /// The bits of the distinct vertices, sorted. They are the same for two copies of a shape,
    /// wherever each starts and whichever way it runs.
    pub fn fingerprint(&self) -> Vec<[u64; 2]> {
        let mut vertices: Vec<_> = self
            .vertices()
            .map(|at| [at.x.to_bits(), at.y.to_bits()])
            .collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices())
    }
}
