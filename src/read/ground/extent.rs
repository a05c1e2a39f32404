//! Works out how much ground the working grid must cover, and lays the grid over it.

use super::detours;
use super::raster::Tiles;
use crate::error::{Failure, Result};
use crate::geometry::{Bounds, Grid, Xy, xy};
use crate::gis::crs::Crs;
use crate::graph::{ExistingRoads, Snapping};
use crate::model::{Ground, caps};
use crate::read::project::Project;
use crate::text::{Amount, Fault};

/// Lays the grid over the stands, their ways out and the drawn lines, as far as every raster
/// reaches. Its cells are the pixels of a raster where they can be, so that it needs no resampling.
pub fn working_grid(
    ground: &Ground,
    project: &Project,
    stands: Bounds,
    rasters: &[&Tiles],
    crs: Option<&Crs>,
) -> Result<Grid> {
    let cell_m = project.terrain.cell_m;
    let mut bounds = needed_bounds(project, stands, ground);
    // Drawn lines may widen the grid, but by no more than its longer side.
    let drawn = Bounds::of(
        ground
            .drawn
            .iter()
            .flat_map(|drawn| drawn.line.0.iter().copied()),
    );
    let widest = bounds.grown(bounds.longer_side());
    bounds = bounds.union(drawn.grown(2.0 * cell_m).intersection(widest));
    for tiles in rasters {
        bounds = bounds.intersection(tiles.bounds_in(crs, Some(bounds)));
        if bounds.is_empty() {
            return Err(tiles.misses_the_stands());
        }
    }
    let corner = rasters
        .iter()
        .find_map(|tiles| tiles.native_corner(crs, cell_m));
    grid_covering(bounds, cell_m, corner.unwrap_or(xy(0.0, 0.0)))
}

/// Returns the bounds of the stands and their ways out, with room for detours.
fn needed_bounds(project: &Project, stands: Bounds, ground: &Ground) -> Bounds {
    let core = ways_out(stands, ground)
        .into_iter()
        .fold(stands, Bounds::with);
    let side_m = core.longer_side();
    let cell_m = project.terrain.cell_m;
    // Relief forces wider detours than flat ground does.
    let detour_m = if project.dem.is_some() {
        (side_m / 4.0).clamp(2000.0, 5000.0)
    } else {
        (side_m / 10.0).clamp(1000.0, 2000.0)
    };
    let margin_m = detour_m
        .max(4.0 * cell_m)
        .max(project.skidding.longest_reach_m());
    // A road may have to go round a bog or a lake that reaches into the core, but only so far.
    let farthest = core.grown(side_m.clamp(3000.0, 10_000.0));
    let round_areas = detours::bounds_of_obstacles(&ground.features, core, farthest, cell_m)
        .union(core)
        .grown(4.0 * cell_m)
        .intersection(farthest);
    round_areas.union(core.grown(margin_m))
}

/// Returns the distance from the stands within which a place is near them.
pub fn near_m(stands: Bounds) -> f64 {
    stands.longer_side().max(5000.0)
}

/// Returns the places by which timber leaves, which the grid must hold. They are the landings, but
/// a far landing on an existing road needs no grid. The place where timber can join that road
/// stands in for it.
fn ways_out(stands: Bounds, ground: &Ground) -> Vec<Xy> {
    let gap_m = |at: Xy| stands.gap(Bounds::around(at, 0.0));
    let is_near = |at: Xy| gap_m(at) <= near_m(stands);
    let mut ways: Vec<_> = ground.landings.iter().map(|landing| landing.at).collect();
    let snapping = Snapping::new(ground);
    ways.retain(|&at| is_near(at) || !snapping.joins_a_road(at));
    let roadside = match ground.landings.len() {
        // Without landings, timber leaves by any existing road.
        0 => Vec::from_iter(ground.nearest_road_point(stands.centre())),
        count if count == ways.len() => Vec::new(),
        _ => ExistingRoads::new(ground).nearest_by_landing(stands.centre()),
    };
    ways.extend(roadside.iter().filter(|&&at| is_near(at)));
    // The grid must hold at least one way out, however far it is.
    if ways.is_empty() {
        ways.extend(
            roadside
                .into_iter()
                .min_by(|&a, &b| gap_m(a).total_cmp(&gap_m(b))),
        );
    }
    ways
}

/// Returns the grid over the bounds that has a corner of a cell at `corner`. If that has more than
/// `caps::CELLS` cells, it fails and suggests a cell size that would fit.
fn grid_covering(bounds: Bounds, cell_m: f64, corner: Xy) -> Result<Grid> {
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
    Err(Failure::new(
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
