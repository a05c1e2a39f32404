//! The existing roads as a graph, with a node at least every cell so that a new road can branch off
//! anywhere. The planner's fixed roads may be joined to them.

use std::collections::VecDeque;

use super::builder::GraphBuilder;
use super::heights::fitted_waypoints;
use super::line_segments::{line_segments_of, segments_of_existing};
use super::links::{Links, Node};
use super::snapping::Snapping;
use crate::geometry::{Grid, Noded, Segment, Vector, Xy};
use crate::model::{ExistingRoad, Ground, Piece, Rates, Season};
use crate::terrain::Terrain;

/// The existing roads, and perhaps the fixed ones, joined wherever they meet.
#[derive(Clone)]
pub struct ExistingRoads {
    pub nodes: Vec<Xy>,
    /// The pieces of road, each with the indices in `nodes` of its start and its end.
    pub edges: Vec<(usize, usize, Piece)>,
    /// For each edge, whether it is an existing road of an all-season class.
    is_all_season: Vec<bool>,
    /// The nodes of the fixed roads, with their heights above the ground.
    lifts_m: Vec<(usize, f64)>,
    /// The node of each landing, and then of each point that was asked for. It is `None` for one
    /// that has no road in reach.
    pub pins: Vec<Option<usize>>,
}

impl ExistingRoads {
    /// The existing roads alone. The ground under them is not surveyed.
    pub fn new(ground: &Ground) -> Self {
        let segments = segments_of_existing(&ground.roads);
        Self::of_noded(&Snapping::new(ground).noded(&segments, []), ground)
    }

    /// The existing roads and the fixed ones, surveyed. Each of `wanted` is a point and a reach in
    /// metres; the nearest place of a road within that reach gets a node.
    pub fn with_fixed(
        ground: &Ground,
        terrain: &Terrain,
        wanted: impl Iterator<Item = (Xy, f64)>,
    ) -> Self {
        let noded = Snapping::new(ground).noded(&line_segments_of(ground, terrain), wanted);
        let mut roads = Self::of_noded(&noded, ground).surveyed(terrain);
        let waypoints = fitted_waypoints(&noded, ground, terrain);
        for &(from, to, line) in &noded.edges {
            let Some(drawn) = ground.drawn_line(line) else {
                continue;
            };
            let segment = Segment(noded.nodes[from], noded.nodes[to]);
            let lifts_m = [waypoints[from].lift_m, waypoints[to].lift_m];
            let piece = Piece {
                fixed: drawn.fixed,
                ..terrain.survey_lifted(segment, lifts_m).piece
            };
            roads.edges.push((from, to, piece));
            roads.is_all_season.push(false);
            roads.lifts_m.extend([from, to].into_iter().zip(lifts_m));
        }
        roads
    }

    /// Takes all the nodes of `noded`, and the edges of those lines that are existing roads.
    pub fn of_noded(noded: &Noded, ground: &Ground) -> Self {
        let mut roads = Self {
            nodes: noded.nodes.clone(),
            edges: Vec::new(),
            is_all_season: Vec::new(),
            lifts_m: Vec::new(),
            pins: noded.pins.clone(),
        };
        for &(from, to, line) in &noded.edges {
            if let Some(road) = ground.roads.get(line) {
                roads.add(from, to, road, &ground.grid);
            }
        }
        roads
    }

    /// Adds a straight part of an existing road. On and near the grid it is cut into edges of at
    /// most a cell; farther off, nothing can branch from it.
    fn add(&mut self, mut from: usize, to: usize, road: &ExistingRoad, grid: &Grid) {
        let whole = Segment(self.nodes[from], self.nodes[to]);
        let near_grid = grid.bounds().grown(10.0 * grid.cell_m);
        let longest_m = if whole.bounds().overlaps(near_grid) {
            grid.cell_m
        } else {
            f64::INFINITY
        };
        for at in whole
            .divided(longest_m)
            .filter(|&at| at == whole.1 || near_grid.contains(at))
        {
            let next = if at == whole.1 {
                to
            } else {
                self.nodes.push(at);
                self.nodes.len() - 1
            };
            let length_m = Segment(self.nodes[from], at).length();
            self.edges.push((
                from,
                next,
                Piece {
                    is_class_assumed: road.is_class_assumed,
                    ..Piece::existing_road(length_m, road.class, road.restore)
                },
            ));
            self.is_all_season.push(road.season == Season::Summer);
            from = next;
        }
    }

