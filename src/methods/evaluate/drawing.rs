//! The planner's lines and the existing roads, joined into one graph.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::accounts::{Broken, Gauge, Leg, Network, Track, Violation, check};
use crate::geometry::{LineSegment, Noded, Segment, SegmentIndex, Xy, node_lines};
use crate::graph::{ExistingRoads, Graph, Node, Reach, fitted_waypoints, line_segments_of};
use crate::methods::stored::StoredLoad;
use crate::model::{DrawnLine, Fixed, Ground, Load, Piece, Rates};
use crate::search::{self, Design};
use crate::terrain::{Terrain, Waypoint};

const ROUNDING_M: f64 = Gauge::DRAWN.rounding_m;
/// A load gets a loading point of its own if that shortens its skid by more than this.
const WORTH_A_POINT_M: f64 = 5.0;

pub struct Drawing<'a> {
    ground: &'a Ground,
    terrain: &'a Terrain,
    /// Their lines are the existing roads, then the drawn ones.
    strokes: Vec<LineSegment>,
    noded: Noded,
    /// For each node of that.
    waypoints: Vec<Waypoint>,
}

impl<'a> Drawing<'a> {
    pub fn new(ground: &'a Ground, terrain: &'a Terrain, loads: &[Load]) -> Self {
        let strokes = line_segments_of(ground, terrain);
        let mut pins: Vec<_> = ground
            .landings
            .iter()
            .map(|landing| (landing.at, ground.snap_m))
            .collect();
        pins.extend(loading_points(loads, ground, &strokes));
        pins.extend(with_loading(ground).map(|drawn| (drawn.line.0[0], ROUNDING_M)));
        let noded = node_lines(&strokes, &pins, ground.snap_m);
        Self {
            waypoints: fitted_waypoints(&noded, ground, terrain),
            noded,
            ground,
            terrain,
            strokes,
        }
    }

    /// The pieces of the drawn lines between their nodes, and the terms of those that are fixed.
    fn legs(&self) -> impl Iterator<Item = (Leg, Option<Fixed>)> {
        let nodes = &self.noded.nodes;
        self.noded.edges.iter().filter_map(|&(from, to, line)| {
            let (drawn, ends) = (self.ground.drawn_line(line)?, [from, to]);
            let leg = Leg {
                segment: Segment(nodes[from], nodes[to]),
                ends,
                lifts_m: ends.map(|end| self.waypoints[end].lift_m),
                feature: drawn.feature,
            };
            Some((leg, drawn.fixed))
        })
    }

    pub fn graph(&self) -> Graph {
        let mut builder = ExistingRoads::of_noded(&self.noded, self.ground)
            .surveyed(self.terrain)
            .into_builder(self.ground);
        for (leg, fixed) in self.legs() {
            let (piece, [from, to]) = (
                self.terrain.survey_lifted(leg.segment, leg.lifts_m).piece,
                leg.ends.map(|end| end as Node),
            );
            builder.links.push((from, to, Piece { fixed, ..piece }));
            builder.kept.extend(
                [from, to]
                    .into_iter()
                    .zip(leg.lifts_m)
                    .filter(|_| fixed.is_some()),
            );
        }
        builder.build()
    }

    /// Lists the loads that the lines name in their field `loading`. Each is loaded at the start of its line.
    pub fn stored_loads(&self) -> Vec<StoredLoad<Node>> {
        let first = self.noded.pins.len() - with_loading(self.ground).count();
        let mut stored = Vec::new();
        for (drawn, pin) in with_loading(self.ground).zip(&self.noded.pins[first..]) {
            if let Some(node) = *pin {
                stored.extend(drawn.loading.iter().map(|&listed| StoredLoad {
                    listed,
                    at: self.noded.nodes[node],
                    loading_point: node as Node,
                }));
            }
        }
        stored
    }

    /// Lists the ends of each piece of the drawn lines, in the direction of its line, with that line.
    fn drawn_edges(&self) -> impl Iterator<Item = ([Node; 2], &DrawnLine)> {
        self.noded.edges.iter().filter_map(|&(from, to, line)| {
            Some(([from as Node, to as Node], self.ground.drawn_line(line)?))
        })
    }

