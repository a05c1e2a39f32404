//! Measures the ground: what a straight piece of road meets, and how stands fall into loads.

mod obstacles;
mod parts;
mod skid_view;
mod survey;

pub use obstacles::{Cover, CrossingKind, ends_in_stream};
pub use parts::{Kept, Part, Parting};
pub use skid_view::SkidView;
pub use survey::Terrain;
#[cfg(test)]
pub use survey::tests as samples;
