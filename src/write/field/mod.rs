//! Writes the files that go to the forest, to the declaration and to the road designer.

mod catalogue;
mod coordinates;
mod corners;
mod dxf;
mod handheld;
mod landmarks;
mod marked_areas;

pub use catalogue::catalogue;
pub use dxf::dxf;
pub use handheld::{gpx, kml};
pub use marked_areas::marked_areas;
