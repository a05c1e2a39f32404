//! Everything that a plan is made from.

use super::{
    Attributes, Ground, LinkTable, Notes, Rates, Sizing, Skidding, Species, Stages, Stand, Start,
    TerrainRules,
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
    /// The plan to start from or, without its lines, the one whose roads are evaluated.
    pub start: Option<Start>,
}

/// Where roads may run.
#[derive(Debug)]
pub enum Site {
    Ground(Box<Ground>),
    Links(LinkTable),
}

impl Lease {
    /// Returns the rules that the stored plan's parts were cut by, if the project still allows those parts.
    pub fn stored_sizing(&self) -> Option<Sizing> {
        let limits = Sizing::new(&self.skidding, &self.rates);
        let stored = self.start.as_ref()?.sizing?;
        stored.fits(&limits).then_some(stored)
    }

    pub fn has_fixed_roads(&self) -> bool {
        self.ground()
            .is_some_and(|ground| ground.drawn.iter().any(|own| own.fixed.is_some()))
    }

    /// Whether any can be drawn.
    pub fn has_quarters(&self) -> bool {
        let is_in_one = |stand: &Stand| stand.quarter.is_some() && !stand.shape.polygons.is_empty();
        self.ground().is_some() && self.stands.iter().any(is_in_one)
    }

    pub fn has_premiums(&self) -> bool {
        self.ground()
            .is_some_and(|ground| ground.landings.iter().any(|own| own.premium != 0.0))
    }

    pub fn ground(&self) -> Option<&Ground> {
        match &self.site {
            Site::Ground(ground) => Some(ground),
            Site::Links(_) => None,
        }
    }
}
