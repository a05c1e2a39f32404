//! Measures the forward steps of the lattice, a row of cells at a time.
//!
//! From one cell centre to another, the samples that [`Terrain::survey`] takes always fall on the
//! same neighbours with the same weights. On open ground a whole row is therefore summed at once,
//! as a convolution. Near outlines, earthworks, nodata and the edge of the grid, the survey itself
//! is called. A test holds the two ways to the same results.

use super::links::Node;
use super::stencil::{HALF_TURN, STEP_REACH, STEPS};
use crate::geometry::{Bounds, Grid, Raster, Segment, Vector, Xy, xy};
use crate::model::{BySeason, Piece};
use crate::terrain::{ON_GROUND_M, QUARTERS, Terrain, ends_in_stream};

/// No sample lies farther from its cell than this many cells, so a rim of this width around the
/// grid cannot be summed.
const RIM: usize = STEP_REACH;

/// The terms of a weighted sum over a raster. Each is an offset from the number of the cell at
/// which a step starts, and a weight.
type Weights = Vec<(isize, f32)>;

/// The weighted sums that measure the step of one heading from any cell.
struct StepSamples {
    /// Summed over the heights, this gives the step's grade in percent.
    rise: Weights,
    /// Summed over the heights, this gives the side slope at its middle in percent.
    side: Weights,
    /// The cells under the step, each weighted by its share of the length.
    under: Weights,
    /// Summed over the heights, each of these gives the height of the step above the ground, at one
    /// of the quarters of its length where it can be off the ground.
    sags: Vec<Weights>,
}

/// The forward steps from one row of cells.
pub struct RowEfforts {
    /// The effort per metre in summer, by heading and column. It is NaN where no new road may run.
    pub effort_per_m: [Vec<f32>; HALF_TURN],
    pub in_winter: Vec<WinterEffort>,
    pub crossings: Vec<StepCrossing>,
}

/// A step that takes another effort in winter than in summer.
pub struct WinterEffort {
    pub col: usize,
    pub step: usize,
    pub effort_per_m: f32,
}

/// A step over water, with the cost of all its crossings.
pub struct StepCrossing {
    pub cell: Node,
    pub heading: usize,
    pub cost: BySeason<f32>,
}

impl RowEfforts {
    fn set(&mut self, col: usize, step: usize, effort_per_m: BySeason<f32>) {
        let BySeason { summer, winter } = effort_per_m;
        self.effort_per_m[step][col] = summer;
        if winter != summer && !summer.is_nan() {
            self.in_winter.push(WinterEffort {
                col,
                step,
                effort_per_m: winter,
            });
        }
    }

    /// Forbids all the forward steps from the cell in that column.
    fn close(&mut self, col: usize) {
        for efforts in &mut self.effort_per_m {
            efforts[col] = f32::NAN;
        }
    }
}

/// Works out the weights for a forward step. Vectors here are in columns east and rows south.
fn step_samples(step: usize, grid: Grid) -> StepSamples {
    let (east, south) = STEPS[step];
    let along = xy(east as f64, south as f64);
    let offset = |col: f64, row: f64| row as isize * grid.cols as isize + col as isize;
    let per_cell_pct = 100.0 / grid.cell_m;
    let bilinear = |at: Xy, factor: f64| {
        let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)]
            .map(|(col, row)| (at.x.floor() + col, at.y.floor() + row));
        corners.into_iter().filter_map(move |(col, row)| {
            let weight = (1.0 - (at.x - col).abs()) * (1.0 - (at.y - row).abs());
            (weight > 1e-9).then(|| (offset(col, row), (factor * weight) as f32))
        })
    };
    let beside = |sign: f64| along / 2.0 + xy(along.y, -along.x) * (sign / 2.0 / along.length());
    let side = [1.0, -1.0]
        .into_iter()
        .flat_map(|sign| bilinear(beside(sign), sign * per_cell_pct))
        .collect();
    // Heights are summed as differences from the step's start, so that cell needs no term.
    let sag = |share: f64| {
        bilinear(along, share)
            .chain(bilinear(along * share, -1.0))
            .filter(|&(offset, _)| offset != 0)
            .collect()
    };
    // Bilinear ground is straight along a row or a column, and a parabola along a diagonal.
    let shares = match along.x.abs() + along.y.abs() {
        1.0 => &[][..],
        2.0 => &[0.5],
        _ => &QUARTERS,
    };
    // The step is traced from the middle of a grid that is just large enough for it.
    let local = Grid {
        west: -2.5,
        north: 2.5,
        cell_m: 1.0,
        cols: 5,
        rows: 5,
    };
    let mut under = Weights::new();
    local.trace(
        Segment(xy(0.0, 0.0), xy(along.x, -along.y)),
        |cell, from, to| {
            if let Some(cell) = cell {
                let col = (cell % 5) as f64 - 2.0;
                let row = (cell / 5) as f64 - 2.0;
                under.push((offset(col, row), (to - from) as f32));
            }
        },
    );
    StepSamples {
        rise: vec![(
            offset(along.x, along.y),
            (per_cell_pct / along.length()) as f32,
        )],
        side,
        under,
        sags: shares.iter().copied().map(sag).collect(),
    }
}

