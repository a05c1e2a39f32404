//! How much of each limited resource a harvest has in each stage.
//!
//! The tree, the sketch, the scheduler, the published methods and the check each keep a ledger, and ask it
//! what fits and what is lacking. None of them names a limit. Amounts are exact, so releasing a load leaves
//! the ledger just as it was before the load was booked.

use super::stage_limits::{Bound, booked_money};
use super::{Load, Season, StageLimit, StageLimits};

/// One account for each limit and stage. Stages count from 0.
#[derive(Debug, Clone)]
pub struct Ledger<'a> {
    limits: &'a [StageLimit],
    /// The amounts, stage after stage, and within a stage in the order of the limits.
    booked: Vec<f64>,
    /// This is the place of the budget among the limits.
    budget: Option<usize>,
}

/// The state of one limit in one stage.
#[derive(Debug, Clone, Copy)]
pub struct Account<'a> {
    pub limit: &'a StageLimit,
    /// This is the limit's bound in the account's stage.
    pub bound: Bound,
    pub booked: f64,
    /// This is the place of the account among [`Ledger::accounts`].
    pub number: usize,
}

/// An outlay is undiscounted money that is spent on construction in one stage.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Outlay {
    pub stage: usize,
    pub money: f64,
}

/// An amount in one account, for a search that books the same group of loads again and again.
#[derive(Debug, Clone, Copy)]
pub struct Posting {
    account: usize,
    amount: f64,
}

/// How far a harvest is from keeping its limits, summed over all limits and stages.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Imbalance {
    /// What is booked above the ceilings.
    pub excess: f64,
    /// What the demands still lack.
    pub shortfall: f64,
}

impl Account<'_> {
    /// Returns by how much the limit is broken. It is negative while there is room to spare.
    #[inline]
    pub fn overrun(&self) -> f64 {
        self.bound.overrun(self.booked)
    }

    /// Returns what is booked above a ceiling. It is 0 for a demand.
    #[inline]
    pub fn excess(&self) -> f64 {
        if self.bound.is_ceiling() {
            self.overrun().max(0.0)
        } else {
            0.0
        }
    }

    /// Returns what a demand lacks. It is 0 for a ceiling.
    #[inline]
    pub fn shortfall(&self) -> f64 {
        if self.bound.is_ceiling() {
            0.0
        } else {
            self.overrun().max(0.0)
        }
    }

    /// Returns the account as it would be with so much more in it.
    #[inline]
    pub fn plus(self, amount: f64) -> Self {
        Self {
            booked: self.booked + amount,
            ..self
        }
    }

    #[inline]
    fn amount_of(&self, load: &Load, season: Season) -> f64 {
        self.limit.resource.amount_of(load, season)
    }
}

impl<'a> Ledger<'a> {
    /// Opens a ledger in which nothing is cut.
    pub fn new(limits: &'a StageLimits, stages: usize) -> Self {
        Self {
            limits: limits.all(),
            booked: vec![0.0; stages * limits.all().len()],
            budget: limits
                .all()
                .iter()
                .position(|limit| limit.resource.is_money()),
        }
    }

    /// Records that the load is cut in that stage and hauled in that season, whether it fits or not.
    #[inline]
    pub fn book(&mut self, load: &Load, stage: usize, season: Season) {
        self.add(load, stage, season, 1.0);
    }

    /// Takes back what [`Self::book`] recorded.
    #[inline]
    pub fn release(&mut self, load: &Load, stage: usize, season: Season) {
        self.add(load, stage, season, -1.0);
    }

    #[inline]
    fn add(&mut self, load: &Load, stage: usize, season: Season, times: f64) {
        let of_stage = &mut self.booked[stage * self.limits.len()..];
        for (limit, booked) in self.limits.iter().zip(of_stage) {
            *booked += times * limit.resource.amount_of(load, season);
        }
    }

    /// Lists everything that is booked, so that it can be posted to another ledger of the same limits.
    pub fn postings(&self) -> impl Iterator<Item = Posting> {
        let amounts = self.booked.iter().copied().enumerate();
        amounts
            .filter(|&(_, amount)| amount != 0.0)
            .map(|(account, amount)| Posting { account, amount })
    }

