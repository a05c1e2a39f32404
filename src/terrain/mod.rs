//! The ground side of the cost model: what a straight piece of road takes, and where it may go.

mod obstacles;
mod parts;
mod price;
mod rows;
mod turning;

use crate::geometry::{Grid, Raster, Xy};
use crate::input::{Feature, Ground};
use crate::project::TerrainRules;

pub use obstacles::{CrossingKind, Obstacles, SkidView};
pub use parts::split_stand;
pub use price::Hindrance;
pub use rows::STEPS;
pub use turning::{Ray, Turning};

/// The longest piece of road, in cells.
const PIECE_CELLS: f64 = 2.5;

pub struct Terrain<'a> {
    pub grid: Grid,
    pub rules: TerrainRules,
    pub obstacles: Obstacles,
    heights: Option<&'a Raster>,
    cost_factors: Option<&'a Raster>,
    /// Whether any cell is nodata.
    has_holes: bool,
}

impl<'a> Terrain<'a> {
    pub fn of_ground(ground: &'a Ground, rules: TerrainRules) -> Self {
        Self::new(ground.grid, rules, ground.heights.as_ref(), ground.cost_factors.as_ref(), &ground.features)
    }

    pub fn new(
        grid: Grid,
        rules: TerrainRules,
        heights: Option<&'a Raster>,
        cost_factors: Option<&'a Raster>,
        features: &[Feature],
    ) -> Self {
        let has_holes =
            heights.iter().chain(&cost_factors).any(|raster| raster.values.iter().any(|value| value.is_nan()));
        Self { grid, rules, obstacles: Obstacles::new(features, grid), heights, cost_factors, has_holes }
    }

    pub fn longest_piece_m(&self) -> f64 {
        PIECE_CELLS * self.grid.cell_m
    }

    pub fn turning(&self) -> Option<Turning> {
        Turning::new(self.rules.min_radius_m)
    }

    /// `None` beyond the DEM and on its nodata; 0 without a DEM.
    pub fn height(&self, at: Xy) -> Option<f64> {
        let Some(heights) = self.heights else { return Some(0.0) };
        self.grid.cell_at(at).map(|_| heights.bilinear(at)).filter(|height| !height.is_nan())
    }

    /// Whether the DEM and the cost raster know this place.
    pub fn has_data(&self, at: Xy) -> bool {
        let cell = self.grid.cell_at(at);
        self.heights
            .iter()
            .chain(&self.cost_factors)
            .all(|raster| cell.is_some_and(|cell| !raster.values[cell].is_nan()))
    }

    /// No piece has less effort per metre than this.
    pub fn least_effort_per_m(&self) -> f64 {
        let least = |raster: &Raster| raster.values.iter().fold(f32::INFINITY, |least, &value| least.min(value)) as f64;
        self.cost_factors.map_or(1.0, least) * self.obstacles.least_factor()
    }
}
