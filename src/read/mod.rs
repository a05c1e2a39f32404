//! Reads what a project names. Past this module all text is UTF-8, all numbers are finite, and all
//! geometry is valid and in the working CRS.

mod composition;
mod datum;
mod drawn;
mod encoding;
mod features;
mod files;
mod filter;
mod formula;
mod ground;
mod guess;
mod integrity;
mod jitter;
mod join;
mod layer;
mod layer_choice;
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
mod stored;
mod strays;
mod summed;
mod table;
mod typing;
mod values;
mod wanted;
mod wetness;
mod window;

use std::path::Path;

use crate::error::{Error, Result};
use crate::model::{Lease, Notes, Rates, Site};
use crate::text::Fault;
use project::{Project, Source};
use stands::Inventory;

pub use guess::{
    CompositionGuess, LayerGuess, StandGuesses, VolumeGuess, check_raster, guess_layer,
    guess_stands,
};

pub use wetness::WetnessGuess;

pub fn load(file: &Path, overrides: &[String], network: Option<&Source>) -> Result<Lease> {
    let mut notes = Notes {
        files: vec![file.into()],
        ..Notes::default()
    };
    read(&project::load(file, overrides)?, network, &mut notes)
}

/// `notes` is filled as far as reading gets, even where it fails.
pub fn read(project: &Project, network: Option<&Source>, notes: &mut Notes) -> Result<Lease> {
    notes.folder.clone_from(&project.folder);
    notes.defaults.clone_from(&project.defaults);
    notes.warnings.clone_from(&project.warnings);
    let contents = match (&project.links, network) {
        (Some(_), Some(_)) => Err(Error::new("links", Fault::DrawnOnLinks)),
        (Some(links), None) => links::read(project, links, notes),
        (None, _) => ground::read(project, network, notes),
    };
    notes.warn_of_placeholders();

    let (
        Inventory {
            stands,
            species,
            table,
        },
        site,
    ) = contents?;
    let named_stages = stands
        .iter()
        .map(|stand| stand.stage + 1)
        .max()
        .unwrap_or(1);
    let stage_count = project.stages.count.unwrap_or(named_stages);
    let mut rates = Rates::new(
        project.classes.clone(),
        &project.stages,
        stage_count,
        &project.skidding,
        project.seasons,
    );
    if let Site::Links(links) = &site {
        links.fit_rates(&mut rates);
    }
    Ok(Lease {
        name: project.name.clone(),
        currency: project.currency.clone(),
        language: project.language,
        stands,
        species,
        attributes: table.into_attributes(),
        site,
        terrain: project.terrain,
        skidding: project.skidding,
        stages: project.stages,
        rates,
        notes: notes.clone(),
    })
}
