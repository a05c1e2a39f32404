//! Reads what a project names. Past this module all text is UTF-8, all numbers are finite, and all
//! geometry is valid and in the working CRS.
//!
//! `lease` is the way in. It takes a `project`, and builds the lease from `stands` and from either
//! `ground` or `links`. Those open their inputs through `sources`, which rests on `files`, `tables`
//! and `shapes`. `stored_plan` reads a plan that was written earlier, and `guess` serves `init`.

mod files;
mod ground;
mod guess;
mod lease;
mod links;
pub mod project;
mod shapes;
mod sources;
mod stands;
mod stored_plan;
mod tables;

pub use guess::{
    AgeGuess, CodedField, CompositionGuess, HarvestGuesses, LayerGuess, StandGuesses, TreeGroup,
    VolumeGuess, WetnessGuess, check_raster, guess_layer, guess_stands,
};
pub use lease::{load, read};
pub use sources::field_values::fields_of;
pub use stored_plan::{load_with_start, sizing_beside, summary_of_plan};
