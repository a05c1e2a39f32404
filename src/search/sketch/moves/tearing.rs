//! Takes timber off a sketch, and clears away what that leaves idle.

use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::net::{Id, NONE, Net};
use crate::search::sketch::prices::Timber;

/// What a tear leaves.
#[derive(Clone, Copy)]
pub struct Torn {
    /// The timber still counts on the roads from here on.
    pub anchor: Id,
    /// The vertex at which it entered or, if that is gone, the one whose road now passes there.
    pub scar: Id,
    pub is_scar_a_road: bool,
    /// The vertices that have lost their balance.
    pub slack: [Id; 3],
}

/// A vertex to which another region's road leads must stay.
pub fn may_remove<const N: usize>(net: &Net<N>, id: Id) -> bool {
    net[id].is_free && net.children(id).all(|child| net[child].is_free)
}

/// Replaces a bend by a straight road.
pub fn dissolve<const N: usize>(net: &mut Net<N>, id: Id) -> bool {
    let parent = net[id].parent;
    // Timber that is loose may enter at a vertex that has no lot.
    let is_bend = |&child: &Id| {
        net[child].timber.total == net[id].timber.total && parent != NONE && may_remove(net, id)
    };
    let Some(child) = net.only_child(id).filter(is_bend) else {
        return false;
    };
    net.unlink(child);
    net.unlink(id);
    net.remove(id);
    net.link(child, parent);
    true
}

/// Removes the dead end that starts at the vertex and carries just so much. Returns the vertex after it.
pub fn prune<const N: usize>(net: &mut Net<N>, mut id: Id, total: f32) -> Id {
    while net[id].is_free
        && net[id].is_leaf()
        && net[id].timber.total == total
        && net[id].parent != NONE
    {
        let parent = net[id].parent;
        net.unlink(id);
        net.remove(id);
        id = parent;
    }
    id
}

/// The timber no longer enters at the vertex. It is taken off the roads for as long as that may
/// change their class or their stages.
pub fn withdraw<const N: usize>(annealer: &mut Annealer<N>, timber: Timber<N>, mut id: Id) -> Torn {
    let net = &mut annealer.net;
    id = prune(net, id, timber.total);
    let mut anchor = id;
    while anchor != NONE {
        let rest = net[anchor].timber.plus(timber, -1.0);
        if anchor != id && rest.covers(&timber) {
            break;
        }
        net.set_timber(anchor, rest);
        anchor = net[anchor].parent;
    }
    let mut torn = Torn {
        anchor,
        scar: id,
        is_scar_a_road: false,
        slack: [id, NONE, NONE],
    };
    if let Some(child) = net.only_child(id).filter(|_| !net[id].has_lots()) {
        let (start, before, parent) = (net.checkpoint(), net.cost(), net[id].parent);
        if dissolve(net, id)
            && net.cost() < before + f64::from(net.level.tuning.worth_of_vertex * net.level.stake)
        {
            torn.slack = [child, parent, NONE];
            (torn.scar, torn.is_scar_a_road) = (child, true);
            return torn;
        }
        net.roll_back(&start);
    }
    torn
}

pub fn take_off<const N: usize>(annealer: &mut Annealer<N>, lot: u32) -> Torn {
    let (assignment, timber) = (annealer.net.assignment(lot), annealer.net.offer(lot).timber);
    annealer.net.assign(lot, NONE, assignment.offer);
    withdraw(annealer, timber, assignment.vertex)
}
