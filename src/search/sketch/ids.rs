//! The numbers by which the parts of a sketch refer to each other.

/// A vertex is known by its index in a draft or a net. The road from it to its parent has the same number.
pub type VertexId = u32;

/// Vertex 0 is a placeholder that stands for no vertex. It is the parent of every landing, and the vertex
/// of every lot that is left standing. It can be read like any other: it is never free, and hauls nothing.
pub const NONE: VertexId = 0;

/// A lot is known by its index in its level.
pub type LotId = u32;

/// An offer, which is one way to cut a lot, is known by its index in that lot's offers.
pub type OfferId = u16;
