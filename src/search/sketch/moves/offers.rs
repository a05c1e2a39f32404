//! Draws the offer that a move tries for a lot. An *offer* is one way to cut it, in a stage and a season.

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
