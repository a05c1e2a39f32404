//! Brings forward the timber that waits for a later stage although it would pay now.
//!
//! A move lets a lot (a load or a group of loads) wait only where it loses money. But lots that each lose
//! may pay together. Once they all wait, no move would bring them back, since waiting raises the npv.

use super::draft::Draft;
use super::ids::{LotId, OfferId};
use super::level::Level;
use super::lots::LotOffer;
use super::net::Net;
use super::timber::Timber;

/// Holds waiting timber that would pay in the stage at hand.
#[derive(Clone, Copy)]
struct PayingTimber<const N: usize> {
    timber: Timber<N>,
    /// This is what it would leave after its haul to the landing, and after the roads counted so far.
    profit: f32,
}

impl<const N: usize> PayingTimber<N> {
    const NOTHING: Self = Self {
        timber: Timber::ZERO,
        profit: 0.0,
    };

    fn add(&mut self, other: Self) {
        self.timber = self.timber.plus(other.timber);
        self.profit += other.profit;
    }
}

/// Moves waiting lots to the earliest stage in which their branch pays.
pub fn end_undue_waiting<const N: usize>(level: &Level<N>, draft: &mut Draft) {
    for stage in 0..level.prices.rates.stage_count() - 1 {
        let net = Net::new(level, draft);
        let mut paying_at = vec![PayingTimber::NOTHING; net.len() as usize];
        let mut earlier_offers = Vec::new();
        for lot in 0..level.lots.len() as LotId {
            if let Some((offer, paying)) = earlier_offer(&net, lot, stage) {
                paying_at[net.assignment(lot).vertex as usize].add(paying);
                earlier_offers.push((lot, offer));
            }
        }
        if earlier_offers.is_empty() {
            continue;
        }
        let is_worth_opening = roads_worth_opening(&net, paying_at, stage);
        for (lot, offer) in earlier_offers {
            let assignment = &mut draft.assignments[lot as usize];
            if is_worth_opening[assignment.vertex as usize] {
                assignment.offer = offer;
            }
        }
    }
}

/// Returns the offer that cuts a waiting lot in `stage`, and what it yields then. Returns `None` if the lot
/// does not wait, cannot be cut so early, or would not pay even for its haul.
fn earlier_offer<const N: usize>(
    net: &Net<N>,
    lot_id: LotId,
    stage: usize,
) -> Option<(OfferId, PayingTimber<N>)> {
    let prices = net.level.prices;
    let lot = net.level.lot(lot_id);
    let assignment = net.assignment(lot_id);
    let present = lot.offer(assignment.chosen_offer()?);
    if usize::from(present.stage) <= stage {
        return None;
    }
    let offer_id = lot.offer_like(&LotOffer {
        stage: stage as u8,
        ..*present
    })?;
    let offer = lot.offer(offer_id);
    if usize::from(offer.stage) != stage {
        return None;
    }
    let vertex = &net[assignment.vertex];
    let profit_per_unit =
        lot.worth_at(offer, vertex.at) / prices.discounted(&offer.timber) - vertex.haul_out;
    if profit_per_unit > 0.0 {
        // Some loads of a group may not be available yet.
        let timber = offer.timber.up_to(stage);
        let profit = profit_per_unit * prices.discounted(&timber);
        Some((offer_id, PayingTimber { timber, profit }))
    } else {
        None
    }
}

/// Returns, for each vertex, whether the waiting timber pays for every road on its way out. `paying_at` holds
/// what enters at each vertex. One pass up the tree sums the branches that pay, and one down takes them.
fn roads_worth_opening<const N: usize>(
    net: &Net<N>,
    mut paying_at: Vec<PayingTimber<N>>,
    stage: usize,
) -> Vec<bool> {
    for id in (1..net.len()).rev() {
        let vertex = &net[id];
        let mut branch = paying_at[id as usize];
        let carried = vertex.timber.up_to(stage);
        let added_cost =
            net.quote(id, &carried.plus(branch.timber)).cost - net.quote(id, &carried).cost;
        // The added cost includes the haul over this road, which the profit has already paid.
        let haul = net.level.prices.discounted(&branch.timber) * vertex.quote.haul;
        branch.profit = branch.profit - added_cost + haul;
        paying_at[id as usize] = branch;
        if branch.profit > 0.0 {
            paying_at[vertex.parent as usize].add(branch);
        }
    }
    let mut is_worth_opening = vec![true; paying_at.len()];
    for id in 1..net.len() {
        is_worth_opening[id as usize] =
            is_worth_opening[net[id].parent as usize] && paying_at[id as usize].profit > 0.0;
    }
    is_worth_opening
}
