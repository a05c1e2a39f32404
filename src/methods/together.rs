//! Plans several variants of a lease so that their differences are real.
//!
//! Each is offered the plan of every other as a start, until none gains. A plan that is allowed in a variant
//! is then never better there than that variant's own.

use super::choices::{Method, Search};
use super::solving::{optimise, solve};
use crate::accounts::Plan;
use crate::error::Result;
use crate::model::Lease;
use crate::progress::{Progress, Step};
use crate::search::Workload;
use crate::text::Phrase;

/// In the first round an offer is also improved. After that it is only mended, or two variants could
/// pass a plan back and forth for ever. So many rounds are far more than it takes.
const MOST_ROUNDS: usize = 12;

/// `names` are those of the variants.
pub fn solve_together(
    leases: &mut [Lease],
    names: &[String],
    search: Search,
    progress: &Progress,
) -> Result<Vec<Plan>> {
    let (count, mut plans) = (leases.len(), Vec::new());
    let share = |done: usize| 0.6 * done as f64 / count as f64;
    for (place, lease) in leases.iter().enumerate() {
        let plan = solve(
            lease,
            Method::Optimise,
            search,
            &progress.part(share(place), share(place + 1)),
        );
        plans.push(plan.map_err(|error| {
            error.at(&Phrase::InScenario {
                name: names[place].clone(),
            })
        })?);
    }
    // Per giver and taker: whether the giver's plan has yet to be offered.
    let mut is_due = Vec::from_iter(
        (0..count).map(|giver| Vec::from_iter((0..count).map(|taker| taker != giver))),
    );
    for round in 0..MOST_ROUNDS {
        for (giver, taker) in
            (0..count).flat_map(|giver| (0..count).map(move |taker| (giver, taker)))
        {
            if !std::mem::take(&mut is_due[giver][taker]) {
                continue;
            }
            progress.report(
                Step::Offer,
                0.6 + 0.35 * ((round * count + giver) as f64 / count as f64).min(1.1),
            );
            leases[taker].start = Some(plans[giver].as_start(&leases[giver]));
            let (lease, workload) = (
                &leases[taker],
                if round == 0 {
                    Workload::QUICK
                } else {
                    Workload::NONE
                },
            );
            // A start in which the required stands find no room is no better.
            let offered = optimise(
                lease,
                search,
                workload,
                plans[taker].merit,
                &Progress::silent(),
            );
            if let Ok(Some(mut plan)) = offered {
                let source = plans[giver]
                    .summary
                    .inputs
                    .from
                    .clone()
                    .unwrap_or_else(|| names[giver].clone());
                plan.summary.inputs.from = Some(source).filter(|source| *source != names[taker]);
                plans[taker] = plan;
                is_due[taker]
                    .iter_mut()
                    .zip(0..)
                    .for_each(|(is_due, other)| *is_due = other != taker);
            }
            leases[taker].start = None;
        }
    }
    Ok(plans)
}
