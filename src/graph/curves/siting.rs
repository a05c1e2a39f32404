//! Finds the ramps and hairpins of every steep cell, and measures them.

use std::collections::BTreeSet;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::curve::{Curve, vector_of};
use super::hairpins::{Plane, extra_effort_m};
use super::ramps::{self, RampCandidate};
use crate::geometry::{Grid, Raster, Vector, Xy};
use crate::graph::links::Node;
use crate::graph::stencil::STEPS;
use crate::model::BySeason;
use crate::terrain::Terrain;

/// A cell takes the best of the first so many hairpins that fit its ground.
const HAIRPINS_COMPARED: usize = 2;

/// A ramp or a hairpin that fits the ground at a cell.
#[derive(Clone, Copy)]
pub struct SitedCurve {
    /// The cell at which it starts.
    pub cell: Node,
    /// Its index among the shapes that [`site`] returns.
    pub shape: usize,
    pub effort_per_m: BySeason<f32>,
}

/// Chooses the curves of each cell from the shapes that were designed for the terrain.
struct CurveSiter<'a> {
    terrain: &'a Terrain,
    heights: &'a Raster,
    /// The indices of the design grades, without those that repeat the one before.
    limits: Vec<usize>,
    /// The shapes of the ramps, followed by those of the hairpins.
    shapes: Vec<Curve>,
    /// The number of shapes that are ramps.
    ramps: usize,
    /// For each plane, the indices in `shapes` of its hairpins to the left and to the right, the
    /// best first.
    hairpins: FxHashMap<Plane, [Range<usize>; 2]>,
}

/// Designs the shapes of ramps and hairpins, and finds where they fit. Returns the shapes, and the
/// sited curves in the order of their cells.
pub fn site(terrain: &Terrain, heights: &Raster) -> (Vec<Curve>, Vec<SitedCurve>) {
    let rules = &terrain.rules;
    let grades = rules.design_grades_pct;
    let shapes = ramps::shapes(rules);
    let mut siter = CurveSiter {
        terrain,
        heights,
        limits: (0..grades.len())
            .filter(|&limit| limit == 0 || grades[limit] > grades[limit - 1])
            .collect(),
        ramps: shapes.len(),
        shapes,
        hairpins: FxHashMap::default(),
    };
    let rows = || (0..terrain.grid.rows).into_par_iter();
    // Hairpins are designed only for the planes that occur.
    let planes_of = |row| {
        BTreeSet::from_iter(
            siter
                .steep_cells(row)
                .flat_map(|(col_row, gradient)| siter.planes(col_row, gradient)),
        )
    };
    let planes = Vec::from_iter(rows().flat_map_iter(planes_of).collect::<BTreeSet<_>>());
    let designs: Vec<_> = planes.par_iter().map(|plane| plane.shapes(rules)).collect();
    for (plane, hands) in planes.into_iter().zip(designs) {
        let ranges = hands.map(|hairpins| {
            let first = siter.shapes.len();
            siter.shapes.extend(hairpins);
            first..siter.shapes.len()
        });
        siter.hairpins.insert(plane, ranges);
    }
    let of_row = |row| {
        siter
            .steep_cells(row)
            .flat_map(|(col_row, gradient)| siter.curves_from(col_row, gradient))
    };
    let sited = rows().flat_map_iter(of_row).collect();
    (siter.shapes, sited)
}