/// The weighted sum of a raster around each of `count` cells from `first` on. With `relative`, it
/// is a sum of differences from the value at that cell. A missing raster counts as 1 everywhere.
fn sums(
    raster: Option<&Raster>,
    weights: &Weights,
    first: usize,
    count: usize,
    relative: bool,
) -> Vec<f32> {
    let Some(raster) = raster else {
        return vec![if relative { 0.0 } else { 1.0 }; count];
    };
    let mut sums = vec![0.0; count];
    let start_share = if relative { 1.0 } else { 0.0 };
    for &(offset, weight) in weights {
        let others = &raster.values[first.wrapping_add_signed(offset)..][..count];
        for ((sum, other), start) in sums.iter_mut().zip(others).zip(&raster.values[first..]) {
            *sum += weight * (other - start * start_share);
        }
    }
    sums
}

/// Measures the forward steps from every cell of a row.
pub fn measure_row(terrain: &Terrain, row: usize) -> RowEfforts {
    let Grid { cols, rows, .. } = terrain.grid;
    let mut measured = RowEfforts {
        effort_per_m: std::array::from_fn(|_| vec![f32::NAN; cols]),
        in_winter: Vec::new(),
        crossings: Vec::new(),
    };
    // For each column, this is 0 where the sums can be trusted, and NaN where the survey is needed.
    let mut doubt = vec![f32::NAN; cols];
    if (RIM..rows.saturating_sub(RIM)).contains(&row) && cols > 2 * RIM {
        doubt[RIM..cols - RIM].fill(0.0);
        for (step, efforts) in measured.effort_per_m.iter_mut().enumerate() {
            sum_row(
                terrain,
                row * cols + RIM,
                &step_samples(step, terrain.grid),
                &mut efforts[RIM..cols - RIM],
                &mut doubt[RIM..],
            );
        }
    }
    for (col, doubt) in doubt.into_iter().enumerate() {
        let cover = match terrain.obstacles.uniform_cover(row * cols + col) {
            Some(cover) if !doubt.is_nan() && cover.bridge_per_m.is_none() => cover,
            // The sums know nothing of outlines or of bridges.
            _ => {
                survey_cell(terrain, col, row, &mut measured);
                continue;
            }
        };
        if cover.is_no_go {
            measured.close(col);
        } else if cover.factor != BySeason::both(1.0) {
            for step in 0..HALF_TURN {
                let on_dry_ground = measured.effort_per_m[step][col];
                let in_season = |season| on_dry_ground * cover.factor[season] as f32;
                measured.set(col, step, BySeason::from_fn(in_season));
            }
        }
    }
    measured
}

/// Fills `efforts` for one step from each cell from `first` on, as if there were no obstacles. It
/// makes `doubt` NaN for a step that touches nodata or may need earthworks.
fn sum_row(
    terrain: &Terrain,
    first: usize,
    samples: &StepSamples,
    efforts: &mut [f32],
    doubt: &mut [f32],
) {
    let count = efforts.len();
    let rules = &terrain.rules;
    let heights = terrain.heights.as_deref();
    let grades = sums(heights, &samples.rise, first, count, true);
    let sides = sums(heights, &samples.side, first, count, true);
    let cost_factors = terrain.cost_factors.as_deref();
    let grounds = sums(cost_factors, &samples.under, first, count, false);
    // All that matters of these sums is whether they are NaN.
    let heights_with_holes = if terrain.has_holes { heights } else { None };
    let holes = sums(heights_with_holes, &samples.under, first, count, true);
    for col in 0..count {
        let grade_pct = grades[col].abs() as f64;
        let side_pct = sides[col].abs() as f64;
        let effort = rules.effort_per_m(grade_pct, side_pct, 0.0, grounds[col] as f64) as f32;
        let is_allowed = rules.allows_grade(grade_pct) && rules.allows_side_slope(side_pct);
        efforts[col] = if is_allowed { effort } else { f32::NAN };
        // The product passes on a NaN without a branch, so that the loop can be vectorised.
        doubt[col] += 0.0 * (effort + holes[col]);
    }
    if heights.is_none() {
        return;
    }
    for weights in &samples.sags {
        let sags = sums(heights, weights, first, count, true);
        for col in 0..count {
            let has_depth = sags[col].abs() > ON_GROUND_M as f32 && !efforts[col].is_nan();
            doubt[col] += if has_depth { f32::NAN } else { 0.0 };
        }
    }
}

