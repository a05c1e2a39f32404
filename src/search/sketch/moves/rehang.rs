//! Hangs a branch on another road, by a vertex that need not be its top.

use super::joining::{Loose, rejoin};
use super::placing::split;
use super::tearing::{dissolve, prune, withdraw};
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::net::{Id, NONE, Net};

/// The new road starts at the vertex, or on the road from it.
pub fn rehang<const N: usize>(annealer: &mut Annealer<N>, id: Id) {
    let top = top_for(annealer, id);
    let net = &annealer.net;
    if top == id && net[id].is_leaf() && net.lots_at(id).nth(1).is_none() {
        return;
    }
    annealer.attempt(1.0, |annealer, limit| {
        let (net, mut start) = (&mut annealer.net, id);
        if top != id && annealer.random.bool() {
            start = split(net, id, 0.2 + 0.6 * annealer.random.f32());
        }
        let (timber, parent) = (net[top].timber, net[top].parent);
        net.unlink(top);
        let mut torn = withdraw(annealer, timber, parent);
        if start != top {
            turn_round(&mut annealer.net, start);
            torn.slack[2] = tidy_old_top(&mut annealer.net, top);
        }
        rejoin(annealer, Loose::Branch(start), torn, limit)
    })
}

/// The vertex whose road is cut: itself, or one on its way out, by the length of its road.
fn top_for<const N: usize>(annealer: &mut Annealer<N>, id: Id) -> Id {
    let Annealer { net, random, .. } = annealer;
    let most = match random.f32() < net.level.tuning.plain_rehang_share {
        true => 1,
        false => random.usize(2..net.level.tuning.most_turned),
    };
    let (mut top, mut sum) = (id, 0.0);
    for other in net
        .way_out(id)
        .take(most)
        .skip(1)
        .take_while(|&other| net[other].is_free)
    {
        let weight = net[other].at.distance_squared(net[net[other].parent].at)
            * (net[id].timber.total / net[other].timber.total).sqrt();
        sum += weight;
        if random.f32() * sum <= weight {
            top = other;
        }
    }
    top
}

/// Makes a vertex the top of its loose branch.
fn turn_round<const N: usize>(net: &mut Net<N>, new_top: Id) {
    let whole = net[net.way_out(new_top).last().unwrap_or(new_top)].timber;
    let (mut id, mut onward, mut timber, mut chord) = (new_top, NONE, whole, net[new_top].chord);
    while id != NONE {
        let (parent, own, its_chord) = (net[id].parent, net[id].timber, net[id].chord);
        if parent != NONE {
            net.unlink(id);
        }
        net.set_timber(id, timber);
        if onward != NONE {
            net.link_by(id, onward, chord);
        }
        (id, onward, timber, chord) = (parent, id, whole.plus(own, -1.0), its_chord);
    }
}

/// It may have become a dead end or a bend. Returns the vertex that is left there, if any.
fn tidy_old_top<const N: usize>(net: &mut Net<N>, top: Id) -> Id {
    let id = prune(net, top, 0.0);
    if dissolve(net, id) { NONE } else { id }
}
