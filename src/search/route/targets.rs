//! Joints gathered into boxes, each as near as its nearest joint and as cheap as its cheapest.

use super::query::{InCells, Origin, in_cells};
use crate::geometry::{Bounds, xy};
use crate::graph::Landscape;
use crate::search::tuning::RouteTuning;

/// What a road costs at the least, by where its ends are.
#[derive(Debug, Clone, Copy, Default)]
pub struct Metric {
    /// The cost of a cell's length of new road on usual ground, haul included.
    pub per_cell: f32,
    /// The cells of road that it takes to gain a cell of height.
    pub per_height: f32,
}

/// Joints in a box of cells, and the least that it costs to enter the tree at one of them.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub min: InCells,
    pub max: InCells,
    pub cost: f32,
}

/// An unknown height, which is NaN, leaves no gap.
#[inline]
pub fn gap(low: f32, high: f32, from: f32, to: f32) -> f32 {
    larger(larger(low - to, from - high), 0.0)
}

#[inline]
pub fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

impl Target {
    pub const NONE: Self = Self {
        min: [f32::INFINITY; 3],
        max: [f32::NEG_INFINITY; 3],
        cost: f32::INFINITY,
    };

    #[inline]
    pub fn at(at: InCells, cost: f32) -> Self {
        Self {
            min: at,
            max: at,
            cost,
        }
    }

    #[inline]
    pub fn add(&mut self, at: InCells, cost: f32) {
        self.min = std::array::from_fn(|axis| {
            if self.min[axis] < at[axis] {
                self.min[axis]
            } else {
                at[axis]
            }
        });
        self.max = std::array::from_fn(|axis| larger(self.max[axis], at[axis]));
        self.cost = self.cost.min(cost);
    }

    /// The least length of a road between the two, in cells.
    #[inline]
    fn distance(&self, other: &Self, metric: Metric) -> f32 {
        let [x, y, z] = std::array::from_fn(|axis| {
            gap(
                self.min[axis],
                self.max[axis],
                other.min[axis],
                other.max[axis],
            )
        });
        larger(z * metric.per_height, (x * x + y * y).sqrt())
    }

    /// Of both, and of a road between them.
    #[inline]
    pub fn least_cost(&self, other: &Self, metric: Metric) -> f32 {
        self.cost + other.cost + metric.per_cell * self.distance(other, metric)
    }

    /// What a real route from the best of some of the origins would cost.
    pub fn likely_cost(&self, origins: &[Origin], metric: Metric, tuning: &RouteTuning) -> f32 {
        let by_start = |start: &Origin| {
            start.cost
                + tuning.detour
                    * metric.per_cell
                    * (self.distance(&Self::at(start.at, 0.0), metric) + tuning.turning_cells)
        };
        let sample = origins
            .iter()
            .step_by(origins.len() / tuning.sampled_origins + 1);
        self.cost + sample.map(by_start).fold(f32::INFINITY, f32::min)
    }
}

/// A square divided into boxes.
pub struct Boxes<'a> {
    corner: InCells,
    per_cell: f32,
    side: usize,
    targets: &'a mut Vec<Target>,
}

impl<'a> Boxes<'a> {
    pub fn over(
        landscape: &Landscape,
        window: Bounds,
        tuning: &RouteTuning,
        targets: &'a mut Vec<Target>,
    ) -> Self {
        let cells = (window.longer_side() / landscape.grid().cell_m) as f32;
        let side = ((cells / tuning.box_cells) as usize).clamp(1, tuning.boxes_per_side);
        Self::new(
            in_cells(landscape, xy(window.min.x, window.max.y)),
            cells,
            side,
            targets,
        )
    }

    pub fn new(corner: InCells, cells: f32, side: usize, targets: &'a mut Vec<Target>) -> Self {
        targets.clear();
        targets.resize(side * side, Target::NONE);
        Self {
            corner,
            per_cell: side as f32 / cells,
            side,
            targets,
        }
    }

    #[inline]
    pub fn add(&mut self, at: InCells, cost: f32) {
        let place = |axis: usize| {
            (((at[axis] - self.corner[axis]) * self.per_cell) as usize).min(self.side - 1)
        };
        self.targets[place(1) * self.side + place(0)].add(at, cost);
    }
}
