//! Turns the landings and the given roads into the fixed part of a sketch.
//!
//! A road is *given* if it exists or is already decided on. The sketch sees these roads as trees, in which
//! each vertex takes its shortest way to a landing. New roads join them only at vertices.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::board::in_cells;
use super::ids::{NONE, VertexId};
use crate::geometry::{PointIndex, Vector};
use crate::graph::{Graph, Landscape, Node};
use crate::model::Piece;
use crate::search::tuning::SketchTuning;

/// Holds a landing or a node of a given road, with the road that leads on from it.
#[derive(Clone, Copy)]
pub struct GivenVertex {
    pub node: Node,
    pub at: Vec2,
    /// The road leads to this vertex, which comes earlier in the list. It is [`NONE`] at a landing.
    pub parent: VertexId,
    /// This is the road to the parent. It is new only where it closes the gap from a road that leads nowhere.
    pub piece: Piece,
}

/// Returns a vertex for every landing and every node of the given roads, after the placeholder for [`NONE`].
/// A road that leads to no landing is joined across its shortest gap to one that does.
pub fn given_roads(
    graph: &Graph,
    landscape: &Landscape,
    tuning: &SketchTuning,
) -> Vec<GivenVertex> {
    let mut trees = GivenTrees::new(graph, landscape);
    let landing = |&root: &Node| trees.vertex(root, NONE, graph.gate(root));
    let landings = graph.roots.iter().map(landing).collect();
    trees.grow_from(landings);
    for (gap_m, node, nearest) in trees.gaps() {
        let piece = Piece::new_road(gap_m, tuning.gap_effort * gap_m, 0.0);
        trees.grow_from(vec![trees.vertex(node, nearest, piece)]);
    }
    trees.vertices
}

/// Holds the trees of given roads while they grow outward from the landings.
struct GivenTrees<'a> {
    graph: &'a Graph,
    landscape: &'a Landscape,
    vertices: Vec<GivenVertex>,
    reached: FxHashSet<Node>,
}

impl<'a> GivenTrees<'a> {
    fn new(graph: &'a Graph, landscape: &'a Landscape) -> Self {
        let placeholder = GivenVertex {
            node: Node::MAX,
            at: Vec2::ZERO,
            parent: NONE,
            piece: Piece::NONE,
        };
        Self {
            graph,
            landscape,
            vertices: vec![placeholder],
            reached: FxHashSet::default(),
        }
    }

    fn vertex(&self, node: Node, parent: VertexId, piece: Piece) -> GivenVertex {
        GivenVertex {
            node,
            at: in_cells(self.landscape.grid(), self.landscape.place(node)),
            parent,
            piece,
        }
    }

    /// Adds the candidates, and all that given roads lead to from them, by Dijkstra's algorithm on length.
    /// A node that is already in a tree is passed over.
    fn grow_from(&mut self, mut candidates: Vec<GivenVertex>) {
        // The queue holds distances as their bits, which for positive floats have the same order.
        let starts = (0..candidates.len()).map(|candidate| Reverse((0, candidate)));
        let mut queue = BinaryHeap::from_iter(starts);
        while let Some(Reverse((distance_bits, candidate))) = queue.pop() {
            let vertex = candidates[candidate];
            if !self.reached.insert(vertex.node) {
                continue;
            }
            let id = self.vertices.len() as VertexId;
            self.vertices.push(vertex);
            for link in self.graph.links.from(vertex.node) {
                if link.piece.is_given() {
                    let distance_m = f64::from_bits(distance_bits) + link.piece.length_m;
                    queue.push(Reverse((distance_m.to_bits(), candidates.len())));
                    candidates.push(self.vertex(link.to, id, link.piece.reversed()));
                }
            }
        }
    }

    /// Returns the gap in metres from each node of a given road to the trees, with that node and the
    /// nearest vertex. The shortest gaps come first.
    fn gaps(&self) -> Vec<(f64, Node, VertexId)> {
        let place = |node: Node| self.landscape.place(node);
        let places = self.vertices.iter().zip(0..).skip(1);
        let index = PointIndex::new(places.map(|(vertex, id)| (place(vertex.node), id)));
        let gap_from = |node: Node| {
            let nearest = index.nearest(place(node))?;
            let gap_m = place(node).distance(place(self.vertices[nearest as usize].node));
            Some((gap_m, node, nearest))
        };
        let off_grid = self.landscape.grid().cells() as Node..self.graph.nodes() as Node;
        let on_roads = off_grid.filter(|&node| self.graph.is_on_given_road(node));
        let mut gaps = Vec::from_iter(on_roads.filter_map(gap_from));
        gaps.sort_by(|(a_m, ..), (b_m, ..)| a_m.total_cmp(b_m));
        gaps
    }
}

/// Returns the same trees with a vertex only about every `spacing` cells. Ends, junctions and changes of the
/// kind of road stay. So does every node of `coarser`, so that a draft of that level fits on the result.
pub fn thinned(
    vertices: &[GivenVertex],
    spacing: f32,
    coarser: &[GivenVertex],
    tuning: &SketchTuning,
) -> Vec<GivenVertex> {
    let coarser_nodes = FxHashSet::from_iter(coarser.iter().map(|vertex| vertex.node));
    let mut children = vec![Vec::new(); vertices.len()];
    for (index, vertex) in vertices.iter().enumerate().skip(1) {
        children[vertex.parent as usize].push(index);
    }
    let has_many_roots = children[NONE as usize].len() > tuning.many_roots;
    let mut squares_with_root = FxHashSet::default();
    let mut kept = vec![vertices[NONE as usize]];
    // Each vertex gets the first kept one on its way out, which may be itself, and the road to that.
    let mut ways_to_kept = vec![(NONE, Piece::NONE); vertices.len()];
    for (index, vertex) in vertices.iter().enumerate().skip(1) {
        let (parent, road_beyond) = ways_to_kept[vertex.parent as usize];
        let piece = Piece::joined([&vertex.piece, &road_beyond]);
        let is_root = vertex.parent == NONE;
        let is_needed = match children[index][..] {
            // Of many roots without a road, the first in each square is enough.
            [] if is_root && has_many_roots => {
                let Vec2 { x, y } = vertex.at / spacing;
                squares_with_root.insert((x as i32, y as i32))
            }
            [only_child] if !is_root => {
                !vertices[only_child].piece.is_like(&piece)
                    || vertex.at.distance(kept[parent as usize].at) >= spacing
            }
            _ => true,
        };
        if is_needed || coarser_nodes.contains(&vertex.node) {
            ways_to_kept[index] = (kept.len() as VertexId, Piece::NONE);
            kept.push(GivenVertex {
                parent,
                piece,
                ..*vertex
            });
        } else {
            ways_to_kept[index] = (parent, piece);
        }
    }
    kept
}

/// Returns the index in the list of each node's vertex.
pub fn ids_by_node(vertices: &[GivenVertex]) -> FxHashMap<Node, VertexId> {
    vertices.iter().map(|vertex| vertex.node).zip(0..).collect()
}
