//! The ways from a lease to a plan.

mod choices;
mod evaluate;
mod optimise;
mod preflight;
mod published;

use crate::accounts::Plan;
use crate::error::Result;
use crate::model::Lease;
use crate::progress::{Progress, Step};
use crate::terrain::Terrain;

pub use choices::{Effort, Method, Search};
pub use evaluate::evaluate;
pub use preflight::check;
pub use published::{Study, study};

pub fn solve(lease: &Lease, method: Method, search: Search, progress: &Progress) -> Result<Plan> {
    progress.report(Step::Terrain, 0.0);
    let terrain = Terrain::of_lease(lease);
    progress.report(Step::Parts, 0.01);
    let parting = &preflight::check_on(lease, terrain.as_ref())?;
    let plan = match method {
        Method::Optimise => optimise::solve(lease, terrain.as_ref(), parting, search, progress)?,
        _ => published::solve(
            lease,
            terrain.as_ref(),
            parting,
            method,
            &progress.part(0.05, 0.95),
        )?,
    };
    preflight::check_required_found_room(lease, &plan)?;
    Ok(plan)
}
