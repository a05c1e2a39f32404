//! Moves that change what is cut, when and in which season.

use super::joining::{Loose, Spot, join_at, nearest_spot};
use super::placing::relax;
use super::tearing::{Torn, take_off, withdraw};
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::lots::Offer;
use crate::search::sketch::net::{Id, NONE, Net};
use crate::search::sketch::prices::Timber;

/// Cuts a standing lot, with some of its standing neighbours.
pub fn adopt<const N: usize>(annealer: &mut Annealer<N>, lot: u32) {
    let (level, net) = (annealer.net.level, &annealer.net);
    let own = &level.lots[lot as usize];
    let offer = own.offers[annealer
        .random
        .usize(..own.offers.len())
        .min(annealer.random.usize(..2 * own.offers.len()))];
    let is_standing =
        |&other: &u32| annealer.is_own[other as usize] && net.assignment(other).vertex == NONE;
    let count = if annealer.random.bool() {
        1
    } else {
        annealer.random.usize(2..=own.neighbours.len().max(2))
    };
    let members = std::iter::once(lot).chain(own.neighbours.iter().copied().filter(is_standing));
    let like = |member: u32| {
        let wanted = Offer {
            least_margin: if member == lot {
                offer.least_margin
            } else {
                0.0
            },
            ..offer
        };
        Some((
            member,
            level.lots[member as usize].offer_like(&wanted)? as u16,
        ))
    };
    let group = Vec::from_iter(members.filter_map(like).take(count));
    let offer_of =
        |&(member, offer): &(u32, u16)| &level.lots[member as usize].offers[offer as usize];
    let heat = if own.is_required { f32::MAX } else { 1.0 };
    annealer.attempt(heat, |annealer, limit| {
        // The first road is paid for by all, at what they leave after the same haul.
        let (worth, units) = group.iter().map(offer_of).fold((0.0, 0.0), |sum, own| {
            (sum.0 + own.worth, sum.1 + own.timber.total)
        });
        for (place, member) in group.iter().enumerate() {
            let (own, loose) = (offer_of(member), Loose::Lot(member.0, member.1));
            let hope = if place == 0 { worth } else { own.worth }
                + if level.prices.has_limits() {
                    own.worth.abs()
                } else {
                    0.0
                };
            let budget = hope
                + if place == 0 {
                    (limit - annealer.net.cost()) as f32
                } else {
                    0.0
                };
            let spot = nearest_spot(
                annealer,
                loose,
                budget,
                (budget / level.pull(&own.timber)).min(level.size.max_element()),
            );
            let others = |spot: &Spot| {
                (units / own.timber.total - 1.0)
                    * (level.prices.discounted(&own.timber) * spot.haul_out(&annealer.net)
                        + own.fetching * level.lots[member.0 as usize].range.radius)
            };
            match spot.filter(|spot| place > 0 || spot.cost + others(spot) < budget) {
                Some(spot) => _ = join_at(annealer, loose, spot, NONE, f64::INFINITY),
                None if place == 0 => return false,
                None => {}
            }
        }
        !group.is_empty()
    })
}

/// Whether the timber, which enters at the vertex, is worth what it adds to the roads in its stages and the earlier ones.
fn pays<const N: usize>(net: &Net<N>, id: Id, timber: &Timber<N>, mut worth: f32) -> bool {
    let stage = timber
        .stages
        .iter()
        .position(|&units| units > 0.0)
        .unwrap_or(0);
    let own = timber.through(stage);
    worth *= own.total / timber.total;
    for id in net.way_out(id) {
        let with = net[id].timber.through(stage);
        if with.total > 10.0 * own.total {
            return worth >= net.level.prices.discounted(&own) * net[id].haul_out;
        }
        worth -= net.quote(id, &with).cost - net.quote(id, &with.plus(own, -1.0)).cost;
    }
    worth >= 0.0
}

fn roadside_worth<const N: usize>(net: &Net<N>, lot: u32) -> f32 {
    net.offer(lot).worth
        - net.offer(lot).fetching
            * net.level.lots[lot as usize].distance(net[net.assignment(lot).vertex].at)
}

/// Adds a change of timber to the roads from a vertex on, unless an estimate of the far ones shows
/// that the cost would end above the limit.
fn pass_on<const N: usize>(net: &mut Net<N>, change: Timber<N>, mut id: Id, limit: f64) -> bool {
    let size = Timber {
        stages: change.stages.map(|units| 10.0 * units.abs()),
        ..change
    };
    let is_slight = |own: &Timber<N>| {
        (0..N).all(|stage| own.stages[stage] >= size.stages[stage])
            && own.summer >= 10.0 * change.summer.abs()
    };
    while id != NONE && !is_slight(&net[id].timber) {
        net.set_timber(id, net[id].timber.plus(change, 1.0));
        id = net[id].parent;
    }
    let is_hopeful =
        net.cost() + f64::from(net.level.prices.discounted(&change) * net[id].haul_out) < limit;
    if is_hopeful {
        net.shift(change, NONE, id);
    }
    is_hopeful
}

/// Of the lot's offers for the same stage and season, the one that would leave the most at a vertex.
fn richest_like<const N: usize>(net: &Net<N>, lot: u32, like: &Offer<N>, id: Id) -> usize {
    let (own, prices) = (&net.level.lots[lot as usize], net.level.prices);
    let surplus = |offer: &Offer<N>| {
        offer.worth
            - offer.fetching * own.distance(net[id].at)
            - prices.discounted(&offer.timber) * net[id].haul_out
    };
    let offers = own
        .offers
        .iter()
        .enumerate()
        .filter(|own| (own.1.stage, own.1.season) == (like.stage, like.season));
    offers
        .max_by(|a, b| surplus(a.1).total_cmp(&surplus(b.1)))
        .map_or(0, |own| own.0)
}

