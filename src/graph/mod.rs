//! Every road that could be used, as one graph: an implicit lattice of cells, and listed links.
//!
//! On terrain the links are existing roads and the short pieces that tie them, the landings and load
//! centres to the lattice. A link table, or a network that is already drawn, has links alone.

mod access;
mod builder;
mod causes;
mod course;
mod curves;
mod existing;
mod heights;
mod lattice;
mod links;
mod on_links;
mod on_terrain;
mod packed;
mod reach;
mod road_graph;
mod rows;
mod space;
pub mod stencil;
mod strokes;
mod ties;
mod tracing;

pub use access::{Access, access_of_loads, extend_access};
pub use builder::GraphBuilder;
pub use causes::{Cause, SlopeLimit, causes};
pub use course::Course;
pub use curves::{Curve, CurveId, Exit};
pub use existing::ExistingRoads;
pub use heights::{is_on_this_ground, kept_lift, pegs};
pub use lattice::Lattice;
pub use links::Node;
pub use on_links::graph_of_links;
pub use on_terrain::graph_of_terrain;
pub use packed::{PackedEffort, pack, unpack_four};
pub use reach::Reach;
pub use road_graph::Graph;
pub use space::{Landscape, Space};
pub use strokes::{pieces_of, strokes_of};
pub use tracing::{Trace, with_traces};
