//! Draws the offer that a move tries for a lot. An *offer* is one way to cut it, in a stage and a season.

use crate::search::chance::draw_early;
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::{LotId, OfferId};
use crate::search::sketch::lots::LotOffer;

/// Draws any offer of a lot, or a likely one.
#[inline]
pub fn draw_offer<const N: usize>(annealer: &mut Annealer<N>, lot: LotId) -> OfferId {
    let count = annealer.net.level.lot(lot).offers.len();
    likely_offer(annealer, lot).unwrap_or_else(|| annealer.random.usize(..count) as OfferId)
}

/// Sometimes returns an offer with the stage and the season of a neighbour, whose roads are open then, or else
/// of a stage beside the lot's present one. It does so only under limits, where timber is spread over all the
/// stages and few random offers would gain.
#[inline]
pub fn likely_offer<const N: usize>(annealer: &mut Annealer<N>, lot_id: LotId) -> Option<OfferId> {
    let Annealer { net, random, .. } = annealer;
    if !net.level.has_limits || random.f32() >= net.level.tuning.near_offer_share {
        return None;
    }
    let lot = net.level.lot(lot_id);
    let offer_of = |lot: LotId| net.assignment(lot).is_cut().then(|| net.offer(lot));
    let neighbour = random
        .choice(&lot.neighbours)
        .and_then(|&neighbour| offer_of(neighbour));
    let present = offer_of(lot_id);
    let time_of = |offer: &LotOffer<N>| (offer.stage, offer.season);
    let (stage, season) = match (neighbour.map(time_of), present.map(time_of)) {
        (Some(theirs), ours) if Some(theirs) != ours => theirs,
        (_, ours) => {
            ours.map(|(stage, season)| ((stage + 2 * random.u8(..2)).saturating_sub(1), season))?
        }
    };
    let tier = present.unwrap_or_else(|| &lot.offers[random.usize(..lot.offers.len())]);
    lot.offer_like(&LotOffer {
        stage,
        season,
        ..*tier
    })
}

/// Draws a lot of the opening that has just been refused, and the offer by which it would give way. Half the time
/// it takes the stage that the newcomer has `vacated`, which is none if that was left standing.
pub fn draw_rival<const N: usize>(
    annealer: &mut Annealer<N>,
    vacated: Option<u8>,
) -> Option<(LotId, Option<OfferId>)> {
    let Annealer {
        net,
        random,
        is_lot_in_region,
        ..
    } = annealer;
    let rivals = net
        .books
        .rivals()
        .filter(|&rival| is_lot_in_region[rival as usize]);
    let rival = draw_early(rivals, net.level.tuning.rival_draws, random)?;
    let lot = net.level.lot(rival);
    let present = net.offer(rival);
    let stage = if random.bool() {
        vacated
    } else {
        random.choice(&lot.offers).map(|offer| offer.stage)
    };
    let offer = stage.and_then(|stage| lot.offer_like(&LotOffer { stage, ..*present }));
    let is_change = offer != net.assignment(rival).chosen_offer();
    (is_change && (offer.is_some() || !lot.is_required)).then_some((rival, offer))
}
