//! Finds the rule or the limit that keeps a load standing although it would pay.

use super::limit_use::binds;
use super::network::Network;
use super::verdict::{StandResult, StandStatus};
use crate::model::{Account, Lease, Ledger, Load, Openings, Resource, Season, StageLimit};
use crate::terrain::Parting;
use crate::text::{Amount, Phrase};

/// A restraint is what keeps a load standing.
pub struct Restraint {
    pub status: StandStatus,
    /// The kind of reason, as in [`StandResult::topic`].
    pub topic: &'static str,
    pub reason: Phrase,
    /// This is the ceiling on timber that has no room for it, if that is the restraint.
    pub crowded_out_by: Option<StageLimit>,
}

/// Holds what a plan leaves of its limits and its openings.
pub struct Restraints<'a> {
    lease: &'a Lease,
    loads: &'a [Load],
    ledger: &'a Ledger<'a>,
    /// Holds, for each standing load, the stages in which it would make an opening unlawful.
    barred_stages: Vec<Vec<usize>>,
}

impl<'a> Restraints<'a> {
    pub fn new(
        lease: &'a Lease,
        parting: &'a Parting,
        network: &Network,
        ledger: &'a Ledger<'a>,
    ) -> Self {
        let loads = &parting.loads;
        let stage_count = lease.rates.stage_count();
        let mut barred_stages = vec![Vec::new(); loads.len()];
        if let Some(map) = &parting.felling {
            let mut openings = Openings::by_stage(map, &lease.stages, stage_count);
            for (load, cut) in network.cuts() {
                openings.set(load, Some(cut.stage));
            }
            for (load, barred) in barred_stages.iter_mut().enumerate() {
                if openings.period_of(load).is_none() {
                    let stages = loads[load].earliest_stage..stage_count;
                    barred.extend(stages.filter(|&stage| !openings.admits(load, stage)));
                }
            }
        }
        Self {
            lease,
            loads,
            ledger,
            barred_stages,
        }
    }

    /// Returns what keeps a load standing that would pay in `season`, with a road that costs `road_cost`.
    ///
    /// A limit that binds in a stage which the openings allow comes first, since raising that limit would let
    /// the load be cut.
    pub fn of(&self, number: usize, season: Season, road_cost: f64) -> Option<Restraint> {
        let load = &self.loads[number];
        let barred = &self.barred_stages[number];
        let amount_in = |account: &Account| match account.limit.resource {
            Resource::Construction => road_cost,
            resource => resource.amount_of(load, season),
        };
        let is_full = |account: &Account| {
            let amount = amount_in(account);
            account.bound.is_ceiling() && amount > 0.0 && binds(account, amount)
        };
        let stages = load.earliest_stage..self.lease.rates.stage_count();
        let open_stages = stages.filter(|stage| !barred.contains(stage));
        let full = open_stages
            .flat_map(|stage| self.ledger.accounts_of(stage))
            .filter(is_full);
        // The limits are listed with the allowable cut first and the budget last.
        let rank = |account: &Account| account.number % self.lease.rates.stage_limits.all().len();
        match full.min_by_key(rank) {
            Some(account) => Some(self.of_ceiling(load, *account.limit)),
            None if barred.is_empty() => None,
            None => Some(self.of_openings(load)),
        }
    }

    fn of_ceiling(&self, load: &Load, limit: StageLimit) -> Restraint {
        let (status, topic, mut reason) = match limit.resource {
            Resource::Timber => (
                StandStatus::OverAllowableCut,
                StandResult::CROWDED_OUT,
                Phrase::CrowdedOut,
            ),
            Resource::TimberOf(section) => {
                let section = self.lease.sections[usize::from(section)].name.clone();
                (
                    StandStatus::OverAllowableCut,
                    StandResult::CROWDED_OUT,
                    Phrase::SectionFull { section },
                )
            }
            Resource::TimberIn(_) => (
                StandStatus::OverWinterHaul,
                "why_winter_haul",
                Phrase::WinterHaulFull,
            ),
            Resource::Construction => (StandStatus::OverBudget, "why_budget", Phrase::BudgetSpent),
        };
        let most_m3 = limit.bound.amount();
        if status == StandStatus::OverAllowableCut
            && most_m3 > 0.0
            && limit.bound.overrun(load.volume_m3) > 0.0
        {
            reason = Phrase::LargerThanStage {
                volume_m3: Amount(load.volume_m3, 0),
                allowed_m3: Amount(most_m3, 0),
            };
        }
        Restraint {
            status,
            topic,
            reason,
            crowded_out_by: (!limit.resource.is_money()).then_some(limit),
        }
    }

    fn of_openings(&self, load: &Load) -> Restraint {
        let stand = &self.lease.stands[load.stand];
        let most_ha = stand.opening_limits.area_ha;
        // Only a stand of a link table can be too large by itself, since it is not cut into parts.
        let reason = match stand.stated_area_ha {
            Some(area_ha) if area_ha > most_ha => Phrase::LargerThanOpening {
                area_ha: Amount(area_ha, 1),
                most_ha,
            },
            _ => Phrase::AwaitsGreenUp,
        };
        Restraint {
            status: StandStatus::GreenUp,
            topic: "why_green_up",
            reason,
            crowded_out_by: None,
        }
    }
}
