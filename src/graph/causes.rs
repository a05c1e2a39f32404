//! What keeps a road from a load, found by lifting the limits one step at a time.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::access::Access;
use super::links::Node;
use super::reach::Reach;
use super::space::Landscape;
use super::stencil::{ALL_HEADINGS, Headings, headings_in};
use super::ties::ForbiddenTie;
use crate::geometry::Segment;
use crate::model::{Footing, Hindrance, Load, Piece, TerrainRules};
use crate::terrain::Terrain;

/// A limit that the slope of the ground can break.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SlopeLimit {
    SideSlope,
    /// For a loaded truck, where that is less than the grade.
    Climb,
    Depth,
    Grade,
}

/// Why a load cannot be reached.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cause {
    /// With a whole value of that limit alone under which it could be.
    TooSteep(SlopeLimit, u32),
    /// No one of those limits alone keeps the road out.
    TooRugged,
    InNoGo,
    CutOffByNoGo,
    /// Outside the DEM or the cost raster, or on their nodata.
    NoData,
    CutOffByNoData,
    /// The only ways there loop over themselves, or cannot join the other roads.
    NoRoomToTurn,
    /// Its timber would force on a road a class that the road is too steep for.
    ClassTooSteep,
    NoLink,
    /// For the published methods.
    NoStraightRoad,
    /// For a drawn network.
    NoRoadInReach,
}

/// The kinds of hindrance, in the order in which they are lifted.
const KINDS: [Cause; 4] = [
    Cause::NoRoomToTurn,
    Cause::TooRugged,
    Cause::CutOffByNoGo,
    Cause::CutOffByNoData,
];
/// A wall is as good as any steeper one.
const STEEPEST: u32 = 999;

/// What a piece breaks when the timber comes down it: each slope limit with its value, or a kind.
fn breaches(
    piece: &Piece,
    footing: Footing,
    rules: &TerrainRules,
) -> impl Iterator<Item = Result<(SlopeLimit, f64), u32>> {
    let (limits, climb_pct) = (rules.limits, f64::from(piece.climb_pct));
    let climbs = limits.climb_pct < limits.grade_pct && !limits.allow_rise(climb_pct);
    let breach = |hindrance| match hindrance {
        Hindrance::Grade(grade_pct) => Ok((SlopeLimit::Grade, grade_pct)),
        Hindrance::Depth(depth_m) => Ok((SlopeLimit::Depth, depth_m)),
        Hindrance::SideSlope(side_pct) => Ok((SlopeLimit::SideSlope, side_pct)),
        Hindrance::NoGo => Err(2),
        Hindrance::NoData => Err(3),
    };
    rules
        .hindrances(piece, footing)
        .map(breach)
        .chain(climbs.then_some(Ok((SlopeLimit::Climb, climb_pct))))
}

impl SlopeLimit {
    /// In the order in which they are blamed.
    fn set_in(rules: &TerrainRules) -> impl Iterator<Item = Self> {
        let side_slope = rules
            .max_side_slope_pct
            .is_finite()
            .then_some(Self::SideSlope);
        let climb = (rules.limits.climb_pct < rules.limits.grade_pct).then_some(Self::Climb);
        side_slope
            .into_iter()
            .chain(climb)
            .chain([Self::Depth, Self::Grade])
    }

    /// The value that would open the piece; `None` if it breaks another limit too.
    fn needed_for(self, piece: &Piece, footing: Footing, rules: &TerrainRules) -> Option<u32> {
        breaches(piece, footing, rules).try_fold(0, |_, breach| {
            let (_, value) = breach.ok().filter(|own| own.0 == self)?;
            Some(TerrainRules::limit_for(value).min(STEEPEST))
        })
    }
}

struct Lifting<'a> {
    reach: Reach<'a>,
    landscape: &'a Landscape,
    terrain: &'a Terrain,
    /// From each end, as the timber would come to it.
    ties: FxHashMap<Node, Vec<(Node, Piece, Footing)>>,
}

