//! Reads what a project names. Past this module all text is UTF-8, all numbers are finite, and all
//! geometry is valid and in the working CRS.

mod encoding;
mod features;
mod files;
mod filter;
mod ground;
mod guess;
mod integrity;
mod join;
mod layer;
mod links;
mod notes;
mod numbers;
mod ogr;
mod placement;
mod raster;
mod shapes;
mod sheet;
mod stands;
mod table;
mod values;
mod window;

use crate::error::{Error, Result};
use crate::project::{Project, Source};

#[cfg(test)]
pub use features::Landing;
pub use features::{ExistingRoad, Feature, Role};
pub use files::read_project_text;
pub use ground::Ground;
pub use guess::{StandGuesses, VolumeGuess, check_layer, check_raster, guess_stands};
pub use links::Links;
pub use notes::Notes;
pub use stands::Stand;
pub use table::{Cell, Table};

/// The key of the source that `evaluate` reads.
pub const NETWORK_KEY: &str = "network";
/// Stands for the file where landings are given in the project itself.
const POINTS_KEY: &str = "landings.points";

#[derive(Debug)]
pub struct Lease {
    pub stands: Vec<Stand>,
    /// The user's own fields, a row for each stand.
    pub attributes: Table,
    pub site: Site,
}

#[derive(Debug)]
pub enum Site {
    Ground(Box<Ground>),
    Links(Links),
}

impl Lease {
    pub fn ground(&self) -> Option<&Ground> {
        match &self.site {
            Site::Ground(ground) => Some(ground),
            Site::Links(_) => None,
        }
    }

    pub fn stages(&self, project: &Project) -> usize {
        project.stages.count.unwrap_or_else(|| self.stands.iter().map(|stand| stand.stage + 1).max().unwrap_or(1))
    }
}

/// `notes` is filled as far as reading gets, even where it fails.
pub fn read(project: &Project, network: Option<&Source>, notes: &mut Notes) -> Result<Lease> {
    notes.language = project.language;
    notes.defaults.clone_from(&project.defaults);
    let lease = match (&project.links, network) {
        (Some(_), Some(_)) => Err(Error::new(
            "links",
            "a drawn network cannot be priced without terrain",
            "Use `lesovoz plan` on a link table that holds only your roads.",
        )),
        (Some(links), None) => links::read(project, links, notes),
        (None, _) => ground::read(project, network, notes),
    };
    notes.warn_of_placeholders();
    notes.shorten_paths(&project.folder);
    lease
}
