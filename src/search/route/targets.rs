//! Gathers the joints of the tree into a few boxes, the *targets*, toward which the guide steers a search.
//!
//! A target counts as near as its box and as cheap to enter as its cheapest joint. So it never
//! looks worse than any joint in it.

use super::position::{GridPosition, position_of_point};
use super::query::Origin;
use crate::geometry::{Bounds, xy};
use crate::graph::Landscape;
use crate::search::tuning::RouteTuning;

/// Holds the rates that estimate the cost of a road from the positions of its ends.
#[derive(Debug, Clone, Copy, Default)]
pub struct Metric {
    /// A cell's length of new road on usual ground costs this much, haul included.
    pub cost_per_cell: f32,
    /// It takes this many cells of road to gain or lose a cell of height.
    pub length_per_height: f32,
}

/// Holds the box round some positions, and the least of their costs. The positions are joints with the
/// cost of entering the tree there, or origins with the cost of starting there.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub min: GridPosition,
    pub max: GridPosition,
    pub cost: f32,
}

/// Returns the distance between two intervals, or 0 if they overlap. An unknown height, which is NaN,
/// leaves no gap.
#[inline]
pub fn gap(low: f32, high: f32, other_low: f32, other_high: f32) -> f32 {
    larger(larger(low - other_high, other_low - high), 0.0)
}

/// Returns the larger number, or `b` if either is NaN. Unlike `f32::max`, this is a single instruction.
#[inline]
pub fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Returns the smaller number, or `b` if either is NaN.
#[inline]
pub fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

impl Target {
    pub const EMPTY: Self = Self {
        min: [f32::INFINITY; 3],
        max: [f32::NEG_INFINITY; 3],
        cost: f32::INFINITY,
    };

    /// Returns a target that holds a single position.
    #[inline]
    pub fn point(at: GridPosition, cost: f32) -> Self {
        Self {
            min: at,
            max: at,
            cost,
        }
    }

    /// Grows the box to hold the position, and keeps the lower cost.
    #[inline]
    pub fn add(&mut self, at: GridPosition, cost: f32) {
        self.min = std::array::from_fn(|axis| smaller(self.min[axis], at[axis]));
        self.max = std::array::from_fn(|axis| larger(self.max[axis], at[axis]));
        self.cost = self.cost.min(cost);
    }

    /// Returns the least length of a road between the two boxes, in cells. It is the straight distance,
    /// or the length that it takes to gain the height if that is more.
    #[inline]
    fn distance(&self, other: &Self, metric: Metric) -> f32 {
        let [cols, rows, height] = std::array::from_fn(|axis| {
            gap(
                self.min[axis],
                self.max[axis],
                other.min[axis],
                other.max[axis],
            )
        });
        larger(
            height * metric.length_per_height,
            (cols * cols + rows * rows).sqrt(),
        )
    }

    /// Returns the costs of both targets, plus that of the shortest road between them on usual ground.
    #[inline]
    pub fn least_cost(&self, other: &Self, metric: Metric) -> f32 {
        self.cost + other.cost + metric.cost_per_cell * self.distance(other, metric)
    }

    /// Returns a cost that a real route from the origins to this target seldom exceeds. It allows for
    /// detours and for turning, and looks at only a sample of the origins.
    pub fn likely_cost(&self, origins: &[Origin], metric: Metric, tuning: &RouteTuning) -> f32 {
        let cost_from = |origin: &Origin| {
            let cells = self.distance(&Self::point(origin.at, 0.0), metric) + tuning.turning_cells;
            origin.cost + tuning.detour * metric.cost_per_cell * cells
        };
        let sample = origins
            .iter()
            .step_by(origins.len() / tuning.sampled_origins + 1);
        self.cost + sample.map(cost_from).fold(f32::INFINITY, f32::min)
    }
}

/// Divides a square into equal boxes, and gathers the positions in each box into one target. A box that
/// gets none is left as [`Target::EMPTY`].
pub struct TargetGrid<'a> {
    north_west: GridPosition,
    boxes_per_cell: f32,
    boxes_per_side: usize,
    targets: &'a mut Vec<Target>,
}

impl<'a> TargetGrid<'a> {
    /// Returns an empty grid that covers a window on the map, and overwrites `targets`.
    pub fn over(
        landscape: &Landscape,
        window: Bounds,
        tuning: &RouteTuning,
        targets: &'a mut Vec<Target>,
    ) -> Self {
        let side_cells = (window.longer_side() / landscape.grid().cell_m) as f32;
        let boxes_per_side =
            ((side_cells / tuning.box_cells) as usize).clamp(1, tuning.boxes_per_side);
        let north_west = position_of_point(landscape, xy(window.min.x, window.max.y));
        Self::new(north_west, side_cells, boxes_per_side, targets)
    }

    /// Returns an empty grid that covers a square of cells, and overwrites `targets`.
    pub fn new(
        north_west: GridPosition,
        side_cells: f32,
        boxes_per_side: usize,
        targets: &'a mut Vec<Target>,
    ) -> Self {
        targets.clear();
        targets.resize(boxes_per_side * boxes_per_side, Target::EMPTY);
        Self {
            north_west,
            boxes_per_cell: boxes_per_side as f32 / side_cells,
            boxes_per_side,
            targets,
        }
    }

    /// Adds a position to the target of its box. One outside the square goes to the nearest box.
    #[inline]
    pub fn add(&mut self, at: GridPosition, cost: f32) {
        let [box_col, box_row] = std::array::from_fn(|axis| {
            let boxes = (at[axis] - self.north_west[axis]) * self.boxes_per_cell;
            (boxes as usize).min(self.boxes_per_side - 1)
        });
        self.targets[box_row * self.boxes_per_side + box_col].add(at, cost);
    }
}
