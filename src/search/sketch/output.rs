//! Turns a finished sketch into a [`Tracing`]: roads and a harvest on the map, for the search on the lattice.

use super::board::{Board, from_cells};
use super::draft::Draft;
use super::given::{GivenVertex, ids_by_node};
use super::ids::{NONE, VertexId};
use super::level::Level;
use crate::geometry::{Segment, Xy};
use crate::graph::{Landscape, Trace};
use crate::model::Cut;
use crate::search::task::Task;
use crate::search::tracing::Tracing;

/// A lot whose range has a smaller radius than this, in cells, is loaded at its very centre.
const PINNED_RADIUS: f32 = 0.01;
/// A road of at most this many metres is left out, and its two ends become one.
const NEGLIGIBLE_ROAD_M: f64 = 0.1;

/// Lays out a draft of the finest level, where each lot is one load. `given_roads` has every node of the
/// given roads, of which the level keeps only some.
pub fn tracing_of<const N: usize>(
    draft: &Draft,
    level: &Level<N>,
    given_roads: &[GivenVertex],
    task: Task,
    board: Board,
) -> Tracing {
    let given_trace = |vertex| trace_of_given(vertex, board.landscape);
    let mut traces = Vec::from_iter(given_roads[1..].iter().map(given_trace));
    let given_ids = ids_by_node(given_roads);
    let mut trace_of_vertex = Vec::from_iter(
        level
            .given
            .iter()
            .map(|vertex| trace_index(given_ids[&vertex.node]).unwrap_or(0)),
    );

    let places = places_on_map(draft, level, task, board);
    let longest_m = task.tuning.smoothing.chord_piece_share * board.terrain.longest_piece_m();
    for (&place, vertex) in places.iter().zip(&draft.vertices).skip(level.given.len()) {
        // Each road is laid in short pieces outward from its parent, which already has its trace.
        let mut last_trace = trace_of_vertex[vertex.parent as usize];
        let road = Segment(traces[last_trace].at, place);
        if road.length() > NEGLIGIBLE_ROAD_M {
            for at in road.divided(longest_m) {
                traces.push(Trace {
                    at,
                    lift_m: 0.0,
                    onward: Some(last_trace),
                    is_new: true,
                });
                last_trace = traces.len() - 1;
            }
        }
        trace_of_vertex.push(last_trace);
    }

    let mut cuts = vec![None; task.loads.len()];
    for (lot, assignment) in draft.cut_lots(level) {
        let offer = lot.offer(assignment.offer);
        cuts[lot.loads[0] as usize] = Some(Cut {
            loading_point: Some(trace_of_vertex[assignment.vertex as usize]),
            stage: offer.stage.into(),
            season: offer.season,
        });
    }
    Tracing { traces, cuts }
}

/// Returns the index of a given vertex among the traces, which have no placeholder for [`NONE`].
fn trace_index(id: VertexId) -> Option<usize> {
    (id != NONE).then(|| id as usize - 1)
}

fn trace_of_given(vertex: &GivenVertex, landscape: &Landscape) -> Trace {
    // Where a given road leads nowhere, the search on the lattice is left to close the gap.
    let onward = if vertex.piece.is_given() {
        trace_index(vertex.parent)
    } else {
        None
    };
    Trace {
        at: landscape.place(vertex.node),
        lift_m: 0.0,
        onward,
        is_new: false,
    }
}

/// Returns the point of each vertex. Single precision would miss a load that the road must come to, so
/// its vertex gets the load's exact centre.
fn places_on_map<const N: usize>(
    draft: &Draft,
    level: &Level<N>,
    task: Task,
    board: Board,
) -> Vec<Xy> {
    let grid = &board.terrain.grid;
    let mut places = Vec::from_iter(
        draft
            .vertices
            .iter()
            .map(|vertex| from_cells(grid, vertex.at)),
    );
    for (lot, assignment) in draft.cut_lots(level) {
        if lot.range.radius < PINNED_RADIUS {
            places[assignment.vertex as usize] = task.loads[lot.loads[0] as usize].centre;
        }
    }
    places
}
