//! Moves that cut a lot, or all the lots of a small branch, by other offers, or leave them standing.
//!
//! A *lot* is a load or a group of loads. An *offer* is one way to cut it: in a stage, in a season, and with
//! more or fewer of its poorer loads. Timber may wait for a later stage only if it loses money in its present
//! one, or if the level lets it wait freely. Where an offer would make an opening unlawful, another lot gives way.

use super::balance::relax;
use super::offers::{draw_offer, draw_rival};
use super::tearing::{Withdrawal, withdraw, withdraw_lot};
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::{LotId, NONE, OfferId, VertexId};
use crate::search::sketch::lots::LotOffer;
use crate::search::sketch::net::Net;
use crate::search::sketch::timber::Timber;

/// Tries a random offer for a lot that is cut. If it draws the present one, it tries to leave the lot standing.
pub fn retime<const N: usize>(annealer: &mut Annealer<N>, lot_id: LotId) {
    let mut choice = draw_offer(annealer, lot_id);
    let net = &annealer.net;
    let lot = net.level.lot(lot_id);
    let assignment = net.assignment(lot_id);
    let old = net.offer(lot_id);

    // A group has many offers, so half its tries go straight to the most promising tier.
    if lot.is_group() && annealer.random.bool() {
        choice = best_tier(net, lot_id);
        if choice == assignment.offer {
            return;
        }
    }
    if choice == assignment.offer {
        if !lot.is_required {
            annealer.attempt(1.0, |annealer, cost_limit| {
                let withdrawal = withdraw_lot(&mut annealer.net, lot_id);
                finish_leaving(annealer, old.timber, withdrawal, cost_limit)
            });
        }
        return;
    }
    let new = lot.offer(choice);
    if new.stage > old.stage
        && !may_wait(
            net,
            assignment.vertex,
            &old.timber,
            roadside_worth(net, lot_id),
        )
    {
        return;
    }
    let rival = if annealer.net.books.admit(lot_id, choice) {
        None
    } else {
        let Some((rival, Some(offer))) = draw_rival(annealer, Some(old.stage)) else {
            return;
        };
        Some((rival, offer))
    };
    annealer.attempt(1.0, |annealer, cost_limit| {
        let net = &mut annealer.net;
        let mut changes = [FlowChange::NOTHING; 2];
        for (change, (lot, offer)) in changes
            .iter_mut()
            .zip([(lot_id, choice)].into_iter().chain(rival))
        {
            let vertex = net.assignment(lot).vertex;
            let old_timber = net.offer(lot).timber;
            net.assign(lot, vertex, offer);
            *change = FlowChange {
                timber: net.offer(lot).timber.minus(old_timber),
                from: vertex,
            };
        }
        net.is_lawful() && change_flows(net, &mut changes, cost_limit)
    });
}

/// Returns, of the lot's offers in its present stage and season, the one that would leave the most after
/// fetching and haul.
fn best_tier<const N: usize>(net: &Net<N>, lot_id: LotId) -> OfferId {
    let lot = net.level.lot(lot_id);
    let present = net.offer(lot_id);
    let vertex = &net[net.assignment(lot_id).vertex];
    let surplus = |offer: &LotOffer<N>| {
        lot.worth_at(offer, vertex.at)
            - net.level.prices.discounted(&offer.timber) * vertex.haul_out
    };
    lot.offers
        .iter()
        .enumerate()
        .filter(|(_, offer)| offer.stage == present.stage && offer.season == present.season)
        .max_by(|(_, a), (_, b)| surplus(a).total_cmp(&surplus(b)))
        .map_or(0, |(index, _)| index as OfferId)
}

