//! The graph of a lease on terrain: the lattice, connected to the given roads, the landings and the
//! loads.

use rayon::prelude::*;

use super::builder::GraphBuilder;
use super::connectors::{ForbiddenConnector, HUB_CELLS, connect_to_lattice};
use super::existing::ExistingRoads;
use super::lattice::Lattice;
use super::links::Node;
use super::road_graph::Graph;
use crate::geometry::{Bounds, PointIndex, Segment, SegmentIndex, Vector, Xy};
use crate::model::{DrawnLine, Ground, Load};
use crate::terrain::{SkidView, Terrain};

/// A load whose loading point must lie within this many cells of its centre may have no cell in reach.
const SHORT_SKID_CELLS: f64 = 1.5;
/// A landing this close to a node is at that node.
const SAME_PLACE_M: f64 = 0.01;

/// Builds the graph in which new roads may go anywhere. It also returns the connectors that a limit
/// forbids, which help to tell why a load cannot be reached.
///
/// A load that has no cell within its machine's reach gets a node at its centre.
/// Each of the `junctions` that lies on a given road gets a node there.
pub fn graph_of_terrain(
    terrain: &Terrain,
    ground: &Ground,
    loads: &[Load],
    junctions: &[Xy],
) -> (Graph, Vec<ForbiddenConnector>) {
    let is_beyond_cells = |load: &&Load| !load.is_too_steep && !has_cells_in_reach(load, terrain);
    let centres: Vec<_> = loads
        .par_iter()
        .filter(is_beyond_cells)
        .map(|load| load.centre)
        .collect();
    let roads = given_roads(terrain, ground, &centres, junctions);
    let first = terrain.grid.cells() as Node;
    let mut listed = PointIndex::new(roads.nodes.iter().copied().zip(first..));
    let mut builder = GraphBuilder::on_terrain(Lattice::new(terrain), roads.nodes.clone());
    roads.add_to(&mut builder, ground);
    // Finds a node within `same_m` of the point, or adds one there.
    let mut node_at = |builder: &mut GraphBuilder, at: Xy, same_m: f64| {
        let cell = terrain.grid.cell_at(at).map(|cell| cell as Node);
        let near = listed
            .nearest(at)
            .into_iter()
            .chain(cell)
            .find(|&node| builder.place(node).distance(at) < same_m);
        near.unwrap_or_else(|| {
            let node = builder.add_node(at);
            listed.insert(at, node);
            node
        })
    };
    for (landing, on_road) in ground.landings.iter().zip(&roads.pins) {
        let node = match *on_road {
            Some(road_node) => first + road_node as Node,
            None => node_at(&mut builder, landing.at, SAME_PLACE_M),
        };
        builder.add_landing(landing, Some(node));
    }
    for &at in centres.iter().chain(&ground.lanes) {
        node_at(&mut builder, at, SkidView::AT_CENTRE_M);
    }
    let degrees = roads.degrees();
    let forbidden = connect_to_lattice(&mut builder, terrain, first, |node| {
        degrees.get((node - first) as usize).copied()
    });
    (builder.build(), forbidden)
}

/// The existing and the fixed roads, with a node at the nearest place to each of the `centres` that
/// is close by, and at each of the `junctions` that lies on them.
///
/// Asking for a node moves the nodes beside it, so the junctions are asked for only if some of them
/// lack one.
fn given_roads(
    terrain: &Terrain,
    ground: &Ground,
    centres: &[Xy],
    junctions: &[Xy],
) -> ExistingRoads {
    let near_centres = || {
        centres
            .iter()
            .map(|&centre| (centre, HUB_CELLS * terrain.grid.cell_m))
    };
    let roads = ExistingRoads::with_fixed(ground, terrain, near_centres());
    if junctions.is_empty() {
        return roads;
    }
    let edges = roads.edges.iter();
    let index = SegmentIndex::new(
        edges.map(|&(from, to, _)| (Segment(roads.nodes[from], roads.nodes[to]), 0)),
    );
    let same_m = 2.0 * DrawnLine::ROUNDING_M;
    let lacks_a_node = |&at: &Xy| {
        index.nearest(at).is_some_and(|(edge, _)| {
            edge.distance(at) <= same_m && at.distance(edge.0).min(at.distance(edge.1)) > same_m
        })
    };
    if !junctions.iter().any(lacks_a_node) {
        return roads;
    }
    let at_junctions = junctions.iter().map(|&at| (at, same_m));
    ExistingRoads::with_fixed(ground, terrain, near_centres().chain(at_junctions))
}

/// Whether the load can be skidded to a cell near its centre. If it cannot, because the reach is
/// too short or it lies in a narrow place, it needs a listed node.
fn has_cells_in_reach(load: &Load, terrain: &Terrain) -> bool {
    let grid = terrain.grid;
    let near_m = SHORT_SKID_CELLS * grid.cell_m;
    let needed_m = load.radius_m() + near_m;
    if load.machine.reach_m < needed_m {
        return false;
    }
    // Only the obstacles this close matter, and they are far fewer than those in the whole reach.
    let mut short_sighted = load.clone();
    short_sighted.machine.reach_m = needed_m;
    let view = SkidView::new(terrain, &short_sighted);
    let mut near = grid.cells_in(Bounds::around(load.centre, near_m));
    near.any(|cell| view.reaches(grid.centre_of(cell)))
}
