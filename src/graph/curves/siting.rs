//! Finds the ramps and hairpins of every steep cell, and measures them.

use std::collections::BTreeSet;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::curve::{Curve, vector_of};
use super::hairpins::{Plane, extra_effort_m};
use super::ramps::{self, Way};
use crate::geometry::{Grid, Raster, Vector, Xy};
use crate::graph::links::Node;
use crate::graph::stencil::STEPS;
use crate::model::BySeason;
use crate::terrain::Terrain;

/// The best of so many hairpins that fit the ground is taken.
const HAIRPINS_COMPARED: usize = 2;

/// A cell, the number of a shape from it, and its effort per metre.
pub type Sited = (Node, usize, BySeason<f32>);

struct Surveyor<'a> {
    terrain: &'a Terrain,
    heights: &'a Raster,
    /// The places of the design grades that differ.
    limits: Vec<usize>,
    /// The ramps come first.
    shapes: Vec<Curve>,
    ramps: usize,
    hairpins: FxHashMap<Plane, [Range<usize>; 2]>,
}

/// The shapes, and where they lie, in the order of the cells.
pub fn site(terrain: &Terrain, heights: &Raster) -> (Vec<Curve>, Vec<Sited>) {
    let (rules, grades) = (&terrain.rules, terrain.rules.design_grades_pct);
    let shapes = ramps::shapes(rules);
    let mut surveyor = Surveyor {
        terrain,
        heights,
        limits: (0..grades.len())
            .filter(|&own| own == 0 || grades[own] > grades[own - 1])
            .collect(),
        ramps: shapes.len(),
        shapes,
        hairpins: FxHashMap::default(),
    };
    let rows = || (0..terrain.grid.rows).into_par_iter();
    let planes_of = |row| {
        BTreeSet::from_iter(
            surveyor
                .steep_cells(row)
                .flat_map(|(place, gradient)| surveyor.planes(place, gradient)),
        )
    };
    let planes = Vec::from_iter(rows().flat_map_iter(planes_of).collect::<BTreeSet<_>>());
    let designs: Vec<_> = planes.par_iter().map(|plane| plane.shapes(rules)).collect();
    for (plane, hands) in planes.into_iter().zip(designs) {
        let places = hands.map(|own| {
            let first = surveyor.shapes.len();
            surveyor.shapes.extend(own);
            first..surveyor.shapes.len()
        });
        surveyor.hairpins.insert(plane, places);
    }
    let of_row = |row| {
        surveyor
            .steep_cells(row)
            .flat_map(|(place, gradient)| surveyor.curves_from(place, gradient))
    };
    let sited = rows().flat_map_iter(of_row).collect();
    (surveyor.shapes, sited)
}

impl Surveyor<'_> {
    fn grid(&self) -> Grid {
        self.terrain.grid
    }

    /// NaN beyond the grid.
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

    /// With the gradient of each. At the edge of the data it is taken to one side.
    fn steep_cells(&self, row: usize) -> impl Iterator<Item = ((usize, usize), Xy)> {
        let (cell_m, least_pct) = (self.grid().cell_m, self.terrain.rules.safe_grade_pct());
        (0..self.grid().cols).filter_map(move |col| {
            let slope_pct = |(east, south): (i32, i32)| {
                let (ahead, behind) = (
                    self.rise_m((col, row), (east, south)),
                    -self.rise_m((col, row), (-east, -south)),
                );
                100.0 / cell_m
                    * if (ahead + behind).is_nan() {
                        ahead.max(behind)
                    } else {
                        (ahead + behind) / 2.0
                    }
            };
            let gradient = Xy {
                x: slope_pct((1, 0)),
                y: slope_pct((0, -1)),
            };
            (gradient.dot(gradient) > least_pct * least_pct).then_some(((col, row), gradient))
        })
    }

    fn planes(&self, place: (usize, usize), gradient_pct: Xy) -> impl Iterator<Item = Plane> {
        self.limits
            .iter()
            .filter_map(move |&limit| Plane::at(place, gradient_pct, limit, &self.terrain.rules))
    }

    fn curves_from(&self, place: (usize, usize), gradient_pct: Xy) -> Vec<Sited> {
        let mut ramps = self.ramps_from(place, gradient_pct);
        ramps.sort_unstable();
        ramps.dedup();
        let ramps = ramps
            .into_iter()
            .filter_map(|shape| Some((shape, self.effort_m(place, shape)?)));
        let hands = self
            .planes(place, gradient_pct)
            .flat_map(|plane| self.hairpins[&plane].clone().map(|shapes| (plane, shapes)));
        let hairpins = hands.filter_map(|(plane, shapes)| {
            self.best_hairpin(place, gradient_pct.length(), plane, shapes)
        });
        let cell = (place.1 * self.grid().cols + place.0) as Node;
        let sited = |(shape, effort_m): (usize, BySeason<f64>)| {
            (
                cell,
                shape,
                BySeason::from_fn(|season| (effort_m[season] / self.shapes[shape].length_m) as f32),
            )
        };
        ramps.chain(hairpins).map(sited).collect()
    }

    fn ramps_from(&self, place: (usize, usize), gradient_pct: Xy) -> Vec<usize> {
        let (rules, slope_pct) = (&self.terrain.rules, gradient_pct.length());
        if !ramps::are_needed(slope_pct, rules.safe_grade_pct()) {
            return Vec::new();
        }
        let way = |ramp: Option<usize>, cells: (i32, i32)| {
            let vector = vector_of(cells, 1.0);
            let rise_pct = 100.0 * self.rise_m(place, cells) / (vector.length() * rules.cell_m);
            let is_left = vector.cross(gradient_pct) > 0.0;
            rules.allows_grade(rise_pct.abs()).then(|| Way {
                ramp,
                rise_pct,
                cells: vector.length(),
                is_left,
            })
        };
        let ramps = (0..self.ramps).filter_map(|ramp| way(Some(ramp), self.shapes[ramp].cells));
        let ways = Vec::from_iter(
            STEPS
                .into_iter()
                .filter_map(|cells| way(None, cells))
                .chain(ramps),
        );
        let limits_pct = self
            .limits
            .iter()
            .map(|&limit| rules.design_grades_pct[limit]);
        limits_pct
            .filter(|&own| ramps::are_needed(slope_pct, own))
            .flat_map(|own| ramps::choose(&ways, own))
            .collect()
    }

    fn best_hairpin(
        &self,
        place: (usize, usize),
        slope_pct: f64,
        plane: Plane,
        shapes: Range<usize>,
    ) -> Option<(usize, BySeason<f64>)> {
        let rules = &self.terrain.rules;
        let limit_pct = rules.design_grades_pct[plane.limit as usize];
        let fitting = shapes.filter_map(|shape| {
            let rise_m = self.rise_m(place, self.shapes[shape].cells);
            (100.0 * rise_m.abs() <= limit_pct * self.shapes[shape].length_m).then_some(())?;
            let effort_m = self.effort_m(place, shape)?;
            Some((
                extra_effort_m(effort_m.summer, rise_m, slope_pct, limit_pct, rules),
                shape,
                effort_m,
            ))
        });
        let best = fitting
            .take(HAIRPINS_COMPARED)
            .min_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, shape, effort_m)| (shape, effort_m))
    }

    fn effort_m(&self, (col, row): (usize, usize), shape: usize) -> Option<BySeason<f64>> {
        self.shapes[shape].effort_m(self.grid().centre(col, row), self.terrain)
    }
}
