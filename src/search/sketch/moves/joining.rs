//! Finds where loose timber best joins a sketch, and joins it there.

use glam::Vec2;

use super::placing::{relax, slack_at, split};
use super::tearing::Torn;
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::lots::{Lot, Offer};
use crate::search::sketch::net::{Id, NONE, Net};
use crate::search::sketch::prices::Timber;

#[derive(Clone, Copy)]
pub enum Loose {
    /// By its top, which has no road.
    Branch(Id),
    /// With the offer that it is to be cut by.
    Lot(u32, u16),
}

/// A place on a road.
#[derive(Clone, Copy)]
pub struct Spot {
    road: Id,
    /// From the road's own vertex to its parent.
    share: f32,
    /// Whether the road is bent to a lot, in place of a spur.
    is_bent: bool,
    /// Of getting there and on to the landing, by estimate.
    pub cost: f32,
}

/// What is sought for.
struct Seeker<'a, const N: usize> {
    at: Vec2,
    timber: Timber<N>,
    discounted: f32,
    /// Of a cell of new road.
    pull: f32,
    lot: Option<(&'a Lot<N>, &'a Offer<N>)>,
    top: Id,
}

impl<'a, const N: usize> Seeker<'a, N> {
    #[inline]
    fn new(net: &Net<'a, N>, loose: Loose) -> Self {
        let (at, timber, lot, top) = match loose {
            Loose::Branch(top) => (net[top].at, net[top].timber, None, top),
            Loose::Lot(lot, offer) => {
                let (lot, offer) = (&net.level.lots[lot as usize], offer as usize);
                (
                    lot.centre,
                    lot.offers[offer].timber,
                    Some((lot, &lot.offers[offer])),
                    NONE,
                )
            }
        };
        Self {
            at,
            timber,
            discounted: net.level.prices.discounted(&timber),
            pull: net.level.pull(&timber),
            lot,
            top,
        }
    }

    /// The best place on the road from a vertex, were the ground usual.
    #[inline]
    fn spot_on(&self, net: &Net<N>, road: Id) -> Spot {
        let own = &net[road];
        let (along, haul) = match net.is_given(road) {
            true => (Vec2::ZERO, 0.0),
            false => (
                net[own.parent].at - own.at,
                self.discounted * own.quote.haul,
            ),
        };
        let (offset, squared) = (self.at - own.at, along.length_squared() + 1e-6);
        // The dearer the haul, the more the new road leans toward the landing.
        let lean = offset.perp_dot(along).abs() * haul / (self.pull * squared.sqrt() + 1e-6);
        let share = ((offset.dot(along) + lean) / squared).clamp(0.0, 1.0);
        let offset = along * share - offset;
        let (cells, onward) = (
            offset.length(),
            self.discounted * own.haul_out - haul * share,
        );
        let Some((lot, offer)) = self.lot else {
            return Spot {
                road,
                share,
                is_bent: false,
                cost: onward + self.pull * cells,
            };
        };
        let skidded = cells / lot.range.excess(offset).max(1.0);
        let (rest, fetching) = (
            cells - skidded,
            offer.fetching * (skidded * skidded + lot.softening).sqrt(),
        );
        let (mut road_cost, mut is_bent) = (self.pull * rest, false);
        if rest > 0.0 && share > 0.0 && share < 1.0 {
            let legs =
                [share, 1.0 - share].map(|part| (part * part + rest * rest / squared).sqrt());
            let bending = own.quote.cost * (legs[0] + legs[1] - 1.0);
            (road_cost, is_bent) = (road_cost.min(bending), bending < road_cost);
        }
        Spot {
            road,
            share,
            is_bent,
            cost: onward + fetching + road_cost,
        }
    }

    /// What the roads from a vertex on would cost more than their haul, since they lack the timber's stages.
    /// Infinite on the loose branch itself.
    #[inline]
    fn surcharge(&self, net: &Net<N>, start: Id) -> f32 {
        let mut cost = 0.0;
        for id in net
            .way_out(start)
            .take_while(|&id| !net[id].timber.covers(&self.timber))
        {
            let own = &net[id];
            cost += net.quote(id, &own.timber.plus(self.timber, 1.0)).cost
                - own.quote.cost
                - self.discounted * own.quote.haul;
        }
        let mut lighter = net
            .way_out(start)
            .take_while(|&id| net[id].timber.total <= self.timber.total);
        if self.top != NONE && lighter.any(|id| id == self.top) {
            f32::INFINITY
        } else {
            cost
        }
    }
}

