//! Finds the best place for a junction or a loading point.

use rustc_hash::FxHashMap;

use super::attempt::Move;
use super::joining::{join, origins, repair};
use super::region::{STRETCHES_OF_A_JUNCTION, Torn, tear_around};
use crate::graph::Node;
use crate::search::route::{Origin, Query};
use crate::search::tree::{Flow, Loose, Slot};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// The new roads must be cheaper by this share, so that those just torn out are not found again. Their
/// costs are summed in single precision.
const SHORT_OF_THE_OLD_JUNCTION: f64 = 1e-4;

pub fn junction<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Junction, node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let start = worker.tree().checkpoint();
    let Torn {
        anchor,
        mut loose,
        pieces,
    } = tear_around(worker, slot, STRETCHES_OF_A_JUNCTION);
    if loose.len() < 2 {
        return false;
    }
    worker.random().shuffle(&mut loose[1..]);
    let (meeting, rest) = loose.split_at(worker.random().usize(2..=3).min(loose.len()));
    let (floor, budget) = (start.npv(), worker.tree().npv() - start.npv());
    let limit = budget * (1.0 - SHORT_OF_THE_OLD_JUNCTION);
    let Some(place) = lay_to_meeting_place(worker, meeting, anchor, limit, pieces) else {
        return false;
    };
    let mut join_all =
        |all: &[Loose], anchor| all.iter().all(|&loose| join(worker, loose, anchor, floor));
    if !(join_all(meeting, place) && join_all(rest, anchor)) {
        return false;
    }
    // Only now, since the anchor may be on the dead end that leads to the meeting place.
    worker.tree_mut().prune(place);
    worker.tree_mut().prune(anchor);
    repair(worker, &start, floor)
}

/// Builds a road to the place at which the branches and loads best meet: where the costs of their
/// roads to it, and of one road for all their timber from it, sum to the least.
fn lay_to_meeting_place<const N: usize>(
    worker: &mut Worker<N>,
    meeting: &[Loose],
    anchor: Slot,
    limit: f64,
    pieces: usize,
) -> Option<Slot> {
    let tuning = &worker.tuning().moves;
    let (per_square, least) = if worker.context().is_on_terrain() {
        (
            tuning.meeting_places_on_terrain,
            tuning.least_meeting_places_on_terrain,
        )
    } else {
        (
            tuning.meeting_places_on_links,
            tuning.least_meeting_places_on_links,
        )
    };
    let count = (per_square * pieces * pieces).clamp(least, tuning.most_meeting_places);
    let (mut places, mut flow) = (Vec::new(), Flow::ZERO);
    for (index, &loose) in meeting.iter().enumerate() {
        let (origins, own_flow) = (
            origins(worker.tree(), loose, limit, tuning.meeting_joints),
            worker.tree().flow_of(loose),
        );
        let reached = worker.spread(&origins, own_flow, limit, count + 2 * origins.len());
        flow = flow + own_flow;
        let so_far: FxHashMap<_, _> = places.into_iter().collect();
        let with_others = |(node, cost): (Node, f32)| {
            Some((
                node,
                cost + if index == 0 { 0.0 } else { *so_far.get(&node)? },
            ))
        };
        places = reached.into_iter().filter_map(with_others).collect();
        if places.is_empty() {
            return None;
        }
    }
    let origins: Vec<_> = places
        .into_iter()
        .map(|(node, cost)| Origin::new(worker.task().graph, node, cost as f64))
        .collect();
    let route = worker.route(&Query {
        origins: &origins,
        flow,
        anchor,
        limit,
        lookout: tuning.meeting_lookout_cells,
        takes_second_best: false,
    })?;
    let place = worker.tree_mut().lay(&route);
    worker.tree_mut().shift(flow, anchor, place);
    Some(place)
}