impl CurveSiter<'_> {
    fn grid(&self) -> Grid {
        self.terrain.grid
    }

    /// How much higher the ground is so many columns east and rows south of a cell. It is NaN
    /// beyond the grid and on nodata.
    fn rise_m(&self, (col, row): (usize, usize), (east, south): (i32, i32)) -> f64 {
        let Grid { cols, rows, .. } = self.grid();
        let (to_col, to_row) = (
            col.wrapping_add_signed(east as isize),
            row.wrapping_add_signed(south as isize),
        );
        let height = |col: usize, row: usize| f64::from(self.heights.values[row * cols + col]);
        if to_col < cols && to_row < rows {
            height(to_col, to_row) - height(col, row)
        } else {
            f64::NAN
        }
    }

    /// The cells of a row that are steeper than some class may be, each as its column and row, with
    /// its gradient in percent. At the edge of the data the gradient is taken to one side.
    fn steep_cells(&self, row: usize) -> impl Iterator<Item = ((usize, usize), Xy)> {
        let cell_m = self.grid().cell_m;
        let least_pct = self.terrain.rules.safe_grade_pct();
        (0..self.grid().cols).filter_map(move |col| {
            let slope_pct = |(east, south): (i32, i32)| {
                let ahead = self.rise_m((col, row), (east, south));
                let behind = -self.rise_m((col, row), (-east, -south));
                let rise_m = if (ahead + behind).is_nan() {
                    // `max` takes the one that is not NaN.
                    ahead.max(behind)
                } else {
                    (ahead + behind) / 2.0
                };
                100.0 / cell_m * rise_m
            };
            let gradient = Xy {
                x: slope_pct((1, 0)),
                y: slope_pct((0, -1)),
            };
            (gradient.dot(gradient) > least_pct * least_pct).then_some(((col, row), gradient))
        })
    }

    /// The plane that stands for a cell's ground, for each design grade at which the cell is a site
    /// for hairpins.
    fn planes(&self, col_row: (usize, usize), gradient_pct: Xy) -> impl Iterator<Item = Plane> {
        self.limits
            .iter()
            .filter_map(move |&limit| Plane::at(col_row, gradient_pct, limit, &self.terrain.rules))
    }

    /// The ramps and the hairpins that start at a cell and fit its ground.
    fn curves_from(&self, col_row: (usize, usize), gradient_pct: Xy) -> Vec<SitedCurve> {
        let mut ramps = self.ramps_from(col_row, gradient_pct);
        ramps.sort_unstable();
        ramps.dedup();
        let ramps = ramps
            .into_iter()
            .filter_map(|shape| Some((shape, self.effort_m(col_row, shape)?)));
        let hands = self
            .planes(col_row, gradient_pct)
            .flat_map(|plane| self.hairpins[&plane].clone().map(|shapes| (plane, shapes)));
        let hairpins = hands.filter_map(|(plane, shapes)| {
            self.best_hairpin(col_row, gradient_pct.length(), plane, shapes)
        });
        let (col, row) = col_row;
        let sited = |(shape, effort_m): (usize, BySeason<f64>)| SitedCurve {
            cell: (row * self.grid().cols + col) as Node,
            shape,
            effort_per_m: BySeason::from_fn(|season| {
                (effort_m[season] / self.shapes[shape].length_m) as f32
            }),
        };
        ramps.chain(hairpins).map(sited).collect()
    }

    /// The shapes of the ramps that a cell needs, for all the design grades. A shape may come more
    /// than once, and none is surveyed yet.
    fn ramps_from(&self, col_row: (usize, usize), gradient_pct: Xy) -> Vec<usize> {
        let rules = &self.terrain.rules;
        let slope_pct = gradient_pct.length();
        if !ramps::are_needed(slope_pct, rules.safe_grade_pct()) {
            return Vec::new();
        }
        let candidate = |ramp: Option<usize>, cells: (i32, i32)| {
            let vector = vector_of(cells, 1.0);
            let rise_pct = 100.0 * self.rise_m(col_row, cells) / (vector.length() * rules.cell_m);
            let is_left = vector.cross(gradient_pct) > 0.0;
            rules.allows_grade(rise_pct.abs()).then(|| RampCandidate {
                ramp,
                rise_pct,
                length_cells: vector.length(),
                is_left,
            })
        };
        let ramps =
            (0..self.ramps).filter_map(|ramp| candidate(Some(ramp), self.shapes[ramp].cells));
        let candidates = Vec::from_iter(
            STEPS
                .into_iter()
                .filter_map(|cells| candidate(None, cells))
                .chain(ramps),
        );
        let limits_pct = self
            .limits
            .iter()
            .map(|&limit| rules.design_grades_pct[limit]);
        limits_pct
            .filter(|&limit_pct| ramps::are_needed(slope_pct, limit_pct))
            .flat_map(|limit_pct| ramps::choose(&candidates, limit_pct))
            .collect()
    }

    /// Tries a plane's `shapes` on the true ground of a cell. Returns the shape that wastes the
    /// least effort, with its whole effort.
    fn best_hairpin(
        &self,
        col_row: (usize, usize),
        slope_pct: f64,
        plane: Plane,
        shapes: Range<usize>,
    ) -> Option<(usize, BySeason<f64>)> {
        let rules = &self.terrain.rules;
        let limit_pct = rules.design_grades_pct[plane.limit as usize];
        let fitting = shapes.filter_map(|shape| {
            let rise_m = self.rise_m(col_row, self.shapes[shape].cells);
            // A rise that is NaN fails this test too.
            let keeps_grade = 100.0 * rise_m.abs() <= limit_pct * self.shapes[shape].length_m;
            if !keeps_grade {
                return None;
            }
            let effort_m = self.effort_m(col_row, shape)?;
            Some((
                extra_effort_m(effort_m.summer, rise_m, slope_pct, limit_pct, rules),
                shape,
                effort_m,
            ))
        });
        let best = fitting
            .take(HAIRPINS_COMPARED)
            .min_by(|(a_m, ..), (b_m, ..)| a_m.total_cmp(b_m));
        best.map(|(_, shape, effort_m)| (shape, effort_m))
    }

    /// The effort of a shape from a cell, or `None` if it may not run there.
    fn effort_m(&self, (col, row): (usize, usize), shape: usize) -> Option<BySeason<f64>> {
        self.shapes[shape].effort_m(self.grid().centre(col, row), self.terrain)
    }
}
