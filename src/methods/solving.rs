//! Runs a method on a lease.

use super::choices::{Method, Search};
use super::{optimise, preflight, published};
use crate::accounts::Plan;
use crate::error::Result;
use crate::model::Lease;
use crate::progress::{Progress, Step};
use crate::search::{Tuning, Workload};
use crate::terrain::Terrain;

/// The default method starts from the lease's start, if it has one.
pub fn solve(lease: &Lease, method: Method, search: Search, progress: &Progress) -> Result<Plan> {
    solve_within(lease, method, search, search.effort.workload(), progress)
}

pub fn solve_within(
    lease: &Lease,
    method: Method,
    search: Search,
    workload: Workload,
    progress: &Progress,
) -> Result<Plan> {
    progress.report(Step::Terrain, 0.0);
    let terrain = Terrain::of_lease(lease);
    progress.report(Step::Parts, 0.01);
    let (terrain, parting) = (
        terrain.as_ref(),
        &preflight::check_on(lease, terrain.as_ref())?,
    );
    let plan = match method {
        Method::Optimise => {
            let mut plan = optimise::Run {
                lease,
                terrain,
                parting,
                workload,
                seed: search.seed,
                tuning: &Tuning::from_environment()?,
                progress,
            }
            .solve()?;
            (plan.summary.inputs.effort, plan.summary.inputs.seed) =
                (Some(search.effort.code().into()), Some(search.seed));
            plan
        }
        _ => published::solve(lease, terrain, parting, method, &progress.part(0.05, 0.95))?,
    };
    preflight::check_required_found_room(lease, &plan)?;
    Ok(plan)
}
