//! Deals with the landings that no road of the plan could reach, as in a layer of a whole region.

use super::extent::near_m;
use super::raster::Tiles;
use crate::error::{Failure, Result, all_rows};
use crate::geometry::{Bounds, Vector};
use crate::gis::crs::Crs;
use crate::graph::Snapping;
use crate::model::caps::STRAY_M;
use crate::model::{Ground, Landing, Notes};
use crate::read::project::{Landings, Project, Source};
use crate::read::tables::table::retain_marked;
use crate::text::{Fault, Phrase, Warning, first_few};

/// Passes over each landing that is on no road, and either farther than `STRAY_M` from the stands or
/// far from them and outside a raster. That gets a warning. If it would leave no landing, those
/// beyond `STRAY_M` are refused instead.
pub fn pass_over(
    ground: &mut Ground,
    project: &Project,
    stands: Bounds,
    rasters: &[&Tiles],
    crs: Option<&Crs>,
    notes: &mut Notes,
) -> Result<()> {
    let snapping = Snapping::new(ground);
    let is_of_use = |landing: &Landing| {
        let gap_m = gap_m(landing, stands);
        let is_covered = |tiles: &&Tiles| {
            !tiles
                .bounds_in(crs, Some(Bounds::around(landing.at, 1.0)))
                .is_empty()
        };
        gap_m <= near_m(stands).min(STRAY_M)
            || (gap_m <= STRAY_M && rasters.iter().all(is_covered))
            || snapping.joins_a_road(landing.at)
    };
    let keep = Vec::from_iter(ground.landings.iter().map(is_of_use));
    let far = ground
        .landings
        .iter()
        .zip(&keep)
        .filter(|(_, is_kept)| !**is_kept);
    let far = Vec::from_iter(far.map(|(landing, _)| landing));
    if !keep.contains(&true) {
        return all_rows(
            far.iter()
                .map(|landing| check_reach(landing, stands, ground)),
        )
        .map(drop);
    }
    if !far.is_empty() {
        let number_of = |landing: &&Landing| match landing.place.spots() {
            [Phrase::AtFeature { number } | Phrase::AtRow { number }] => Some(*number),
            _ => None,
        };
        notes.warn(Warning::FarLandings {
            file: match &project.landings {
                Some(Landings::Layer(source)) => source.path().display().to_string(),
                _ => Source::POINTS.into(),
            },
            count: far.len(),
            few: first_few(far.iter().filter_map(number_of)),
        });
        retain_marked(&mut ground.landings, &keep);
    }
    Ok(())
}

fn gap_m(landing: &Landing, stands: Bounds) -> f64 {
    stands.gap(Bounds::around(landing.at, 0.0))
}

/// Refuses a landing on no road if it is farther than `STRAY_M` from the stands.
fn check_reach(landing: &Landing, stands: Bounds, ground: &Ground) -> Result<()> {
    let gap_m = gap_m(landing, stands);
    if gap_m <= STRAY_M {
        return Ok(());
    }
    let km = (gap_m / 1000.0).round();
    let (x, y) = (stands.centre().x.round(), stands.centre().y.round());
    let road = ground.nearest_road_point(landing.at);
    let fault = match road.map(|point| point.distance(landing.at).round()) {
        Some(road_m) => Fault::FarLandingOffRoad { km, road_m, x, y },
        None => Fault::FarLanding { km, x, y },
    };
    Err(Failure::new(landing.place.clone(), fault))
}
