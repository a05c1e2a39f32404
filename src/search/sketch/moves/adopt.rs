//! The move that cuts a standing lot (a load or a group of loads), and builds a road to it.
//!
//! Half the time some standing neighbours are cut with it, since together they may pay for a road that none
//! could pay for alone. An *offer* is one way to cut a lot, in a stage and a season. Its *worth* is
//! its discounted margin before roads, haul and *fetching*, which is bringing the timber to its loading place.
//! A *spot* is a place on a road of the net at which timber could join, with an estimate of all those costs.

use super::joining::join_at;
use super::offers::likely_offer;
use super::spots::{LooseTimber, Spot, nearest_spot};
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::{LotId, NONE, OfferId};
use crate::search::sketch::level::Level;
use crate::search::sketch::lots::LotOffer;

/// Holds a lot that is to be cut, and the offer to cut it by.
#[derive(Clone, Copy)]
struct Adoptee {
    lot: LotId,
    offer: OfferId,
}

impl Adoptee {
    fn offer<'a, const N: usize>(self, level: &'a Level<N>) -> &'a LotOffer<N> {
        level.lot(self.lot).offer(self.offer)
    }

    /// Returns its worth, less what it would add to the penalty of the limits.
    fn net_worth<const N: usize>(self, annealer: &Annealer<N>) -> f32 {
        self.offer(annealer.net.level).worth - annealer.net.books.penalty_of(self.lot, self.offer)
    }

    fn is_lawful<const N: usize>(self, annealer: &mut Annealer<N>) -> bool {
        annealer.net.books.admit(self.lot, self.offer)
    }

    fn as_loose(self) -> LooseTimber {
        LooseTimber::Lot(self.lot, self.offer)
    }
}

/// Tries to cut a standing lot by a random offer, perhaps with some of its standing neighbours.
pub fn adopt<const N: usize>(annealer: &mut Annealer<N>, lot: LotId) {
    let level = annealer.net.level;
    let adoptees = choose_adoptees(annealer, lot);
    // `heat` multiplies the temperature, from which the highest cost that the net may end at, `cost_limit`, is
    // drawn. A required lot is cut at any cost.
    let heat = if level.lot(lot).is_required {
        f32::MAX
    } else {
        1.0
    };
    annealer.attempt(heat, |annealer, cost_limit| {
        let Some((&first, others)) = adoptees.split_first() else {
            return false;
        };
        if !first.is_lawful(annealer) {
            return false;
        }
        let Some(spot) = spot_for_first(annealer, &adoptees, cost_limit) else {
            return false;
        };
        // The joins get no limit, because only the cost after the last of them counts. A standing lot
        // has no anchor, since its timber is on no road yet.
        join_at(annealer, first.as_loose(), spot, NONE, f64::INFINITY);
        for &adoptee in others {
            // Each further lot must pay for its road, or it stays standing.
            annealer.net.book_changes();
            if adoptee.is_lawful(annealer)
                && let Some(spot) = affordable_spot(annealer, adoptee, adoptee.net_worth(annealer))
            {
                join_at(annealer, adoptee.as_loose(), spot, NONE, f64::INFINITY);
            }
        }
        true
    });
}

/// Draws an offer of the lot, and returns the lot followed by the neighbours that are to be cut likewise.
fn choose_adoptees<const N: usize>(annealer: &mut Annealer<N>, lot_id: LotId) -> Vec<Adoptee> {
    let likely = likely_offer(annealer, lot_id);
    let Annealer {
        net,
        random,
        is_lot_in_region,
        ..
    } = annealer;
    let lot = net.level.lot(lot_id);
    // The lesser of two draws favours the first offers, which are of summer and of the early stages.
    let offer_count = lot.offers.len();
    let early = || {
        random
            .usize(..offer_count)
            .min(random.usize(..2 * offer_count))
    };
    let offer = lot.offers[likely.map_or_else(early, usize::from)];
    let count = if random.bool() {
        1
    } else {
        random.usize(2..=lot.neighbours.len().max(2))
    };
    let adoptee = |lot: LotId| {
        // A neighbour takes the same stage and season, and all its loads whose margin is above 0.
        let least_margin = if lot == lot_id {
            offer.least_margin
        } else {
            0.0
        };
        let wanted = LotOffer {
            least_margin,
            ..offer
        };
        let offer = net.level.lot(lot).offer_like(&wanted)?;
        Some(Adoptee { lot, offer })
    };
    let is_available =
        |&lot: &LotId| is_lot_in_region[lot as usize] && !net.assignment(lot).is_cut();
    let neighbours = lot.neighbours.iter().copied().filter(is_available);
    let lots = std::iter::once(lot_id).chain(neighbours);
    lots.filter_map(adoptee).take(count).collect()
}

/// Finds a spot for the first of the adoptees. All of them pay for its road, from what they would have left
/// if each m³ of theirs cost as much to fetch and haul as one of the first.
fn spot_for_first<const N: usize>(
    annealer: &mut Annealer<N>,
    adoptees: &[Adoptee],
    cost_limit: f64,
) -> Option<Spot> {
    let level = annealer.net.level;
    let mut total_worth = 0.0;
    let mut total_units = 0.0;
    for adoptee in adoptees {
        total_worth += adoptee.net_worth(annealer);
        total_units += adoptee.offer(level).timber.total;
    }
    let first = adoptees[0];
    let offer = first.offer(level);
    let allowed_loss = (cost_limit - annealer.net.cost()) as f32;
    let most_cost = total_worth + allowed_loss;
    let spot = affordable_spot(annealer, first, most_cost)?;

    // `haul_out` is the haul of a unit of timber from that road to the landing. The loading place is not known
    // yet, so fetching is reckoned from the edge of the lot's range.
    let haul = level.prices.discounted(&offer.timber) * annealer.net[spot.road].haul_out;
    let fetching = offer.fetching_per_cell * level.lot(first.lot).range.radius;
    let cost_of_others = (total_units / offer.timber.total - 1.0) * (haul + fetching);
    (spot.cost + cost_of_others < most_cost).then_some(spot)
}

/// Finds a spot that costs less than `most_cost`, and looks only as far as that sum would build a road.
fn affordable_spot<const N: usize>(
    annealer: &mut Annealer<N>,
    adoptee: Adoptee,
    most_cost: f32,
) -> Option<Spot> {
    let level = annealer.net.level;
    // Under limits most standing lots are worth less than the room that they would take.
    if level.has_limits && most_cost <= 0.0 {
        return None;
    }
    let cost_per_cell = level.cost_per_cell(&adoptee.offer(level).timber);
    let most_cells = (most_cost / cost_per_cell).min(level.size.max_element());
    nearest_spot(annealer, adoptee.as_loose(), most_cost, most_cells)
}
