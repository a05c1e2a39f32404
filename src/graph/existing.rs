//! The existing roads as a graph, with a node at least every cell so that a road can branch anywhere.

use super::builder::GraphBuilder;
use super::links::Node;
use crate::geometry::{Grid, Noded, Segment, Stroke, Vector, Xy, node_lines};
use crate::model::{ExistingRoad, Ground, Piece, Season};
use crate::terrain::Terrain;

#[derive(Clone)]
pub struct ExistingRoads {
    pub nodes: Vec<Xy>,
    pub edges: Vec<(usize, usize, Piece)>,
    /// Per edge.
    seasons: Vec<Season>,
    /// The node of each landing that lies on a road, then of each wanted point.
    pub pins: Vec<Option<usize>>,
}

impl ExistingRoads {
    pub fn strokes(roads: &[ExistingRoad]) -> Vec<Stroke> {
        let of_road = roads.iter().zip(0..).flat_map(|(road, line)| {
            road.line.lines().map(move |part| Stroke {
                segment: Segment(part.start, part.end),
                line,
            })
        });
        of_road.collect()
    }

    /// Each of `wanted` is a point and a reach; the nearest place of a road in reach gets a node.
    pub fn new(ground: &Ground, wanted: impl Iterator<Item = (Xy, f64)>) -> Self {
        let snap_m = ground.snap_m;
        let pins: Vec<_> = ground
            .landings
            .iter()
            .map(|landing| (landing.at, snap_m))
            .chain(wanted)
            .collect();
        Self::of_noded(
            &node_lines(&Self::strokes(&ground.roads), &pins, snap_m),
            ground,
        )
    }

    /// Keeps all the nodes, and the edges of those lines that are existing roads.
    pub fn of_noded(noded: &Noded, ground: &Ground) -> Self {
        let mut roads = Self {
            nodes: noded.nodes.clone(),
            edges: Vec::new(),
            seasons: Vec::new(),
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
            self.seasons.push(road.season);
            from = next;
        }
    }

    /// Measures the ground under the winter roads, for their ice crossings and the price of raising them.
    pub fn surveyed(mut self, terrain: &Terrain) -> Self {
        for ((from, to, piece), &season) in self.edges.iter_mut().zip(&self.seasons) {
            let is_measurable = piece.length_m > 0.0 && piece.length_m <= terrain.longest_piece_m();
            if season == Season::Winter && is_measurable {
                *piece = piece.on_ground_of(
                    &terrain
                        .survey(Segment(self.nodes[*from], self.nodes[*to]))
                        .piece,
                );
            }
        }
        self
    }

    /// The roots and the links that the roads give a graph in which their nodes count from `first`. With
    /// no landing, every point of an all-season road is a root.
    pub fn roots_and_links(
        &self,
        ground: &Ground,
        first: Node,
    ) -> (Vec<Node>, Vec<(Node, Node, Piece)>) {
        let (mut roots, mut links) = (Vec::new(), Vec::new());
        for (&(from, to, piece), &season) in self.edges.iter().zip(&self.seasons) {
            let [from, to] = [from, to].map(|node| first + node as Node);
            match ground.landings.is_empty() && season == Season::Summer {
                true => roots.extend([from, to]),
                false => links.push((from, to, piece)),
            }
        }
        roots.sort_unstable();
        roots.dedup();
        (roots, links)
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
        let roots_and_links = self.roots_and_links(ground, 0);
        let mut builder = GraphBuilder::on_map(self.nodes);
        (builder.roots, builder.links) = roots_and_links;
        for (landing, pin) in ground.landings.iter().zip(self.pins) {
            let root = pin.map_or_else(|| builder.add_node(landing.at), |node| node as Node);
            builder.roots.push(root);
        }
        builder
    }
}
