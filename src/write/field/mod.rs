//! Writes the files that go to the forest, to the declaration and to the road designer.

mod catalogue;
mod coordinates;
mod dxf;
mod handheld;
mod landmarks;

pub use catalogue::catalogue;
pub use dxf::dxf;
pub use handheld::{gpx, kml};