/// Tries one stage and season for all the lots that lead to the vertex `top`. If they leave little, it may
/// try to leave them all standing instead. It passes over a branch that is large or has only one lot.
pub fn retime_branch<const N: usize>(annealer: &mut Annealer<N>, top: VertexId) {
    let net = &annealer.net;
    let level = net.level;
    let Some(vertices) = small_branch(net, top) else {
        return;
    };
    let lots = Vec::from_iter(vertices.iter().flat_map(|&id| net.lots_at(id)));
    if lots.len() < 2 {
        return;
    }
    let worth: f32 = lots.iter().map(|&lot| roadside_worth(net, lot)).sum();
    let road_cost: f32 = vertices.iter().map(|&id| net[id].quote.cost).sum();
    let haul_beyond = level.prices.discounted(&net[top].timber) * net[net[top].parent].haul_out;
    let is_poor = worth - road_cost - haul_beyond < level.tuning.poor_branch_stakes * level.stake;
    let may_leave = is_poor && lots.iter().all(|&lot| !level.lot(lot).is_required);
    if may_leave && annealer.random.bool() {
        leave_branch(annealer, &vertices, &lots);
        return;
    }

    let model = lots[annealer.random.usize(..lots.len())];
    let wanted = level.lot(model).offer(draw_offer(annealer, model));
    let net = &annealer.net;
    let changes = changes_toward(net, &lots, wanted);
    if changes.is_empty() || delays_paying_timber(net, top, &changes, road_cost) {
        return;
    }
    annealer.attempt(1.0, |annealer, cost_limit| {
        let net = &mut annealer.net;
        let timber = reassign_within_branch(net, top, &changes);
        net.is_lawful() && change_flows(net, &mut [FlowChange { timber, from: top }], cost_limit)
    });
}

/// Returns the vertices of the branch, breadth first from `top`. Returns `None` if they are too many, or if
/// any belongs to another region.
fn small_branch<const N: usize>(net: &Net<N>, top: VertexId) -> Option<Vec<VertexId>> {
    let mut vertices = vec![top];
    let mut next = 0;
    while let Some(&id) = vertices.get(next) {
        if vertices.len() > net.level.tuning.largest_branch || !net[id].is_free {
            return None;
        }
        vertices.extend(net.children(id));
        next += 1;
    }
    Some(vertices)
}

/// Tries to leave all the lots of a branch standing, and to remove its vertices, which come top first.
fn leave_branch<const N: usize>(annealer: &mut Annealer<N>, vertices: &[VertexId], lots: &[LotId]) {
    annealer.attempt(1.0, |annealer, cost_limit| {
        let net = &mut annealer.net;
        let top = net[vertices[0]];
        for &lot in lots {
            net.assign(lot, NONE, 0);
        }
        for &id in vertices.iter().rev() {
            net.remove(id);
        }
        let withdrawal = withdraw(net, top.timber, top.parent);
        finish_leaving(annealer, top.timber, withdrawal, cost_limit)
    });
}

/// Returns the lots that need another offer to come nearest to the stage and season of `wanted`, each with
/// that offer. None takes poorer loads than it does now, unless it is required.
fn changes_toward<const N: usize>(
    net: &Net<N>,
    lots: &[LotId],
    wanted: &LotOffer<N>,
) -> Vec<(LotId, OfferId)> {
    let mut changes = Vec::new();
    for &lot in lots {
        let wanted = LotOffer {
            least_margin: net.offer(lot).least_margin,
            ..*wanted
        };
        if let Some(offer) = net.level.lot(lot).offer_like(&wanted)
            && offer != net.assignment(lot).offer
        {
            changes.push((lot, offer));
        }
    }
    changes
}

/// Returns whether the changes put off timber that may not wait. That timber is judged as a whole, and bears
/// its share by volume of the branch's `road_cost`.
fn delays_paying_timber<const N: usize>(
    net: &Net<N>,
    top: VertexId,
    changes: &[(LotId, OfferId)],
    road_cost: f32,
) -> bool {
    let mut delayed = Timber::ZERO;
    let mut delayed_worth = 0.0;
    for &(lot, offer) in changes {
        let old = net.offer(lot);
        if net.level.lot(lot).offer(offer).stage > old.stage {
            delayed = delayed.plus(old.timber);
            delayed_worth += roadside_worth(net, lot);
        }
    }
    let share_of_roads = road_cost * delayed.total / net[top].timber.total;
    delayed.total > 0.0 && !may_wait(net, top, &delayed, delayed_worth - share_of_roads)
}

