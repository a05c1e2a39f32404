//! The graph of the published methods: load centres and landings, any two joined by a straight road.
//!
//! There are too many such roads to price them all. One is priced only when it is asked for, and
//! [`Candidates::bound`] tells without pricing what it costs at least. Existing roads, and the links of a
//! link table, are *listed* edges, whose prices are known from the start.

use rustc_hash::FxHashMap;

use crate::geometry::{Segment, Vector, Xy};
use crate::graph::{ExistingRoads, Graph, GraphBuilder, Node};
use crate::model::{GradeLimits, Ground, Load, Piece};
use crate::terrain::{SkidView, Terrain};

/// A new road may join an existing one at points this many cells apart.
const JOIN_EVERY_CELLS: f64 = 6.0;
/// Two vertices that are no farther apart than this have no straight road between them.
const SHORTEST_ROAD_M: f64 = 0.01;

/// Holds an edge as it is driven from the vertex that it leaves.
#[derive(Clone, Copy)]
pub struct CandidateEdge {
    pub to: usize,
    /// The piece sums up the whole road between the two vertices.
    pub piece: Piece,
}

/// Holds the roads that a method may choose from, and collects those that it builds.
pub struct Candidates<'a> {
    /// A link table has no terrain, and so no straight roads.
    pub terrain: Option<&'a Terrain>,
    /// Holds the place of each vertex. On a link table all are zero.
    pub places: Vec<Xy>,
    /// Holds the listed edges that leave each vertex.
    pub listed: Vec<Vec<CandidateEdge>>,
    /// Timber is delivered at these vertices.
    pub roots: Vec<usize>,
    /// Holds the *home* of each load, which is the vertex at its centre.
    pub homes: Vec<usize>,
    /// No metre of new road takes less effort. A value of 0 makes every bound useless, so that every edge is
    /// priced.
    pub least_effort_per_m: f64,
    /// The methods know neither the class of a road nor its direction, so it keeps these limits either way.
    limits: GradeLimits,
    /// Holds the straight roads that have been priced, each from its lower vertex to its higher one.
    priced: FxHashMap<(u32, u32), Option<Piece>>,
    /// Holds the roads that are there in any case, and those built so far.
    builder: GraphBuilder,
    /// Holds the builder's node for each vertex.
    nodes: Vec<Node>,
}

