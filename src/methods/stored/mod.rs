//! Takes up a stored plan, for `--from`, for scenarios and for `evaluate`.

mod landings;
mod matching;
mod on_links;
mod tracing;

pub use landings::add_loads_at_landings;
pub use matching::{StoredLoad, is_of_parts, match_loads};
pub use on_links::design_on_links;
pub use tracing::tracing_of;