/// Gives lots of a branch their new offers, and changes the flows up to its top. Returns the change of timber
/// that is still to be made from the top on.
fn reassign_within_branch<const N: usize>(
    net: &mut Net<N>,
    top: VertexId,
    changes: &[(LotId, OfferId)],
) -> Timber<N> {
    let mut total_change = Timber::ZERO;
    for &(lot, offer) in changes {
        let old_timber = net.offer(lot).timber;
        let mut id = net.assignment(lot).vertex;
        net.assign(lot, id, offer);
        let change = net.offer(lot).timber.minus(old_timber);
        while id != top {
            net.set_timber(id, net[id].timber.plus(change));
            id = net[id].parent;
        }
        total_change = total_change.plus(change);
    }
    total_change
}

/// Returns the worth of a lot that is cut, less the cost of fetching it to its vertex.
fn roadside_worth<const N: usize>(net: &Net<N>, lot: LotId) -> f32 {
    let at = net[net.assignment(lot).vertex].at;
    net.level.lot(lot).worth_at(net.offer(lot), at)
}

/// Returns whether timber that enters at a vertex, and is worth so much there, may be put off.
fn may_wait<const N: usize>(net: &Net<N>, entry: VertexId, timber: &Timber<N>, worth: f32) -> bool {
    net.level.waits_freely || !pays(net, entry, timber, worth)
}

/// Returns whether the first stage of the timber is worth what it adds to the roads on its way out.
/// Later stages are left out of the roads' flows, so that they pay for nothing that is built now.
fn pays<const N: usize>(net: &Net<N>, entry: VertexId, timber: &Timber<N>, worth: f32) -> bool {
    let stage = timber.first_stage().unwrap_or(0);
    let first_timber = timber.up_to(stage);
    let mut surplus = worth * (first_timber.total / timber.total);
    for id in net.way_out(entry) {
        let carried = net[id].timber.up_to(stage);
        // From a road that carries far more, the timber adds only its haul.
        if carried.total > net.level.tuning.trunk_ratio * first_timber.total {
            return surplus >= net.level.prices.discounted(&first_timber) * net[id].haul_out;
        }
        surplus -= net.quote(id, &carried).cost - net.quote(id, &carried.minus(first_timber)).cost;
    }
    surplus >= 0.0
}

/// Holds a change of timber that is still to be made to the roads from a vertex to the landing.
#[derive(Clone, Copy)]
struct FlowChange<const N: usize> {
    timber: Timber<N>,
    from: VertexId,
}

impl<const N: usize> FlowChange<N> {
    const NOTHING: Self = Self {
        timber: Timber::ZERO,
        from: NONE,
    };
}

/// Makes the changes. Returns false if an estimate shows that the cost would end above `cost_limit`, and the
/// caller must then roll back.
fn change_flows<const N: usize>(
    net: &mut Net<N>,
    changes: &mut [FlowChange<N>],
    cost_limit: f64,
) -> bool {
    net.book_changes();
    let ratio = net.level.tuning.trunk_ratio;
    let mut added_haul = 0.0;
    for FlowChange { timber, from } in changes.iter_mut() {
        // On a trunk, which carries far more than the change, little but the haul can change.
        let least_units = timber.stages.map(|units| ratio * units.abs());
        let is_trunk = |carried: &Timber<N>| {
            (0..N).all(|stage| carried.stages[stage] >= least_units[stage])
                && carried.summer >= ratio * timber.summer.abs()
        };
        while *from != NONE && !is_trunk(&net[*from].timber) {
            net.set_timber(*from, net[*from].timber.plus(*timber));
            *from = net[*from].parent;
        }
        added_haul += net.level.prices.discounted(timber) * net[*from].haul_out;
    }
    let is_hopeful = net.cost() + f64::from(added_haul) < cost_limit;
    if is_hopeful {
        for change in changes {
            net.shift_timber(change.timber, NONE, change.from);
        }
    }
    is_hopeful
}

/// Takes withdrawn timber off the rest of its way out, from its anchor on, and lets the vertices at its old
/// place settle. Returns what [`change_flows`] does.
fn finish_leaving<const N: usize>(
    annealer: &mut Annealer<N>,
    timber: Timber<N>,
    withdrawal: Withdrawal,
    cost_limit: f64,
) -> bool {
    for id in withdrawal.unbalanced {
        relax(annealer, id);
    }
    let change = FlowChange {
        timber: Timber::ZERO.minus(timber),
        from: withdrawal.anchor,
    };
    change_flows(&mut annealer.net, &mut [change], cost_limit)
}
