//! Holds a finished plan against the limits of its stages.

use serde::{Deserialize, Serialize};

use super::hauls::Haul;
use super::network::Network;
use super::roads::Road;
use super::violations::{Broken, Violation};
use crate::model::{Account, Lease, Ledger, Load, Rates, Resource};

/// A ceiling binds if less than this share of one stage's amount is left, and a demand if it is passed by less.
const BINDS_WITHIN: f64 = 0.05;

/// Says what a plan uses of one limit in one stage. The amounts are for the whole stage. Those of the budget
/// count from the start of the plan, since what is not spent is kept.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LimitUse {
    /// This key of the project sets the limit.
    pub key: String,
    /// An allowable cut by section names its section.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub section: Option<String>,
    /// Stages count from 1 here.
    pub stage: usize,
    pub limit: f64,
    pub used: f64,
    /// This is true if the plan is at the limit or nearly so.
    pub binds: bool,
}

/// Books the hauls and the construction against the limits of their stages.
pub fn ledger_of<'a>(
    roads: &[Road],
    hauls: &[Haul],
    loads: &[Load],
    rates: &'a Rates,
) -> Ledger<'a> {
    let mut ledger = rates.ledger();
    for haul in hauls {
        ledger.book(&loads[haul.load], haul.stage, haul.season);
    }
    for road in roads {
        ledger.spend(rates.outlay(&road.piece, road.class, &road.flows_m3), 1.0);
    }
    ledger
}

/// Whether an account is at its limit, nearly so, or too near it to take so much more.
pub fn binds(account: &Account, more: f64) -> bool {
    account.overrun() + more.max(BINDS_WITHIN * account.limit.bound.amount()) > 0.0
}

/// Lists the use of each limit, stage by stage.
pub fn uses(ledger: &Ledger, lease: &Lease) -> Vec<LimitUse> {
    let use_of = |stage: usize, account: Account| LimitUse {
        key: account.limit.key.into(),
        section: match account.limit.resource {
            Resource::TimberOf(section) => Some(lease.sections[usize::from(section)].name.clone()),
            _ => None,
        },
        stage: stage + 1,
        limit: account.bound.amount(),
        used: account.booked,
        binds: binds(&account, 0.0),
    };
    let mut uses = Vec::new();
    for limit in 0..lease.rates.stage_limits.all().len() {
        let in_stage = |stage: usize| Some(use_of(stage, ledger.accounts_of(stage).nth(limit)?));
        uses.extend((0..lease.rates.stage_count()).filter_map(in_stage));
    }
    uses
}

/// Reports each load that counts toward a ceiling that its stage is over, and each road that is built in a stage
/// that is over the budget. The feature of a load is its stand's row, and that of a road its id, both from 1.
pub fn violations(
    ledger: &Ledger,
    network: &Network,
    roads: &[Road],
    hauls: &[Haul],
    loads: &[Load],
) -> Vec<Violation> {
    let exceeded_in = |stage: usize| {
        ledger
            .accounts_of(stage)
            .filter(|account| account.excess() > 0.0)
    };
    let violation = |account: Account, line, feature| Violation {
        kind: match account.limit.resource {
            Resource::Timber | Resource::TimberOf(_) => Broken::AllowableCut,
            Resource::TimberIn(_) => Broken::WinterHaul,
            Resource::Construction => Broken::Budget,
        },
        line,
        feature,
        measure: Some((account.booked, account.bound.amount())),
    };
    let mut violations = Vec::new();
    for haul in hauls {
        for account in exceeded_in(haul.stage) {
            if account
                .limit
                .resource
                .amount_of(&loads[haul.load], haul.season)
                > 0.0
            {
                violations.push(violation(
                    account,
                    vec![haul.trail.0, haul.trail.1],
                    haul.stand + 1,
                ));
            }
        }
    }
    for (road, id) in roads
        .iter()
        .zip(1..)
        .filter(|(road, _)| road.charges.build > 0.0)
    {
        let of_budget =
            exceeded_in(road.first_stage()).filter(|account| account.limit.resource.is_money());
        violations.extend(
            of_budget.map(|account| violation(account, network.line(&road.vertices).collect(), id)),
        );
    }
    violations
}
