//! Joins the lines that a planner has drawn and the existing roads into one graph.
//!
//! A drawn line may come from an earlier plan, and then says so in its fields. It may also be *fixed*, which
//! means that it is built in any case. A *lift* is the height of the road above the ground.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::accounts::{Broken, Gauge, Leg, Network, Track, Violation, check};
use crate::geometry::{LineSegment, Noded, Segment, SegmentIndex, Xy};
use crate::graph::{
    ExistingRoads, Graph, Node, Reach, Snapping, fitted_waypoints, line_segments_of,
};
use crate::methods::stored::StoredLoad;
use crate::model::{DrawnLine, Fixed, Ground, Load, Piece, Rates};
use crate::search::{self, Design};
use crate::terrain::{Terrain, Waypoint};

/// Rounding may have moved a vertex of a drawn line this far.
const ROUNDING_M: f64 = Gauge::DRAWN.rounding_m;
/// A load gets a new node as its loading point if that shortens its skid by more than this.
const WORTH_A_POINT_M: f64 = 5.0;

/// Holds the drawn lines and the existing roads, with a node wherever they meet.
pub struct Drawing<'a> {
    ground: &'a Ground,
    terrain: &'a Terrain,
    /// These are the segments of the existing roads and then of the drawn lines, before junctions split them.
    segments: Vec<LineSegment>,
    /// Its *pins* are the points that asked for a node: first the landings, then further loading points, and
    /// last the starts of the lines that list loads.
    noded: Noded,
    /// Holds the lift at each node of `noded`.
    waypoints: Vec<Waypoint>,
}

impl<'a> Drawing<'a> {
    /// Joins the lines, and fits their heights as far as that can be done before their traffic is known.
    pub fn new(ground: &'a Ground, terrain: &'a Terrain, loads: &[Load]) -> Self {
        let segments = line_segments_of(ground, terrain);
        let mut pins = pins_for_loads(loads, ground, &segments);
        pins.extend(lines_with_loads(ground).map(|drawn| (drawn.line[0], ROUNDING_M)));
        let noded = Snapping::new(ground).noded(&segments, pins);
        Self {
            waypoints: fitted_waypoints(&noded, ground, terrain),
            noded,
            ground,
            terrain,
            segments,
        }
    }

    /// Yields each piece of the drawn lines between two nodes, with the terms of its line if that is fixed.
    fn legs(&self) -> impl Iterator<Item = (Leg, Option<Fixed>)> {
        let nodes = &self.noded.nodes;
        self.noded.edges.iter().filter_map(|&(from, to, line)| {
            let drawn = self.ground.drawn_line(line)?;
            let leg = self.leg(drawn, Segment(nodes[from], nodes[to]), [from, to]);
            Some((leg, drawn.fixed))
        })
    }

    fn leg(&self, drawn: &DrawnLine, segment: Segment, ends: [usize; 2]) -> Leg {
        Leg {
            segment,
            ends,
            lifts_m: ends.map(|end| self.waypoints[end].lift_m),
            feature: drawn.feature,
        }
    }

    /// Returns the graph whose only links are the existing roads and the drawn lines. A drawn piece is a
    /// link even if it breaks a limit.
    pub fn graph(&self) -> Graph {
        let mut builder = ExistingRoads::of_noded(&self.noded, self.ground)
            .surveyed(self.terrain)
            .into_builder(self.ground);
        for (leg, fixed) in self.legs() {
            let piece = self.terrain.survey_lifted(leg.segment, leg.lifts_m).piece;
            let [from, to] = leg.ends.map(|end| end as Node);
            builder.links.push((from, to, Piece { fixed, ..piece }));
            if fixed.is_some() {
                for (node, lift_m) in [from, to].into_iter().zip(leg.lifts_m) {
                    builder.kept.insert(node, lift_m);
                }
            }
        }
        builder.build()
    }

