//! Which nodes a drivable road from a landing can reach, and what keeps it from the others.

use std::collections::{BTreeMap, VecDeque};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Graph, Headings, Load, Node, headings_in};
use crate::geometry::Segment;
use crate::terrain::{Hindrance, Terrain};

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

/// A flood from the landings that keeps the turning radius: a node passes on only the headings
/// that may follow one by which it was entered.
pub struct Reach<'a> {
    graph: &'a Graph,
    /// Per node, the headings in which a road may go on; none where it is not reached.
    onward: Vec<Headings>,
    /// Per node, those of them that have been followed.
    followed: Vec<Headings>,
    queue: VecDeque<Node>,
}

/// Hindrances in the order in which they are lifted: whole grades, then these two.
const NO_GO_LEVEL: u32 = 1000;
const NO_DATA_LEVEL: u32 = 1001;

fn level(hindrance: Option<Hindrance>) -> u32 {
    match hindrance {
        None => 0,
        Some(Hindrance::Grade(grade_pct)) => ((grade_pct - 1e-3).ceil() as u32).min(NO_GO_LEVEL - 1),
        Some(Hindrance::NoGo) => NO_GO_LEVEL,
        Some(Hindrance::NoData) => NO_DATA_LEVEL,
    }
}

impl<'a> Reach<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let mut reach =
            Self { graph, onward: vec![0; graph.nodes()], followed: vec![0; graph.nodes()], queue: VecDeque::new() };
        graph.roots.iter().for_each(|&root| reach.enter(root, !0));
        reach.flood(|_, _, _| {});
        reach
    }

    pub fn holds(&self, node: Node) -> bool {
        self.onward[node as usize] != 0
    }

    /// Leaves the loads only the nodes that are reached. Returns those that have none left, as they were.
    pub fn restrict(&self, loads: &mut [Load]) -> Vec<Load> {
        let restrict = |load: &mut Load| {
            let was = (!load.nodes().all(|node| self.holds(node)) || load.access.is_empty()).then(|| load.clone())?;
            load.set_access(was.nodes().filter(|&node| self.holds(node)));
            load.access.is_empty().then_some(was)
        };
        loads.par_iter_mut().filter_map(restrict).collect()
    }

    #[inline]
    fn enter(&mut self, node: Node, headings: Headings) {
        let onward = &mut self.onward[node as usize];
        if headings & !*onward != 0 {
            if *onward == self.followed[node as usize] {
                self.queue.push_back(node);
            }
            *onward |= headings;
        }
    }

    /// `meet` hears of each node, the closed headings met there, and whether it is newly reached.
    fn flood(&mut self, mut meet: impl FnMut(Node, Headings, bool)) {
        let (graph, lattice) = (self.graph, &self.graph.lattice);
        while let Some(node) = self.queue.pop_front() {
            let followed = std::mem::replace(&mut self.followed[node as usize], self.onward[node as usize]);
            let (fresh, open) = (self.onward[node as usize] & !followed, graph.open_headings(node));
            headings_in(fresh & open)
                .for_each(|heading| self.enter(lattice.neighbour(node, heading), lattice.may_follow[heading]));
            if followed == 0 {
                graph.links_of(node).iter().for_each(|link| self.enter(link.to, !0));
            }
            meet(node, fresh & !open, followed == 0);
        }
    }

    /// The cause for each of the loads, found by lifting the limits one step at a time.
    pub fn causes(
        mut self,
        loads: &[Load],
        terrain: &Terrain,
        forbidden_ties: &[(Node, Node, Hindrance)],
    ) -> Vec<Cause> {
        let on_the_spot = |load: &Load| match terrain.obstacles.cover_at(load.centre).is_no_go {
            true => Some(Cause::InNoGo),
            false => (!terrain.has_data(load.centre)).then_some(Cause::NoData),
        };
        let mut causes: Vec<_> = loads.iter().map(on_the_spot).collect();
        if !causes.contains(&None) {
            return causes.into_iter().flatten().collect();
        }
        let mut ties: FxHashMap<Node, Vec<(Node, u32)>> = FxHashMap::default();
        for &(a, b, hindrance) in forbidden_ties {
            [(a, b), (b, a)]
                .into_iter()
                .for_each(|(from, to)| ties.entry(from).or_default().push((to, level(Some(hindrance)))));
        }
        // The nodes that are reached meet their closed headings anew.
        self.followed.fill(0);
        self.queue = (0..self.graph.nodes() as Node).filter(|&node| self.holds(node)).collect();
        let (graph, grid) = (self.graph, terrain.grid);
        let mut waiting: BTreeMap<u32, Vec<(Node, Headings)>> = BTreeMap::new();
        let mut lifted = 0;
        while causes.contains(&None) && lifted < NO_DATA_LEVEL {
            self.flood(|node, closed, is_new| {
                let mut wait =
                    |level: u32, to, headings| waiting.entry(level.max(lifted)).or_default().push((to, headings));
                for heading in headings_in(closed).filter(|_| graph.is_cell(node)) {
                    let segment = Segment(graph.place(node), graph.place(node) + graph.lattice.vector(heading));
                    if let Some(to) = grid.cell_at(segment.1).filter(|_| !terrain.obstacles.is_in_stream(segment.1)) {
                        wait(
                            level(terrain.survey(segment).hindrance(&terrain.rules)),
                            to as Node,
                            graph.lattice.may_follow[heading],
                        );
                    }
                }
                ties.get(&node).filter(|_| is_new).into_iter().flatten().for_each(|&(to, level)| wait(level, to, !0));
            });
            if !waiting.contains_key(&lifted) {
                let cause = match lifted {
                    0 => Cause::NoRoomToTurn,
                    NO_GO_LEVEL => Cause::CutOffByNoGo,
                    grade_pct => Cause::TooSteep(grade_pct),
                };
                let open = causes
                    .iter_mut()
                    .zip(loads)
                    .filter(|(known, load)| known.is_none() && load.nodes().any(|node| self.holds(node)));
                open.for_each(|(known, _)| *known = Some(cause));
            }
            let (next, entries) = waiting.pop_first().unwrap_or((NO_DATA_LEVEL, Vec::new()));
            lifted = next;
            entries.into_iter().for_each(|(node, headings)| self.enter(node, headings));
        }
        causes.into_iter().map(|cause| cause.unwrap_or(Cause::CutOffByNoData)).collect()
    }
}
