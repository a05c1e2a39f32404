//! Gives the cutting areas the numbered corners by which they are marked in the forest.

use rayon::prelude::*;

use super::corners::corners_of;
use crate::accounts::{CuttingArea, Plan};
use crate::geometry::{Rings, Shape, Xy};
use crate::model::Lease;
use crate::text::label;
use crate::write::machines::machine_titles;
use crate::write::quarters::is_wide;
use crate::write::words::section_title;

/// Holds a cutting area as every file for the field has it.
pub struct MarkedArea<'a> {
    pub area: &'a CuttingArea,
    pub name: String,
    pub description: String,
    /// Each piece has its outline first, and then its holes. Nearly every area is one piece.
    pub pieces: Vec<Vec<MarkedRing>>,
    /// The name is written at this point, which lies within the area.
    pub centre: Xy,
}

pub struct MarkedRing {
    pub corners: Vec<Xy>,
    /// The corners of an area are numbered from 1 through all its rings.
    first_number: usize,
}

impl MarkedRing {
    /// Yields each corner after its number.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, Xy)> + Clone {
        (self.first_number..).zip(self.corners.iter().copied())
    }
}

impl MarkedArea<'_> {
    pub fn rings(&self) -> impl Iterator<Item = &MarkedRing> {
        self.pieces.iter().flatten()
    }
}

/// Returns the cutting areas with their corners, in the order of their years.
pub fn marked_areas<'a>(lease: &Lease, plan: &'a Plan, outlines: &[Shape]) -> Vec<MarkedArea<'a>> {
    let marked = |(area, outline): (&'a CuttingArea, &Shape)| MarkedArea {
        area,
        name: area.name(),
        description: describe_area(area, lease, plan),
        pieces: marked_pieces(outline),
        centre: Rings::of(&outline.polygons).centre(),
    };
    let areas = plan.cutting_areas.par_iter().zip(outlines);
    areas
        .filter(|(_, outline)| !outline.is_empty())
        .map(marked)
        .collect()
}

fn marked_pieces(outline: &Shape) -> Vec<Vec<MarkedRing>> {
    let mut next_number = 1;
    let mut pieces = Vec::new();
    for polygon in outline.polygons.chunks(1) {
        let Rings(rings) = Rings::of(polygon);
        let mut piece = Vec::new();
        for ring in rings {
            // Nobody would mark a hole as narrow as a crack.
            if piece.is_empty() || is_wide(&ring) {
                let corners = corners_of(ring);
                let first_number = next_number;
                next_number += corners.len();
                piece.push(MarkedRing {
                    corners,
                    first_number,
                });
            }
        }
        pieces.push(piece);
    }
    pieces
}

/// Gives the year, the season, the section, the area, the merchantable volume and, if there is a choice, the machines.
fn describe_area(area: &CuttingArea, lease: &Lease, plan: &Plan) -> String {
    let language = lease.language;
    let word = |id| label(id, language);
    let mut facts = vec![format!("{} {}", word("year").to_lowercase(), area.year)];
    facts.extend(
        lease
            .rates
            .seasons
            .are_named
            .then(|| word(area.season.code())),
    );
    facts.extend(
        area.section_name(lease)
            .map(|name| section_title(name, language)),
    );
    facts.push(format!(
        "{} {}",
        language.number(area.area_ha, 1),
        word("ha")
    ));
    facts.push(format!(
        "{} {}",
        language.number(area.volume_m3, 0),
        word("m3")
    ));
    facts.extend(machine_titles(
        area.hauls.iter().map(|&haul| &plan.hauls[haul]),
        lease,
    ));
    facts.join("; ")
}
