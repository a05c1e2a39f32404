//! The graph of a lease on terrain: the lattice, tied to the existing roads, landings and loads.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{ExistingRoads, Graph, GraphBuilder, Lattice, Load, Node, open_access};
use crate::geometry::{Bounds, Segment, Vector, Xy};
use crate::input::Ground;
use crate::project::Project;
use crate::terrain::{Hindrance, SkidView, Terrain};

/// How far, in cells, a node along an existing road is tied to the lattice.
const ROADSIDE_CELLS: f64 = 1.6;
/// The same for landings, load centres and road ends, where a road must find a way in.
const HUB_CELLS: f64 = 2.3;
/// Shorter ties would only add kinks.
const SHORTEST_TIE_M: f64 = SkidView::AT_CENTRE_M;

/// Also returns the ties that a limit forbids, which tell why a stand cannot be reached.
pub fn graph_of_terrain(
    terrain: &Terrain,
    ground: &Ground,
    project: &Project,
    loads: &mut [Load],
) -> (Graph, Vec<(Node, Node, Hindrance)>) {
    let skid_m = project.skidding.max_distance_m;
    let needs_own_node = |load: &&Load| {
        skid_m < 1.5 * terrain.grid.cell_m
            || !terrain.obstacles.skid_view(load.centre, 1.0).reaches(load.centre + Xy { x: 0.5, y: 0.5 })
    };
    let centres: Vec<_> = loads.iter().filter(needs_own_node).map(|load| load.centre).collect();
    let pins = centres.iter().map(|&centre| (centre, HUB_CELLS * terrain.grid.cell_m));
    let roads = ExistingRoads::new(ground, project.snap_m(), pins);
    let (lattice, crossings) = Lattice::new(terrain);
    let mut builder =
        GraphBuilder { lattice, crossings, turning: terrain.turning(), ..GraphBuilder::listed(roads.nodes) };

    let first = terrain.grid.cells() as Node;
    let mut degrees = vec![0; builder.places.len()];
    roads.edges.iter().for_each(|&(from, to, _)| [from, to].into_iter().for_each(|node| degrees[node] += 1));
    if ground.landings.is_empty() {
        builder.roots = (first..first + degrees.len() as Node).collect();
    } else {
        builder.links =
            roads.edges.iter().map(|&(from, to, piece)| (first + from as Node, first + to as Node, piece)).collect();
    }
    let mut index = RTree::bulk_load(
        builder.places.iter().zip(first..).map(|(&at, node)| GeomWithData::new(<[f64; 2]>::from(at), node)).collect(),
    );
    let mut node_at = |builder: &mut GraphBuilder, at: Xy, same_m: f64| {
        let listed = index.nearest_neighbor(&at.into()).map(|entry| entry.data);
        let cell = terrain.grid.cell_at(at).map(|cell| cell as Node);
        listed.into_iter().chain(cell).find(|&node| builder.place(node).distance(at) < same_m).unwrap_or_else(|| {
            let node = builder.add_node(at);
            index.insert(GeomWithData::new(at.into(), node));
            node
        })
    };
    for (landing, on_road) in ground.landings.iter().zip(&roads.pins) {
        let root = on_road.map_or_else(|| node_at(&mut builder, landing.at, 0.01), |node| first + node as Node);
        builder.roots.push(root);
    }
    centres.iter().for_each(|&centre| _ = node_at(&mut builder, centre, SkidView::AT_CENTRE_M));

    let is_hub = |node: Node| degrees.get((node - first) as usize).is_none_or(|&degree| degree == 1);
    let ties_of = |node: Node| {
        let at = builder.place(node);
        let reach_m = terrain.grid.cell_m * if is_hub(node) { HUB_CELLS } else { ROADSIDE_CELLS };
        let cells = terrain.grid.cells_in(Bounds::around(at, reach_m)).map(|cell| cell as Node);
        let listed = index.locate_within_distance(at.into(), reach_m * reach_m).map(|entry| entry.data);
        let others = cells.chain(listed.filter(move |&other| is_hub(node) && (other < node || !is_hub(other))));
        let segments =
            others.map(|other| (other, builder.place(other))).map(move |(other, to)| (other, Segment(at, to)));
        let is_wet = node - first < degrees.len() as Node && terrain.obstacles.is_in_stream(at);
        let usable = move |(_, segment): &(Node, Segment)| {
            !is_wet
                && (SHORTEST_TIE_M..=reach_m).contains(&segment.length())
                && !terrain.obstacles.is_in_stream(segment.1)
        };
        segments.filter(usable).map(move |(other, segment)| (node, other, terrain.survey(segment)))
    };
    let ties: Vec<_> = (first..first + builder.places.len() as Node).into_par_iter().flat_map_iter(ties_of).collect();
    let mut forbidden = Vec::new();
    for (from, to, survey) in ties {
        match survey.hindrance(&terrain.rules) {
            Some(hindrance) => forbidden.push((from, to, hindrance)),
            None => builder.links.push((from, to, survey.piece)),
        }
    }
    let graph = builder.build();
    open_access(loads, &graph, terrain, skid_m);
    (graph, forbidden)
}
