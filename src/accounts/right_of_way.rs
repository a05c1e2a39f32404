//! The strips of land that the roads take. Where two overlap, the ground belongs to the one that is cleared first.

use geo::{LineString, Simplify};
use rayon::prelude::*;

use super::named::{Chain, NamedRoad, named_roads};
use super::network::Network;
use super::roads::Road;
use crate::geometry::{BoxIndex, Rings, Segment};
use crate::model::{Class, Season};

/// A section reaches this far into the one before it, so that no wedge is left open at a bend.
const LAP_M: f64 = 0.05;
/// Vertices this near to a straight line make no corner.
const STRAIGHT_M: f64 = 0.01;

/// The full width of ground along one section, before overlaps with other strips are taken out.
struct Strip {
    section: usize,
    /// Whether the plan must clear the strip. Otherwise it is the clearing that an existing road has
    /// already.
    is_felled: bool,
    area: Rings,
}

/// The land that the roads of a plan take, by section.
pub struct RightOfWay<'a> {
    /// The parts of the named roads that are built alike and in one year. Those of one road follow each
    /// other.
    pub sections: Vec<NamedRoad<'a>>,
    /// The strips, in the order in which they are cleared. The existing clearings come first.
    strips: Vec<Strip>,
    /// For each section, the places of its strips in `strips`.
    strips_of: Vec<Vec<usize>>,
    /// An index of the strips' bounding boxes.
    boxes: BoxIndex,
}

/// Returns the width of the clearing that a road has, and of the one that it needs. The first is 0 for a
/// new road, and the second is never the smaller. A road of no known class is taken to be as narrow as any
/// all-season one, so that no felling beside it is missed.
pub fn widths_m(road: &Road, classes: &[Class]) -> [f64; 2] {
    if road.stated_class().is_none() {
        let all_season = classes
            .iter()
            .filter(|class| class.season == Season::Summer);
        return [all_season
            .map(|class| class.clearing_width_m)
            .fold(f64::INFINITY, f64::min); 2];
    }
    let old_m = road.piece.existing.map_or(0.0, |old_class| {
        classes[old_class as usize].clearing_width_m
    });
    [old_m, classes[road.class].clearing_width_m.max(old_m)]
}

/// Returns the strip of `width_m` along a section and its stubs.
fn strip_along(section: &NamedRoad, width_m: f64, roads: &[Road], network: &Network) -> Rings {
    let line = |chain: &Chain| {
        let (points, _) = chain.line(roads, network);
        let mut line = LineString(points).simplify(STRAIGHT_M).0;
        let first = &roads[chain.0[0]];
        // Where the chain continues an earlier section of the same line, it laps over that section's end.
        if let Some(before) = first.next.map(|next| &roads[next])
            && before.name == first.name
            && before.is_stub == first.is_stub
        {
            let onward = Segment(line[0], network.vertices[before.vertices[1]].at);
            line.insert(0, onward.at((LAP_M / onward.length()).min(1.0)));
        }
        line
    };
    Rings::strip(section.chains().iter().map(line).collect(), width_m)
}

impl<'a> RightOfWay<'a> {
    /// Lays out the right of way of dated roads. On a link table it has sections, but no strips.
    pub fn new(roads: &'a [Road], network: &Network, classes: &[Class]) -> Self {
        let how_built = |road: &Road| {
            (
                road.stated_class(),
                road.piece.existing,
                road.first_stage(),
                road.year(),
            )
        };
        let sections = Vec::from_iter(
            named_roads(roads)
                .iter()
                .flat_map(|named| named.divided(how_built)),
        );
        let strips_of_section = |(number, section): (usize, &NamedRoad)| {
            let mut strips = Vec::new();
            // Only the roads of a link table have no heights.
            if section.first().heights_m.is_empty() {
                return strips;
            }
            let strip = |width_m, is_felled| Strip {
                section: number,
                is_felled,
                area: strip_along(section, width_m, roads, network),
            };
            let [old_m, new_m] = widths_m(section.first(), classes);
            if old_m > 0.0 {
                strips.push(strip(old_m, false));
            }
            if new_m > old_m {
                strips.push(strip(new_m, true));
            }
            strips
        };
        let mut strips: Vec<_> = sections
            .par_iter()
            .enumerate()
            .flat_map_iter(strips_of_section)
            .collect();
        strips.sort_by_key(|strip| {
            let section = &sections[strip.section];
            (strip.is_felled, section.first().year(), section.segments[0])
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

    /// Returns the area of a strip, less those of the earlier strips that it `yields_to`.
    fn remainder(&self, strip: usize, yields_to: impl Fn(&Strip) -> bool) -> Rings {
        let area = &self.strips[strip].area;
        let bounds = area.bounds().grown(1.0);
        let earlier = self
            .boxes
            .within(bounds)
            .filter(|&other| other < strip && yields_to(&self.strips[other]));
        let taken = Rings::together(earlier.map(|other| self.strips[other].area.within(bounds)));
        if taken.0.is_empty() {
            area.clone()
        } else {
            Rings::together(area.minus(&taken))
        }
    }

    /// Yields the ground that belongs to the section alone, strip by strip, with whether it must be felled.
    pub fn ground_of(&self, section: usize) -> impl Iterator<Item = (Rings, bool)> {
        self.strips_of[section].iter().map(|&strip| {
            (
                self.remainder(strip, |_| true),
                self.strips[strip].is_felled,
            )
        })
    }

    /// Returns the name of each named road, with the ground that is felled for it in connected pieces.
    pub fn outlines(&self) -> Vec<(&'a str, Vec<Rings>)> {
        let section_numbers = Vec::from_iter(0..self.sections.len());
        let outline = |sections: &[usize]| {
            let name = self.sections[sections[0]].name;
            // The road's own felled strips are left to overlap, so that they merge without a crack.
            let is_foreign =
                |other: &Strip| !other.is_felled || self.sections[other.section].name != name;
            let strips = sections
                .iter()
                .flat_map(|&section| &self.strips_of[section]);
            let felled = strips.filter(|&&strip| self.strips[strip].is_felled);
            (
                name,
                Rings::together(felled.map(|&strip| self.remainder(strip, is_foreign))).merged(),
            )
        };
        section_numbers
            .par_chunk_by(|&a, &b| self.sections[a].name == self.sections[b].name)
            .map(outline)
            .collect()
    }
}