/// Measures the forward steps from one cell by the full survey, in place of their sums.
fn survey_cell(terrain: &Terrain, col: usize, row: usize, measured: &mut RowEfforts) {
    let grid = terrain.grid;
    let start = grid.centre(col, row);
    measured.close(col);
    if !terrain.has_data(start) {
        return;
    }
    let reach_m = STEP_REACH as f64 * grid.cell_m;
    // No forward step leads north.
    let edges = terrain.obstacles.edges_for(
        start,
        Bounds::of([start + xy(-reach_m, -reach_m), start + xy(reach_m, 0.0)]),
    );
    for (step, &(east, south)) in STEPS[..HALF_TURN].iter().enumerate() {
        let (to_col, to_row) = (col.wrapping_add_signed(east as isize), row + south as usize);
        if to_col >= grid.cols || to_row >= grid.rows {
            continue;
        }
        let segment = Segment(start, grid.centre(to_col, to_row));
        let survey = terrain.survey_among(segment, &edges);
        if survey.hindrance(&terrain.rules).is_none() && !ends_in_stream(segment, &edges) {
            let Piece {
                length_m,
                effort_m,
                crossing_cost,
                ..
            } = survey.piece;
            measured.set(
                col,
                step,
                BySeason::from_fn(|season| (effort_m[season] / length_m) as f32),
            );
            if crossing_cost != BySeason::both(0.0) {
                measured.crossings.push(StepCrossing {
                    cell: (row * grid.cols + col) as Node,
                    heading: step,
                    cost: BySeason::from_fn(|season| crossing_cost[season] as f32),
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::stencil::step_vector;
    use crate::model::Role;
    use crate::terrain::samples::{GRID, RULES, area, stream};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(20))]

        #[test]
        fn rows_agree_with_the_survey_of_each_piece(seed: u64) {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut raster = |most: f32| Raster { grid: GRID, values: (0..GRID.cells()).map(|_| if random.u8(..) < 2 { f32::NAN } else { 1.0 + most * random.f32() }).collect() };
            let heights = raster(6.0);
            let costs = raster(3.0);
            let features = [area(100.0, 420.0, Role::Bog { factor: BySeason::new(3.0, 1.0) }), stream(xy(500.0, 0.0), xy(551.0, 600.0))];
            let terrain = Terrain::new(GRID, RULES, Some(heights.into()), Some(costs.into()), &features);
            for row in 0..GRID.rows {
                let measured = measure_row(&terrain, row);
                for (col, step) in (0..GRID.cols).flat_map(|col| (0..HALF_TURN).map(move |step| (col, step))) {
                    let start = GRID.centre(col, row);
                    let surveyed = terrain.new_road(Segment(start, start + step_vector(step) * GRID.cell_m));
                    let summed = measured.effort_per_m[step][col] as f64;
                    prop_assert_eq!(surveyed.is_none(), summed.is_nan());
                    if let Some(piece) = surveyed {
                        let in_winter = measured.in_winter.iter().find(|winter| winter.col == col && winter.step == step).map_or(summed, |winter| winter.effort_per_m as f64);
                        prop_assert!((piece.effort_m.summer / piece.length_m / summed - 1.0).abs() < 1e-5);
                        prop_assert!((piece.effort_m.winter / piece.length_m / in_winter - 1.0).abs() < 1e-5);
                        prop_assert_eq!(piece.crossing_cost.summer > 0.0, measured.crossings.iter().any(|crossing| crossing.cell as usize == row * GRID.cols + col && crossing.heading == step));
                    }
                }
            }
        }
    }
}
