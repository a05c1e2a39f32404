//! The faults that show only once the layers are laid over each other.

use crate::accounts::{Plan, StandResult};
use crate::error::{Error, Problems, Result, all_rows};
use crate::model::{Ground, Landing, Lease, Load};
use crate::terrain::{Parting, Terrain};
use crate::text::Fault;

/// Cuts the stands into parts, which tells what may be cut.
pub fn check(lease: &Lease) -> Result<Parting> {
    check_on(lease, Terrain::of_lease(lease).as_ref())
}

pub fn check_on(lease: &Lease, terrain: Option<&Terrain>) -> Result<Parting> {
    let mut problems = Problems::default();
    let parting = problems.keep(Parting::of_lease(lease));
    if let Some(parting) = &parting {
        problems.keep(check_allowable_cut(lease, &parting.loads));
    }
    if let Some((ground, terrain)) = lease.ground().zip(terrain) {
        problems.keep(check_landings(ground, terrain));
    }
    problems.finish(parting)
}

fn check_allowable_cut(lease: &Lease, loads: &[Load]) -> Result<()> {
    let stages = lease.rates.stages();
    for first in 0..stages {
        let due = loads
            .iter()
            .filter(|load| load.required && load.stage >= first);
        let (required_m3, allowed_m3) = (
            due.map(|load| load.volume_m3).sum::<f64>(),
            lease.rates.stage_cut_m3 * (stages - first) as f64,
        );
        if required_m3 > allowed_m3 + 1e-3 {
            return Err(Error::new(
                "stages.allowable_cut_m3",
                Fault::RequiredOverCut {
                    required_m3: required_m3.round(),
                    stage: first + 1,
                    allowed_m3: allowed_m3.round(),
                },
            ));
        }
    }
    Ok(())
}

fn check_landings(ground: &Ground, terrain: &Terrain) -> Result<()> {
    let snap_m = ground.snap_m;
    let check = |landing: &Landing| {
        let fault = match landing.at {
            at if ground.is_on_road(at) => return Ok(()),
            at if !terrain.has_data(at) => Fault::LandingWithoutData { snap_m },
            at if terrain.obstacles.cover_at(at).is_no_go => Fault::LandingInNoGo { snap_m },
            _ => return Ok(()),
        };
        Err(Error::new(landing.place.clone(), fault))
    };
    all_rows(ground.landings.iter().map(check)).map(drop)
}

/// The volumes may fit in sum, and still not as whole loads.
pub fn check_required_found_room(lease: &Lease, plan: &Plan) -> Result<()> {
    let mut stands = lease.stands.iter().zip(&plan.stands);
    let Some((stand, _)) =
        stands.find(|(stand, result)| stand.required && result.topic == StandResult::CROWDED_OUT)
    else {
        return Ok(());
    };
    Err(Error::new(
        "stages.allowable_cut_m3",
        Fault::RequiredCrowdedOut {
            stand: stand.id.clone(),
            volume_m3: stand.volume_m3.round(),
            allowed_m3: lease.rates.stage_cut_m3.round(),
        },
    ))
}