    /// Lists what [`Self::book`] would add to the accounts.
    #[inline]
    pub fn postings_of<'l>(
        &self,
        load: &'l Load,
        stage: usize,
        season: Season,
    ) -> impl Iterator<Item = Posting> + use<'a, 'l> {
        let accounts = self.limits.iter().zip(stage * self.limits.len()..);
        accounts
            .map(move |(limit, account)| Posting {
                account,
                amount: limit.resource.amount_of(load, season),
            })
            .filter(|posting| posting.amount != 0.0)
    }

    /// Whether construction is limited, so that outlays must be booked.
    #[inline]
    pub fn has_budget(&self) -> bool {
        self.budget.is_some()
    }

    /// Lists what an outlay adds to the accounts of the budget, in its stage and in all later ones.
    #[inline]
    pub fn postings_of_outlay(&self, outlay: Outlay) -> impl Iterator<Item = Posting> + use<> {
        let (stride, end) = (self.limits.len().max(1), self.booked.len());
        let amount = booked_money(outlay.money);
        let first = match self.budget {
            Some(budget) if amount != 0.0 => outlay.stage * stride + budget,
            _ => end,
        };
        (first..end)
            .step_by(stride)
            .map(move |account| Posting { account, amount })
    }

    /// Books an outlay so many times, or takes it back if `times` is negative.
    #[inline]
    pub fn spend(&mut self, outlay: Outlay, times: f64) {
        for posting in self.postings_of_outlay(outlay) {
            self.booked[posting.account] += times * posting.amount;
        }
    }

    /// Returns the account of a posting, before and after the posting is added so many times.
    #[inline]
    pub fn preview(&self, posting: Posting, times: f64) -> [Account<'a>; 2] {
        // Division is far quicker in 32 bits.
        let stage = posting.account as u32 / self.limits.len() as u32;
        let before = self.account(stage as usize, posting.account);
        [before, before.plus(times * posting.amount)]
    }

    /// Adds a posting so many times, or takes it away if `times` is negative.
    #[inline]
    pub fn post(&mut self, posting: Posting, times: f64) {
        self.booked[posting.account] += times * posting.amount;
    }

    #[inline]
    fn account(&self, stage: usize, number: usize) -> Account<'a> {
        let limit = &self.limits[number - stage * self.limits.len()];
        Account {
            limit,
            bound: limit.bound_in(stage),
            booked: self.booked[number],
            number,
        }
    }

    /// Lists the accounts of all stages.
    #[inline]
    pub fn accounts(&self) -> impl Iterator<Item = Account<'a>> {
        let stage_count = self.booked.len() / self.limits.len().max(1);
        (0..stage_count).flat_map(|stage| self.accounts_of(stage))
    }

    /// Lists the accounts of one stage.
    #[inline]
    pub fn accounts_of(&self, stage: usize) -> impl Iterator<Item = Account<'a>> {
        let first = stage * self.limits.len();
        (first..first + self.limits.len()).map(move |number| self.account(stage, number))
    }

    #[inline]
    pub fn imbalance(&self) -> Imbalance {
        let mut imbalance = Imbalance::default();
        for account in self.accounts() {
            imbalance.excess += account.excess();
            imbalance.shortfall += account.shortfall();
        }
        imbalance
    }

    /// Whether the stage has room for the load, besides what is booked.
    pub fn admits(&self, load: &Load, stage: usize, season: Season) -> bool {
        self.admits_all(stage, std::iter::once((load, season)))
    }

    /// Whether the stage has room for all these loads together, each hauled in its season.
    pub fn admits_all<'l>(
        &self,
        stage: usize,
        loads: impl Iterator<Item = (&'l Load, Season)> + Clone,
    ) -> bool {
        self.accounts_of(stage).all(|account| {
            let amounts = loads
                .clone()
                .map(|(load, season)| account.amount_of(load, season));
            let added: f64 = amounts.sum();
            added == 0.0 || account.plus(added).excess() == 0.0
        })
    }

    /// Whether the stage is over some ceiling.
    pub fn is_overfull(&self, stage: usize) -> bool {
        self.accounts_of(stage)
            .any(|account| account.excess() > 0.0)
    }

    /// Whether a booked load counts toward a ceiling that its stage is over, so that releasing it would help.
    pub fn adds_to_excess(&self, load: &Load, stage: usize, season: Season) -> bool {
        self.accounts_of(stage)
            .any(|account| account.excess() > 0.0 && account.amount_of(load, season) > 0.0)
    }

    /// Returns how much less the demands would lack if the load were booked.
    pub fn relief_by(&self, load: &Load, stage: usize, season: Season) -> f64 {
        self.accounts_of(stage)
            .map(|account| account.shortfall().min(account.amount_of(load, season)))
            .sum()
    }

    /// Whether a demand would lack more if a booked load were released.
    pub fn needs(&self, load: &Load, stage: usize, season: Season) -> bool {
        self.accounts_of(stage).any(|account| {
            let amount = account.amount_of(load, season);
            amount > 0.0 && account.plus(-amount).shortfall() > 0.0
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Resource;
    use crate::model::Season::{Summer, Winter};

    fn load(volume_m3: f64) -> Load {
        Load {
            volume_m3,
            ..Load::default()
        }
    }

    /// A stage cuts at most 1,000 m³, of which at least 400 go in summer and at most 500 in winter.
    fn limits() -> StageLimits {
        StageLimits::of([
            (Resource::Timber, Bound::Ceiling(1000.0)),
            (Resource::TimberIn(Summer), Bound::Demand(400.0)),
            (Resource::TimberIn(Winter), Bound::Ceiling(500.0)),
        ])
    }

    #[test]
    fn a_load_fits_if_every_ceiling_that_it_counts_toward_has_room() {
        let limits = limits();
        let mut ledger = Ledger::new(&limits, 2);
        ledger.book(&load(450.0), 0, Winter);
        assert!(ledger.admits(&load(50.0), 0, Winter) && !ledger.admits(&load(51.0), 0, Winter));
        assert!(ledger.admits(&load(550.0), 0, Summer) && !ledger.admits(&load(551.0), 0, Summer));
        assert!(ledger.admits(&load(500.0), 1, Winter));
        assert!(!ledger.admits_all(0, [(&load(30.0), Winter); 2].into_iter()));

        ledger.book(&load(100.0), 0, Winter);
        assert!(ledger.is_overfull(0) && !ledger.is_overfull(1));
        assert_eq!(ledger.imbalance().excess.round(), 50.0);
        assert!(ledger.adds_to_excess(&load(100.0), 0, Winter));
        assert!(!ledger.adds_to_excess(&load(100.0), 0, Summer));
    }

    #[test]
    fn a_demand_is_relieved_by_no_more_than_it_lacks() {
        let limits = limits();
        let mut ledger = Ledger::new(&limits, 2);
        ledger.book(&load(300.0), 0, Summer);
        // Each stage is let off half a m³ for rounding.
        assert_eq!(ledger.imbalance().shortfall, 99.5 + 399.5);
        assert_eq!(ledger.relief_by(&load(250.0), 0, Summer), 99.5);
        assert_eq!(ledger.relief_by(&load(250.0), 1, Summer), 250.0);
        assert_eq!(ledger.relief_by(&load(250.0), 0, Winter), 0.0);

        ledger.book(&load(150.0), 0, Summer);
        assert!(ledger.needs(&load(150.0), 0, Summer) && !ledger.needs(&load(50.0), 0, Summer));
    }

    #[test]
    fn money_that_a_stage_does_not_spend_is_kept_for_the_next() {
        let limits = StageLimits::of([(Resource::Construction, Bound::Ceiling(100.0))]);
        let excess = |stage, money| {
            let mut ledger = Ledger::new(&limits, 3);
            ledger.spend(
                Outlay {
                    stage: 0,
                    money: 30.0,
                },
                1.0,
            );
            ledger.spend(Outlay { stage, money }, 1.0);
            ledger.imbalance().excess.round()
        };
        assert_eq!([excess(0, 170.0), excess(1, 170.0)], [100.0, 0.0]);
        assert_eq!([excess(2, 270.0), excess(2, 275.0)], [0.0, 5.0]);
    }

    #[test]
    fn releasing_in_any_order_leaves_exactly_nothing() {
        let limits = limits();
        let mut ledger = Ledger::new(&limits, 1);
        let loads = [0.1, 123_456.789, 1e-9, 0.3].map(load);
        loads.iter().for_each(|load| ledger.book(load, 0, Summer));
        loads
            .iter()
            .for_each(|load| ledger.release(load, 0, Summer));
        assert_eq!(ledger.postings().count(), 0);
    }
}
