//! Plane geometry in the working CRS, in metres.

mod bounds;
mod grid;
mod noding;
mod segment;
mod shape;

pub use bounds::Bounds;
pub use grid::{Grid, Raster};
pub use noding::{Noded, Stroke, node_lines};
pub use segment::{Segment, SegmentIndex, Vector, Xy, xy};
pub use shape::Shape;
