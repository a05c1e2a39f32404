//! Finds what keeps a road from a load, by lifting the limits little by little until the flood from
//! the landings reaches it.
//!
//! Each closed step and connector gets a *level*, which says how much must be lifted to open it. A
//! load's level is the least at which it is reached: a minimax path, found as in Dijkstra's
//! algorithm.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::access::Access;
use super::connectors::ForbiddenConnector;
use super::links::Node;
use super::reach::Reach;
use super::space::Landscape;
use super::stencil::{ALL_HEADINGS, Headings, headings_in};
use crate::geometry::Segment;
use crate::model::{Footing, Hindrance, Load, Piece, TerrainRules};
use crate::terrain::Terrain;

/// A limit that the slope of the ground can break.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SlopeLimit {
    SideSlope,
    /// The grade uphill for a loaded truck, where its limit is less than that of the grade.
    Climb,
    /// The depth of a cutting or a fill.
    Depth,
    Grade,
}

/// Why a load cannot be reached.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cause {
    /// One limit alone keeps the road out. The number is the least whole value of that limit, in
    /// percent or metres, under which the load could be reached.
    TooSteep(SlopeLimit, u32),
    /// The slope limits keep the road out, and lifting any one of them is not enough.
    TooRugged,
    /// The centre of the load lies in a no-go area.
    InNoGo,
    /// Every way there leads through a no-go area.
    CutOffByNoGo,
    /// The centre of the load lies outside the DEM or the cost raster, or on their nodata.
    NoData,
    /// Every way there leads over ground that the DEM or the cost raster does not know.
    CutOffByNoData,
    /// The only ways there loop over themselves, or cannot join the other roads.
    NoRoomToTurn,
    /// Its timber would force on a road a class that the road is too steep for.
    ClassTooSteep,
    /// No chain of links in the link table leads there.
    NoLink,
    /// None of the straight roads that a published method tries leads there.
    NoStraightRoad,
    /// A drawn network has no road within skidding reach of it.
    NoRoadInReach,
    /// The only road in its reach is a hairpin, where no truck can be loaded.
    OnlyHairpin,
}

/// The cause for each level of [`Breach::level`]. Level 0 opens what breaks no limit of the ground.
const CAUSE_AT_LEVEL: [Cause; 4] = [
    Cause::NoRoomToTurn,
    Cause::TooRugged,
    Cause::CutOffByNoGo,
    Cause::CutOffByNoData,
];
/// No higher value of a limit is ever suggested, since such a slope is a wall in any case.
const STEEPEST: u32 = 999;

/// A limit that a piece breaks.
#[derive(Clone, Copy)]
enum Breach {
    /// The piece breaks a slope limit, and has this value in percent or metres.
    Slope(SlopeLimit, f64),
    NoGo,
    NoData,
}

impl Breach {
    /// The order in which the kinds of breach are lifted, as an index of [`CAUSE_AT_LEVEL`].
    fn level(self) -> u32 {
        match self {
            Self::Slope(..) => 1,
            Self::NoGo => 2,
            Self::NoData => 3,
        }
    }
}

/// All the limits that a piece breaks when the timber comes along it.
fn breaches(piece: &Piece, footing: Footing, rules: &TerrainRules) -> impl Iterator<Item = Breach> {
    let limits = rules.limits;
    let climb_pct = f64::from(piece.climb_pct);
    let climbs_too_steeply = limits.climb_pct < limits.grade_pct && !limits.allow_rise(climb_pct);
    let breach = |hindrance| match hindrance {
        Hindrance::Grade(grade_pct) => Breach::Slope(SlopeLimit::Grade, grade_pct),
        Hindrance::Depth(depth_m) => Breach::Slope(SlopeLimit::Depth, depth_m),
        Hindrance::SideSlope(side_pct) => Breach::Slope(SlopeLimit::SideSlope, side_pct),
        Hindrance::NoGo => Breach::NoGo,
        Hindrance::NoData => Breach::NoData,
    };
    let climb = climbs_too_steeply.then_some(Breach::Slope(SlopeLimit::Climb, climb_pct));
    rules.hindrances(piece, footing).map(breach).chain(climb)
}

impl SlopeLimit {
    /// The limits that the rules set, in the order in which they are blamed.
    fn set_in(rules: &TerrainRules) -> Vec<Self> {
        let mut limits = Vec::new();
        if rules.max_side_slope_pct.is_finite() {
            limits.push(Self::SideSlope);
        }
        if rules.limits.climb_pct < rules.limits.grade_pct {
            limits.push(Self::Climb);
        }
        limits.extend([Self::Depth, Self::Grade]);
        limits
    }

    /// The least whole value of this limit that would open the piece. It is 0 if the piece breaks
    /// no limit, and `None` if it breaks another one.
    fn needed_for(self, piece: &Piece, footing: Footing, rules: &TerrainRules) -> Option<u32> {
        let mut needed = 0;
        for breach in breaches(piece, footing, rules) {
            match breach {
                Breach::Slope(limit, measured) if limit == self => {
                    needed = TerrainRules::limit_for(measured).min(STEEPEST);
                }
                _ => return None,
            }
        }
        Some(needed)
    }
}

/// A step or a connector that the flood could not take.
#[derive(Clone, Copy)]
struct ClosedPiece {
    /// The node to which it would lead the flood.
    to: Node,
    /// The headings in which a road could go on from there.
    onward: Headings,
    /// The piece as the timber would drive it, which is against the flood.
    piece: Piece,
    footing: Footing,
}

/// What is needed to flood the graph again and again, with limits lifted.
struct Lifting<'a> {
    /// The nodes that are reached within all the limits, rewound so that a flood visits each again.
    reach: Reach<'a>,
    landscape: &'a Landscape,
    terrain: &'a Terrain,
    /// For each node, the forbidden connectors that have an end there.
    connectors: FxHashMap<Node, Vec<ClosedPiece>>,
}