    /// Returns the next node toward the landing, for each node of a plan's new roads.
    pub fn planned_ways(&self) -> FxHashMap<Node, Node> {
        let planned = self.drawn_edges().filter(|(_, line)| line.is_marked_new);
        planned.map(|([from, to], _)| (from, to)).collect()
    }

    /// Returns the nodes of the lines that are neither a plan's nor fixed.
    pub fn added_nodes(&self) -> FxHashSet<Node> {
        let is_added = |line: &DrawnLine| !line.is_marked_new && line.fixed.is_none();
        let added = self.drawn_edges().filter(|(_, line)| is_added(line));
        added.flat_map(|(ends, _)| ends).collect()
    }

    /// The stage in which a plan builds the road that leads on from a node.
    pub fn stages_of_nodes(&self) -> FxHashMap<Node, usize> {
        let stage_from = |([from, _], line): ([Node; 2], &DrawnLine)| Some((from, line.stage?));
        self.drawn_edges().filter_map(stage_from).collect()
    }

    /// Limits are judged on the pieces as they were drawn, before junctions split them.
    pub fn tracks(&self) -> Vec<Track> {
        let leg = |(stroke, &ends): (&LineSegment, &[usize; 2])| {
            let feature = self.ground.drawn_line(stroke.line)?.feature;
            (ends[0] != ends[1]).then_some(Leg {
                segment: stroke.segment,
                ends,
                lifts_m: ends.map(|end| self.waypoints[end].lift_m),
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
            let peg = self.waypoints.get(vertex.node as usize);
            vertex.lift_m = peg.map_or(0.0, |peg| peg.lift_m);
            is_fixed.push(peg.is_none_or(|peg| {
                peg.is_fixed || degrees[vertex.node as usize] != feeders.len() + 1
            }));
        }
        search::grade(network, self.terrain, loads, rates, |vertex| {
            is_fixed[vertex]
        });
        for vertex in &network.vertices {
            self.waypoints
                .get_mut(vertex.node as usize)
                .into_iter()
                .for_each(|peg| peg.lift_m = vertex.lift_m);
        }
    }

    /// The drawn lines that carry no timber.
    pub fn idle_lines(&self, design: &Design, reach: &Reach) -> Vec<Violation> {
        let used: FxHashSet<_> = design
            .edges
            .iter()
            .flat_map(|edge| [[edge.from, edge.to], [edge.to, edge.from]])
            .collect();
        let legs: Vec<_> = self
            .legs()
            .filter_map(|(leg, fixed)| fixed.is_none().then_some(leg))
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

fn with_loading(ground: &Ground) -> impl Iterator<Item = &DrawnLine> {
    ground
        .drawn
        .iter()
        .filter(|drawn| !drawn.loading.is_empty())
}

/// Loads that need a node at their nearest point of a road. A new vertex changes a piece's price a
/// little, so a plan's own roads get one only for a load that has no other in reach.
fn loading_points(loads: &[Load], ground: &Ground, strokes: &[LineSegment]) -> Vec<(Xy, f64)> {
    let index = SegmentIndex::new(strokes.iter().map(|stroke| stroke.segment).zip(0..));
    let is_needed = |load: &&Load| {
        let Some((road, stroke)) = index.nearest(load.centre) else {
            return false;
        };
        let (ends, nearest) = ([road.0, road.1], road.nearest(load.centre));
        let is_planned = ground
            .drawn_line(strokes[stroke].line)
            .is_some_and(|drawn| drawn.is_marked_new);
        let is_served_at = |&end: &Xy| {
            load.is_in_reach_of(end)
                && (is_planned || load.skid_m(end) - load.skid_m(nearest) <= WORTH_A_POINT_M)
        };
        load.is_in_reach_of(nearest) && !ends.iter().any(is_served_at)
    };
    loads
        .iter()
        .filter(is_needed)
        .map(|load| (load.centre, load.skidder.reach_m))
        .collect()
}