    /// Measures the ground under the winter roads, for their ice crossings and the price of raising them.
    pub fn surveyed(mut self, terrain: &Terrain) -> Self {
        for ((from, to, piece), &is_all_season) in self.edges.iter_mut().zip(&self.is_all_season) {
            let is_measurable = piece.length_m > 0.0 && piece.length_m <= terrain.longest_piece_m();
            if !is_all_season && is_measurable {
                let survey = terrain.survey(Segment(self.nodes[*from], self.nodes[*to]));
                *piece = piece.on_ground_of(&survey.piece);
            }
        }
        self
    }

    /// Adds the roads to a builder whose listed nodes start with their `nodes`. If the lease has no
    /// landing, every node of an all-season road becomes a root instead.
    pub fn add_to(&self, builder: &mut GraphBuilder, ground: &Ground) {
        let first = builder.listed_nodes().start;
        for (&(from, to, piece), &is_all_season) in self.edges.iter().zip(&self.is_all_season) {
            let [from, to] = [from, to].map(|node| first + node as Node);
            if ground.landings.is_empty() && is_all_season {
                builder.roots.extend([from, to]);
            } else {
                builder.links.push((from, to, piece));
            }
        }
        builder.roots.sort_unstable();
        builder.roots.dedup();
        builder.kept.extend(
            self.lifts_m
                .iter()
                .map(|&(node, lift_m)| (first + node as Node, lift_m)),
        );
    }

    /// For each group of joined roads that leads to a landing, its point nearest to `to`.
    pub fn nearest_by_landing(&self, to: Xy) -> Vec<Xy> {
        let mut neighbours = vec![Vec::new(); self.nodes.len()];
        for &(a, b, _) in &self.edges {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let nearest_from = |&landing: &usize| {
            // The walk empties the lists of neighbours, so a second landing on the same roads finds
            // no point.
            let mut waiting = vec![landing];
            let mut points = Vec::new();
            while let Some(node) = waiting.pop() {
                for next in std::mem::take(&mut neighbours[node]) {
                    points.push(Segment(self.nodes[node], self.nodes[next]).nearest(to));
                    waiting.push(next);
                }
            }
            points
                .into_iter()
                .min_by(|a, b| a.distance(to).total_cmp(&b.distance(to)))
        };
        self.pins
            .iter()
            .flatten()
            .filter_map(nearest_from)
            .collect()
    }

    /// How many edges meet at each node.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.nodes.len()];
        for &(from, to, _) in &self.edges {
            degrees[from] += 1;
            degrees[to] += 1;
        }
        degrees
    }

    /// Starts a graph of these roads and the landings, without a lattice.
    pub fn into_builder(self, ground: &Ground) -> GraphBuilder {
        let mut builder = GraphBuilder::on_map(self.nodes.clone());
        self.add_to(&mut builder, ground);
        for (landing, pin) in ground.landings.iter().zip(self.pins) {
            builder.add_landing(landing, pin.map(|node| node as Node));
        }
        builder
    }

    /// For each landing, whether timber that comes there by road does better to go on to another,
    /// whose premium pays for the further haul.
    pub fn passed_landings(&self, ground: &Ground, rates: &Rates) -> Vec<bool> {
        let on_roads = || ground.landings.iter().zip(&self.pins);
        let roads = self
            .edges
            .iter()
            .map(|&(from, to, piece)| (from as Node, to as Node, piece));
        let links = Links::new(self.nodes.len(), &Vec::from_iter(roads));
        // For each node, the most that a m³ there can gain: a landing's premium, less the haul to
        // it. The gains spread from the landings by a label-correcting search.
        let mut best_gains = vec![f64::NEG_INFINITY; self.nodes.len()];
        let mut waiting: VecDeque<_> = on_roads()
            .filter_map(|(landing, pin)| Some(((*pin)?, landing.premium)))
            .collect();
        while let Some((node, gain)) = waiting.pop_front() {
            if gain > best_gains[node] {
                best_gains[node] = gain;
                for link in links.from(node as Node) {
                    let haul_per_m3 = rates.least_charges(&link.piece).haul_per_m3;
                    waiting.push_back((link.to as usize, gain - haul_per_m3));
                }
            }
        }
        on_roads()
            .map(|(landing, pin)| pin.is_some_and(|node| best_gains[node] > landing.premium))
            .collect()
    }
}
