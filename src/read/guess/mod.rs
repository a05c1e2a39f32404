//! Guesses which layer of a file is meant and what its fields hold, for `lesovoz init`. The guesses
//! rest on the names that inventories usually have, and on whether the values are plausible.

mod composition;
mod harvest;
mod layers;
mod stands;
mod volume;
mod wetness;

pub use composition::CompositionGuess;
pub use harvest::{AgeGuess, CodedField, HarvestGuesses, TreeGroup};
pub use layers::{LayerGuess, check_raster, guess_layer};
pub use stands::{StandGuesses, guess_stands};
pub use volume::VolumeGuess;
pub use wetness::WetnessGuess;
