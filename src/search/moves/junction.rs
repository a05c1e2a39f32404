//! Finds the best place for a junction or a loading point.
//!
//! It tears out the stretches at a joint, and picks two or three of the branches and loads that come loose.
//! Their best *meeting place* is the node where the costs of their roads to it, and of one road for all their
//! timber from it, sum to the least. Joining them one by one would miss that place, since the first road
//! would take no account of the others. `mod.rs` explains the other terms.

use rustc_hash::FxHashMap;

use super::attempt::Move;
use super::joining::{join_all, origins_of, repair};
use super::region::{STRETCHES_OF_A_JUNCTION, TornRegion, tear_around};
use crate::graph::Node;
use crate::search::route::{Origin, Query};
use crate::search::tree::{Flow, Loose, Slot};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// The new roads must be cheaper by this share, so that those just torn out are not found again. The share is
/// larger than for one road, since these costs are summed in single precision.
const LEAST_SAVED_SHARE: f64 = 1e-4;

/// Returns the move that seeks a better place for the junction or loading point at the node.
pub fn junction<const N: usize>(node: Node) -> Move<N> {
    Move::AtJoint(Switch::Junction, node, make)
}

fn make<const N: usize>(worker: &mut Worker<N>, slot: Slot) -> bool {
    let start = worker.tree().checkpoint();
    let TornRegion {
        anchor,
        mut parts,
        piece_count,
    } = tear_around(worker, slot, STRETCHES_OF_A_JUNCTION);
    if parts.len() < 2 {
        return false;
    }
    // The first part, a branch if there is one, always takes part in the meeting.
    worker.random().shuffle(&mut parts[1..]);
    let meeting_count = worker.random().usize(2..=3).min(parts.len());
    let (meeting_parts, other_parts) = parts.split_at(meeting_count);
    let floor = start.npv();
    let limit = (worker.tree().npv() - floor) * (1.0 - LEAST_SAVED_SHARE);
    let place_count = places_to_try(worker, piece_count);
    let Some(place) = lay_to_meeting_place(worker, meeting_parts, anchor, limit, place_count)
    else {
        return false;
    };
    // The timber of the meeting parts now enters at the meeting place, so that is their anchor.
    if !(join_all(worker, meeting_parts, place, floor)
        && join_all(worker, other_parts, anchor, floor))
    {
        return false;
    }
    // Pruning comes last, since the anchor may be on the dead end that leads to the meeting place.
    worker.tree_mut().prune(place);
    worker.tree_mut().prune(anchor);
    repair(worker, &start, floor)
}

/// Returns how many nodes around each part are tried as the meeting place. That is an area, so it grows with
/// the square of the number of pieces torn out.
fn places_to_try<const N: usize>(worker: &Worker<N>, piece_count: usize) -> usize {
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
    (per_square * piece_count * piece_count).clamp(least, tuning.most_meeting_places)
}

/// Lays the shared road from the best meeting place of the parts to the tree, and puts their timber on it.
/// Returns the joint at that place, or `None` if no place costs less than `limit`. The parts stay loose.
fn lay_to_meeting_place<const N: usize>(
    worker: &mut Worker<N>,
    parts: &[Loose],
    anchor: Slot,
    limit: f64,
    place_count: usize,
) -> Option<Slot> {
    let origins: Vec<_> = meeting_places(worker, parts, limit, place_count)?
        .into_iter()
        .map(|(node, cost)| Origin::new(worker.task().graph, node, cost as f64))
        .collect();
    let flow = parts
        .iter()
        .fold(Flow::ZERO, |sum, &part| sum + worker.tree().flow_of(part));
    // One search from all the places at once picks both the place and the road from it.
    let route = worker.route(&Query {
        origins: &origins,
        flow,
        anchor,
        limit,
        lookout: worker.tuning().moves.meeting_lookout_cells,
    })?;
    let place = worker.tree_mut().lay(&route);
    worker.tree_mut().shift(flow, anchor, place);
    Some(place)
}

/// Lists the nodes that are near to all the parts, each with the summed cost of the parts' roads to it.
/// Returns `None` if there is no such node.
fn meeting_places<const N: usize>(
    worker: &mut Worker<N>,
    parts: &[Loose],
    limit: f64,
    place_count: usize,
) -> Option<Vec<(Node, f32)>> {
    let most_joints = worker.tuning().moves.meeting_joints;
    let mut places = Vec::new();
    for (index, &part) in parts.iter().enumerate() {
        let origins = origins_of(worker.tree(), part, limit, most_joints);
        let flow = worker.tree().flow_of(part);
        let reached = worker.spread(&origins, flow, limit, place_count + 2 * origins.len());
        let earlier_costs: FxHashMap<Node, f32> = places.into_iter().collect();
        // A node drops out unless every earlier part has reached it too.
        let add_earlier_cost = |(node, cost): (Node, f32)| {
            let earlier_cost = if index == 0 {
                0.0
            } else {
                *earlier_costs.get(&node)?
            };
            Some((node, cost + earlier_cost))
        };
        places = reached.into_iter().filter_map(add_earlier_cost).collect();
        if places.is_empty() {
            return None;
        }
    }
    Some(places)
}
