//! How much ground the working grid must cover.

use crate::error::{Error, Result, all_rows};
use crate::geometry::{Bounds, Grid, Vector, Xy};
use crate::graph::ExistingRoads;
use crate::model::caps::{self, STRAY_M};
use crate::model::{Ground, Landing};
use crate::read::project::Project;
use crate::text::{Amount, Fault};

/// The stands and the way out of them, with room for detours. A far landing that an existing road
/// serves needs no grid.
pub fn needed(project: &Project, stands: Bounds, ground: &Ground) -> Result<Bounds> {
    let core = ways_out(stands, ground)?
        .into_iter()
        .fold(stands, Bounds::with);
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

/// The landings, or the places where timber can join the roads that lead to them, which the grid must hold.
fn ways_out(stands: Bounds, ground: &Ground) -> Result<Vec<Xy>> {
    let gap_m = |at: Xy| stands.gap(Bounds::around(at, 0.0));
    let is_near = |at: Xy| gap_m(at) <= stands.longer_side().max(5000.0);
    all_rows(
        ground
            .landings
            .iter()
            .map(|landing| check_reach(landing, stands, ground)),
    )?;
    let mut ways: Vec<_> = ground.landings.iter().map(|landing| landing.at).collect();
    ways.retain(|&at| is_near(at) || !ground.is_on_road(at));
    let roadside = match ground.landings.len() {
        0 => Vec::from_iter(ground.nearest_road_point(stands.centre())),
        all if all == ways.len() => Vec::new(),
        _ => ExistingRoads::new(ground).nearest_by_landing(stands.centre()),
    };
    ways.extend(roadside.iter().filter(|&&at| is_near(at)));
    if ways.is_empty() {
        ways.extend(
            roadside
                .into_iter()
                .min_by(|&a, &b| gap_m(a).total_cmp(&gap_m(b))),
        );
    }
    Ok(ways)
}

fn check_reach(landing: &Landing, stands: Bounds, ground: &Ground) -> Result<()> {
    let gap_m = stands.gap(Bounds::around(landing.at, 0.0));
    if gap_m <= STRAY_M || ground.is_on_road(landing.at) {
        return Ok(());
    }
    let [km, x, y] = [gap_m / 1000.0, stands.centre().x, stands.centre().y].map(f64::round);
    let road = ground.nearest_road_point(landing.at);
    let fault = match road.map(|point| point.distance(landing.at).round()) {
        Some(road_m) => Fault::FarLandingOffRoad { km, road_m, x, y },
        None => Fault::FarLanding { km, x, y },
    };
    Err(Error::new(landing.place.clone(), fault))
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
