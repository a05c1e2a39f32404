//! Finds the place at which a vertex's roads and lots (loads or groups of loads) cost least.
//!
//! Each road pulls the vertex toward its other end with its cost per cell, and each lot pulls it toward its
//! centre with its cost of fetching. The pulls *balance* at the weighted Fermat point, which Weiszfeld's
//! algorithm approaches. To *relax* a vertex is to take one step of that algorithm.

use glam::Vec2;

use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::{NONE, VertexId};
use crate::search::sketch::net::Net;

/// A distance of this many cells is as good as none. It keeps divisors away from zero.
pub const TINY_CELLS: f32 = 0.02;
/// The pulls are kept in an array of this length. At a vertex that has more, only the last ones count.
const MOST_PULLS: usize = 8;
/// A place is drawn into the ranges of several lots in at most this many rounds.
const PROJECTION_ROUNDS: usize = 3;

#[derive(Clone, Copy, Default)]
struct Pull {
    toward: Vec2,
    cost_per_cell: f32,
    /// This is added to the squared distance.
    softening: f32,
}

/// Returns a place near `at` that is on the grid and in the range of every lot at the vertex. It is drawn
/// into each range in turn. Returns `None` if that does not settle.
#[inline]
pub fn allowed_place<const N: usize>(net: &Net<N>, id: VertexId, at: Vec2) -> Option<Vec2> {
    let mut at = net.level.within_grid(at);
    for _ in 0..PROJECTION_ROUNDS {
        let before = at;
        let mut lot_count = 0;
        for lot in net.lots_at(id) {
            at = net.level.lot(lot).within_range(at);
            lot_count += 1;
        }
        if at == before || lot_count == 1 {
            return Some(at);
        }
    }
    None
}

/// Returns the allowed place to which one step toward its balance takes the vertex, and an estimate of the gain.
#[inline]
fn step_to_balance<const N: usize>(net: &Net<N>, id: VertexId) -> (Vec2, f32) {
    let vertex = &net[id];
    let mut pulls = [Pull::default(); MOST_PULLS];
    let mut pull_count = 0;
    let mut add = |pull: Pull| {
        pulls[pull_count % MOST_PULLS] = pull;
        pull_count += 1;
    };
    for child in net.children(id) {
        add(pull_of_road(net, child, vertex.at, net[child].at));
    }
    if vertex.parent != NONE {
        add(pull_of_road(net, id, vertex.at, net.parent_at(id)));
    }
    for lot_id in net.lots_at(id) {
        let lot = net.level.lot(lot_id);
        add(Pull {
            toward: lot.centre,
            cost_per_cell: net.offer(lot_id).fetching_per_cell,
            softening: lot.softening + TINY_CELLS * TINY_CELLS,
        });
    }
    let pulls = &pulls[..pull_count.min(MOST_PULLS)];

    let (step, cost_before) = weiszfeld_step(pulls, vertex.at);
    let target = vertex.at + step * net.level.tuning.overshoot;
    let at = allowed_place(net, id, target).unwrap_or(vertex.at);
    let (_, cost_after) = weiszfeld_step(pulls, at);
    (at, (cost_before - cost_after).max(0.0))
}

/// Returns the pull of a road on its end at `from`.
#[inline]
fn pull_of_road<const N: usize>(net: &Net<N>, road: VertexId, from: Vec2, toward: Vec2) -> Pull {
    let cells = from.distance(toward);
    // A very short road says nothing of its ground, so it pulls as one on usual ground does.
    let cost_per_cell = if cells > 10.0 * TINY_CELLS {
        net[road].quote.cost / cells
    } else {
        net.level.cost_per_cell(&net[road].timber)
    };
    Pull {
        toward,
        cost_per_cell,
        softening: TINY_CELLS * TINY_CELLS,
    }
}

/// Returns Weiszfeld's step from a place, and what the pulls cost at that place.
#[inline]
fn weiszfeld_step(pulls: &[Pull], at: Vec2) -> (Vec2, f32) {
    let mut force = Vec2::ZERO;
    let mut total_weight = f32::MIN_POSITIVE;
    let mut cost = 0.0;
    for pull in pulls {
        let distance = (at.distance_squared(pull.toward) + pull.softening).sqrt();
        let weight = pull.cost_per_cell / distance;
        force += (pull.toward - at) * weight;
        total_weight += weight;
        cost += pull.cost_per_cell * distance;
    }
    (force / total_weight, cost)
}

/// Moves a free vertex toward its balance, if that promises enough to matter at the present temperature.
/// The step is undone if the real ground makes it a loss.
#[inline]
pub fn relax<const N: usize>(annealer: &mut Annealer<N>, id: VertexId) {
    let net = &mut annealer.net;
    if !net[id].is_free {
        return;
    }
    let (at, gain) = step_to_balance(net, id);
    if gain > net.level.tuning.worth_relaxing * annealer.temperature {
        let start = net.checkpoint();
        let cost_before = net.cost();
        net.move_to(id, at);
        if net.cost() > cost_before {
            net.roll_back(&start);
        }
    }
}

/// Estimates what [`relax`] would gain at the vertex.
#[inline]
pub fn gain_of_relaxing<const N: usize>(net: &Net<N>, id: VertexId) -> f32 {
    if !net[id].is_free {
        return 0.0;
    }
    let (_, gain) = step_to_balance(net, id);
    gain
}
