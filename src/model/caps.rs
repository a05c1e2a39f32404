//! The largest job that is accepted. Each limit is checked before the memory is taken.

/// The working grid has at most this many cells.
pub const CELLS: usize = 60_000_000;
pub const STANDS: usize = 250_000;
pub const LOADS: usize = 4_000_000;
/// A link table has at most this many links.
pub const LINKS: usize = 5_000_000;
pub const STAGES: usize = 20;
pub const CLASSES: usize = 8;
pub const MACHINES: usize = 8;
pub const SECTIONS: usize = 64;
/// Each scenario is offered the plan of every other, so the work grows with the square of their number.
pub const SCENARIOS: usize = 50;
/// A calendar year lies between these.
pub const YEARS: (i64, i64) = (1900, 2200);
/// Geometry collections, brackets in `where` and the parts of a `--set` key nest at most this deep.
pub const NESTING: usize = 32;
/// A project file has at most this many bytes.
pub const PROJECT_BYTES: u64 = 4 << 20;
/// The skidding distance spans at most this many cells.
pub const SKID_CELLS: f64 = 200.0;
/// No rate, price, volume or coordinate is greater than this, so their sums and products stay finite.
pub const NUMBER: f64 = 1e13;
/// A layer or a landing farther than this from the rest is taken for a mistake.
pub const STRAY_M: f64 = 50_000.0;
/// Shortest paths between all pairs are found on a graph of at most this many vertices.
pub const FLOYD_WARSHALL_VERTICES: usize = 1_000;
/// The methods `greedy` and `spanning-tree` join at most this many vertices.
pub const COMPLETE_GRAPH_VERTICES: usize = 20_000;
