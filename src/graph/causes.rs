//! What keeps a road from a load, found by lifting the limits one step at a time.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::access::Access;
use super::links::Node;
use super::on_terrain::ForbiddenTie;
use super::reach::Reach;
use super::space::Landscape;
use super::stencil::{ALL_HEADINGS, Headings, headings_in};
use crate::geometry::Segment;
use crate::model::{Hindrance, Load, TerrainRules};
use crate::terrain::Terrain;

/// Why a load cannot be reached.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cause {
    /// With the least whole grade limit, in percent, under which it could be.
    TooSteep(u32),
    InNoGo,
    CutOffByNoGo,
    /// Outside the DEM or the cost raster, or on their nodata.
    NoData,
    CutOffByNoData,
    /// The only ways there loop over themselves, or cannot join the other roads.
    NoRoomToTurn,
    NoLink,
    /// For the published methods.
    NoStraightRoad,
    /// For a drawn network.
    NoRoadInReach,
}

/// Hindrances in the order in which they are lifted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Open,
    GradePct(u32),
    NoGo,
    NoData,
}

impl Level {
    /// A wall is as good as any steeper one.
    const STEEPEST_PCT: u32 = 999;

    fn of(hindrance: Hindrance) -> Self {
        match hindrance {
            Hindrance::Grade(grade_pct) => {
                Self::GradePct(TerrainRules::limit_for_grade(grade_pct).min(Self::STEEPEST_PCT))
            }
            Hindrance::NoGo => Self::NoGo,
            Hindrance::NoData => Self::NoData,
        }
    }

    fn cause(self) -> Cause {
        match self {
            Self::Open => Cause::NoRoomToTurn,
            Self::GradePct(grade_pct) => Cause::TooSteep(grade_pct),
            Self::NoGo => Cause::CutOffByNoGo,
            Self::NoData => Cause::CutOffByNoData,
        }
    }
}

/// The cause for each of the loads that are cut off, which are given with the access that they had.
pub fn causes(
    mut reach: Reach,
    cut_off: &[(&Load, &Access)],
    landscape: &Landscape,
    terrain: &Terrain,
    forbidden_ties: &[ForbiddenTie],
) -> Vec<Cause> {
    let mut causes: Vec<_> = cut_off
        .iter()
        .map(|(load, _)| cause_on_the_spot(load, terrain))
        .collect();
    let mut ties: FxHashMap<Node, Vec<(Node, Level)>> = FxHashMap::default();
    for &(a, b, hindrance) in forbidden_ties {
        ties.entry(a).or_default().push((b, Level::of(hindrance)));
        ties.entry(b).or_default().push((a, Level::of(hindrance)));
    }
    if causes.contains(&None) {
        reach.rewind();
    }
    let mut waiting: BTreeMap<Level, Vec<(Node, Headings)>> = BTreeMap::new();
    let mut lifted = Level::Open;
    while causes.contains(&None) && lifted < Level::NoData {
        reach.flood(|node, closed, is_new| {
            let steps = headings_in(closed)
                .filter_map(|heading| closed_step(node, heading, landscape, terrain));
            let ties = ties.get(&node).filter(|_| is_new).into_iter().flatten();
            for (to, level, headings) in
                steps.chain(ties.map(|&(to, level)| (to, level, ALL_HEADINGS)))
            {
                waiting
                    .entry(level.max(lifted))
                    .or_default()
                    .push((to, headings));
            }
        });
        if !waiting.contains_key(&lifted) {
            for (cause, (_, access)) in causes.iter_mut().zip(cut_off) {
                if cause.is_none() && access.nodes().any(|node| reach.holds(node)) {
                    *cause = Some(lifted.cause());
                }
            }
        }
        let (next, entries) = waiting.pop_first().unwrap_or((Level::NoData, Vec::new()));
        lifted = next;
        entries
            .into_iter()
            .for_each(|(node, headings)| reach.enter(node, headings));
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

/// Where a closed heading leads, what closes it, and the headings that could follow it.
fn closed_step(
    cell: Node,
    heading: usize,
    landscape: &Landscape,
    terrain: &Terrain,
) -> Option<(Node, Level, Headings)> {
    let (lattice, from) = (&landscape.lattice, landscape.place(cell));
    let step = Segment(from, from + lattice.vector(heading));
    let to = lattice
        .grid
        .cell_at(step.1)
        .filter(|_| !terrain.obstacles.is_in_stream(step.1))?;
    let level = terrain
        .survey(step)
        .hindrance(&terrain.rules)
        .map_or(Level::Open, Level::of);
    Some((to as Node, level, lattice.may_follow[heading]))
}
