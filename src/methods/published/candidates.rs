//! The graph of the published methods: load centres and landings, any two joined by a straight road.
//!
//! A straight road is priced only when asked for, and [`Candidates::bound`] tells without pricing
//! what it costs at least. Existing roads, and the links of a link table, are listed edges.

use rustc_hash::FxHashMap;

use crate::geometry::{Segment, Vector, Xy};
use crate::graph::{ExistingRoads, Graph, GraphBuilder, Node};
use crate::model::{GradeLimits, Ground, Load, Piece};
use crate::terrain::{SkidView, Terrain};

/// A new road may join an existing one at points this many cells apart.
const JOIN_EVERY_CELLS: f64 = 6.0;

pub struct Candidates<'a> {
    pub terrain: Option<&'a Terrain>,
    pub places: Vec<Xy>,
    pub listed: Vec<Vec<(usize, Piece)>>,
    pub roots: Vec<usize>,
    /// The vertex of each load.
    pub homes: Vec<usize>,
    /// 0 makes every bound useless, so that every edge is priced.
    pub least_effort_per_m: f64,
    /// The methods know neither the class of a road nor its direction, so it keeps these either way.
    limits: GradeLimits,
    prices: FxHashMap<(u32, u32), Option<Piece>>,
    /// The roads that are there in any case, and the node in it of each vertex.
    base: GraphBuilder,
    nodes: Vec<Node>,
}

impl<'a> Candidates<'a> {
    fn empty(terrain: Option<&'a Terrain>, base: GraphBuilder) -> Self {
        let least_effort_per_m =
            terrain.map_or(0.0, |terrain| terrain.least_effort_per_m() * (1.0 - 1e-9));
        Self {
            terrain,
            places: Vec::new(),
            listed: Vec::new(),
            roots: Vec::new(),
            homes: Vec::new(),
            least_effort_per_m,
            limits: GradeLimits::default(),
            prices: FxHashMap::default(),
            base,
            nodes: Vec::new(),
        }
    }

    pub fn of_links(graph: &Graph, homes: Vec<usize>) -> Self {
        let mut candidates = Self::empty(
            None,
            GraphBuilder::of_table(graph.nodes(), graph.roots.clone()),
        );
        for node in 0..graph.nodes() as Node {
            let vertex = candidates.add_vertex(node);
            candidates.listed[vertex] = graph
                .links
                .from(node)
                .iter()
                .map(|link| (link.to as usize, link.piece))
                .collect();
        }
        candidates.roots = graph.roots.iter().map(|&root| root as usize).collect();
        candidates.homes = homes;
        candidates
    }

    pub fn of_terrain(
        terrain: &'a Terrain,
        ground: &Ground,
        loads: &[Load],
        limits: GradeLimits,
    ) -> Self {
        let roads = ExistingRoads::with_fixed(
            ground,
            terrain,
            loads
                .iter()
                .map(|load| (load.centre, SkidView::AT_CENTRE_M)),
        );
        let mut candidates = Self::empty(Some(terrain), roads.clone().into_builder(ground));
        candidates.limits = limits;
        let mut vertex_of = FxHashMap::default();
        let mut vertex = |candidates: &mut Self, node: Node| {
            *vertex_of
                .entry(node)
                .or_insert_with(|| candidates.add_vertex(node))
        };
        let mut at_place = FxHashMap::default();
        let centimetres = |at: Xy| ((at.x * 100.0).round() as i64, (at.y * 100.0).round() as i64);
        candidates
            .base
            .roots
            .iter()
            .for_each(|&root| _ = at_place.insert(centimetres(candidates.base.place(root)), root));
        for (load, pin) in loads.iter().zip(&roads.pins[ground.landings.len()..]) {
            let node = pin.map_or_else(
                || {
                    *at_place
                        .entry(centimetres(load.centre))
                        .or_insert_with(|| candidates.base.add_node(load.centre))
                },
                |node| node as Node,
            );
            let home = vertex(&mut candidates, node);
            candidates.homes.push(home);
        }
        for (from, to, piece) in stretches(&roads, terrain) {
            let (from, to) = (
                vertex(&mut candidates, from as Node),
                vertex(&mut candidates, to as Node),
            );
            candidates.listed[from].push((to, piece));
            candidates.listed[to].push((from, piece.reversed()));
        }
        let roots = candidates.base.roots.clone();
        candidates.roots = match ground.landings.is_empty() {
            true => (0..candidates.places.len())
                .filter(|&vertex| roots.binary_search(&candidates.nodes[vertex]).is_ok())
                .collect(),
            false => roots
                .into_iter()
                .map(|root| vertex(&mut candidates, root))
                .collect(),
        };
        candidates
    }

