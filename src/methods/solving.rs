//! Runs a method on a lease.

use super::choices::{Method, Search};
use super::optimise::Optimiser;
use super::{preflight, published};
use crate::accounts::Plan;
use crate::error::Result;
use crate::model::{Lease, Merit};
use crate::progress::{Progress, Step};
use crate::search::{Tuning, Workload};
use crate::terrain::{Parting, Terrain};

/// Plans the lease. The default method starts from the lease's stored plan, if it has one.
pub fn solve(lease: &Lease, method: Method, search: Search, progress: &Progress) -> Result<Plan> {
    if method == Method::Optimise {
        let plan = optimise(
            lease,
            search,
            search.effort.workload(),
            Merit::WORST,
            progress,
        )?;
        return Ok(plan.expect("any plan beats the worst"));
    }
    let (terrain, parting) = survey(lease, progress)?;
    let progress = &progress.part(0.05, 0.95);
    let plan = published::solve(lease, terrain.as_ref(), &parting, method, progress)?;
    preflight::check_required_found_room(lease, &plan)?;
    Ok(plan)
}

/// Runs the default method with that workload. Returns `None` unless its plan is clearly better than `to_beat`.
pub fn optimise(
    lease: &Lease,
    search: Search,
    workload: Workload,
    to_beat: Merit,
    progress: &Progress,
) -> Result<Option<Plan>> {
    let (terrain, parting) = survey(lease, progress)?;
    let optimiser = Optimiser {
        lease,
        terrain: terrain.as_ref(),
        parting: &parting,
        workload,
        seed: search.seed,
        tuning: &Tuning::from_environment()?,
        progress,
    };
    let Some(mut plan) = optimiser.solve(to_beat)? else {
        return Ok(None);
    };
    plan.summary.inputs.effort = Some(search.effort.code().into());
    plan.summary.inputs.seed = Some(search.seed);
    preflight::check_required_found_room(lease, &plan)?;
    Ok(Some(plan))
}

/// Measures the ground, if the lease has any, and cuts the stands into parts.
fn survey(lease: &Lease, progress: &Progress) -> Result<(Option<Terrain>, Parting)> {
    progress.report(Step::Terrain, 0.0);
    let terrain = Terrain::of_lease(lease);
    progress.report(Step::Parts, 0.01);
    let parting = preflight::check_on(lease, terrain.as_ref())?;
    Ok((terrain, parting))
}
