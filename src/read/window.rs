//! How much ground the working grid must cover.

use crate::error::{Error, Result, all_rows};
use crate::geometry::{Bounds, Grid, Vector, Xy};
use crate::model::Ground;
use crate::model::caps::{self, STRAY_M};
use crate::read::project::Project;
use crate::text::{Amount, Fault};

/// The stands and the way out of them, with room for detours. A far landing that an existing road
/// serves needs no grid.
pub fn needed(project: &Project, stands: Bounds, ground: &Ground) -> Result<Bounds> {
    let mut core = stands;
    let mut has_way_out = false;
    all_rows(ground.landings.iter().map(|landing| {
        let gap_m = stands.gap(Bounds::around(landing.at, 0.0));
        let off_road_m = ground
            .nearest_road_point(landing.at)
            .map(|point| point.distance(landing.at));
        let is_on_road = ground.is_on_road(landing.at);
        if !is_on_road && gap_m > STRAY_M {
            let (km, Xy { x, y }) = ((gap_m / 1000.0).round(), stands.centre());
            let (x, y) = (x.round(), y.round());
            let fault = match off_road_m.map(f64::round) {
                Some(road_m) => Fault::FarLandingOffRoad { km, road_m, x, y },
                None => Fault::FarLanding { km, x, y },
            };
            return Err(Error::new(landing.place.clone(), fault));
        }
        if !is_on_road || gap_m <= stands.longer_side().max(5000.0) {
            core = core.with(landing.at);
            has_way_out = true;
        }
        Ok(())
    }))?;
    if let Some(point) = ground
        .nearest_road_point(stands.centre())
        .filter(|_| !has_way_out)
    {
        core = core.with(point);
    }
    let (side, cell_m) = (core.longer_side(), project.terrain.cell_m);
    let margin_m = if project.dem.is_some() {
        (side / 4.0).clamp(2000.0, 5000.0)
    } else {
        (side / 10.0).clamp(1000.0, 2000.0)
    };
    let areas = ground
        .features
        .iter()
        .filter(|feature| !feature.shape.polygons.is_empty())
        .map(|feature| feature.shape.bounds());
    let round_areas = areas
        .filter(|area| area.overlaps(core))
        .fold(core, Bounds::union)
        .grown(4.0 * cell_m);
    let margin_m = margin_m
        .max(4.0 * cell_m)
        .max(project.skidding.max_distance_m);
    Ok(round_areas
        .intersection(core.grown(side.clamp(3000.0, 10_000.0)))
        .union(core.grown(margin_m)))
}

pub fn grid(bounds: Bounds, cell_m: f64, corner: Xy) -> Result<Grid> {
    let grid = Grid::covering(bounds, cell_m, corner);
    if grid.cells() <= caps::CELLS {
        return Ok(grid);
    }
    let size = bounds.size();
    let mut fitting_m = (size.x * size.y / caps::CELLS as f64)
        .sqrt()
        .max(bounds.longer_side() / 1e6)
        .ceil();
    while Grid::covering(bounds, fitting_m, corner).cells() > caps::CELLS {
        fitting_m = (fitting_m * 1.01).ceil();
    }
    Err(Error::new(
        "terrain.cell_m",
        Fault::TooManyCells {
            width: Amount(size.x / 1e3, 1),
            height: Amount(size.y / 1e3, 1),
            cell_m,
            millions: grid.cells() / 1_000_000,
            most: caps::CELLS / 1_000_000,
            fitting_m,
        },
    ))
}
