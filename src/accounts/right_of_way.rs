//! The strips of land that the roads take. Where two overlap, the ground belongs to the one that is cleared first.

use geo::{LineString, Simplify};
use rayon::prelude::*;

use super::named::{Chain, NamedRoad, named_roads};
use super::network::Network;
use super::roads::Road;
use crate::geometry::{BoxIndex, Rings, Segment};
use crate::model::Class;

/// A section reaches so far into the one before it, so that no wedge is left open at a bend.
const LAP_M: f64 = 0.05;
/// Vertices so near to a straight line make no corner.
const STRAIGHT_M: f64 = 0.01;

struct Strip {
    section: usize,
    /// Otherwise it is the clearing that an existing road has already.
    is_felled: bool,
    area: Rings,
}

pub struct RightOfWay<'a> {
    /// The parts of the named roads that are built alike and in one year, road by road.
    pub sections: Vec<NamedRoad<'a>>,
    /// In the order in which they are cleared.
    strips: Vec<Strip>,
    /// Per section, its strips.
    strips_of: Vec<Vec<usize>>,
    boxes: BoxIndex,
}

/// The width of the clearing that it has, and of the one that it needs.
pub fn widths_m(road: &Road, classes: &[Class]) -> [f64; 2] {
    let old_m = road
        .piece
        .existing
        .map_or(0.0, |own| classes[own as usize].clearing_width_m);
    [old_m, classes[road.class].clearing_width_m.max(old_m)]
}

fn strip_along(section: &NamedRoad, width_m: f64, roads: &[Road], network: &Network) -> Rings {
    let line = |chain: &Chain| {
        let (mut line, own) = (chain.line(roads, network).0, &roads[chain.0[0]]);
        line = LineString(line).simplify(STRAIGHT_M).0;
        let before = own.next.map(|next| &roads[next]);
        if let Some(before) =
            before.filter(|other| (&other.name, other.is_stub) == (&own.name, own.is_stub))
        {
            let onward = Segment(line[0], network.vertices[before.vertices[1]].at);
            line.insert(0, onward.at((LAP_M / onward.length()).min(1.0)));
        }
        line
    };
    Rings::strip(section.chains().iter().map(line).collect(), width_m)
}

impl<'a> RightOfWay<'a> {
    /// On a link table it has sections, but no strips.
    pub fn new(roads: &'a [Road], network: &Network, classes: &[Class]) -> Self {
        let alike = |road: &Road| {
            (
                road.class,
                road.piece.existing,
                road.first_stage(),
                road.year(),
            )
        };
        let sections = Vec::from_iter(named_roads(roads).iter().flat_map(|own| own.divided(alike)));
        let strips_of_section = |(section, own): (usize, &NamedRoad)| {
            let [old_m, new_m] = widths_m(own.first(), classes);
            let widths = [(false, old_m > 0.0, old_m), (true, new_m > old_m, new_m)];
            let needed = widths
                .into_iter()
                .filter(|width| width.1 && !own.first().heights_m.is_empty());
            Vec::from_iter(needed.map(|(is_felled, _, width_m)| Strip {
                section,
                is_felled,
                area: strip_along(own, width_m, roads, network),
            }))
        };
        let mut strips: Vec<_> = sections
            .par_iter()
            .enumerate()
            .flat_map_iter(strips_of_section)
            .collect();
        strips.sort_by_key(|strip| {
            let own = &sections[strip.section];
            (strip.is_felled, own.first().year(), own.segments[0])
        });
        let mut strips_of = vec![Vec::new(); sections.len()];
        for (number, strip) in strips.iter().enumerate() {
            strips_of[strip.section].push(number);
        }
        Self {
            boxes: BoxIndex::new(strips.iter().map(|strip| strip.area.bounds())),
            sections,
            strips,
            strips_of,
        }
    }

    /// The strip, less the earlier ones that it `yields_to`.
    fn left_of(&self, strip: usize, yields_to: impl Fn(&Strip) -> bool) -> Rings {
        let own = &self.strips[strip].area;
        let bounds = own.bounds().grown(1.0);
        let earlier = self
            .boxes
            .within(bounds)
            .filter(|&other| other < strip && yields_to(&self.strips[other]));
        let taken = Rings::together(earlier.map(|other| self.strips[other].area.within(bounds)));
        if taken.0.is_empty() {
            own.clone()
        } else {
            Rings::together(own.minus(&taken))
        }
    }

    /// The ground that is the section's alone, with whether it must be felled.
    pub fn ground_of(&self, section: usize) -> impl Iterator<Item = (Rings, bool)> {
        self.strips_of[section]
            .iter()
            .map(|&strip| (self.left_of(strip, |_| true), self.strips[strip].is_felled))
    }

    /// What is felled for each named road, in connected pieces.
    pub fn outlines(&self) -> Vec<(&'a str, Vec<Rings>)> {
        let all = Vec::from_iter(0..self.sections.len());
        let outline = |sections: &[usize]| {
            let name = self.sections[sections[0]].name;
            // Its own strips are left to overlap, so that they merge without a crack.
            let is_foreign =
                |other: &Strip| !other.is_felled || self.sections[other.section].name != name;
            let strips = sections
                .iter()
                .flat_map(|&section| &self.strips_of[section]);
            let felled = strips.filter(|&&strip| self.strips[strip].is_felled);
            (
                name,
                Rings::together(felled.map(|&strip| self.left_of(strip, is_foreign))).merged(),
            )
        };
        all.par_chunk_by(|&a, &b| self.sections[a].name == self.sections[b].name)
            .map(outline)
            .collect()
    }
}
