//! A project's keys, as values that the rest of the program trusts.

use std::path::PathBuf;

use super::source::{Source, Value};
use crate::model::{Class, DefaultUsed, Skidding, Stages, TerrainRules};
use crate::text::Language;

/// Gaps in the existing roads that are closed, unless the project says otherwise.
pub const SNAP_M: f64 = 5.0;

#[derive(Debug, Clone)]
pub struct Project {
    pub name: String,
    pub folder: PathBuf,
    pub crs: Option<String>,
    pub currency: String,
    pub language: Language,
    pub stands: Stands,
    pub landings: Option<Landings>,
    pub roads: Option<Roads>,
    pub features: Vec<Features>,
    pub dem: Option<Dem>,
    pub cost_raster: Option<Source>,
    pub links: Option<Links>,
    pub terrain: TerrainRules,
    pub skidding: Skidding,
    pub stages: Stages,
    pub classes: Vec<Class>,
    pub defaults: Vec<DefaultUsed>,
}

#[derive(Debug, Clone)]
pub struct Stands {
    pub source: Source,
    pub id: Vec<String>,
    pub quarter: Option<String>,
    pub volume: Value,
    pub volume_is_per_ha: bool,
    pub price: Value,
    pub harvest_cost: Value,
    pub stage: Value,
    pub required: Value,
}

#[derive(Debug, Clone)]
pub enum Landings {
    Layer(Source),
    Points {
        points: Vec<[f64; 2]>,
        crs: Option<String>,
    },
}

#[derive(Debug, Clone)]
pub struct Roads {
    pub source: Source,
    pub class: Value,
    pub restore: Value,
    pub snap_m: f64,
}

/// One `rivers`, `bogs`, `zones` or `no_go` table.
#[derive(Debug, Clone)]
pub struct Features {
    pub source: Source,
    pub buffer_m: Value,
    pub kind: FeatureKind,
}

#[derive(Debug, Clone)]
pub enum FeatureKind {
    Rivers {
        crossing_cost: Value,
        bridge_per_m: Value,
    },
    Bogs {
        factor: Value,
    },
    Zones {
        factor: Value,
    },
    NoGo,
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
    /// Length, construction and, if given, restoration.
    Matrices(Vec<Source>),
}

impl Project {
    /// Whether a leniently loaded project names enough for its files to be read.
    pub fn is_complete(&self) -> bool {
        let has_landings = match &self.landings {
            Some(Landings::Points { points, .. }) => !points.is_empty(),
            Some(Landings::Layer(_)) => true,
            None => self.roads.is_some(),
        };
        let has_rates = self
            .classes
            .iter()
            .all(|class| class.build_per_km.is_finite());
        has_landings
            && has_rates
            && self.links.is_none()
            && !self.stands.volume.is_default
            && !self.stands.source.paths.is_empty()
    }

    pub fn snap_m(&self) -> f64 {
        self.roads.as_ref().map_or(SNAP_M, |roads| roads.snap_m)
    }
}
