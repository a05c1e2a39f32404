//! Reads what a project names. Past this module all text is UTF-8, all numbers are finite, and all
//! geometry is valid and in the working CRS.

mod composition;
mod datum;
mod drawn;
mod encoding;
mod features;
mod files;
mod filter;
mod fingerprints;
mod fixed;
mod formula;
mod ground;
mod guess;
mod integrity;
mod inventory;
mod jitter;
mod join;
mod layer;
mod layer_choice;
mod lease;
mod links;
mod numbers;
mod ogr;
mod ogr_text;
mod open;
mod outlines;
mod placement;
pub mod project;
mod raster;
mod shapes;
mod sheet;
mod stands;
mod start;
mod stored;
mod strays;
mod summed;
mod table;
mod typing;
mod values;
mod wanted;
mod wetness;
mod window;

pub use guess::{
    CompositionGuess, LayerGuess, StandGuesses, VolumeGuess, check_raster, guess_layer,
    guess_stands,
};

pub use inventory::fields_of;
pub use lease::{load, read};
pub use start::{load_with_start, sizing_beside, summary_of_plan};
pub use wetness::WetnessGuess;