impl<'a> Candidates<'a> {
    fn empty(terrain: Option<&'a Terrain>, builder: GraphBuilder) -> Self {
        // The bound is lowered a little, so that it holds in spite of rounding errors.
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
            priced: FxHashMap::default(),
            builder,
            nodes: Vec::new(),
        }
    }

    /// Takes the graph of a link table, whose nodes are the vertices and whose links are the only edges.
    pub fn of_links(graph: &Graph, homes: Vec<usize>) -> Self {
        let mut candidates = Self::empty(
            None,
            GraphBuilder::of_table(graph.nodes(), graph.roots.clone()),
        );
        for node in 0..graph.nodes() as Node {
            let vertex = candidates.add_vertex(node);
            for link in graph.links.from(node) {
                candidates.list_edge(vertex, link.to as usize, link.piece);
            }
        }
        candidates.roots = graph.roots.iter().map(|&root| root as usize).collect();
        candidates.homes = homes;
        candidates
    }

    /// Makes a vertex of each load's centre, of points along the existing and fixed roads, and of each landing.
    pub fn of_terrain(
        terrain: &'a Terrain,
        ground: &Ground,
        loads: &[Load],
        limits: GradeLimits,
    ) -> Self {
        let centres = loads
            .iter()
            .map(|load| (load.centre, SkidView::AT_CENTRE_M));
        let roads = ExistingRoads::with_fixed(ground, terrain, centres);
        let mut builder = roads.clone().into_builder(ground);
        let nodes_on_roads = &roads.pins[ground.landings.len()..];
        let home_nodes = add_home_nodes(&mut builder, loads, nodes_on_roads);
        let root_nodes = builder.roots.clone();

        let mut candidates = Self::empty(Some(terrain), builder);
        candidates.limits = limits;
        let mut vertex_of = FxHashMap::default();
        let mut vertex_at = |candidates: &mut Self, node: Node| {
            *vertex_of
                .entry(node)
                .or_insert_with(|| candidates.add_vertex(node))
        };
        for node in home_nodes {
            let home = vertex_at(&mut candidates, node);
            candidates.homes.push(home);
        }
        for (from, to, piece) in road_sections(&roads, terrain) {
            let from = vertex_at(&mut candidates, from as Node);
            let to = vertex_at(&mut candidates, to as Node);
            candidates.list_edge(from, to, piece);
            candidates.list_edge(to, from, piece.reversed());
        }
        candidates.roots = if ground.landings.is_empty() {
            // Timber may then be delivered all along the existing roads, so the vertices on them are enough.
            (0..candidates.len())
                .filter(|&vertex| root_nodes.binary_search(&candidates.nodes[vertex]).is_ok())
                .collect()
        } else {
            root_nodes
                .into_iter()
                .map(|root| vertex_at(&mut candidates, root))
                .collect()
        };
        candidates
    }

    fn add_vertex(&mut self, node: Node) -> usize {
        self.places.push(
            self.terrain
                .map_or(Xy::zero(), |_| self.builder.place(node)),
        );
        self.listed.push(Vec::new());
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn list_edge(&mut self, from: usize, to: usize, piece: Piece) {
        self.listed[from].push(CandidateEdge { to, piece });
    }

    /// Counts the vertices. Building a straight road adds more.
    pub fn len(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn distance_m(&self, a: usize, b: usize) -> f64 {
        self.places[a].distance(self.places[b])
    }

    /// Returns a piece that is in every way no dearer than the straight road between two vertices. Returns
    /// `None` on a link table, and for vertices at the same place.
    #[inline]
    pub fn bound(&self, a: usize, b: usize) -> Option<Piece> {
        let length_m = self.distance_m(a, b);
        if self.terrain.is_some() && length_m > SHORTEST_ROAD_M {
            Some(Piece::new_road(
                length_m,
                length_m * self.least_effort_per_m,
                0.0,
            ))
        } else {
            None
        }
    }

    /// Surveys the straight road between two vertices, piece by piece. It yields the end of each piece with
    /// the piece, or `None` for one that is forbidden.
    ///
    /// It always starts at the lower vertex, so that both directions get exactly the same quantities.
    fn survey(&self, a: usize, b: usize) -> impl Iterator<Item = Option<(Xy, Piece)>> + use<'a> {
        let start = self.places[a.min(b)];
        let whole = Segment(start, self.places[a.max(b)]);
        self.terrain.into_iter().flat_map(move |terrain| {
            let mut from = start;
            whole.divided(terrain.longest_piece_m()).map(move |to| {
                let segment = Segment(from, to);
                from = to;
                Some((to, terrain.new_road(segment)?))
            })
        })
    }

    /// Returns the straight road between two vertices as one piece, or `None` if it breaks a limit. Each road
    /// is priced only once.
    pub fn straight(&mut self, from: usize, to: usize) -> Option<Piece> {
        self.bound(from, to)?;
        let pieces = self.survey(from, to);
        let limits = self.limits;
        let price = || {
            let mut whole = Piece::default();
            for surveyed in pieces {
                let (_, piece) = surveyed?;
                whole.extend(&piece);
            }
            limits.allow_rise(whole.grade_pct()).then_some(whole)
        };
        let ends = (from.min(to) as u32, from.max(to) as u32);
        let from_lower = (*self.priced.entry(ends).or_insert_with(price))?;
        Some(if from < to {
            from_lower
        } else {
            from_lower.reversed()
        })
    }

    #[cfg(test)]
    pub fn edges_priced(&self) -> usize {
        self.priced.len()
    }

    /// Adds an edge to the roads that are built, and returns its pieces from `from` on.
    ///
    /// A listed edge is returned whole. A straight road gets a new vertex between each two of its pieces,
    /// where later roads may join it. The greedy method calls those its *extra points*.
    pub fn build(&mut self, from: usize, edge: CandidateEdge) -> Vec<CandidateEdge> {
        let to = edge.to;
        if self.terrain.is_none() {
            self.add_link(from, to, edge.piece);
            return vec![edge];
        }
        // The builder has had the existing and fixed roads from the start.
        if edge.piece.is_given() {
            return vec![edge];
        }
        let (piece_ends, mut pieces): (Vec<_>, Vec<_>) = self.survey(from, to).flatten().unzip();
        let mut vertices = vec![from.min(to)];
        for &at in &piece_ends[..piece_ends.len() - 1] {
            let node = self.builder.add_node(at);
            vertices.push(self.add_vertex(node));
        }
        vertices.push(from.max(to));
        for (ends, &piece) in vertices.windows(2).zip(&pieces) {
            self.add_link(ends[0], ends[1], piece);
        }
        // The survey ran from the lower vertex.
        if from > to {
            vertices.reverse();
            pieces = pieces.into_iter().rev().map(Piece::reversed).collect();
        }
        let ends = vertices.into_iter().skip(1);
        ends.zip(pieces)
            .map(|(to, piece)| CandidateEdge { to, piece })
            .collect()
    }

    fn add_link(&mut self, from: usize, to: usize, piece: Piece) {
        self.builder
            .links
            .push((self.nodes[from], self.nodes[to], piece));
    }

    /// Takes the vertices that are marked as having a way to a landing, and marks all others that could have
    /// one. The search is breadth first.
    pub fn mark_connected(&mut self, is_connected: &mut [bool]) {
        let (mut front, mut outside): (Vec<_>, Vec<_>) =
            (0..self.len()).partition(|&vertex| is_connected[vertex]);
        while !front.is_empty() {
            let joins_front = |&vertex: &usize| {
                // The shortest roads are the quickest to price, and the likeliest to be allowed.
                let distance_m = |other: usize| self.distance_m(vertex, other);
                front.sort_by(|&a, &b| distance_m(a).total_cmp(&distance_m(b)));
                self.listed[vertex].iter().any(|edge| is_connected[edge.to])
                    || front
                        .iter()
                        .any(|&other| self.straight(vertex, other).is_some())
            };
            (front, outside) = outside.into_iter().partition(joins_front);
            for &vertex in &front {
                is_connected[vertex] = true;
            }
        }
    }

    /// Returns the graph of the existing roads and those that were built.
    pub fn into_built(self) -> Graph {
        self.builder.build()
    }
}

