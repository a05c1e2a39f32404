//! The short pieces that tie listed nodes to the lattice.

use rayon::prelude::*;

use super::builder::GraphBuilder;
use super::links::Node;
use super::stencil::LONGEST_CELLS;
use crate::geometry::{Bounds, PointIndex, Segment};
use crate::model::{Footing, Piece};
use crate::terrain::{SkidView, Terrain};

/// How far, in cells, a node along a road is tied to the lattice.
const ROADSIDE_CELLS: f64 = 1.6;
/// The same for landings, load centres and road ends, where a road must find a way in.
pub const HUB_CELLS: f64 = LONGEST_CELLS;
/// Shorter ties would only add kinks.
const SHORTEST_TIE_M: f64 = SkidView::AT_CENTRE_M;

/// A tie that a limit forbids, one way or both. It tells why a stand cannot be reached.
pub type ForbiddenTie = (Node, Node, Piece, Footing);

/// Ties the listed nodes from `first` on. `degree` tells how many roads meet at one, unless it is on none.
/// A hub, which is on no road or at the end of one, is also tied to the listed nodes near it.
pub fn tie_to_lattice(
    builder: &mut GraphBuilder,
    terrain: &Terrain,
    first: Node,
    degree: impl Fn(Node) -> Option<usize> + Sync,
) -> Vec<ForbiddenTie> {
    let (
        Terrain {
            grid, obstacles, ..
        },
        graph,
    ) = (terrain, &*builder);
    let listed = &PointIndex::new(graph.listed_nodes().map(|node| (graph.place(node), node)));
    let is_on_road = |node: Node| degree(node).is_some();
    let is_hub = &|node: Node| node >= first && degree(node).is_none_or(|roads| roads == 1);
    let ties_from = |node: Node| {
        let (at, is_own_hub) = (graph.place(node), is_hub(node));
        let reach_m = grid.cell_m
            * if is_own_hub {
                HUB_CELLS
            } else {
                ROADSIDE_CELLS
            };
        let cells = grid
            .cells_in(Bounds::around(at, reach_m))
            .map(|cell| cell as Node);
        // A tie between two hubs is named once.
        let others = is_own_hub
            .then(|| listed.around(at, reach_m))
            .into_iter()
            .flatten()
            .filter(move |&other| other < node || !is_hub(other));
        let is_wet = is_on_road(node) && obstacles.is_in_stream(at);
        let fits = move |(_, tie): &(Node, Segment)| {
            !is_wet
                && (SHORTEST_TIE_M..=reach_m).contains(&tie.length())
                && !obstacles.is_in_stream(tie.1)
        };
        let survey = move |(other, tie)| {
            (
                node,
                other,
                terrain.survey_at(tie, [node, other].map(|end| graph.lift_m(end))),
            )
        };
        cells
            .chain(others)
            .map(move |other| (other, Segment(at, graph.place(other))))
            .filter(fits)
            .map(survey)
    };
    let ties: Vec<_> = (first..graph.listed_nodes().end)
        .into_par_iter()
        .flat_map_iter(ties_from)
        .collect();
    let mut forbidden = Vec::new();
    for (from, to, survey) in ties {
        let is_hindered = survey.hindrance(&terrain.rules).is_some();
        if !is_hindered {
            builder.links.push((from, to, survey.piece));
        }
        if is_hindered || survey.piece.grade_pct() > terrain.rules.limits.climb_pct {
            forbidden.push((from, to, survey.piece, survey.footing));
        }
    }
    forbidden
}
