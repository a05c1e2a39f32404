//! From a project to its lease.

use std::path::Path;

use crate::error::{Error, Result};
use crate::graph::ExistingRoads;
use crate::model::{Lease, Notes, Rates, Site};
use crate::read::files::fingerprints;
use crate::read::project::{self, Project, Source};
use crate::read::stands::Inventory;
use crate::read::{ground, links};
use crate::text::Fault;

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
    (notes.keys, notes.overrides) = (project.keys.clone(), project.overrides.clone());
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
            carried,
        },
        mut site,
    ) = contents?;
    notes.fingerprints = fingerprints::of(&notes.files);
    let mut rates = Rates::new(
        project.classes.clone(),
        &project.stages,
        project.stage_count(&stands),
        project.seasons,
    );
    match &mut site {
        Site::Links(links) => links.fit_rates(&mut rates),
        Site::Ground(ground) if ground.landings.iter().any(|own| own.premium != 0.0) => {
            let passed = ExistingRoads::new(ground).passed_landings(ground, &rates);
            ground
                .landings
                .iter_mut()
                .zip(passed)
                .for_each(|(own, is_passed)| own.is_passed = is_passed);
        }
        Site::Ground(_) => {}
    }
    Ok(Lease {
        name: project.name.clone(),
        currency: project.currency.clone(),
        language: project.language,
        stands,
        species,
        attributes: table.into_attributes(carried),
        site,
        terrain: project.terrain,
        skidding: project.skidding,
        stages: project.stages,
        rates,
        notes: notes.clone(),
        start: None,
    })
}
