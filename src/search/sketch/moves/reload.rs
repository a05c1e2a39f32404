//! Fetches a lot to another place.

use super::joining::{Loose, rejoin};
use super::tearing::take_off;
use crate::search::sketch::annealer::Annealer;

pub fn reload<const N: usize>(annealer: &mut Annealer<N>, lot: u32) {
    annealer.attempt(1.0, |annealer, limit| {
        let torn = take_off(annealer, lot);
        rejoin(
            annealer,
            Loose::Lot(lot, annealer.net.assignment(lot).offer),
            torn,
            limit,
        )
    })
}
