//! Brings forward the timber that has no right to wait.
//!
//! A move lets timber wait only where it loses money. But lots that each lose may pay together, and
//! once they all wait, no move would bring them back, since waiting raises the npv.

use super::draft::Draft;
use super::level::Level;
use super::lots::Offer;
use super::net::NONE;
use super::prices::Timber;

/// Stage by stage, one pass up the tree finds the branches whose waiting timber pays, and one down takes them.
pub fn end_undue_waiting<const N: usize>(level: &Level<N>, draft: &mut Draft) {
    let prices = level.prices;
    for stage in (0..prices.rates.stages() - 1).filter(|_| !prices.has_limits()) {
        let net = draft.net(level);
        // Per vertex: what pays behind it and the profit of that, and the lots there with their new offers.
        let mut behind = vec![(Timber::ZERO, 0.0); net.len() as usize];
        let mut paying = Vec::new();
        for (lot, number) in level
            .lots
            .iter()
            .zip(0..)
            .filter(|own| net.assignment(own.1).vertex != NONE)
        {
            let (now, id) = (net.offer(number), net.assignment(number).vertex);
            let earlier = (usize::from(now.stage) > stage)
                .then(|| {
                    lot.offer_like(&Offer {
                        stage: stage as u8,
                        ..*now
                    })
                })
                .flatten();
            if let Some(earlier) =
                earlier.filter(|&own| usize::from(lot.offers[own].stage) == stage)
            {
                let (offer, timber) = (
                    &lot.offers[earlier],
                    lot.offers[earlier].timber.through(stage),
                );
                let per_unit = (offer.worth - offer.fetching * lot.distance(net[id].at))
                    / prices.discounted(&offer.timber)
                    - net[id].haul_out;
                if per_unit > 0.0 {
                    let (sum, profit) = &mut behind[id as usize];
                    (*sum, *profit) = (
                        sum.plus(timber, 1.0),
                        *profit + per_unit * prices.discounted(&timber),
                    );
                    paying.push((number as usize, earlier as u16));
                }
            }
        }
        for id in (1..net.len()).rev().filter(|_| !paying.is_empty()) {
            let (own, (timber, profit)) = (&net[id], behind[id as usize]);
            let so_far = own.timber.through(stage);
            let added = net.quote(id, &so_far.plus(timber, 1.0)).cost - net.quote(id, &so_far).cost;
            let profit = profit - added + prices.discounted(&timber) * own.quote.haul;
            behind[id as usize].1 = profit;
            if profit > 0.0 {
                let (sum, all) = &mut behind[own.parent as usize];
                (*sum, *all) = (sum.plus(timber, 1.0), *all + profit);
            }
        }
        let mut is_open = vec![true; behind.len()];
        (1..net.len()).for_each(|id| {
            is_open[id as usize] = is_open[net[id].parent as usize] && behind[id as usize].1 > 0.0
        });
        for (lot, offer) in paying {
            if is_open[draft.assignments[lot].0 as usize] {
                draft.assignments[lot].1 = offer;
            }
        }
    }
}