/// Finds the cause for each of the loads that are `cut_off`, which are given with the access that
/// they had before [`Reach::restrict`].
pub fn causes(
    reach: Reach,
    cut_off: &[(&Load, &Access)],
    landscape: &Landscape,
    terrain: &Terrain,
    forbidden_connectors: &[ForbiddenConnector],
) -> Vec<Cause> {
    let mut causes: Vec<_> = cut_off
        .iter()
        .map(|(load, _)| cause_on_the_spot(load, terrain))
        .collect();
    if !causes.contains(&None) {
        return causes.into_iter().flatten().collect();
    }
    let lifting = Lifting::new(reach, landscape, terrain, forbidden_connectors);
    let rules = &terrain.rules;
    let loads_with = |causes: &[Option<Cause>], cause| {
        let mut loads = Vec::new();
        for (load, &(_, access)) in cut_off.iter().enumerate() {
            if causes[load] == cause {
                loads.push((load, access));
            }
        }
        loads
    };
    // First find the mildest kind of limit that must be lifted for each load.
    let worst_level = |piece: &Piece, footing| {
        let levels = breaches(piece, footing, rules).map(Breach::level);
        Some(levels.max().unwrap_or(0))
    };
    for (load, level) in lifting.least_levels(loads_with(&causes, None), worst_level) {
        causes[load] = Some(CAUSE_AT_LEVEL[level as usize]);
    }
    // Where the slopes are to blame, try whether raising one of their limits alone would do.
    for limit in SlopeLimit::set_in(rules) {
        let needed_for = |piece: &Piece, footing| limit.needed_for(piece, footing, rules);
        let rugged = loads_with(&causes, Some(Cause::TooRugged));
        for (load, needed) in lifting.least_levels(rugged, needed_for) {
            causes[load] = Some(Cause::TooSteep(limit, needed));
        }
    }
    causes
        .into_iter()
        .map(|cause| cause.unwrap_or(Cause::CutOffByNoData))
        .collect()
}

/// The cause that lies at the centre of the load itself, if there is one.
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
        forbidden_connectors: &[ForbiddenConnector],
    ) -> Self {
        let mut connectors: FxHashMap<Node, Vec<_>> = FxHashMap::default();
        for &ForbiddenConnector {
            from,
            to,
            piece,
            footing,
        } in forbidden_connectors
        {
            for (start, end, piece) in [(from, to, piece.reversed()), (to, from, piece)] {
                connectors.entry(start).or_default().push(ClosedPiece {
                    to: end,
                    onward: ALL_HEADINGS,
                    piece,
                    footing,
                });
            }
        }
        reach.rewind();
        Self {
            reach,
            landscape,
            terrain,
            connectors,
        }
    }

    /// Opens the closed steps and connectors in the order of their levels. Returns the number of
    /// each load that is reached, with the level at which it is. A piece for which `level_of` gives
    /// `None` stays closed.
    fn least_levels(
        &self,
        mut loads: Vec<(usize, &Access)>,
        level_of: impl Fn(&Piece, Footing) -> Option<u32>,
    ) -> Vec<(usize, u32)> {
        let mut found = Vec::new();
        if loads.is_empty() {
            return found;
        }
        let mut reach = self.reach.clone();
        // By level, the nodes that the flood may enter once that level is lifted.
        let mut waiting = BTreeMap::<u32, Vec<(Node, Headings)>>::new();
        let mut lifted = 0;
        loop {
            let mut met = Vec::new();
            reach.flood(|node, closed, is_new| {
                if closed != 0 || is_new && self.connectors.contains_key(&node) {
                    met.push((node, closed, is_new));
                }
            });
            let mut put_off = |closed: ClosedPiece| {
                if let Some(level) = level_of(&closed.piece, closed.footing) {
                    let entries = waiting.entry(level.max(lifted)).or_default();
                    entries.push((closed.to, closed.onward));
                }
            };
            for (node, closed, is_new) in met {
                for heading in headings_in(closed) {
                    if let Some(step) = self.closed_step(node, heading, &reach) {
                        put_off(step);
                    }
                }
                if is_new && let Some(connectors) = self.connectors.get(&node) {
                    connectors.iter().copied().for_each(&mut put_off);
                }
            }
            // The loads are looked at only once a level, when it has nothing more to open.
            if !waiting.contains_key(&lifted) {
                let reached = loads.extract_if(.., |(_, access)| {
                    access.nodes().any(|node| reach.holds(node))
                });
                found.extend(reached.map(|(load, _)| (load, lifted)));
            }
            if loads.is_empty() {
                return found;
            }
            let Some((level, entries)) = waiting.pop_first() else {
                return found;
            };
            lifted = level;
            for (node, headings) in entries {
                reach.enter(node, headings);
            }
        }
    }

    /// Surveys a closed step from a cell. Returns `None` if opening it would be of no use: it
    /// leaves the grid, ends in a stream, or reaches nothing new.
    fn closed_step(&self, cell: Node, heading: usize, reach: &Reach) -> Option<ClosedPiece> {
        let lattice = &self.landscape.lattice;
        let start = self.landscape.place(cell);
        let end = start + lattice.vector(heading);
        let to = lattice.grid.cell_at(end)? as Node;
        let onward = lattice.may_follow[heading];
        if reach.has_entered(to, onward) || self.terrain.obstacles.is_in_stream(end) {
            return None;
        }
        let survey = self.terrain.survey(Segment(end, start));
        Some(ClosedPiece {
            to,
            onward,
            piece: survey.piece,
            footing: survey.footing,
        })
    }
}