/// Returns the node at the centre of each load.
///
/// `nodes_on_roads` gives it for a load that lies on a road. Any other load gets a new node, unless a root or
/// an earlier load is at the same place, to the centimetre.
fn add_home_nodes(
    builder: &mut GraphBuilder,
    loads: &[Load],
    nodes_on_roads: &[Option<usize>],
) -> Vec<Node> {
    let centimetres = |at: Xy| ((at.x * 100.0).round() as i64, (at.y * 100.0).round() as i64);
    let mut node_at = FxHashMap::default();
    for &root in &builder.roots {
        node_at.insert(centimetres(builder.place(root)), root);
    }
    let home_node = |(load, on_road): (&Load, &Option<usize>)| match *on_road {
        Some(node) => node as Node,
        None => *node_at
            .entry(centimetres(load.centre))
            .or_insert_with(|| builder.add_node(load.centre)),
    };
    loads.iter().zip(nodes_on_roads).map(home_node).collect()
}

/// Merges the pieces of the existing and fixed roads into sections, each given as its two nodes and one piece.
///
/// A section ends at a junction, a landing, a load or a change of class. Within the grid it also ends once it
/// is [`JOIN_EVERY_CELLS`] long.
fn road_sections(roads: &ExistingRoads, terrain: &Terrain) -> Vec<(usize, usize, Piece)> {
    let mut may_pass = Vec::from_iter(roads.degrees().into_iter().map(|degree| degree == 2));
    for &node in roads.pins.iter().flatten() {
        may_pass[node] = false;
    }
    let is_long_enough = |section: &Piece, end: usize| {
        section.length_m >= JOIN_EVERY_CELLS * terrain.grid.cell_m
            && terrain.grid.bounds().contains(roads.nodes[end])
    };
    let mut sections: Vec<(usize, usize, Piece)> = Vec::new();
    for &(from, to, piece) in &roads.edges {
        if let Some((_, end, section)) = sections.last_mut()
            && *end == from
            && may_pass[from]
            && !is_long_enough(section, from)
            && section.is_like(&piece)
        {
            *end = to;
            section.extend(&piece);
        } else {
            sections.push((from, to, piece));
        }
    }
    sections
}
