//! The move that loads a lot (a load or a group of loads) at another place.

use super::joining::rejoin;
use super::spots::LooseTimber;
use super::tearing::withdraw_lot;
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::LotId;

/// Takes the lot off its road, and tries to join it elsewhere. It is still cut by the same offer.
pub fn reload<const N: usize>(annealer: &mut Annealer<N>, lot: LotId) {
    let offer = annealer.net.assignment(lot).offer;
    annealer.attempt(1.0, |annealer, cost_limit| {
        let withdrawal = withdraw_lot(&mut annealer.net, lot);
        rejoin(
            annealer,
            LooseTimber::Lot(lot, offer),
            withdrawal,
            cost_limit,
        )
    });
}
