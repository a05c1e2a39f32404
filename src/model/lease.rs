//! Everything that a plan is made from.

use super::{
    Attributes, FellingRules, Ground, LeftOut, LinkTable, Load, Notes, Rates, Section, Sizing,
    Skidding, Species, Stages, Stand, Start, TerrainRules,
};
use crate::geometry::Xy;
use crate::text::{Language, word};

/// The project file and the written plan have this version of their format.
pub const FORMAT: i64 = 1;

/// A lease is a forest to be harvested. It holds the project's settings and all its data, read and checked.
#[derive(Debug)]
pub struct Lease {
    pub name: String,
    pub currency: String,
    /// The plan's files are written in this language.
    pub language: Language,
    pub stands: Vec<Stand>,
    /// The species that the project lists come first, and then those that its entry `other` stands for.
    pub species: Vec<Species>,
    pub sections: Vec<Section>,
    pub attributes: Attributes,
    pub left_out: LeftOut,
    pub site: Site,
    pub terrain: TerrainRules,
    pub skidding: Skidding,
    pub stages: Stages,
    pub felling: Option<FellingRules>,
    /// See [`Load::waits_freely`]. It is so with felling rules, ages, sections, a budget or a limit on winter haul.
    pub loads_wait_freely: bool,
    pub rates: Rates,
    pub notes: Notes,
    /// This is the stored plan to start from. When a stored plan is evaluated, this is that plan without its
    /// lines.
    pub start: Option<Start>,
}

/// A site says where roads may run: anywhere on a map, or only along the links of a table.
#[derive(Debug)]
pub enum Site {
    Ground(Box<Ground>),
    Links(LinkTable),
}

impl Lease {
    /// Makes one load of the whole stand of that number. It lies at the origin, on flat ground, until its
    /// centre and its slope are set.
    pub fn load_of_stand(&self, number: usize) -> Load {
        let stand = &self.stands[number];
        Load {
            stand: number,
            centre: Xy::zero(),
            spread: None,
            volume_m3: stand.volume_m3,
            margin_per_m3: stand.margin_per_m3(),
            earliest_stage: stand.earliest_stage,
            waits_freely: self.loads_wait_freely,
            section: stand.section,
            required: stand.required,
            season: stand.season,
            machine: self.skidding.machines[0],
            slope_pct: 0.0,
            is_too_steep: false,
        }
    }

    /// Returns the name of a stand's section.
    pub fn section_of(&self, stand: &Stand) -> Option<&str> {
        Some(&self.sections[usize::from(stand.section?)].name)
    }

    /// Returns what the plan's readers call a machine. The machine of `[skidding]` is a skidder.
    pub fn machine_title(&self, machine: u8) -> String {
        word(
            self.skidding.name_of(machine).unwrap_or("skidder"),
            self.language,
        )
    }

    /// Returns a stand of the lease or, for a number beyond those, one that `where` has left out.
    pub fn any_stand(&self, number: usize) -> &Stand {
        match number.checked_sub(self.stands.len()) {
            Some(left_out) => &self.left_out.stands[left_out],
            None => &self.stands[number],
        }
    }

    /// Returns the species that the mix of [any stand](Self::any_stand) may name.
    pub fn every_species(&self) -> &[Species] {
        if self.left_out.stands.is_empty() {
            &self.species
        } else {
            &self.left_out.species
        }
    }

    /// Returns the area of the stands. Storeys and copies lie on ground that counts once.
    pub fn area_ha(&self) -> f64 {
        let has_own_ground = |stand: &&Stand| stand.twin_of.or(stand.storey_of).is_none();
        self.stands
            .iter()
            .filter(has_own_ground)
            .map(Stand::area_ha)
            .sum()
    }

    /// Returns the rules that the stored plan's parts were cut by, if the project still allows those parts.
    pub fn stored_sizing(&self) -> Option<Sizing> {
        let limits = Sizing::new(&self.skidding, &self.rates);
        let stored = self.start.as_ref()?.sizing.clone()?;
        stored.fits(&limits).then_some(stored)
    }

    pub fn has_fixed_roads(&self) -> bool {
        self.ground()
            .is_some_and(|ground| ground.drawn.iter().any(|line| line.fixed.is_some()))
    }

    /// Whether any quarter can be drawn, which takes a map and a stand that has both a quarter and an
    /// outline.
    pub fn has_quarters(&self) -> bool {
        let is_area_in_quarter =
            |stand: &Stand| stand.quarter.is_some() && !stand.shape.polygons.is_empty();
        self.ground().is_some() && self.stands.iter().any(is_area_in_quarter)
    }

    /// Whether the lease has a map with heights on it.
    pub fn has_dem(&self) -> bool {
        self.ground().is_some_and(|ground| ground.heights.is_some())
    }

    /// Whether any landing adds to the price of timber, or takes from it.
    pub fn has_premiums(&self) -> bool {
        self.ground()
            .is_some_and(|ground| ground.landings.iter().any(|landing| landing.premium != 0.0))
    }

    /// Returns the map, or `None` for a link table.
    pub fn ground(&self) -> Option<&Ground> {
        match &self.site {
            Site::Ground(ground) => Some(ground),
            Site::Links(_) => None,
        }
    }
}
