//! Where the nodes of a graph lie, if anywhere.

use super::course::Course;
use super::lattice::Lattice;
use super::links::Node;
use crate::geometry::{Bounds, Grid, PointIndex, Segment, Xy};

/// A lease is steep if more than this share of its cells have curves.
const STEEP_SHARE: f64 = 0.25;

/// What kind of graph it is, with the places of its nodes.
pub enum Space {
    /// The nodes of a link table have no places.
    Table,
    /// The roads are already drawn, and every node is listed.
    Map(Places),
    /// New roads may go anywhere.
    Terrain(Box<Landscape>),
}

/// The places of the listed nodes, which are numbered from `first`.
pub struct Places {
    first: Node,
    places: Vec<Xy>,
    index: PointIndex,
}

/// The lattice, with listed nodes among its cells.
pub struct Landscape {
    pub lattice: Lattice,
    pub listed: Places,
    /// Whether more than [`STEEP_SHARE`] of the cells have curves.
    pub is_steep: bool,
}

impl Places {
    pub(super) fn new(first: Node, places: Vec<Xy>) -> Self {
        Self {
            first,
            index: PointIndex::new(places.iter().copied().zip(first..)),
            places,
        }
    }

    #[inline]
    pub fn place(&self, node: Node) -> Xy {
        self.places[(node - self.first) as usize]
    }

    pub(super) fn into_places(self) -> Vec<Xy> {
        self.places
    }

    /// The listed nodes within the bounds, in no particular order.
    pub fn within(&self, bounds: Bounds) -> impl Iterator<Item = Node> {
        self.index.within(bounds)
    }
}

impl Landscape {
    pub(super) fn new(lattice: Lattice, places: Vec<Xy>) -> Self {
        Self {
            is_steep: lattice.steep_share() > STEEP_SHARE,
            listed: Places::new(lattice.grid.cells() as Node, places),
            lattice,
        }
    }

    #[inline]
    pub fn grid(&self) -> &Grid {
        &self.lattice.grid
    }

    /// Whether the node is a cell of the lattice, and not a listed node.
    #[inline]
    pub fn is_cell(&self, node: Node) -> bool {
        node < self.listed.first
    }

    #[inline]
    pub fn place(&self, node: Node) -> Xy {
        if !self.is_cell(node) {
            return self.listed.place(node);
        }
        let (col, row) = self.lattice.col_row(node);
        self.grid().centre(col, row)
    }

    /// The straight line from one node to another.
    #[inline]
    pub fn segment(&self, from: Node, to: Node) -> Segment {
        Segment(self.place(from), self.place(to))
    }

    /// The straight pieces of the road from one node to the next.
    pub fn pieces(&self, from: Node, to: Node, course: Course) -> Vec<Segment> {
        match course {
            Course::Curve(curve) => {
                let line = Vec::from_iter(self.lattice.curves[curve].laid(self.segment(from, to)));
                Segment::along(&line).collect()
            }
            _ => vec![self.segment(from, to)],
        }
    }

    /// The first straight piece of the road from one node to the next, as a vector in metres.
    #[inline]
    pub fn leaving(&self, from: Node, to: Node, course: Course) -> Xy {
        match course {
            Course::Curve(curve) => self.lattice.curves[curve].leaving(),
            Course::Step(heading) => self.lattice.vector(heading.into()),
            Course::Link => self.place(to) - self.place(from),
        }
    }
}
