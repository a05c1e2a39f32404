//! The files that go to the forest, to the declaration and to the road designer.

mod catalogue;
mod dxf;
mod handheld;
mod sights;

pub use catalogue::catalogue;
pub use dxf::dxf;
pub use handheld::{gpx, kml};
