//! Plane geometry in the working CRS, in metres.

mod bounds;
mod grid;
mod index;
mod noding;
mod point;
mod rings;
mod segment;
mod shape;

pub use bounds::Bounds;
pub use grid::{Grid, Raster};
pub use index::{BoxIndex, PointIndex, SegmentIndex};
pub use noding::{LineSegment, Noded, SnapGap, node_lines};
pub use point::{Vector, Xy, xy};
pub use rings::Rings;
pub use segment::Segment;
pub use shape::Shape;
