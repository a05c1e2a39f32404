//! The existing roads as a graph, with a node at least every cell so that a road can branch anywhere.
//! The fixed roads may be joined to them.

use std::collections::VecDeque;

use super::builder::GraphBuilder;
use super::heights::pegs;
use super::links::{Link, Links, Node};
use super::strokes::{of_existing, strokes_of};
use crate::geometry::{Grid, Noded, Segment, Stroke, Vector, Xy, node_lines};
use crate::model::{ExistingRoad, Ground, Piece, Rates, Season};
use crate::terrain::Terrain;

#[derive(Clone)]
pub struct ExistingRoads {
    pub nodes: Vec<Xy>,
    pub edges: Vec<(usize, usize, Piece)>,
    /// Per edge: whether it is an existing road of an all-season class.
    is_all_season: Vec<bool>,
    /// The nodes of the fixed roads, with their heights above the ground.
    lifts_m: Vec<(usize, f64)>,
    /// The node of each landing that lies on a road, then of each wanted point.
    pub pins: Vec<Option<usize>>,
}

impl ExistingRoads {
    fn noded(
        ground: &Ground,
        strokes: &[Stroke],
        wanted: impl Iterator<Item = (Xy, f64)>,
    ) -> Noded {
        let landings = ground
            .landings
            .iter()
            .map(|landing| (landing.at, ground.snap_m));
        node_lines(
            strokes,
            &Vec::from_iter(landings.chain(wanted)),
            ground.snap_m,
        )
    }

    pub fn new(ground: &Ground) -> Self {
        Self::of_noded(
            &Self::noded(ground, &of_existing(&ground.roads), std::iter::empty()),
            ground,
        )
    }

    /// Surveyed. Each of `wanted` is a point and a reach; the nearest place of a road in reach gets a node.
    pub fn with_fixed(
        ground: &Ground,
        terrain: &Terrain,
        wanted: impl Iterator<Item = (Xy, f64)>,
    ) -> Self {
        let noded = Self::noded(ground, &strokes_of(ground, terrain), wanted);
        let (mut roads, pegs) = (
            Self::of_noded(&noded, ground).surveyed(terrain),
            pegs(&noded, ground, terrain),
        );
        for &(from, to, line) in &noded.edges {
            if let Some(drawn) = ground.drawn_line(line) {
                let (segment, ends) = (Segment(noded.nodes[from], noded.nodes[to]), [from, to]);
                let piece = terrain
                    .survey_lifted(segment, ends.map(|end| pegs[end].lift_m))
                    .piece;
                roads.edges.push((
                    from,
                    to,
                    Piece {
                        fixed: drawn.fixed,
                        ..piece
                    },
                ));
                roads.is_all_season.push(false);
                roads
                    .lifts_m
                    .extend(ends.map(|end| (end, pegs[end].lift_m)));
            }
        }
        roads
    }

    /// Keeps all the nodes, and the edges of those lines that are existing roads.
    pub fn of_noded(noded: &Noded, ground: &Ground) -> Self {
        let mut roads = Self {
            nodes: noded.nodes.clone(),
            edges: Vec::new(),
            is_all_season: Vec::new(),
            lifts_m: Vec::new(),
            pins: noded.pins.clone(),
        };
        for &(from, to, line) in &noded.edges {
            ground
                .roads
                .get(line)
                .into_iter()
                .for_each(|road| roads.add(from, to, road, &ground.grid));
        }
        roads
    }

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
            let next = if at == whole.1 { to } else { self.nodes.len() };
            self.nodes.extend((next != to).then_some(at));
            let length_m = Segment(self.nodes[from], at).length();
            self.edges.push((
                from,
                next,
                Piece::existing_road(length_m, road.class, road.restore),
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
                *piece = piece.on_ground_of(
                    &terrain
                        .survey(Segment(self.nodes[*from], self.nodes[*to]))
                        .piece,
                );
            }
        }
        self
    }

    /// Gives them to a builder whose listed nodes are theirs. With no landing, every point of an
    /// all-season road is a root.
    pub fn add_to(&self, builder: &mut GraphBuilder, ground: &Ground) {
        let first = builder.listed_nodes().start;
        for (&(from, to, piece), &is_all_season) in self.edges.iter().zip(&self.is_all_season) {
            let [from, to] = [from, to].map(|node| first + node as Node);
            match ground.landings.is_empty() && is_all_season {
                true => builder.roots.extend([from, to]),
                false => builder.links.push((from, to, piece)),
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
            let (mut waiting, mut points) = (vec![landing], Vec::new());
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

    /// A graph of these roads and the landings.
    pub fn into_builder(self, ground: &Ground) -> GraphBuilder {
        let mut builder = GraphBuilder::on_map(self.nodes.clone());
        self.add_to(&mut builder, ground);
        for (landing, pin) in ground.landings.iter().zip(self.pins) {
            builder.add_landing(landing, pin.map(|node| node as Node));
        }
        builder
    }

    /// Per landing: whether timber that comes by road does better to go on, for another's premium.
    pub fn passed_landings(&self, ground: &Ground, rates: &Rates) -> Vec<bool> {
        let on_roads = || ground.landings.iter().zip(&self.pins);
        // Per node: what a m³ there fetches, less its haul.
        let mut best = vec![f64::NEG_INFINITY; self.nodes.len()];
        let mut waiting: VecDeque<_> = on_roads()
            .filter_map(|(landing, pin)| Some(((*pin)?, landing.premium)))
            .collect();
        let links = Links::new(
            self.nodes.len(),
            &Vec::from_iter(
                self.edges
                    .iter()
                    .map(|&(a, b, piece)| (a as Node, b as Node, piece)),
            ),
        );
        while let Some((node, price)) = waiting.pop_front() {
            if price > best[node] {
                best[node] = price;
                let onward = |link: &Link| {
                    (
                        link.to as usize,
                        price - rates.least_charges(&link.piece).haul_per_m3,
                    )
                };
                waiting.extend(links.from(node as Node).iter().map(onward));
            }
        }
        on_roads()
            .map(|(landing, pin)| pin.is_some_and(|node| best[node] > landing.premium))
            .collect()
    }
}
