//! This module holds a project's keys, as values that the rest of the program trusts.

use std::path::PathBuf;

use super::source::Source;
use super::tables::features::Features;
use super::tables::felling::{Felling, RecentCuts};
use super::tables::landings::Landings;
use super::tables::links::LinkSources;
use super::tables::rasters::Dem;
use super::tables::roads::{FixedRoads, Roads, SNAP_M};
use super::tables::scenarios::Scenario;
use super::tables::stands::Stands;
use super::value::Value;
use crate::model::{
    Class, DefaultUsed, ProjectKeys, Season, Seasons, Skidding, Species, Stages, Stand,
    TerrainRules,
};
use crate::text::{Language, Warning};

#[derive(Debug, Clone)]
pub struct Project {
    pub name: String,
    pub folder: PathBuf,
    pub crs: Option<String>,
    pub output_crs: Option<String>,
    pub currency: String,
    pub language: Language,
    pub stands: Stands,
    pub landings: Option<Landings>,
    /// This is the premium of landings that come from a layer. Listed points carry theirs.
    pub premium: Value,
    pub roads: Option<Roads>,
    pub fixed_roads: Vec<FixedRoads>,
    pub features: Vec<Features>,
    pub dem: Option<Dem>,
    pub cost_raster: Option<Source>,
    pub links: Option<LinkSources>,
    pub terrain: TerrainRules,
    pub skidding: Skidding,
    pub stages: Stages,
    /// This holds the yearly allowable cut of each section, where it is given by section.
    pub section_cuts_m3: Vec<(String, f64)>,
    pub felling: Option<Felling>,
    pub recent_cuts: Vec<RecentCuts>,
    pub seasons: Seasons,
    /// The all-season classes come first.
    pub classes: Vec<Class>,
    pub species: Vec<Species>,
    pub scenarios: Vec<Scenario>,
    /// This holds every key that is set, as a plan records it.
    pub keys: ProjectKeys,
    /// This holds each `KEY=VALUE` that overrode the file, as a plan records it.
    pub overrides: Vec<String>,
    pub defaults: Vec<DefaultUsed>,
    pub warnings: Vec<Warning>,
}

impl Project {
    pub fn first_winter_class(&self) -> Option<&Class> {
        self.classes
            .iter()
            .find(|class| class.season == Season::Winter)
    }

    /// Drops the sources that a project with faults leaves incomplete, so that its other files can
    /// be checked. Returns whether what is left can be read, which needs the stands and any links.
    pub fn keep_readable(&mut self) -> bool {
        self.landings.take_if(|landings| match landings {
            Landings::Points { points, .. } => points.is_empty(),
            Landings::Layer(source) => !source.is_complete(),
        });
        self.roads.take_if(|roads| !roads.source.is_complete());
        self.fixed_roads.retain(|roads| roads.source.is_complete());
        self.features
            .retain(|features| features.source.is_complete());
        self.recent_cuts.retain(|cuts| cuts.source.is_complete());
        self.dem.take_if(|dem| !dem.source.is_complete());
        self.cost_raster.take_if(|source| !source.is_complete());
        let are_links_readable = self
            .links
            .as_ref()
            .is_none_or(|links| links.is_complete() && !self.stands.id.is_empty());
        self.stands.source.is_complete() && are_links_readable
    }

    /// Whether a stand's stage is only its earliest, so that a load may wait for any reason.
    pub fn lets_loads_wait(&self) -> bool {
        self.felling.is_some()
            || self.stands.section.is_some()
            || self.stands.age.is_some()
            || self.stages.build_budget.is_some()
            || self.seasons.max_winter_m3.is_some()
    }

    /// Returns `stages.count`, or without it the last stage that a stand names.
    pub fn stage_count(&self, stands: &[Stand]) -> usize {
        self.stages
            .count
            .or(stands.iter().map(|stand| stand.earliest_stage + 1).max())
            .unwrap_or(1)
    }

    /// Returns the widest gap between roads that is closed. It applies without `[roads]` too.
    pub fn snap_m(&self) -> f64 {
        self.roads
            .as_ref()
            .map_or(SNAP_M.default.value, |roads| roads.snap_m)
    }
}
