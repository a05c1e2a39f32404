//! Keeps account of what a sketch's harvest uses: the limits of the stages, and the openings.
//!
//! The limits are priced (`limit_prices.rs`). The openings are known only at the finest level, where each lot
//! is one load, and there they are kept exactly.

use super::ids::{LotId, OfferId};
use super::level::Level;
use crate::model::{Ledger, Openings, Outlay};
use crate::search::limit_prices::LimitPrices;

#[derive(Clone)]
pub struct Books<'a, const N: usize> {
    level: &'a Level<'a, N>,
    pub ledger: Ledger<'a>,
    pub prices: LimitPrices,
    openings: Option<Openings>,
    /// This many annealers share the limits. Each takes the others to do as it does, so it books every change
    /// this many times and bears this share of the penalty.
    annealer_count: f64,
}

impl<'a, const N: usize> Books<'a, N> {
    /// Opens books in which nothing is cut.
    pub fn new(level: &'a Level<'a, N>, prices: &LimitPrices) -> Self {
        Self {
            level,
            ledger: level.empty_ledger.clone(),
            prices: prices.clone(),
            openings: level.empty_openings.clone(),
            annealer_count: 1.0,
        }
    }

    pub fn share_among(&mut self, annealer_count: usize) {
        self.annealer_count = annealer_count as f64;
    }

    /// Returns what the limits count against the harvest as it is booked.
    pub fn penalty(&self) -> f64 {
        let accounts = self.ledger.accounts();
        accounts.map(|account| self.prices.penalty(account)).sum()
    }

    /// Returns, for each stage, what the budget now adds to a unit of money that is spent on construction then.
    pub fn build_surcharges(&self) -> [f32; N] {
        std::array::from_fn(|stage| {
            let postings = self.ledger.postings_of_outlay(Outlay { stage, money: 1.0 });
            let accounts = postings.map(|posting| self.ledger.preview(posting, 0.0));
            accounts
                .map(|[account, _]| self.prices.present(account) as f32)
                .sum()
        })
    }

    /// Books a lot by another offer, or by none. Returns what that adds to the penalty and to the cost of edges.
    #[inline]
    pub fn rebook(&mut self, lot_id: LotId, old: Option<OfferId>, new: Option<OfferId>) -> f64 {
        let lot = self.level.lot(lot_id);
        let mut added_cost = 0.0;
        for (offer, times) in [(old, -self.annealer_count), (new, self.annealer_count)] {
            for &posting in offer.map_or(&[][..], |offer| lot.postings(offer)) {
                added_cost +=
                    self.prices.cost_of(&self.ledger, posting, times) / self.annealer_count;
                self.ledger.post(posting, times);
            }
        }
        if let Some(openings) = &mut self.openings {
            let stage = new.map(|offer| lot.offer(offer).stage.into());
            added_cost += openings.set_priced(
                lot.loads[0] as usize,
                stage,
                &self.level.prices.rates.discounts,
            );
        }
        added_cost
    }

    /// Does what [`Self::rebook`] does, without working out the cost.
    #[inline]
    pub fn restore(&mut self, lot_id: LotId, undone: Option<OfferId>, old: Option<OfferId>) {
        let lot = self.level.lot(lot_id);
        for (offer, times) in [(undone, -self.annealer_count), (old, self.annealer_count)] {
            for &posting in offer.map_or(&[][..], |offer| lot.postings(offer)) {
                self.ledger.post(posting, times);
            }
        }
        if let Some(openings) = &mut self.openings {
            openings.set(
                lot.loads[0] as usize,
                old.map(|offer| lot.offer(offer).stage.into()),
            );
        }
    }

    /// Returns what cutting a standing lot by an offer would add to the penalty. It is negative where that helps
    /// to meet a demand.
    pub fn penalty_of(&self, lot: LotId, offer: OfferId) -> f32 {
        let cost_of = |&posting| {
            self.prices
                .cost_of(&self.ledger, posting, self.annealer_count)
        };
        let cost: f64 = self
            .level
            .lot(lot)
            .postings(offer)
            .iter()
            .map(cost_of)
            .sum();
        (cost / self.annealer_count) as f32
    }

    /// Whether cutting a lot by an offer would leave its openings lawful.
    #[inline]
    pub fn admit(&mut self, lot: LotId, offer: OfferId) -> bool {
        let lot = self.level.lot(lot);
        let (load, stage) = (lot.loads[0] as usize, lot.offer(offer).stage.into());
        self.openings
            .as_mut()
            .is_none_or(|openings| openings.admits(load, stage))
    }

    /// Whether the openings of a lot are lawful as it is booked.
    #[inline]
    pub fn is_lawful(&mut self, lot: LotId) -> bool {
        let load = self.level.lot(lot).loads[0] as usize;
        self.openings
            .as_mut()
            .is_none_or(|openings| openings.is_lawful(load))
    }

    /// Lists the other lots of the opening that was last refused.
    pub fn rivals(&self) -> impl Iterator<Item = LotId> + Clone {
        let loads = self.openings.iter().flat_map(Openings::rivals);
        loads.map(|load| self.level.lot_of_load[load])
    }
}
