//! A project's keys, as values that the rest of the program trusts.

use std::path::PathBuf;

use super::scenarios::Scenario;
use super::source::{Join, Source, Value};
use super::species::Composition;
use crate::model::{
    BySeason, Class, DefaultUsed, Keys, Season, Seasons, Skidding, Species, Stages, Stand,
    TerrainRules,
};
use crate::text::{Language, Warning};

/// Gaps in the existing roads that are closed, unless the project says otherwise.
pub const SNAP_M: f64 = 5.0;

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
    pub premium: Value,
    pub roads: Option<Roads>,
    pub fixed_roads: Vec<FixedRoads>,
    pub features: Vec<Features>,
    pub dem: Option<Dem>,
    pub cost_raster: Option<Source>,
    pub links: Option<Links>,
    pub terrain: TerrainRules,
    pub skidding: Skidding,
    pub stages: Stages,
    pub seasons: Seasons,
    /// The all-season ones first.
    pub classes: Vec<Class>,
    pub species: Vec<Species>,
    pub scenarios: Vec<Scenario>,
    /// Every key that is set, and those of them that were overridden.
    pub keys: Keys,
    pub overrides: Vec<String>,
    pub defaults: Vec<DefaultUsed>,
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Clone)]
pub struct Stands {
    pub source: Source,
    pub id: Vec<String>,
    pub quarter: Option<String>,
    pub carry: Vec<String>,
    pub volume: Value,
    pub volume_is_per_ha: bool,
    pub composition: Option<Composition>,
    /// Not used with a composition.
    pub price: Value,
    pub harvest_cost: Value,
    pub stage: Value,
    pub required: Value,
    pub season: Value,
}

#[derive(Debug, Clone)]
pub enum Landings {
    Layer(Source),
    Points {
        points: Vec<[f64; 2]>,
        crs: Option<String>,
        /// One for each point, or none.
        premiums: Vec<f64>,
    },
}

#[derive(Debug, Clone)]
pub struct Roads {
    pub source: Source,
    pub class: Value,
    pub restore: Value,
    pub snap_m: f64,
}

#[derive(Debug, Clone)]
pub struct FixedRoads {
    pub source: Source,
    pub class: Value,
    pub stage: Value,
}

/// One `rivers`, `bogs`, `zones`, `no_go` or `no_cut` table.
#[derive(Debug, Clone)]
pub struct Features {
    pub source: Source,
    pub buffer_m: Value,
    pub kind: FeatureKind,
}

#[derive(Debug, Clone)]
pub enum FeatureKind {
    Rivers {
        crossing_cost: BySeason<Value>,
        bridge_per_m: Box<BySeason<Value>>,
    },
    Bogs {
        factor: BySeason<Value>,
    },
    Zones {
        factor: BySeason<Value>,
    },
    NoGo,
    NoCut,
}

#[derive(Debug, Clone)]
pub struct Dem {
    pub source: Source,
    /// Overrules the unit of height that the file states.
    pub metres_per_unit: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Links {
    pub tables: LinkTables,
    pub landings: Vec<String>,
}

#[derive(Debug, Clone)]
pub enum LinkTables {
    List(Source),
    Matrices(Box<Matrices>),
}

#[derive(Debug, Clone)]
pub struct Matrices {
    pub length: Source,
    pub build: Source,
    pub restore: Option<Source>,
    pub winter_build: Option<Source>,
}

impl Matrices {
    /// In the order of the fields.
    pub fn all(&self) -> [Option<&Source>; 4] {
        [
            Some(&self.length),
            Some(&self.build),
            self.restore.as_ref(),
            self.winter_build.as_ref(),
        ]
    }
}

impl Project {
    pub fn first_winter_class(&self) -> Option<&Class> {
        self.classes
            .iter()
            .find(|class| class.season == Season::Winter)
    }

    /// Drops what a project with faults leaves unnamed, so that its other files can be checked.
    /// Returns whether there is anything to read.
    pub fn keep_readable(&mut self) -> bool {
        let is_named = |source: &Source| {
            let is_joinable = |join: &Join| !join.source.paths.is_empty() && !join.on.is_empty();
            !source.paths.is_empty() && source.join.as_deref().is_none_or(is_joinable)
        };
        self.landings.take_if(|landings| match landings {
            Landings::Points { points, .. } => points.is_empty(),
            Landings::Layer(source) => !is_named(source),
        });
        self.roads.take_if(|roads| !is_named(&roads.source));
        self.fixed_roads.retain(|roads| is_named(&roads.source));
        self.features.retain(|features| is_named(&features.source));
        self.dem.take_if(|dem| !is_named(&dem.source));
        self.cost_raster.take_if(|source| !is_named(source));
        let has_links = |links: &Links| match &links.tables {
            LinkTables::List(source) => is_named(source),
            LinkTables::Matrices(sources) => sources.all().into_iter().flatten().all(is_named),
        };
        is_named(&self.stands.source)
            && self
                .links
                .as_ref()
                .is_none_or(|links| has_links(links) && !self.stands.id.is_empty())
    }

    /// Without `stages.count`, as many as the stands name.
    pub fn stage_count(&self, stands: &[Stand]) -> usize {
        self.stages
            .count
            .or(stands.iter().map(|stand| stand.stage + 1).max())
            .unwrap_or(1)
    }

    pub fn snap_m(&self) -> f64 {
        self.roads.as_ref().map_or(SNAP_M, |roads| roads.snap_m)
    }
}
