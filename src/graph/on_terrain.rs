//! The graph of a lease on terrain: the lattice, tied to the existing roads, landings and loads.

use rayon::prelude::*;

use super::builder::GraphBuilder;
use super::existing::ExistingRoads;
use super::lattice::Lattice;
use super::links::Node;
use super::road_graph::Graph;
use super::stencil::LONGEST_CELLS;
use crate::geometry::{Bounds, PointIndex, Segment, Vector, Xy};
use crate::model::{Footing, Ground, Load, Piece};
use crate::terrain::{SkidView, Terrain};

/// How far, in cells, a node along an existing road is tied to the lattice.
const ROADSIDE_CELLS: f64 = 1.6;
/// The same for landings, load centres and road ends, where a road must find a way in.
const HUB_CELLS: f64 = LONGEST_CELLS;
/// Shorter ties would only add kinks.
const SHORTEST_TIE_M: f64 = SkidView::AT_CENTRE_M;
/// A load whose loading point must lie within this many cells of its centre may have no cell in reach.
const SHORT_SKID_CELLS: f64 = 1.5;
/// A landing this close to a node is at that node.
const SAME_PLACE_M: f64 = 0.01;

/// A tie that a limit forbids, one way or both. It tells why a stand cannot be reached.
pub type ForbiddenTie = (Node, Node, Piece, Footing);

struct Draft<'a> {
    terrain: &'a Terrain,
    builder: GraphBuilder,
    listed: PointIndex,
    /// Of the first listed nodes, which are those of the existing roads.
    degrees: Vec<usize>,
}

pub fn graph_of_terrain(
    terrain: &Terrain,
    ground: &Ground,
    loads: &[Load],
    skid_m: f64,
) -> (Graph, Vec<ForbiddenTie>) {
    let is_beyond_cells = |load: &&Load| !has_cells_in_reach(load, terrain, skid_m);
    let centres: Vec<_> = loads
        .par_iter()
        .filter(is_beyond_cells)
        .map(|load| load.centre)
        .collect();
    let roads = ExistingRoads::new(
        ground,
        centres
            .iter()
            .map(|&centre| (centre, HUB_CELLS * terrain.grid.cell_m)),
    )
    .surveyed(terrain);
    let first = terrain.grid.cells() as Node;
    let roots_and_links = roads.roots_and_links(ground, first);
    let mut draft = Draft {
        terrain,
        degrees: roads.degrees(),
        listed: PointIndex::new(roads.nodes.iter().copied().zip(first..)),
        builder: GraphBuilder::on_terrain(Lattice::new(terrain), roads.nodes),
    };
    (draft.builder.roots, draft.builder.links) = roots_and_links;
    for (landing, on_road) in ground.landings.iter().zip(&roads.pins) {
        let root = on_road.map_or_else(
            || draft.node_at(landing.at, SAME_PLACE_M),
            |node| first + node as Node,
        );
        draft.builder.roots.push(root);
    }
    for centre in centres {
        draft.node_at(centre, SkidView::AT_CENTRE_M);
    }
    let forbidden = draft.tie_to_lattice();
    (draft.builder.build(), forbidden)
}

/// Otherwise it needs a node of its own: its skid is too short, or it lies in a narrow place.
fn has_cells_in_reach(load: &Load, terrain: &Terrain, skid_m: f64) -> bool {
    let (grid, near_m) = (terrain.grid, SHORT_SKID_CELLS * terrain.grid.cell_m);
    let view = SkidView::new(&terrain.obstacles, load, load.radius_m() + near_m);
    let mut near = grid.cells_in(Bounds::around(load.centre, near_m));
    load.radius_m() + near_m <= skid_m && near.any(|cell| view.reaches(grid.centre_of(cell)))
}

impl Draft<'_> {
    /// A node within `same_m` of the point; a new one if there is none.
    fn node_at(&mut self, at: Xy, same_m: f64) -> Node {
        let cell = self.terrain.grid.cell_at(at).map(|cell| cell as Node);
        let mut near = self.listed.nearest(at).into_iter().chain(cell);
        near.find(|&node| self.builder.place(node).distance(at) < same_m)
            .unwrap_or_else(|| {
                let node = self.builder.add_node(at);
                self.listed.insert(at, node);
                node
            })
    }

    /// `None` for a listed node that is on no existing road.
    fn degree(&self, node: Node) -> Option<usize> {
        self.degrees
            .get((node - self.builder.listed_nodes().start) as usize)
            .copied()
    }

    fn is_hub(&self, node: Node) -> bool {
        self.degree(node).is_none_or(|degree| degree == 1)
    }

    /// The nodes that a listed node may be tied to. A tie between two hubs is named once.
    fn ties_from(&self, node: Node) -> impl Iterator<Item = (Node, Segment)> {
        let Terrain {
            grid, obstacles, ..
        } = self.terrain;
        let (at, is_hub) = (self.builder.place(node), self.is_hub(node));
        let reach_m = grid.cell_m * if is_hub { HUB_CELLS } else { ROADSIDE_CELLS };
        let cells = grid
            .cells_in(Bounds::around(at, reach_m))
            .map(|cell| cell as Node);
        let listed = self
            .listed
            .around(at, reach_m)
            .filter(move |&other| is_hub && (other < node || !self.is_hub(other)));
        let is_wet = self.degree(node).is_some() && obstacles.is_in_stream(at);
        cells
            .chain(listed)
            .map(move |other| (other, Segment(at, self.builder.place(other))))
            .filter(move |(_, tie)| {
                !is_wet
                    && (SHORTEST_TIE_M..=reach_m).contains(&tie.length())
                    && !obstacles.is_in_stream(tie.1)
            })
    }

    fn tie_to_lattice(&mut self) -> Vec<ForbiddenTie> {
        let terrain = self.terrain;
        let surveyed = |node: Node| {
            self.ties_from(node)
                .map(move |(other, tie)| (node, other, terrain.survey(tie)))
        };
        let ties: Vec<_> = self
            .builder
            .listed_nodes()
            .into_par_iter()
            .flat_map_iter(surveyed)
            .collect();
        let mut forbidden = Vec::new();
        for (from, to, survey) in ties {
            if survey.hindrance(&terrain.rules).is_none() {
                self.builder.links.push((from, to, survey.piece));
            }
            if survey.hindrance(&terrain.rules).is_some()
                || survey.piece.grade_pct() > terrain.rules.limits.climb_pct
            {
                forbidden.push((from, to, survey.piece, survey.footing));
            }
        }
        forbidden
    }
}