    fn add_vertex(&mut self, node: Node) -> usize {
        self.places
            .push(self.terrain.map_or(Xy::zero(), |_| self.base.place(node)));
        self.listed.push(Vec::new());
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn distance_m(&self, a: usize, b: usize) -> f64 {
        self.places[a].distance(self.places[b])
    }

    /// A piece that is in every way no dearer than the straight road, if there can be one.
    #[inline]
    pub fn bound(&self, a: usize, b: usize) -> Option<Piece> {
        let length_m = self.distance_m(a, b);
        (self.terrain.is_some() && length_m > 0.01)
            .then(|| Piece::new_road(length_m, length_m * self.least_effort_per_m, 0.0))
    }

    /// The straight road, from the lower vertex whichever way it is asked for.
    fn pieces(&self, a: usize, b: usize) -> impl Iterator<Item = Option<(Xy, Piece)>> + use<'a> {
        let (terrain, whole) = (
            self.terrain,
            Segment(self.places[a.min(b)], self.places[a.max(b)]),
        );
        let ends = terrain
            .into_iter()
            .flat_map(move |terrain| whole.divided(terrain.longest_piece_m()));
        ends.scan(whole.0, move |from, to| {
            Some(
                terrain?
                    .new_road(Segment(std::mem::replace(from, to), to))
                    .map(|piece| (to, piece)),
            )
        })
    }

    /// `None` where the straight road breaks a limit.
    pub fn straight(&mut self, a: usize, b: usize) -> Option<Piece> {
        self.bound(a, b)?;
        let (pieces, limits) = (self.pieces(a, b), self.limits);
        let sum = || {
            let mut whole = Piece::default();
            for piece in pieces {
                whole.extend(&piece?.1);
            }
            limits.allow_rise(whole.grade_pct()).then_some(whole)
        };
        let piece = *self
            .prices
            .entry((a.min(b) as u32, a.max(b) as u32))
            .or_insert_with(sum);
        if a < b {
            piece
        } else {
            piece.map(Piece::reversed)
        }
    }

    #[cfg(test)]
    pub fn edges_priced(&self) -> usize {
        self.prices.len()
    }

    /// Adds an edge to the roads that are built. Returns its pieces from `from` on, each with the
    /// vertex at its end; along a straight road, those are new vertices: the extra points.
    pub fn build(&mut self, from: usize, to: usize, piece: Piece) -> Vec<(usize, Piece)> {
        if self.terrain.is_none() {
            self.base
                .links
                .push((self.nodes[from], self.nodes[to], piece));
        }
        if self.terrain.is_none() || piece.is_given() {
            return vec![(to, piece)];
        }
        let (ends, mut pieces): (Vec<_>, Vec<_>) = self.pieces(from, to).flatten().unzip();
        let mut vertices = vec![from.min(to)];
        for &at in &ends[..ends.len() - 1] {
            let node = self.base.add_node(at);
            vertices.push(self.add_vertex(node));
        }
        vertices.push(from.max(to));
        self.base.links.extend(
            vertices
                .windows(2)
                .zip(&pieces)
                .map(|(ends, &piece)| (self.nodes[ends[0]], self.nodes[ends[1]], piece)),
        );
        if from > to {
            vertices.reverse();
            pieces = pieces.into_iter().rev().map(Piece::reversed).collect();
        }
        vertices.into_iter().skip(1).zip(pieces).collect()
    }

    /// Adds to the vertices that are known to have a way to a landing all others that could have one.
    pub fn connect(&mut self, is_connected: &mut [bool]) {
        let (mut fresh, mut outside): (Vec<_>, Vec<_>) =
            (0..self.len()).partition(|&vertex| is_connected[vertex]);
        while !fresh.is_empty() {
            let mut joins = |&vertex: &usize| {
                let distance_m = |other: usize| self.distance_m(vertex, other);
                fresh.sort_by(|&a, &b| distance_m(a).total_cmp(&distance_m(b)));
                self.listed[vertex]
                    .iter()
                    .any(|&(other, _)| is_connected[other])
                    || fresh
                        .iter()
                        .any(|&other| self.straight(vertex, other).is_some())
            };
            (fresh, outside) = outside.into_iter().partition(&mut joins);
            fresh.iter().for_each(|&vertex| is_connected[vertex] = true);
        }
    }

    /// The existing roads and those that were built.
    pub fn into_built(self) -> Graph {
        self.base.build()
    }
}

/// The existing roads, cut at junctions, pins and changes of class, and at even steps within the grid.
fn stretches(roads: &ExistingRoads, terrain: &Terrain) -> Vec<(usize, usize, Piece)> {
    let mut degrees = roads.degrees();
    roads
        .pins
        .iter()
        .flatten()
        .for_each(|&node| degrees[node] = 0);
    let mut stretches: Vec<(usize, usize, Piece)> = Vec::new();
    for &(from, to, piece) in &roads.edges {
        let goes_on = |(_, end, so_far): &&mut (usize, usize, Piece)| {
            let is_long = so_far.length_m >= JOIN_EVERY_CELLS * terrain.grid.cell_m
                && terrain.grid.bounds().contains(roads.nodes[from]);
            *end == from && degrees[from] == 2 && !is_long && so_far.is_like(&piece)
        };
        match stretches.last_mut().filter(goes_on) {
            Some((_, end, so_far)) => {
                *end = to;
                so_far.extend(&piece);
            }
            None => stretches.push((from, to, piece)),
        }
    }
    stretches
}
