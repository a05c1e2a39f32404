//! Takes timber off a sketch, and clears away the roads and bends that this leaves idle.
//!
//! The timber is usually joined again nearby, and then its old and new ways out soon meet. So it is taken
//! off only the first roads of its way out. The vertex from which it still counts is its *anchor*.

use crate::search::sketch::ids::{LotId, NONE, VertexId};
use crate::search::sketch::net::Net;
use crate::search::sketch::timber::Timber;

/// Describes what taking timber off a net has left behind.
#[derive(Clone, Copy)]
pub struct Withdrawal {
    /// The timber still counts on the roads from this vertex to the landing. It is [`NONE`] if it counts nowhere.
    pub anchor: VertexId,
    /// The *scar* is where the timber joined the roads that remain. It is that vertex or, if the vertex is
    /// gone, the one whose road now passes there.
    pub scar: VertexId,
    /// This is true in the second case.
    pub is_scar_a_road: bool,
    /// These vertices have lost a road or a lot, and may now have a better place. Unused entries are [`NONE`].
    pub unbalanced: [VertexId; 3],
}

/// Returns whether this annealer may remove the vertex. One to which another region's road leads must stay.
pub fn may_remove<const N: usize>(net: &Net<N>, id: VertexId) -> bool {
    net[id].is_free && net.children(id).all(|child| net[child].is_free)
}

/// Returns what a bend must save to be kept. Without this price, idle vertices would pile up.
pub fn worth_of_vertex<const N: usize>(net: &Net<N>) -> f64 {
    f64::from(net.level.tuning.worth_of_vertex * net.level.stake)
}

/// Replaces a bend and its two roads by one straight road. Returns false, and changes nothing, if the vertex
/// is more than a bend or may not be removed.
pub fn straighten<const N: usize>(net: &mut Net<N>, id: VertexId) -> bool {
    let parent = net[id].parent;
    let Some(child) = net.only_child(id) else {
        return false;
    };
    // The flows are compared because timber may enter at an anchor, which has no lot to show for it.
    let is_bend = net[child].timber.total == net[id].timber.total && parent != NONE;
    if !is_bend || !may_remove(net, id) {
        return false;
    }
    net.unlink(child);
    net.remove(id);
    net.link(child, parent);
    true
}

/// Removes the dead end that starts at the vertex, for as long as it carries just `idle_units` of timber.
/// Returns the first vertex that stays.
pub fn prune<const N: usize>(net: &mut Net<N>, mut id: VertexId, idle_units: f32) -> VertexId {
    while net[id].is_free
        && net[id].is_leaf()
        && net[id].timber.total == idle_units
        && net[id].parent != NONE
    {
        let parent = net[id].parent;
        net.remove(id);
        id = parent;
    }
    id
}

/// Withdraws timber that no longer enters at the vertex `entry`. The roads that served it alone are removed.
/// It is then taken off the next road, and off any further ones that it alone needs in some stage or in summer.
pub fn withdraw<const N: usize>(
    net: &mut Net<N>,
    timber: Timber<N>,
    entry: VertexId,
) -> Withdrawal {
    let scar = prune(net, entry, timber.total);
    let mut anchor = scar;
    while anchor != NONE {
        let remaining = net[anchor].timber.minus(timber);
        if anchor != scar && remaining.covers(&timber) {
            break;
        }
        net.set_timber(anchor, remaining);
        anchor = net[anchor].parent;
    }
    // What was a junction or a loading place may now be a bend that saves too little.
    let parent = net[scar].parent;
    if let Some(child) = net.only_child(scar)
        && !net[scar].has_lots()
        && net.keep_if_gains(-worth_of_vertex(net), |net| straighten(net, scar))
    {
        return Withdrawal {
            anchor,
            scar: child,
            is_scar_a_road: true,
            unbalanced: [child, parent, NONE],
        };
    }
    Withdrawal {
        anchor,
        scar,
        is_scar_a_road: false,
        unbalanced: [scar, NONE, NONE],
    }
}

/// Leaves a lot (a load or a group of loads) standing, and withdraws its timber.
pub fn withdraw_lot<const N: usize>(net: &mut Net<N>, lot: LotId) -> Withdrawal {
    let assignment = net.assignment(lot);
    let timber = net.offer(lot).timber;
    net.assign(lot, NONE, assignment.offer);
    withdraw(net, timber, assignment.vertex)
}
