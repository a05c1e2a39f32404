//! The move that cuts a branch loose and hangs it on another road.
//!
//! A *branch* is a vertex, its *top*, with all that leads to it. The new road need not start at the top: the
//! branch may *turn round*, so that its timber leaves by another of its vertices.

use super::bending::{random_inner_share, split_road};
use super::joining::rejoin;
use super::spots::LooseTimber;
use super::tearing::{prune, straighten, withdraw};
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::{NONE, VertexId};
use crate::search::sketch::net::Net;

/// Cuts a road on the vertex's way out, and tries a new one that starts at the vertex or on the road from it.
pub fn rehang<const N: usize>(annealer: &mut Annealer<N>, id: VertexId) {
    let top = choose_top(annealer, id);
    let net = &annealer.net;
    // The spur of a single lot is left to `reload`.
    if top == id && net[id].is_leaf() && net.lots_at(id).nth(1).is_none() {
        return;
    }
    annealer.attempt(1.0, |annealer, cost_limit| {
        let Annealer { net, random, .. } = annealer;
        let new_top = if top != id && random.bool() {
            split_road(net, id, random_inner_share(random))
        } else {
            id
        };
        let timber = net[top].timber;
        let old_parent = net[top].parent;
        net.unlink(top);
        let mut withdrawal = withdraw(net, timber, old_parent);
        if new_top != top {
            turn_round(net, new_top);
            // `withdraw` never uses the last entry.
            withdrawal.unbalanced[2] = tidy_old_top(net, top);
        }
        rejoin(
            annealer,
            LooseTimber::Branch(new_top),
            withdrawal,
            cost_limit,
        )
    });
}

/// Chooses the vertex whose road is cut: `id` itself, or one of the next few on its way out. Among those, a
/// road is the more likely the longer it is, and the less other timber it carries.
fn choose_top<const N: usize>(annealer: &mut Annealer<N>, id: VertexId) -> VertexId {
    let Annealer { net, random, .. } = annealer;
    let tuning = net.level.tuning;
    if random.f32() < tuning.plain_rehang_share {
        return id;
    }
    let most_vertices = random.usize(2..tuning.most_turned);
    // This is weighted reservoir sampling, which needs no list of the candidates.
    let mut top = id;
    let mut total_weight = 0.0;
    for candidate in net.way_out(id).take(most_vertices).skip(1) {
        if !net[candidate].is_free {
            break;
        }
        let squared_length = net[candidate].at.distance_squared(net.parent_at(candidate));
        let weight = squared_length * (net[id].timber.total / net[candidate].timber.total).sqrt();
        total_weight += weight;
        if random.f32() * total_weight <= weight {
            top = candidate;
        }
    }
    top
}

/// Makes a vertex the top of its loose branch, by reversing the roads between it and the old top. A reversed
/// road carries all the branch's timber but what it carried before.
fn turn_round<const N: usize>(net: &mut Net<N>, new_top: VertexId) {
    let old_top = net.way_out(new_top).last().unwrap_or(new_top);
    let branch_timber = net[old_top].timber;
    let mut id = new_top;
    let mut new_parent = NONE;
    let mut new_timber = branch_timber;
    let mut new_chord = net[new_top].chord;
    while id != NONE {
        let old = net[id];
        if old.parent != NONE {
            net.unlink(id);
        }
        net.set_timber(id, new_timber);
        if new_parent != NONE {
            net.link_measured(id, new_parent, new_chord);
        }
        new_parent = id;
        new_timber = branch_timber.minus(old.timber);
        new_chord = old.chord;
        id = old.parent;
    }
}

/// Removes the old top of a turned branch if it has become a dead end or a mere bend. Returns the vertex that
/// is left there, or [`NONE`] if a straight road is.
fn tidy_old_top<const N: usize>(net: &mut Net<N>, old_top: VertexId) -> VertexId {
    let id = prune(net, old_top, 0.0);
    if straighten(net, id) { NONE } else { id }
}
