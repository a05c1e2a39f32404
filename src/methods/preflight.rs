//! The faults that show only once the layers are laid over each other.

use crate::accounts::Plan;
use crate::error::{Failure, Problems, Result, all_rows};
use crate::graph::Snapping;
use crate::model::{Ground, Landing, Lease, Load};
use crate::terrain::{Parting, Terrain};
use crate::text::Fault;

/// Cuts the stands into parts, and checks the landings and the room for the required timber.
pub fn check(lease: &Lease) -> Result<Parting> {
    check_on(lease, Terrain::of_lease(lease).as_ref())
}

/// Does what [`check`] does, on terrain that has been measured already. It reports all the faults together.
pub fn check_on(lease: &Lease, terrain: Option<&Terrain>) -> Result<Parting> {
    let mut problems = Problems::default();
    let parting = problems.keep(Parting::of_lease(lease));
    if let Some(parting) = &parting {
        problems.keep(check_ceilings(lease, &parting.loads));
    }
    if let Some((ground, terrain)) = lease.ground().zip(terrain) {
        problems.keep(check_landings(ground, terrain));
    }
    problems.finish(parting)
}

/// The required loads that are due from each stage on must fit under the ceilings of the stages that are left.
fn check_ceilings(lease: &Lease, loads: &[Load]) -> Result<()> {
    let rates = &lease.rates;
    for limit in rates.stage_limits.ceilings() {
        let least_amount = |load: &Load| rates.least_amount(limit.resource, load);
        for first in 0..rates.stage_count() {
            let due = loads
                .iter()
                .filter(|load| load.required && load.earliest_stage >= first);
            let required: f64 = due.map(least_amount).sum();
            let stages_left = (rates.stage_count() - first) as f64;
            if limit.bound.overrun(required / stages_left) > 0.0 {
                let fault = Fault::RequiredOverCut {
                    required_m3: required.round(),
                    stage: first + 1,
                    allowed_m3: (limit.bound.amount() * stages_left).round(),
                };
                return Err(Failure::new(limit.key, fault));
            }
        }
    }
    Ok(())
}

/// A landing must be joined to an existing road, or where a new one may be built.
fn check_landings(ground: &Ground, terrain: &Terrain) -> Result<()> {
    let snap_m = ground.snap_m;
    let snapping = Snapping::new(ground);
    let check = |landing: &Landing| {
        let fault = match landing.at {
            at if snapping.joins_a_road(at) => return Ok(()),
            at if !terrain.has_data(at) => Fault::LandingWithoutData { snap_m },
            at if terrain.obstacles.cover_at(at).is_no_go => Fault::LandingInNoGo { snap_m },
            _ => return Ok(()),
        };
        Err(Failure::new(landing.place.clone(), fault))
    };
    all_rows(ground.landings.iter().map(check)).map(drop)
}

/// The required volumes may fit in sum, and still not as whole loads.
pub fn check_required_found_room(lease: &Lease, plan: &Plan) -> Result<()> {
    for (stand, result) in lease.stands.iter().zip(&plan.stands) {
        if let Some(limit) = result.crowded_out_by
            && stand.required
        {
            let fault = Fault::RequiredCrowdedOut {
                stand: stand.id.clone(),
                volume_m3: stand.volume_m3.round(),
                allowed_m3: limit.bound.amount().round(),
            };
            return Err(Failure::new(limit.key, fault));
        }
    }
    Ok(())
}
