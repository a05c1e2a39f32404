//! Moves that shift vertices at random, and leave the shape of the tree as it is.
//!
//! Their distances are measured in *spacings*, the usual distance between the lots of the level.

use fastrand::Rng;
use glam::Vec2;

use super::balance::{TINY_CELLS, allowed_place};
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::{NONE, VertexId};

/// A drag takes at most this many vertices, which are kept in an array.
const MOST_DRAGGED: usize = 8;

/// Draws an offset of at most 1 along each axis. Short ones are much more likely than long ones.
pub fn random_offset(random: &mut Rng) -> Vec2 {
    let size = random.f32();
    (Vec2::new(random.f32(), random.f32()) - 0.5) * (2.0 * size * size)
}

/// Tries a place nearby for the vertex. The longer its road is, up to one spacing, the farther it may go.
pub fn nudge<const N: usize>(annealer: &mut Annealer<N>, id: VertexId) {
    let offset = random_offset(&mut annealer.random);
    let net = &annealer.net;
    let spacing = net.level.spacing;
    let tuning = net.level.tuning;
    let old_at = net[id].at;
    let cells = old_at.distance(net.parent_at(id)).min(spacing) + tuning.nudge_spacings * spacing;
    let target = old_at + offset * (cells * tuning.nudge_scale);
    if let Some(at) = allowed_place(net, id, target)
        && at.distance_squared(old_at) > TINY_CELLS * TINY_CELLS
    {
        annealer.attempt(tuning.heat_of_placing, |annealer, _| {
            annealer.net.move_to(id, at);
            true
        });
    }
}

/// Tries to shift a few vertices in a row on the way out from this one, the middle ones the most. A main road
/// can so move sideways, where a nudge of one vertex would only put a kink in it.
pub fn drag<const N: usize>(annealer: &mut Annealer<N>, id: VertexId) {
    let wanted_count = annealer.random.usize(2..=MOST_DRAGGED);
    let offset = random_offset(&mut annealer.random);
    let net = &annealer.net;
    let tuning = net.level.tuning;
    let mut dragged = [NONE; MOST_DRAGGED];
    let mut count = 0;
    for vertex in net.way_out(id).take(wanted_count) {
        if !net[vertex].is_free {
            break;
        }
        dragged[count] = vertex;
        count += 1;
    }
    if count < 2 {
        return;
    }
    let far_end = net.parent_at(dragged[count - 1]);
    let cells = net[id]
        .at
        .distance(far_end)
        .min(tuning.drag_spacings * net.level.spacing);
    annealer.attempt(tuning.heat_of_placing, |annealer, _| {
        let net = &mut annealer.net;
        for (index, &id) in dragged[..count].iter().enumerate() {
            // The shifts follow a parabola, which is 1 in the middle and 0 just beyond both ends.
            let share = (index + 1) as f32 / (count + 1) as f32;
            let shift = offset * (tuning.drag_share * cells * 4.0 * share * (1.0 - share));
            if let Some(at) = allowed_place(net, id, net[id].at + shift) {
                net.move_to(id, at);
            }
        }
        true
    });
}
