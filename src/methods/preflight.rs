//! The faults that show only once the layers are laid over each other.

use crate::accounts::{Plan, StandResult};
use crate::error::{Error, Problems, Result};
use crate::model::{Ground, Lease};
use crate::terrain::Terrain;

pub fn check(lease: &Lease) -> Result<()> {
    check_on(lease, Terrain::of_lease(lease).as_ref())
}

pub fn check_on(lease: &Lease, terrain: Option<&Terrain>) -> Result<()> {
    let mut problems = Problems::default();
    problems.keep(check_allowable_cut(lease));
    if let Some((ground, terrain)) = lease.ground().zip(terrain) {
        problems.keep(check_landings(ground, terrain));
    }
    problems.stop()
}

fn check_allowable_cut(lease: &Lease) -> Result<()> {
    let stages = lease.rates.stages();
    for first in 0..stages {
        let due = lease
            .stands
            .iter()
            .filter(|stand| stand.required && stand.stage >= first);
        let (required_m3, allowed_m3) = (
            due.map(|stand| stand.volume_m3).sum::<f64>(),
            lease.rates.stage_cut_m3 * (stages - first) as f64,
        );
        if required_m3 > allowed_m3 + 1e-3 {
            let fault = format!(
                "required stands hold {required_m3:.0} m³ from stage {} on, and the allowable cut is {allowed_m3:.0} m³",
                first + 1
            );
            return Err(Error::new(
                "stages.allowable_cut_m3",
                fault,
                "Raise it or stages.count, or require fewer stands.",
            ));
        }
    }
    Ok(())
}

fn check_landings(ground: &Ground, terrain: &Terrain) -> Result<()> {
    let snap_m = ground.snap_m;
    let faults = ground
        .landings
        .iter()
        .filter(|landing| !ground.is_on_road(landing.at))
        .map(|landing| {
            let place = match (
                terrain.has_data(landing.at),
                terrain.obstacles.cover_at(landing.at).is_no_go,
            ) {
                (false, _) => "outside the DEM or the cost raster, or on nodata",
                (_, true) => "in a no-go area",
                _ => return Ok(()),
            };
            let remedy =
                format!("Move it, or put it within roads.snap_m ({snap_m} m) of an existing road.");
            Err(Error::new(
                &landing.place,
                format_args!("no road can reach this landing: it lies {place}"),
                remedy,
            ))
        });
    crate::error::all_rows(faults).map(drop)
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
        format_args!(
            "the required stand {} of {:.0} m³ does not fit, beside the others, into a stage of {:.0} m³",
            stand.id, stand.volume_m3, lease.rates.stage_cut_m3
        ),
        "Raise it or stages.count, or lower skidding.max_part_ha so that stands are cut in parts.",
    ))
}
