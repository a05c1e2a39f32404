//! The project file, resolved into values that the rest of the program trusts.

mod overrides;
mod resolve;
mod section;
mod source;
mod syntax;

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::language::Language;
use crate::rates::{Class, Rates};

pub use resolve::default_classes;
pub use source::{Join, Literal, Repeated, Source, Value, ValueForm};

/// The version of the project file and of the written plan.
pub const FORMAT: i64 = 1;
/// What `init` writes where it could not guess.
pub const TO_FILL_IN: &str = "?";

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
    Points { points: Vec<[f64; 2]>, crs: Option<String> },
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
    Rivers { crossing_cost: Value, bridge_per_m: Value },
    Bogs { factor: Value },
    Zones { factor: Value },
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

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TerrainRules {
    pub cell_m: f64,
    pub max_grade_pct: f64,
    pub grade_cost: f64,
    pub side_slope_cost: f64,
    pub min_radius_m: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Skidding {
    pub max_distance_m: f64,
    pub cost_per_m3_km: f64,
    pub max_part_ha: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Stages {
    pub count: Option<usize>,
    pub years: f64,
    pub discount_pct: f64,
    pub allowable_cut_m3: Option<f64>,
    pub first_year: Option<i64>,
}

impl Stages {
    /// The first year of a stage; without `first_year`, years count from 1.
    pub fn year_of(&self, stage: usize) -> i64 {
        self.first_year.unwrap_or(1) + (stage as f64 * self.years + 1e-9) as i64
    }
}

/// A key that the project left out.
#[derive(Debug, Clone)]
pub struct DefaultUsed {
    pub key: String,
    pub value: String,
    /// Default prices are placeholders, and the user is told so.
    pub is_price: bool,
}

impl Project {
    /// Reads the file and applies `KEY=VALUE` overrides to it.
    pub fn load(file: &Path, overrides: &[String]) -> Result<Self> {
        Self::parse(&crate::input::read_project_text(file)?, file, overrides)
    }

    /// The project with defaults in place of faulty keys, and those faults.
    pub fn load_leniently(file: &Path, overrides: &[String]) -> Result<(Self, Result<()>)> {
        Self::parse_leniently(&crate::input::read_project_text(file)?, file, overrides)
    }

    pub fn parse(text: &str, file: &Path, overrides: &[String]) -> Result<Self> {
        Self::parse_leniently(text, file, overrides).and_then(|(project, faults)| faults.map(|()| project))
    }

    /// Whether a leniently loaded project names enough for its files to be read.
    pub fn is_complete(&self) -> bool {
        let has_landings = match &self.landings {
            Some(Landings::Points { points, .. }) => !points.is_empty(),
            Some(Landings::Layer(_)) => true,
            None => self.roads.is_some(),
        };
        let has_rates = self.classes.iter().all(|class| class.build_per_km.is_finite());
        has_landings
            && has_rates
            && self.links.is_none()
            && !self.stands.volume.is_default
            && !self.stands.source.paths.is_empty()
    }

    fn parse_leniently(text: &str, file: &Path, overrides: &[String]) -> Result<(Self, Result<()>)> {
        let mut table = syntax::parse(text, file)?;
        for assignment in overrides {
            overrides::apply(&mut table, assignment)?;
        }
        resolve::resolve(&table, file)
    }

    pub fn snap_m(&self) -> f64 {
        self.roads.as_ref().map_or(resolve::SNAP_M, |roads| roads.snap_m)
    }

    pub fn rates(&self, stages: usize) -> Rates {
        let Stages { years, discount_pct, allowable_cut_m3, .. } = self.stages;
        let discount = |stage: usize| (1.0 + discount_pct / 100.0).powf(-(stage as f64) * years);
        Rates {
            classes: self.classes.clone(),
            discounts: (0..stages).map(|stage| discount(stage).max(f64::MIN_POSITIVE)).collect(),
            years,
            skid_per_m3_km: self.skidding.cost_per_m3_km,
            stage_cut_m3: allowable_cut_m3.map_or(f64::INFINITY, |yearly| yearly * years),
            construction_is_sunk: false,
        }
    }
}