/// Takes timber that was torn off from the rest of its way.
fn let_go<const N: usize>(
    annealer: &mut Annealer<N>,
    timber: Timber<N>,
    torn: Torn,
    limit: f64,
) -> bool {
    torn.slack.iter().for_each(|&id| relax(annealer, id));
    pass_on(
        &mut annealer.net,
        Timber::ZERO.plus(timber, -1.0),
        torn.anchor,
        limit,
    )
}

/// Cuts the lot by another offer, or leaves it standing. Timber waits only if it loses money, or may find no room.
pub fn retime<const N: usize>(annealer: &mut Annealer<N>, lot: u32) {
    let (net, own) = (&annealer.net, &annealer.net.level.lots[lot as usize]);
    let (assignment, old) = (net.assignment(lot), net.offer(lot));
    let mut choice = annealer.random.usize(..own.offers.len());
    if own.is_group() && annealer.random.bool() {
        choice = richest_like(net, lot, old, assignment.vertex);
        if choice == assignment.offer as usize {
            return;
        }
    }
    if choice == assignment.offer as usize {
        if own.is_required {
            return;
        }
        return annealer.attempt(1.0, |annealer, limit| {
            let torn = take_off(annealer, lot);
            let_go(annealer, old.timber, torn, limit)
        });
    }
    let new = &own.offers[choice];
    if new.stage > old.stage
        && !net.level.prices.has_limits()
        && pays(
            net,
            assignment.vertex,
            &old.timber,
            roadside_worth(net, lot),
        )
    {
        return;
    }
    annealer.attempt(1.0, |annealer, limit| {
        annealer.net.assign(lot, assignment.vertex, choice as u16);
        pass_on(
            &mut annealer.net,
            new.timber.plus(old.timber, -1.0),
            assignment.vertex,
            limit,
        )
    })
}

/// The same for all the lots of a small branch.
pub fn retime_branch<const N: usize>(annealer: &mut Annealer<N>, top: Id) {
    let (net, level) = (&annealer.net, annealer.net.level);
    let (mut behind, mut next) = (vec![top], 0);
    while let Some(&id) = behind.get(next) {
        if behind.len() > level.tuning.largest_branch || !net[id].is_free {
            return;
        }
        behind.extend(net.children(id));
        next += 1;
    }
    let lots = Vec::from_iter(behind.iter().flat_map(|&id| net.lots_at(id)));
    let (timber, worth) = (
        net[top].timber,
        lots.iter()
            .map(|&lot| roadside_worth(net, lot))
            .sum::<f32>(),
    );
    if lots.len() < 2 {
        return;
    }
    let roads: f32 = behind.iter().map(|&id| net[id].quote.cost).sum();
    let surplus = worth - roads - level.prices.discounted(&timber) * net[net[top].parent].haul_out;
    if surplus < 2.0 * level.stake
        && lots
            .iter()
            .all(|&lot| !level.lots[lot as usize].is_required)
        && annealer.random.bool()
    {
        return annealer.attempt(1.0, |annealer, limit| {
            let (parent, net) = (annealer.net[top].parent, &mut annealer.net);
            lots.iter().for_each(|&lot| net.assign(lot, NONE, 0));
            for &id in behind.iter().rev() {
                net.unlink(id);
                net.remove(id);
            }
            let torn = withdraw(annealer, timber, parent);
            let_go(annealer, timber, torn, limit)
        });
    }
    let offers = &level.lots[lots[annealer.random.usize(..lots.len())] as usize].offers;
    let wanted = offers[annealer.random.usize(..offers.len())];
    let (mut changes, mut delayed, mut delayed_worth) = (Vec::new(), Timber::ZERO, 0.0);
    for &lot in &lots {
        let (own, old) = (&level.lots[lot as usize], net.offer(lot));
        let choice = own.offer_like(&Offer {
            least_margin: old.least_margin,
            ..wanted
        });
        if let Some(choice) = choice.filter(|&choice| choice != net.assignment(lot).offer as usize)
        {
            changes.push((lot, choice as u16));
            if own.offers[choice].stage > old.stage {
                (delayed, delayed_worth) = (
                    delayed.plus(old.timber, 1.0),
                    delayed_worth + roadside_worth(net, lot),
                );
            }
        }
    }
    if changes.is_empty()
        || (delayed.total > 0.0
            && !level.prices.has_limits()
            && pays(
                net,
                top,
                &delayed,
                delayed_worth - roads * delayed.total / timber.total,
            ))
    {
        return;
    }
    annealer.attempt(1.0, |annealer, limit| {
        let (net, mut whole) = (&mut annealer.net, Timber::ZERO);
        for &(lot, offer) in &changes {
            let (old, mut id) = (net.offer(lot).timber, net.assignment(lot).vertex);
            net.assign(lot, id, offer);
            let change = net.offer(lot).timber.plus(old, -1.0);
            while id != top {
                net.set_timber(id, net[id].timber.plus(change, 1.0));
                id = net[id].parent;
            }
            whole = whole.plus(change, 1.0);
        }
        pass_on(net, whole, top, limit)
    })
}
