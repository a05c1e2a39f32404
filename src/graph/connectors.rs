//! Connectors: the short pieces that join listed nodes to the lattice.
//!
//! A *hub* is a listed node that is on no road, or at the end of one: a landing, the centre of a
//! load or a road's end. A new road must find a way into it, so it gets more connectors than a node
//! along a road does.

use rayon::prelude::*;

use super::builder::GraphBuilder;
use super::links::Node;
use super::stencil::LONGEST_CELLS;
use crate::geometry::{Bounds, PointIndex, Segment};
use crate::model::{Footing, Piece};
use crate::terrain::{SkidView, Terrain};

/// The longest connector from a node along a road, in cells.
const ROADSIDE_CELLS: f64 = 1.6;
/// The longest connector from a hub, in cells.
pub const HUB_CELLS: f64 = LONGEST_CELLS;
/// No connector is shorter than this, since it would only add a kink.
const SHORTEST_CONNECTOR_M: f64 = SkidView::AT_CENTRE_M;

/// A connector that a limit forbids, one way or both. It helps to tell why a load cannot be reached.
#[derive(Clone, Copy)]
pub struct ForbiddenConnector {
    pub from: Node,
    pub to: Node,
    pub piece: Piece,
    pub footing: Footing,
}

/// Adds connectors from each listed node from `first` on to the cells near it, and from each hub
/// among them to the listed nodes near it as well. Returns the connectors that a limit forbids.
///
/// `degree` tells how many pieces of road meet at such a node, or `None` if it is on no road.
pub fn connect_to_lattice(
    builder: &mut GraphBuilder,
    terrain: &Terrain,
    first: Node,
    degree: impl Fn(Node) -> Option<usize> + Sync,
) -> Vec<ForbiddenConnector> {
    let Terrain {
        grid, obstacles, ..
    } = terrain;
    let graph = &*builder;
    let listed = &PointIndex::new(graph.listed_nodes().map(|node| (graph.place(node), node)));
    let is_hub = &|node: Node| node >= first && degree(node).is_none_or(|roads| roads == 1);
    let connectors_from = |node: Node| {
        let at = graph.place(node);
        let reach_cells = if is_hub(node) {
            HUB_CELLS
        } else {
            ROADSIDE_CELLS
        };
        let reach_m = grid.cell_m * reach_cells;
        let cells = grid
            .cells_in(Bounds::around(at, reach_m))
            .map(|cell| cell as Node);
        let listed_near = if is_hub(node) {
            Some(listed.around(at, reach_m))
        } else {
            None
        };
        // A connector between two hubs is made once, from the later of them.
        let others = listed_near
            .into_iter()
            .flatten()
            .filter(move |&other| other < node || !is_hub(other));
        // No new road branches off a road where that lies in a stream.
        let is_road_in_stream = degree(node).is_some() && obstacles.is_in_stream(at);
        cells.chain(others).filter_map(move |other| {
            let end = graph.place(other);
            let connector = Segment(at, end);
            if is_road_in_stream
                || !(SHORTEST_CONNECTOR_M..=reach_m).contains(&connector.length())
                || obstacles.is_in_stream(end)
            {
                return None;
            }
            let lifts_m = [graph.lift_m(node), graph.lift_m(other)];
            Some((node, other, terrain.survey_at(connector, lifts_m)))
        })
    };
    let connectors: Vec<_> = (first..graph.listed_nodes().end)
        .into_par_iter()
        .flat_map_iter(connectors_from)
        .collect();
    let mut forbidden = Vec::new();
    for (from, to, survey) in connectors {
        let is_hindered = survey.hindrance(&terrain.rules).is_some();
        if !is_hindered {
            builder.links.push((from, to, survey.piece));
        }
        // A connector that a loaded truck can descend but not climb is both a link and forbidden.
        if is_hindered || survey.piece.grade_pct() > terrain.rules.limits.climb_pct {
            forbidden.push(ForbiddenConnector {
                from,
                to,
                piece: survey.piece,
                footing: survey.footing,
            });
        }
    }
    forbidden
}
