//! The largest job that is accepted. Each limit is checked before the memory is taken.

pub const CELLS: usize = 60_000_000;
pub const STANDS: usize = 250_000;
pub const LOADS: usize = 4_000_000;
pub const LINKS: usize = 5_000_000;
pub const STAGES: usize = 20;
pub const CLASSES: usize = 8;
/// Geometry collections within collections, and brackets in `where`.
pub const NESTING: usize = 32;
/// A project file, in bytes.
pub const PROJECT_BYTES: u64 = 4 << 20;
/// The skidding distance, in cells.
pub const SKID_CELLS: f64 = 200.0;
/// Any rate, price, volume or coordinate; sums and products of such numbers stay finite.
pub const NUMBER: f64 = 1e13;
/// A layer or a landing farther than this from the rest is taken for a mistake.
pub const STRAY_M: f64 = 50_000.0;
pub const FLOYD_WARSHALL_VERTICES: usize = 1_000;
pub const COMPLETE_GRAPH_VERTICES: usize = 20_000;