/// The cause for each of the loads that are cut off, which are given with the access that they had.
pub fn causes(
    reach: Reach,
    cut_off: &[(&Load, &Access)],
    landscape: &Landscape,
    terrain: &Terrain,
    forbidden_ties: &[ForbiddenTie],
) -> Vec<Cause> {
    let mut causes: Vec<_> = cut_off
        .iter()
        .map(|(load, _)| cause_on_the_spot(load, terrain))
        .collect();
    if !causes.contains(&None) {
        return causes.into_iter().flatten().collect();
    }
    let (lifting, rules) = (
        Lifting::new(reach, landscape, terrain, forbidden_ties),
        &terrain.rules,
    );
    let having = |causes: &[Option<Cause>], cause| {
        Vec::from_iter(
            (0..causes.len())
                .filter(|&own| causes[own] == cause)
                .map(|own| (own, cut_off[own].1)),
        )
    };
    let kind = |piece: &Piece, footing| {
        Some(
            breaches(piece, footing, rules)
                .map(|own| own.err().unwrap_or(1))
                .max()
                .unwrap_or(0),
        )
    };
    for (load, kind) in lifting.least_levels(having(&causes, None), kind) {
        causes[load] = Some(KINDS[kind as usize]);
    }
    for limit in SlopeLimit::set_in(rules) {
        let value = |piece: &Piece, footing| limit.needed_for(piece, footing, rules);
        for (load, value) in lifting.least_levels(having(&causes, Some(Cause::TooRugged)), value) {
            causes[load] = Some(Cause::TooSteep(limit, value));
        }
    }
    causes
        .into_iter()
        .map(|cause| cause.unwrap_or(Cause::CutOffByNoData))
        .collect()
}

fn cause_on_the_spot(load: &Load, terrain: &Terrain) -> Option<Cause> {
    if terrain.obstacles.cover_at(load.centre).is_no_go {
        return Some(Cause::InNoGo);
    }
    (!terrain.has_data(load.centre)).then_some(Cause::NoData)
}

impl<'a> Lifting<'a> {
    fn new(
        mut reach: Reach<'a>,
        landscape: &'a Landscape,
        terrain: &'a Terrain,
        forbidden_ties: &[ForbiddenTie],
    ) -> Self {
        let mut ties: FxHashMap<Node, Vec<_>> = FxHashMap::default();
        for &(a, b, piece, footing) in forbidden_ties {
            ties.entry(a)
                .or_default()
                .push((b, piece.reversed(), footing));
            ties.entry(b).or_default().push((a, piece, footing));
        }
        reach.rewind();
        Self {
            reach,
            landscape,
            terrain,
            ties,
        }
    }

    /// Opens the closed steps and ties in the order of their levels, and gives each load the level at
    /// which it is reached, if any. One without a level stays closed.
    fn least_levels(
        &self,
        mut loads: Vec<(usize, &Access)>,
        level_of: impl Fn(&Piece, Footing) -> Option<u32>,
    ) -> Vec<(usize, u32)> {
        let mut found = Vec::new();
        let Some(mut reach) = (!loads.is_empty()).then(|| self.reach.clone()) else {
            return found;
        };
        let (mut waiting, mut lifted) = (BTreeMap::<u32, Vec<(Node, Headings)>>::new(), 0);
        loop {
            let mut met = Vec::new();
            reach.flood(|node, closed, is_new| {
                met.extend(
                    (closed != 0 || is_new && self.ties.contains_key(&node))
                        .then_some((node, closed, is_new)),
                )
            });
            for (node, closed, is_new) in met {
                let steps = headings_in(closed)
                    .filter_map(|heading| self.closed_step(node, heading, &reach));
                let ties = self
                    .ties
                    .get(&node)
                    .filter(|_| is_new)
                    .into_iter()
                    .flatten();
                for (to, headings, piece, footing) in steps
                    .chain(ties.map(|&(to, piece, footing)| (to, ALL_HEADINGS, piece, footing)))
                {
                    level_of(&piece, footing).into_iter().for_each(|level| {
                        waiting
                            .entry(level.max(lifted))
                            .or_default()
                            .push((to, headings))
                    });
                }
            }
            if !waiting.contains_key(&lifted) {
                let reached = loads.extract_if(.., |(_, access)| {
                    access.nodes().any(|node| reach.holds(node))
                });
                found.extend(reached.map(|(load, _)| (load, lifted)));
            }
            let Some((next, entries)) = waiting.pop_first().filter(|_| !loads.is_empty()) else {
                return found;
            };
            lifted = next;
            entries
                .into_iter()
                .for_each(|(node, headings)| reach.enter(node, headings));
        }
    }

    /// Where a closed heading leads, the headings that could follow it, and the step as the timber would come.
    fn closed_step(
        &self,
        cell: Node,
        heading: usize,
        reach: &Reach,
    ) -> Option<(Node, Headings, Piece, Footing)> {
        let (lattice, from) = (&self.landscape.lattice, self.landscape.place(cell));
        let (end, onward) = (from + lattice.vector(heading), lattice.may_follow[heading]);
        let is_of_use = |&to: &usize| {
            !reach.has_entered(to as Node, onward) && !self.terrain.obstacles.is_in_stream(end)
        };
        let to = lattice.grid.cell_at(end).filter(is_of_use)?;
        let survey = self.terrain.survey(Segment(end, from));
        Some((to as Node, onward, survey.piece, survey.footing))
    }
}
