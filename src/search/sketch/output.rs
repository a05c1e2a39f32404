//! A finished sketch, as vertices on the map.

use super::board::{Board, from_cells};
use super::draft::Draft;
use super::given::Given;
use super::level::Level;
use super::net::NONE;
use crate::geometry::{Segment, Xy};
use crate::graph::Trace;
use crate::model::Cut;
use crate::search::task::Task;
use crate::search::tracing::Tracing;

/// A lot with a smaller range than this, in cells, is loaded at its very centre.
const PINNED: f32 = 0.01;

/// Lays the draft out on the map. `given` has every node of the given roads.
pub fn tracing_of<const N: usize>(
    draft: &Draft,
    level: &Level<N>,
    given: &[Given],
    task: Task,
    Board {
        landscape, terrain, ..
    }: Board,
) -> Tracing {
    let trace = |at: Xy, onward, is_new| Trace {
        at,
        lift_m: 0.0,
        onward,
        is_new,
    };
    // Where a road leads nowhere, the search is left to bridge the gap.
    let of_given = |own: &Given| {
        trace(
            landscape.place(own.node),
            (own.onward as usize)
                .checked_sub(1)
                .filter(|_| own.piece.is_given()),
            false,
        )
    };
    let mut traces = Vec::from_iter(given[1..].iter().map(of_given));
    let place_of: rustc_hash::FxHashMap<_, _> =
        given[1..].iter().map(|own| own.node).zip(0..).collect();
    let mut numbers = Vec::from_iter(
        level
            .given
            .iter()
            .map(|own| place_of.get(&own.node).copied().unwrap_or(0)),
    );
    let mut places = Vec::from_iter(
        draft
            .vertices
            .iter()
            .map(|own| from_cells(&terrain.grid, own.0)),
    );
    let cut = || {
        level
            .lots
            .iter()
            .zip(&draft.assignments)
            .filter(|own| own.1.0 != NONE)
    };
    for (lot, &(vertex, _)) in cut().filter(|own| own.0.range.radius < PINNED) {
        places[vertex as usize] = task.loads[lot.members[0] as usize].centre;
    }
    for (&at, &(_, parent)) in places.iter().zip(&draft.vertices).skip(level.given.len()) {
        let mut onward = numbers[parent as usize];
        let back = Segment(traces[onward].at, at);
        for at in back
            .divided(task.tuning.smoothing.chord_piece_share * terrain.longest_piece_m())
            .filter(|_| back.length() > 0.1)
        {
            traces.push(trace(at, Some(onward), true));
            onward = traces.len() - 1;
        }
        numbers.push(onward);
    }
    let mut cuts = vec![None; task.loads.len()];
    for (lot, &(vertex, offer)) in cut() {
        let offer = &lot.offers[offer as usize];
        cuts[lot.members[0] as usize] = Some(Cut {
            loading_point: Some(numbers[vertex as usize]),
            stage: offer.stage.into(),
            season: offer.season,
        });
    }
    Tracing { traces, cuts }
}
