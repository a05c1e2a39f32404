//! The project file.

mod classes;
mod layers;
mod load;
mod overrides;
pub mod patch;
mod record;
mod resolve;
mod scenarios;
pub mod schema;
mod section;
mod source;
mod spec;
mod species;
mod syntax;

pub use classes::{default_classes, default_winter_classes, rates_of};
#[cfg(test)]
pub use load::parse;
pub use load::{load, load_leniently, stated_language};

pub use scenarios::Scenario;
pub use section::TO_FILL_IN;
pub use source::{Join, Literal, Repeated, Source, Value, ValueForm};
pub use spec::{
    FeatureKind, Features, FixedRoads, Landings, LinkTables, Links, Matrices, Project, Roads,
    Stands,
};
pub use species::{Composition, OTHER, placeholder_species};
