//! Every road that could be used, as one graph: an implicit lattice of cells, and listed links.
//!
//! The *lattice* has a node at the centre of each cell of the grid. A road leaves a cell by a
//! *step* in one of sixteen *headings* or, on steep ground, by a *curve*: a ramp, a hairpin or a
//! fork. A *listed* node has a place of its own, such as a vertex of an existing road, a landing or
//! the centre of a load. A *link* is a piece of road that is stored one by one, and a *connector*
//! is the short link that joins a listed node to the lattice. A *root* is a node at which timber is
//! delivered. A *given* road is one that exists, or that the planner has fixed.
//!
//! On terrain the links are the given roads and the connectors. The graph of a link table, or of a
//! network that is already drawn, has links and no lattice.

mod access;
mod builder;
mod causes;
mod connectors;
mod course;
mod curves;
mod existing;
mod heights;
mod lattice;
mod line_segments;
mod links;
mod on_links;
mod on_terrain;
mod packed;
mod reach;
mod road_graph;
mod rows;
mod snapping;
mod space;
pub mod stencil;

mod tracing;

pub use access::{Access, access_of_loads, extend_access};
pub use builder::GraphBuilder;
pub use causes::{Cause, SlopeLimit, causes};
pub use course::Course;
pub use curves::{Curve, CurveId, Exit};
pub use existing::ExistingRoads;
pub use heights::{fitted_waypoints, is_on_this_ground, kept_lift};
pub use lattice::Lattice;
pub use line_segments::{line_segments_of, pieces_of};
pub use links::Node;
pub use on_links::graph_of_links;
pub use on_terrain::graph_of_terrain;
pub use packed::{PackedEffort, pack, unpack_four};
pub use reach::Reach;
pub use road_graph::Graph;
pub use snapping::Snapping;
pub use space::{Landscape, Space};
pub use tracing::{Trace, with_traces};
