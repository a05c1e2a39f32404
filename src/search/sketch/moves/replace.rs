//! The move that cuts a standing lot in place of another of the opening that it would join.
//!
//! Openings are parted by rows of lots that stand or are cut in other stages. Such a row can shift only if one
//! lot leaves it as another enters.

use super::joining::join_at;
use super::offers::{draw_offer, draw_rival};
use super::spots::{LooseTimber, nearest_spot};
use super::tearing::withdraw_lot;
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::{LotId, NONE};

/// Tries to cut a standing lot by an offer that its opening refuses, while a rival gives way.
pub fn replace<const N: usize>(annealer: &mut Annealer<N>, lot: LotId) {
    let level = annealer.net.level;
    let is_cut = |&neighbour: &LotId| annealer.net.assignment(neighbour).is_cut();
    if !level.lot(lot).neighbours.iter().any(is_cut) {
        return;
    }
    let offer = draw_offer(annealer, lot);
    if annealer.net.books.admit(lot, offer) {
        return;
    }
    let Some((rival, rival_offer)) = draw_rival(annealer, None) else {
        return;
    };
    // Few rivals mend the opening, and the books alone can tell which.
    let old = annealer.net.assignment(rival);
    let books = &mut annealer.net.books;
    books.restore(rival, Some(old.offer), rival_offer);
    books.restore(lot, None, Some(offer));
    let is_lawful = books.is_lawful(lot) && books.is_lawful(rival);
    books.restore(lot, Some(offer), None);
    books.restore(rival, rival_offer, Some(old.offer));
    if !is_lawful {
        return;
    }
    annealer.attempt(1.0, |annealer, cost_limit| {
        let net = &mut annealer.net;
        let old_timber = net.offer(rival).timber;
        if let Some(rival_offer) = rival_offer {
            net.assign(rival, old.vertex, rival_offer);
            net.shift_timber(net.offer(rival).timber.minus(old_timber), NONE, old.vertex);
        } else {
            let anchor = withdraw_lot(net, rival).anchor;
            net.shift_timber(old_timber, anchor, NONE);
        }
        net.book_changes();
        let worth = level.lot(lot).offer(offer).worth - net.books.penalty_of(lot, offer);
        let most_cost =
            worth + (cost_limit - net.cost()) as f32 + level.tuning.slack_share * level.stake;
        let loose = LooseTimber::Lot(lot, offer);
        nearest_spot(annealer, loose, most_cost, level.spacing)
            .is_some_and(|spot| join_at(annealer, loose, spot, NONE, f64::INFINITY))
    });
}
