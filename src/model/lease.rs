//! Everything that a plan is made from.

use super::{
    Attributes, Ground, LinkTable, Notes, Rates, Skidding, Species, Stages, Stand, TerrainRules,
};
use crate::text::Language;

/// The version of the project file and of the written plan.
pub const FORMAT: i64 = 1;

#[derive(Debug)]
pub struct Lease {
    pub name: String,
    pub currency: String,
    /// Of the written files.
    pub language: Language,
    pub stands: Vec<Stand>,
    /// Those of the project, then those that its `other` stands for.
    pub species: Vec<Species>,
    pub attributes: Attributes,
    pub site: Site,
    pub terrain: TerrainRules,
    pub skidding: Skidding,
    pub stages: Stages,
    pub rates: Rates,
    pub notes: Notes,
}

/// Where roads may run.
#[derive(Debug)]
pub enum Site {
    Ground(Box<Ground>),
    Links(LinkTable),
}

impl Lease {
    pub fn ground(&self) -> Option<&Ground> {
        match &self.site {
            Site::Ground(ground) => Some(ground),
            Site::Links(_) => None,
        }
    }
}
