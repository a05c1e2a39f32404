//! The planner's lines and the existing roads, joined into one graph.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::accounts::{Broken, Gauge, Leg, Network, Track, Violation, check};
use crate::geometry::{Noded, Segment, SegmentIndex, Stroke, Xy, node_lines};
use crate::graph::{ExistingRoads, Graph, Node, Reach};
use crate::model::{DrawnLine, Ground, Load, Rates};
use crate::search::{self, Design};
use crate::terrain::{Peg, Terrain};

const ROUNDING_M: f64 = Gauge::DRAWN.rounding_m;
/// A load gets a loading point of its own if that shortens its skid by more than this.
const WORTH_A_POINT_M: f64 = 5.0;

pub struct Drawing<'a> {
    ground: &'a Ground,
    terrain: &'a Terrain,
    /// Their lines are the existing roads, then the drawn ones.
    strokes: Vec<Stroke>,
    noded: Noded,
    /// For each node of that.
    pegs: Vec<Peg>,
}

impl<'a> Drawing<'a> {
    pub fn new(ground: &'a Ground, terrain: &'a Terrain, loads: &[Load], reach_m: f64) -> Self {
        let mut strokes = ExistingRoads::strokes(&ground.roads);
        strokes.extend(drawn_pieces(ground, terrain, &strokes));
        let mut pins: Vec<_> = ground
            .landings
            .iter()
            .map(|landing| (landing.at, ground.snap_m))
            .collect();
        pins.extend(loading_points(loads, ground, &strokes, reach_m));
        pins.extend(with_loading(ground).map(|drawn| (drawn.line.0[0], ROUNDING_M)));
        let noded = node_lines(&strokes, &pins, ground.snap_m);
        Self {
            pegs: super::heights::pegs(&noded, ground, terrain),
            noded,
            ground,
            terrain,
            strokes,
        }
    }

    /// The pieces of the drawn lines between their nodes.
    fn legs(&self) -> impl Iterator<Item = Leg> {
        let nodes = &self.noded.nodes;
        self.noded.edges.iter().filter_map(|&(from, to, line)| {
            Some(Leg {
                segment: Segment(nodes[from], nodes[to]),
                ends: [from, to],
                lifts_m: [from, to].map(|end| self.pegs[end].lift_m),
                feature: drawn_line(self.ground, line)?.feature,
            })
        })
    }

    pub fn graph(&self) -> Graph {
        let mut builder = ExistingRoads::of_noded(&self.noded, self.ground)
            .surveyed(self.terrain)
            .into_builder(self.ground);
        let link = |leg: Leg| {
            (
                leg.ends[0] as Node,
                leg.ends[1] as Node,
                self.terrain.survey_lifted(leg.segment, leg.lifts_m).piece,
            )
        };
        builder.links.extend(self.legs().map(link));
        builder.build()
    }

    /// Each line that lists loads, with the node at its start.
    pub fn starts(&self) -> impl Iterator<Item = (&DrawnLine, Node)> {
        let first = self.noded.pins.len() - with_loading(self.ground).count();
        let pinned = with_loading(self.ground).zip(&self.noded.pins[first..]);
        pinned.filter_map(|(drawn, pin)| Some((drawn, (*pin)? as Node)))
    }

    /// The stage in which a plan builds the road that leads on from a node.
    pub fn stages_of_nodes(&self) -> FxHashMap<Node, usize> {
        let stage = |&(from, _, line): &(usize, usize, usize)| {
            Some((from as Node, drawn_line(self.ground, line)?.stage?))
        };
        self.noded.edges.iter().filter_map(stage).collect()
    }

    /// Limits are judged on the pieces as they were drawn, before junctions split them.
    pub fn tracks(&self) -> Vec<Track> {
        let leg = |(stroke, &ends): (&Stroke, &[usize; 2])| {
            let feature = drawn_line(self.ground, stroke.line)?.feature;
            (ends[0] != ends[1]).then_some(Leg {
                segment: stroke.segment,
                ends,
                lifts_m: ends.map(|end| self.pegs[end].lift_m),
                feature,
            })
        };
        let legs: Vec<_> = self
            .strokes
            .iter()
            .zip(&self.noded.ends)
            .filter_map(leg)
            .collect();
        let degrees = self.degrees();
        let landings = &self.noded.pins[..self.ground.landings.len()];
        Track::join(&legs, |node| {
            degrees[node] != 2 || landings.contains(&Some(node))
        })
    }

    fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.noded.nodes.len()];
        for &(from, to, _) in &self.noded.edges {
            degrees[from] += 1;
            degrees[to] += 1;
        }
        degrees
    }

    /// Fits the heights again, now that each road has its class and its direction. A plan's own heights
    /// stay, and so do those at which an idle line joins.
    pub fn grade(&mut self, network: &mut Network, loads: &[Load], rates: &Rates) {
        let (degrees, feeders, mut is_fixed) = (self.degrees(), network.feeders(), Vec::new());
        for (vertex, feeders) in network.vertices.iter_mut().zip(feeders) {
            let peg = self.pegs.get(vertex.node as usize);
            vertex.lift_m = peg.map_or(0.0, |peg| peg.lift_m);
            is_fixed.push(peg.is_none_or(|peg| {
                peg.is_fixed || degrees[vertex.node as usize] != feeders.len() + 1
            }));
        }
        search::grade(network, self.terrain, loads, rates, |vertex| {
            is_fixed[vertex]
        });
        for vertex in &network.vertices {
            self.pegs
                .get_mut(vertex.node as usize)
                .into_iter()
                .for_each(|peg| peg.lift_m = vertex.lift_m);
        }
    }

    /// The drawn lines that carry no timber.
    pub fn idle_lines(&self, design: &Design, reach: &Reach) -> Vec<Violation> {
        let used: FxHashSet<_> = design
            .roads
            .iter()
            .flat_map(|&(a, b, _)| [[a, b], [b, a]])
            .collect();
        let legs: Vec<_> = self
            .legs()
            .filter(|leg| !used.contains(&leg.ends.map(|node| node as Node)))
            .collect();
        let kind = |leg: &Leg| {
            if reach.holds(leg.ends[0] as Node) {
                Broken::Unused
            } else {
                Broken::Disconnected
            }
        };
        let mut idle = check::of_idle_tracks(&Track::join(&legs, |_| false), kind);
        // What snapping adds, or an overshoot leaves, is no road of the planner's.
        idle.retain(|line| {
            line.kind != Broken::Unused || line.length_m() > self.ground.snap_m + ROUNDING_M
        });
        idle
    }
}

/// `None` for an existing road.
fn drawn_line(ground: &Ground, line: usize) -> Option<&DrawnLine> {
    ground.drawn.get(line.checked_sub(ground.roads.len())?)
}

fn with_loading(ground: &Ground) -> impl Iterator<Item = &DrawnLine> {
    ground
        .drawn
        .iter()
        .filter(|drawn| !drawn.loading.is_empty())
}

/// The drawn lines in pieces that the cost model can price, less those that trace an existing road.
fn drawn_pieces(ground: &Ground, terrain: &Terrain, existing: &[Stroke]) -> Vec<Stroke> {
    let index = SegmentIndex::new(existing.iter().map(|stroke| (stroke.segment, 0)));
    let is_on_road = |at: Xy| {
        index
            .nearest(at)
            .is_some_and(|(road, _)| road.distance(at) <= ground.snap_m + ROUNDING_M)
    };
    let is_traced = |piece: Segment| {
        [0.0, 0.5, 1.0]
            .into_iter()
            .all(|share| is_on_road(piece.at(share)))
    };
    let mut pieces = Vec::new();
    for (drawn, line) in ground.drawn.iter().zip(ground.roads.len()..) {
        for whole in Segment::along(&drawn.line.0) {
            let mut from = whole.0;
            for to in whole.divided(terrain.longest_piece_m() + ROUNDING_M / 4.0) {
                let segment = Segment(std::mem::replace(&mut from, to), to);
                if drawn.is_marked_new || !is_traced(segment) {
                    pieces.push(Stroke { segment, line });
                }
            }
        }
    }
    pieces
}

/// Loads that need a node at their nearest point of a road. A new vertex changes a piece's price a
/// little, so a plan's own roads get one only for a load that has no other in reach.
fn loading_points(
    loads: &[Load],
    ground: &Ground,
    strokes: &[Stroke],
    reach_m: f64,
) -> Vec<(Xy, f64)> {
    let index = SegmentIndex::new(strokes.iter().map(|stroke| stroke.segment).zip(0..));
    let is_needed = |load: &&Load| {
        let Some((road, stroke)) = index.nearest(load.centre) else {
            return false;
        };
        let (ends, nearest) = ([road.0, road.1], road.nearest(load.centre));
        let is_planned =
            drawn_line(ground, strokes[stroke].line).is_some_and(|drawn| drawn.is_marked_new);
        let is_served_at = |&end: &Xy| {
            load.is_within(reach_m, end)
                && (is_planned || load.skid_m(end) - load.skid_m(nearest) <= WORTH_A_POINT_M)
        };
        load.is_within(reach_m, nearest) && !ends.iter().any(is_served_at)
    };
    loads
        .iter()
        .filter(is_needed)
        .map(|load| load.centre)
        .map(|centre| (centre, reach_m))
        .collect()
}
