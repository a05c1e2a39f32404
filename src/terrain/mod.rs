//! Measures the ground: what a straight piece of road meets, and how stands fall into loads.

mod grade_line;
mod obstacles;
mod parts;
mod sag;
mod skid_view;
mod survey;

pub use grade_line::{Peg, Span, fit_grade_line};
pub use obstacles::{Cover, CrossingKind, ends_in_stream};
pub use parts::{Kept, Part, Parting};
pub use sag::{ON_GROUND_M, QUARTERS};
pub use skid_view::SkidView;
pub use survey::Terrain;
#[cfg(test)]
pub use survey::tests as samples;
