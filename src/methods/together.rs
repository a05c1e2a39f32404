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

/// Returns a plan for each variant. `names` holds the names of the variants.
pub fn solve_together(
    leases: &mut [Lease],
    names: &[String],
    search: Search,
    progress: &Progress,
) -> Result<Vec<Plan>> {
    let count = leases.len();
    let progress_after = |done: usize| 0.6 * done as f64 / count as f64;
    let mut plans = Vec::new();
    for (done, (lease, name)) in leases.iter().zip(names).enumerate() {
        let progress = &progress.part(progress_after(done), progress_after(done + 1));
        let plan = solve(lease, Method::Optimise, search, progress);
        plans.push(plan.map_err(|error| error.at(&Phrase::InScenario { name: name.clone() }))?);
    }

    // `is_due[giver][taker]` tells whether the giver's plan has yet to be offered to the taker.
    let all_but = |giver: usize| Vec::from_iter((0..count).map(|taker| taker != giver));
    let mut is_due: Vec<_> = (0..count).map(all_but).collect();
    for round in 0..MOST_ROUNDS {
        let workload = if round == 0 {
            Workload::QUICK
        } else {
            Workload::NONE
        };
        for giver in 0..count {
            for taker in 0..count {
                if !std::mem::take(&mut is_due[giver][taker]) {
                    continue;
                }
                let rounds_done = (round * count + giver) as f64 / count as f64;
                progress.report(Step::Offer, 0.6 + 0.35 * rounds_done.min(1.1));
                leases[taker].start = Some(plans[giver].as_start(&leases[giver]));
                let offered = optimise(
                    &leases[taker],
                    search,
                    workload,
                    plans[taker].merit,
                    &Progress::silent(),
                );
                leases[taker].start = None;
                // An error means that the required stands find no room in this start, so it is no better.
                if let Ok(Some(mut plan)) = offered {
                    // A plan names the variant that first designed it, however many hands it has passed through.
                    let origin = plans[giver]
                        .summary
                        .inputs
                        .from
                        .as_ref()
                        .unwrap_or(&names[giver]);
                    plan.summary.inputs.from = (*origin != names[taker]).then(|| origin.clone());
                    plans[taker] = plan;
                    is_due[taker] = all_but(taker);
                }
            }
        }
    }
    Ok(plans)
}
