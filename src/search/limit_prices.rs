//! Prices the limits of the stages for an annealer, by the augmented Lagrangian method.
//!
//! An annealer that had to keep the limits at every step could hardly move, since all the stages are full. So it
//! may pass them at a price. Each account of the ledger has a *multiplier*, which is the price of a unit while
//! the account is just at its limit. The price rises with the overrun, by the account's *stiffness*. From time
//! to time the multiplier is moved toward the present price, so it finds the level that keeps the limit.

use crate::model::{Account, Ledger, Posting};

/// Holds the scale of a problem, by which one tuning fits all.
#[derive(Debug, Clone, Copy)]
pub struct PriceScale {
    /// This much money is what a usual move gains or loses.
    pub stake: f64,
    /// A usual move shifts this much timber.
    pub usual_m3: f64,
    /// A m³ is usually worth this much.
    pub usual_price: f64,
    /// A usual move shifts this much construction.
    pub usual_outlay: f64,
}

#[derive(Debug, Clone, Copy, Default)]
struct AccountPrice {
    multiplier: f64,
    /// The price rises by this much for each unit of overrun.
    stiffness: f64,
    /// The price starts to rise from 0 at this much before the limit. It is the multiplier over the stiffness.
    lead: f64,
    /// The price rises no higher than this, so that a limit that cannot be kept does not drown all money.
    highest: f64,
    /// The price is at its highest from this much after the start of its rise.
    rise: f64,
}

/// Holds the price of each account of a ledger.
#[derive(Debug, Clone, Default)]
pub struct LimitPrices(Vec<AccountPrice>);

impl PriceScale {
    /// Returns what a usual move adds to an account, and what a unit of it is usually worth.
    fn of(&self, account: &Account) -> (f64, f64) {
        if account.limit.resource.is_money() {
            (self.usual_outlay, 1.0)
        } else {
            (self.usual_m3, self.usual_price)
        }
    }
}

impl LimitPrices {
    /// Makes prices that are all 0.
    pub fn new(ledger: &Ledger) -> Self {
        Self(vec![AccountPrice::default(); ledger.accounts().count()])
    }

    /// Makes the limits soft. Each usual move beyond a limit then costs `firmness` stakes more than the last,
    /// and no unit costs more than `highest` times its usual worth.
    pub fn soften(&mut self, ledger: &Ledger, scale: PriceScale, firmness: f64, highest: f64) {
        for (price, account) in self.0.iter_mut().zip(ledger.accounts()) {
            let (usual_amount, usual_price) = scale.of(&account);
            price.stiffness = firmness * scale.stake / (usual_amount * usual_amount);
            price.highest = highest * usual_price;
            price.lead = price.multiplier / price.stiffness;
            price.rise = price.highest / price.stiffness;
        }
    }

    /// Makes the limits hard. Nothing is then paid within a limit. Each unit beyond it costs the multiplier, and
    /// so many times its usual worth: `of_ceilings` for a ceiling, and `of_demands` for a demand.
    pub fn harden(
        &mut self,
        ledger: &Ledger,
        scale: PriceScale,
        of_ceilings: f64,
        of_demands: f64,
    ) {
        for (price, account) in self.0.iter_mut().zip(ledger.accounts()) {
            let (_, usual_price) = scale.of(&account);
            let times = if account.bound.is_ceiling() {
                of_ceilings
            } else {
                of_demands
            };
            *price = AccountPrice {
                multiplier: price.multiplier,
                highest: price.multiplier + times * usual_price,
                ..AccountPrice::default()
            };
        }
    }

    /// Moves each multiplier by a share of the way to its account's present price. The limits must be soft.
    ///
    /// Soft limits alone would move it too slowly where timber is worth many stakes. So a limit that is passed by
    /// its whole amount also adds a *drift* of so many usual prices, and one that is not used at all takes them off.
    pub fn adjust(
        &mut self,
        ledger: &Ledger,
        scale: PriceScale,
        share: f64,
        (timber_drift, money_drift): (f64, f64),
    ) {
        for account in ledger.accounts() {
            let (usual_amount, usual_price) = scale.of(&account);
            let overrun_share =
                (account.overrun() / account.bound.amount().max(usual_amount)).clamp(-1.0, 1.0);
            let drift = if account.limit.resource.is_money() {
                money_drift
            } else {
                timber_drift
            };
            let present = self.present(account);
            let price = &mut self.0[account.number];
            let step = share * (present - price.multiplier) + drift * overrun_share * usual_price;
            price.multiplier = (price.multiplier + step).clamp(0.0, price.highest);
            price.lead = price.multiplier / price.stiffness;
        }
    }

    /// Returns what one more unit of overrun would cost under soft limits.
    pub fn present(&self, account: Account) -> f64 {
        let price = &self.0[account.number];
        (price.stiffness * (account.overrun() + price.lead)).clamp(0.0, price.highest)
    }

    /// Returns what an account counts against a harvest. It is 0 at the limit, and negative where timber that
    /// has a price is left unused, so harvests that miss their limits in different ways can be compared.
    #[inline]
    pub fn penalty(&self, account: Account) -> f64 {
        let price = &self.0[account.number];
        let risen = (account.overrun() + price.lead).max(0.0);
        let paid = if risen < price.rise {
            price.stiffness * risen * risen / 2.0
        } else {
            price.highest * (risen - price.rise / 2.0)
        };
        paid - price.multiplier * price.lead / 2.0
    }

    /// Returns how much the penalty would rise if the posting were made so many times.
    #[inline]
    pub fn cost_of(&self, ledger: &Ledger, posting: Posting, times: f64) -> f64 {
        let [before, after] = ledger.preview(posting, times);
        self.penalty(after) - self.penalty(before)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Bound, Load, Resource, Season, StageLimits};

    /// Loads of 100 m³ are worth 10, 20, … 100 a m³, and a stage holds four and a half. Each round takes the
    /// loads that are worth the present price.
    #[test]
    fn the_multiplier_finds_the_worth_of_the_last_timber_that_fits() {
        let limits = StageLimits::of([(Resource::Timber, Bound::Ceiling(450.0))]);
        let load = Load {
            volume_m3: 100.0,
            ..Load::default()
        };
        let scale = PriceScale {
            stake: 1000.0,
            usual_m3: 100.0,
            usual_price: 50.0,
            usual_outlay: 0.0,
        };
        let mut prices = LimitPrices::new(&Ledger::new(&limits, 1));
        for _ in 0..60 {
            let mut ledger = Ledger::new(&limits, 1);
            prices.soften(&ledger, scale, 0.5, 10.0);
            let posting = ledger.postings_of(&load, 0, Season::Summer).next().unwrap();
            for worth in (1..=10).rev().map(|rank| 1000.0 * f64::from(rank)) {
                if prices.cost_of(&ledger, posting, 1.0) < worth {
                    ledger.post(posting, 1.0);
                }
            }
            prices.adjust(&ledger, scale, 0.5, (0.0, 0.0));
        }
        assert!((prices.0[0].multiplier - 60.0).abs() < 2.0, "{prices:?}");
    }
}
