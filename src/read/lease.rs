//! Reads all that a project names, and puts it together as a lease.

use std::path::Path;

use crate::error::{Failure, Result};
use crate::graph::ExistingRoads;
use crate::model::{Lease, LeftOut, Notes, Rates, Site};
use crate::read::files::fingerprints;
use crate::read::project::{self, Project, Source};
use crate::read::stands::{Inventory, left_out};
use crate::read::{ground, links};
use crate::text::Fault;

/// Reads the project file, applies `KEY=VALUE` overrides to it, and reads its lease.
pub fn load(file: &Path, overrides: &[String], network: Option<&Source>) -> Result<Lease> {
    of_project_file(&project::load(file, overrides)?, file, network)
}

/// Reads the lease of a project, with the project's `file` as the first of its inputs.
pub fn of_project_file(project: &Project, file: &Path, network: Option<&Source>) -> Result<Lease> {
    let mut notes = Notes {
        files: vec![file.into()],
        ..Notes::default()
    };
    read(project, network, &mut notes)
}

/// Reads the lease of a project. `network` is a layer of drawn roads to evaluate or to start from,
/// which a project of links cannot have. `notes` is filled as far as reading gets, even where it
/// fails.
pub fn read(project: &Project, network: Option<&Source>, notes: &mut Notes) -> Result<Lease> {
    notes.folder.clone_from(&project.folder);
    notes.defaults.clone_from(&project.defaults);
    notes.keys.clone_from(&project.keys);
    notes.overrides.clone_from(&project.overrides);
    notes.warnings.clone_from(&project.warnings);
    let contents = match (&project.links, network) {
        (Some(_), Some(_)) => Err(Failure::new("links", Fault::DrawnOnLinks)),
        (Some(links), None) => links::read(project, links, notes),
        (None, _) => ground::read(project, network, notes),
    };
    notes.warn_of_placeholders();

    let (inventory, mut site) = contents?;
    let Inventory {
        mut stands,
        species,
        sections,
        table,
        carried,
        left_out,
    } = inventory;
    notes.fingerprints = fingerprints::of(&notes.files);
    let mut rates = Rates::new(
        project.classes.clone(),
        &project.stages,
        project.stage_count(&stands),
        project.seasons,
    );
    rates.stage_limits.add_sections(&sections, &project.stages);
    for stand in &mut stands {
        stand.wait_for_maturity(&project.stages, rates.stage_count());
    }
    // Whether trucks drive past a landing matters only where landings differ in price.
    if let Site::Ground(ground) = &mut site
        && ground.landings.iter().any(|landing| landing.premium != 0.0)
    {
        let passed = ExistingRoads::new(ground).passed_landings(ground, &rates);
        for (landing, is_passed) in ground.landings.iter_mut().zip(passed) {
            landing.is_passed = is_passed;
        }
    }
    let left_out = match (left_out, &site) {
        (Some(layer), Site::Ground(ground)) => {
            left_out::read(*layer, ground, &project.stands, &species)
        }
        _ => LeftOut::default(),
    };
    Ok(Lease {
        name: project.name.clone(),
        currency: project.currency.clone(),
        language: project.language,
        stands,
        species,
        attributes: table.into_attributes(carried),
        left_out,
        site,
        terrain: project.terrain,
        skidding: project.skidding.clone(),
        stages: project.stages,
        sections,
        felling: project.felling.as_ref().map(|felling| felling.rules),
        loads_wait_freely: project.lets_loads_wait(),
        rates,
        notes: notes.clone(),
        start: None,
    })
}
