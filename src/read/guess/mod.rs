//! Guesses which layer of a file is meant and what its fields hold, for `lesovoz init`.

mod stands;
mod wetness;

pub use stands::{
    CompositionGuess, LayerGuess, StandGuesses, VolumeGuess, check_raster, guess_layer,
    guess_stands,
};
pub use wetness::WetnessGuess;
