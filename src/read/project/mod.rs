//! This module reads, describes and edits the project file.
//!
//! Each table of the file has a module in `tables`, which declares its keys and reads them. A
//! declaration is a `key::Key`, and `schema` describes the same declarations for `lesovoz keys`.

mod default_classes;
mod key;
mod kinds;
mod load;
mod needs;
mod overrides;
pub mod patch;
mod placeholder_species;
mod reader;
mod record;
mod resolve;
pub mod schema;
mod source;
mod spec;
mod syntax;
mod tables;
mod value;

pub use default_classes::{default_classes, default_winter_classes};
pub use key::KeyDescription;
#[cfg(test)]
pub use load::parse;
pub use load::{load, load_leniently, parse_leniently, stated_language};
pub use placeholder_species::placeholder_species;
pub use reader::TO_FILL_IN;
pub use source::{Join, Repeated, Source};
pub use spec::Project;
pub use tables::classes::rates_of;
pub use tables::features::{FeatureKind, Features};
pub use tables::felling::RecentCuts;
pub use tables::landings::Landings;
pub use tables::links::{LinkSources, LinkTables, Matrices};
pub use tables::roads::{FixedRoads, Roads};
pub use tables::scenarios::Scenario;
pub use tables::species::OTHER;
pub use tables::stands::{Composition, Stands};
pub use value::{Literal, Value, ValueForm};