/// A good place, by estimates with some noise in them, that costs less than `budget`. It is not where the
/// timber was `torn` from, if that is given.
pub fn find_spot<const N: usize>(
    annealer: &mut Annealer<N>,
    loose: Loose,
    budget: f32,
    cells: f32,
    torn: Option<Torn>,
) -> Option<Spot> {
    let Annealer {
        net,
        buckets,
        random,
        temperature,
        ..
    } = annealer;
    let seeker = Seeker::new(net, loose);
    let cells = cells + seeker.lot.map_or(0.0, |(lot, _)| lot.range.radius);
    let rows = buckets.within(seeker.at - cells, seeker.at + cells);
    let count: usize = rows.clone().map(<[Id]>::len).sum();
    let stride = count / net.level.tuning.most_scanned + 1;
    let noise = net.level.tuning.noise_heats * *temperature
        + net.level.tuning.noise_spacings * seeker.pull * net.level.spacing;
    let (mut best, mut to_beat, mut skipped) = (
        None,
        budget + noise,
        if stride > 1 {
            random.usize(..stride)
        } else {
            0
        },
    );
    for row in rows {
        while let Some(&road) = row.get(skipped) {
            skipped += stride;
            if !(net.is_given(road) || net[road].is_free && net[road].parent != NONE) {
                continue;
            }
            let mut spot = seeker.spot_on(net, road);
            if spot.cost >= to_beat || spot.cost >= budget {
                continue;
            }
            let end = if spot.share == 1.0 {
                net[road].parent
            } else {
                road
            };
            let is_scar = |torn: Torn| match torn.is_scar_a_road {
                true => torn.scar == road && spot.share > 0.0 && spot.share < 1.0,
                false => torn.scar == end && (spot.share == 0.0 || spot.share == 1.0),
            };
            if torn.is_some_and(is_scar) || !(net[end].is_free || net.is_given(end)) {
                continue;
            }
            spot.cost += seeker.surcharge(net, end);
            let score = spot.cost + noise * random.f32();
            if score < to_beat && spot.cost < budget {
                (best, to_beat) = (Some(spot), score);
            }
        }
        skipped -= row.len();
    }
    best
}

/// Joins it there. Its timber counts from the anchor on, unless that is [`NONE`]. Returns false if
/// the cost is clearly to end above the limit, and leaves the sketch broken then.
pub fn join_at<const N: usize>(
    annealer: &mut Annealer<N>,
    loose: Loose,
    spot: Spot,
    anchor: Id,
    limit: f64,
) -> bool {
    let net = &mut annealer.net;
    let (seeker, own) = (Seeker::new(net, loose), net[spot.road]);
    let on_road = own.at.lerp(net[own.parent].at, spot.share);
    let in_range = |at: Vec2| seeker.lot.map_or(at, |(lot, _)| lot.within_range(at));
    let joint = match spot.share {
        0.0 => spot.road,
        1.0 => own.parent,
        share => split(net, spot.road, share),
    };
    if spot.is_bent {
        net.place(joint, in_range(on_road));
    }
    let start = match loose {
        Loose::Branch(top) => top,
        Loose::Lot(..) if in_range(net[joint].at) == net[joint].at => joint,
        Loose::Lot(..) => net.add(in_range(net[joint].at), seeker.timber, net[joint].haul_out),
    };
    if start != joint {
        net.link(start, joint);
    }
    if let Loose::Lot(lot, offer) = loose {
        net.assign(lot, start, offer);
    }
    let onward = seeker.discounted * (net[joint].haul_out - net[anchor].haul_out);
    let slack = net.level.tuning.slack_spacings * seeker.pull * net.level.spacing
        + net.level.tuning.slack_share * net[start].quote.cost;
    if net.cost() + f64::from(onward - slack) > limit {
        return false;
    }
    net.shift(seeker.timber, anchor, joint);
    if net.cost() - f64::from(slack) > limit {
        return false;
    }
    relax(annealer, joint);
    if start != joint {
        relax(annealer, start);
    }
    true
}

/// Joins it at a good place other than its old one, if the cost may then stay below the limit.
pub fn rejoin<const N: usize>(
    annealer: &mut Annealer<N>,
    loose: Loose,
    torn: Torn,
    limit: f64,
) -> bool {
    let draw = annealer.draw();
    let (seeker, net) = (Seeker::new(&annealer.net, loose), &annealer.net);
    let limit = limit + f64::from(torn.slack.iter().map(|&id| slack_at(net, id)).sum::<f32>());
    let room = (limit - net.cost()) as f32 + seeker.lot.map_or(0.0, |(_, offer)| offer.worth);
    let slack = net.level.tuning.slack_spacings * seeker.pull * net.level.spacing
        + net.level.tuning.slack_share * room;
    let budget = room + slack + seeker.discounted * net[torn.anchor].haul_out;
    // Where haul is most of the cost, a longer road may lead to a better one.
    let haul_share = seeker.discounted
        * net
            .level
            .prices
            .of_chord(net.level.usual, &seeker.timber)
            .haul
        / seeker.pull;
    let from_scar = budget
        - seeker.discounted * net[torn.scar].haul_out
        - seeker.lot.map_or(0.0, |(lot, offer)| {
            offer.fetching * lot.distance(lot.centre)
        });
    let cells = (from_scar / seeker.pull).max(0.0)
        + net.level.tuning.lookout_spacings * haul_share * net.level.spacing * draw;
    let is_joined = find_spot(annealer, loose, budget, cells, Some(torn))
        .is_some_and(|spot| join_at(annealer, loose, spot, torn.anchor, limit))
        && annealer.net.cost() < limit;
    torn.slack
        .iter()
        .filter(|_| is_joined)
        .for_each(|&id| relax(annealer, id));
    is_joined
}

/// The best place nearby or, if there is none, farther off.
pub fn nearest_spot<const N: usize>(
    annealer: &mut Annealer<N>,
    loose: Loose,
    budget: f32,
    most_cells: f32,
) -> Option<Spot> {
    let mut reaches = std::iter::successors(
        Some(annealer.net.level.tuning.near_spacings * annealer.net.level.spacing),
        |&cells| (cells < most_cells).then_some(3.0 * cells),
    );
    reaches.find_map(|cells| find_spot(annealer, loose, budget, cells, None))
}

impl Spot {
    pub fn haul_out<const N: usize>(&self, net: &Net<N>) -> f32 {
        net[self.road].haul_out
    }
}