    /// Lists the loads that the lines name in their field `loading`. Each is loaded at the start of its line.
    pub fn stored_loads(&self) -> Vec<StoredLoad<Node>> {
        let first_pin = self.noded.pins.len() - lines_with_loads(self.ground).count();
        let mut stored = Vec::new();
        for (drawn, pin) in lines_with_loads(self.ground).zip(&self.noded.pins[first_pin..]) {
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

    /// Returns the stage in which a plan builds the road that leads on from each of its nodes.
    pub fn stages_of_nodes(&self) -> FxHashMap<Node, usize> {
        let stage_from = |([from, _], line): ([Node; 2], &DrawnLine)| Some((from, line.stage?));
        self.drawn_edges().filter_map(stage_from).collect()
    }

    /// Returns the drawn lines as tracks, which end at junctions and landings. They are made of the segments
    /// as those were drawn, before junctions split them, since that is how limits are judged.
    pub fn tracks(&self) -> Vec<Track> {
        let mut legs = Vec::new();
        for (part, &[from, to]) in self.segments.iter().zip(&self.noded.ends) {
            if let Some(drawn) = self.ground.drawn_line(part.line)
                && from != to
            {
                legs.push(self.leg(drawn, part.segment, [from, to]));
            }
        }
        let degrees = self.degrees();
        let landings = &self.noded.pins[..self.ground.landings.len()];
        Track::join(&legs, |node| {
            degrees[node] != 2 || landings.contains(&Some(node))
        })
    }

    /// Counts the edges that meet at each node.
    fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.noded.nodes.len()];
        for &(from, to, _) in &self.noded.edges {
            degrees[from] += 1;
            degrees[to] += 1;
        }
        degrees
    }

    /// Fits the heights again, now that each road has its class and its direction. The heights that a plan
    /// has stored stay, and so do those at which an idle line joins.
    pub fn grade(&mut self, network: &mut Network, loads: &[Load], rates: &Rates) {
        let degrees = self.degrees();
        let feeders = network.feeders();
        let mut is_fixed = Vec::new();
        for (vertex, feeders) in network.vertices.iter_mut().zip(feeders) {
            let node = vertex.node as usize;
            if let Some(waypoint) = self.waypoints.get(node) {
                let has_idle_line = degrees[node] != feeders.len() + 1;
                vertex.lift_m = waypoint.lift_m;
                is_fixed.push(waypoint.is_fixed || has_idle_line);
            } else {
                // The graph has added this node, which lies on no line.
                vertex.lift_m = 0.0;
                is_fixed.push(true);
            }
        }
        search::grade(network, self.terrain, loads, rates, |vertex| {
            is_fixed[vertex]
        });
        for vertex in &network.vertices {
            if let Some(waypoint) = self.waypoints.get_mut(vertex.node as usize) {
                waypoint.lift_m = vertex.lift_m;
            }
        }
    }

    /// Reports the drawn lines that are not fixed and carry no timber. Such a line is unused if it leads to
    /// a landing, and disconnected if it does not.
    pub fn idle_lines(&self, design: &Design, reach: &Reach) -> Vec<Violation> {
        let used: FxHashSet<_> = design
            .edges
            .iter()
            .flat_map(|edge| [[edge.from, edge.to], [edge.to, edge.from]])
            .collect();
        let mut legs = Vec::new();
        for (leg, fixed) in self.legs() {
            if fixed.is_none() && !used.contains(&leg.ends.map(|node| node as Node)) {
                legs.push(leg);
            }
        }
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

/// Yields the lines of a plan whose field `loading` lists some loads.
fn lines_with_loads(ground: &Ground) -> impl Iterator<Item = &DrawnLine> {
    ground
        .drawn
        .iter()
        .filter(|drawn| !drawn.loading.is_empty())
}

/// Returns a pin, which is a centre and a reach, for each load that needs a node at its nearest point of a road.
///
/// A new node changes the price of its piece a little. So a road of a plan gets one only for a load that can
/// reach neither end of the nearest segment.
fn pins_for_loads(loads: &[Load], ground: &Ground, segments: &[LineSegment]) -> Vec<(Xy, f64)> {
    let index = SegmentIndex::new(segments.iter().map(|part| part.segment).zip(0..));
    let needs_node = |load: &&Load| {
        let Some((road, number)) = index.nearest(load.centre) else {
            return false;
        };
        let Segment(start, end) = road;
        let nearest = road.nearest(load.centre);
        let is_planned = ground
            .drawn_line(segments[number].line)
            .is_some_and(|drawn| drawn.is_marked_new);
        let is_served_at = |&end: &Xy| {
            load.is_in_reach_of(end)
                && (is_planned || load.skid_m(end) - load.skid_m(nearest) <= WORTH_A_POINT_M)
        };
        load.is_in_reach_of(nearest) && ![start, end].iter().any(is_served_at)
    };
    loads
        .iter()
        .filter(needs_node)
        .map(|load| (load.centre, load.machine.reach_m))
        .collect()
}
