//! Measures the ground: what a straight piece of road meets, at what heights roads are best built,
//! what earth they move, how stands are cut into loads, and where a load can be skidded.

mod earth;
mod grade_line;
mod obstacles;
mod parts;
mod plots;
mod room;
mod sag;
mod skid_view;
mod slopes;
mod survey;

pub use earth::{CrossSection, CutAndFill, DeepestPlace, Earth, Ordinate, Roadbed};
pub use grade_line::{Span, Waypoint, fit_grade_line};
pub use obstacles::{CrossingKind, ROAD_WIDTH_M, ends_in_stream};
pub use parts::{Kept, Part, Parting};
pub use plots::map_without_limits;
pub use room::{Bed, RoadsNearby, Room, Station};
pub use sag::{ON_GROUND_M, QUARTERS};
pub use skid_view::SkidView;
pub use survey::Terrain;
#[cfg(test)]
pub use survey::tests as samples;
