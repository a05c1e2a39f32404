//! Guesses which layer of a file is meant, and checks that the files given to `init` can be read.

use std::path::Path;

use super::stands::{guess_stands, read_layer};
use crate::error::Result;
use crate::model::Notes;
use crate::read::ground::raster::{RasterKind, Tiles};
use crate::read::project::Source;
use crate::read::sources::layer_choice;
use crate::read::sources::request::keys_suggested_by;

/// This tells which layer of a file `init` should name.
pub enum LayerGuess {
    /// The file has only one layer that fits, so none need be named.
    Needless,
    Likely(String),
    /// These layers fit equally well, so the user must choose.
    Among(Vec<String>),
}

/// Guesses the layer for a key of the project. Of several that fit, it takes for stands the only
/// one with a stock, and otherwise the only one that is named for the key. It fails if the file
/// cannot be read for any other reason than that several layers fit.
pub fn guess_layer(key: &str, path: &Path) -> Result<LayerGuess> {
    let source = Source::of_file(key, path);
    let Err(error) = read_layer(&source, &mut Notes::default()) else {
        return Ok(LayerGuess::Needless);
    };
    let names = layer_choice::fitting_names(&source).unwrap_or_default();
    if names.len() < 2 {
        return Err(error);
    }
    let is_named_for_key = |name: &str| keys_suggested_by(name).contains(&key);
    let has_stock = |name: &str| {
        key == "stands"
            && guess_stands(path, Some(name.into())).is_ok_and(|guesses| guesses.volume.is_some())
    };
    let likely = only_name(&names, has_stock).or_else(|| only_name(&names, is_named_for_key));
    Ok(likely.map_or(LayerGuess::Among(names), LayerGuess::Likely))
}

/// Returns the name that fits, if exactly one does.
fn only_name(names: &[String], fits: impl Fn(&str) -> bool) -> Option<String> {
    match Vec::from_iter(names.iter().filter(|name| fits(name)))[..] {
        [name] => Some(name.clone()),
        _ => None,
    }
}

/// Fails if the path cannot be opened as a DEM.
pub fn check_raster(path: &Path) -> Result<()> {
    let source = Source::of_file("dem", path);
    let kind = RasterKind::Height {
        metres_per_unit: None,
    };
    Tiles::open(&source, kind, &mut Notes::default()).map(drop)
}
