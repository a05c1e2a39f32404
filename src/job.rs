//! A project with its inputs read and checked against each other.

use std::path::Path;

use crate::error::{Error, Problems, Result};
use crate::graph::rates_for_links;
use crate::input::{self, Ground, Lease, Notes, Site};
use crate::project::{Project, Source};
use crate::rates::Rates;
use crate::terrain::Terrain;

pub struct Job {
    pub project: Project,
    pub lease: Lease,
    pub rates: Rates,
    pub notes: Notes,
}

impl Job {
    pub fn load(file: &Path, overrides: &[String], network: Option<&Source>) -> Result<Self> {
        let mut notes = Notes { files: vec![file.into()], ..Notes::default() };
        Self::read(Project::load(file, overrides)?, network, &mut notes)
    }

    /// `notes` is filled as far as reading gets, even where it fails.
    pub fn read(project: Project, network: Option<&Source>, notes: &mut Notes) -> Result<Self> {
        let lease = input::read(&project, network, notes)?;
        let mut rates = project.rates(lease.stages(&project));
        if let Site::Links(links) = &lease.site {
            rates = rates_for_links(rates, links);
        }
        Ok(Self { project, lease, rates, notes: notes.clone() })
    }

    pub fn terrain(&self) -> Option<Terrain<'_>> {
        self.lease.ground().map(|ground| Terrain::of_ground(ground, self.project.terrain))
    }

    /// The faults that show only once the layers are laid over each other.
    pub fn check(&self, terrain: Option<&Terrain>) -> Result<()> {
        let mut problems = Problems::default();
        problems.keep(self.check_allowable_cut());
        if let Some((ground, terrain)) = self.lease.ground().zip(terrain) {
            problems.keep(self.check_landings(ground, terrain));
        }
        problems.stop()
    }

    fn check_allowable_cut(&self) -> Result<()> {
        let stages = self.rates.stages();
        for first in 0..stages {
            let due = self.lease.stands.iter().filter(|stand| stand.required && stand.stage >= first);
            let (required_m3, allowed_m3) =
                (due.map(|stand| stand.volume_m3).sum::<f64>(), self.rates.stage_cut_m3 * (stages - first) as f64);
            if required_m3 > allowed_m3 + 1e-3 {
                let fault = format!(
                    "required stands hold {required_m3:.0} m³ from stage {} on, and the allowable cut is {allowed_m3:.0} m³",
                    first + 1
                );
                return Err(Error::new(
                    "stages.allowable_cut_m3",
                    fault,
                    "Raise it or stages.count, or require fewer stands.",
                ));
            }
        }
        Ok(())
    }

    fn check_landings(&self, ground: &Ground, terrain: &Terrain) -> Result<()> {
        let snap_m = self.project.snap_m();
        let faults =
            ground.landings.iter().filter(|landing| !landing.is_on_road(&ground.roads, snap_m)).map(|landing| {
                let place = match (terrain.has_data(landing.at), terrain.obstacles.cover_at(landing.at).is_no_go) {
                    (false, _) => "outside the DEM or the cost raster, or on nodata",
                    (_, true) => "in a no-go area",
                    _ => return Ok(()),
                };
                let remedy = format!("Move it, or put it within roads.snap_m ({snap_m} m) of an existing road.");
                Err(Error::new(&landing.place, format_args!("no road can reach this landing: it lies {place}"), remedy))
            });
        crate::error::all_rows(faults).map(drop)
    }
}
