//! Measures all the pieces between neighbouring grid nodes, a row at a time.
//!
//! Between nodes, the samples that [`Terrain::survey`] takes always fall on the same neighbours with
//! the same weights. On open ground a whole row is therefore summed at once; near outlines, earthworks, nodata
//! and the edge of the grid, the survey itself is called. A test holds the two ways together.

use super::stencil::{HALF_TURN, STEP_REACH, STEPS};
use crate::geometry::{Bounds, Grid, Raster, Segment, Vector, Xy, xy};
use crate::model::{BySeason, Piece};
use crate::terrain::{Cover, ON_GROUND_M, QUARTERS, Terrain, ends_in_stream};

/// No sample lies farther from its node than this many cells.
const RIM: usize = STEP_REACH;

/// Cells relative to a node, with weights.
type Weights = Vec<(isize, f32)>;

struct Samples {
    rise: Weights,
    side: Weights,
    under: Weights,
    /// Of the piece above the ground, at those of its quarters at which it can be.
    sags: Vec<Weights>,
}

/// The pieces that leave one row of nodes by the forward steps.
pub struct RowEfforts {
    /// Per step and column; NaN where no new road may run.
    pub effort_per_m: [Vec<f32>; HALF_TURN],
    /// Column, step and effort, where it is another in winter.
    pub in_winter: Vec<(usize, usize, f32)>,
    /// Column, step and cost.
    pub crossings: Vec<(usize, usize, BySeason<f32>)>,
}

impl RowEfforts {
    fn set(&mut self, col: usize, step: usize, effort_per_m: BySeason<f32>) {
        let BySeason { summer, winter } = effort_per_m;
        self.effort_per_m[step][col] = summer;
        self.in_winter
            .extend((winter != summer && !summer.is_nan()).then_some((col, step, winter)));
    }
}

fn samples(step: usize, grid: Grid) -> Samples {
    let along = xy(STEPS[step].0 as f64, STEPS[step].1 as f64);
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
    let sag = |share: f64| {
        bilinear(along, share)
            .chain(bilinear(along * share, -1.0))
            .filter(|own| own.0 != 0)
            .collect()
    };
    let shares = match along.x.abs() + along.y.abs() {
        1.0 => &[][..],
        2.0 => &[0.5],
        _ => &QUARTERS,
    };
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
            under.extend(cell.map(|cell| {
                (
                    offset((cell % 5) as f64 - 2.0, (cell / 5) as f64 - 2.0),
                    (to - from) as f32,
                )
            }));
        },
    );
    Samples {
        rise: vec![(
            offset(along.x, along.y),
            (per_cell_pct / along.length()) as f32,
        )],
        side,
        under,
        sags: shares.iter().copied().map(sag).collect(),
    }
}

/// The weighted sum for `count` nodes from `first`; with `relative`, of differences from each node.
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
    let own_share = if relative { 1.0 } else { 0.0 };
    for &(offset, weight) in weights {
        let others = &raster.values[first.wrapping_add_signed(offset)..][..count];
        for ((sum, other), own) in sums.iter_mut().zip(others).zip(&raster.values[first..]) {
            *sum += weight * (other - own * own_share);
        }
    }
    sums
}

pub fn measure_row(terrain: &Terrain, row: usize) -> RowEfforts {
    let Grid { cols, rows, .. } = terrain.grid;
    let mut measured = RowEfforts {
        effort_per_m: std::array::from_fn(|_| vec![f32::NAN; cols]),
        in_winter: Vec::new(),
        crossings: Vec::new(),
    };
    // Zero where the sum of the row holds; NaN where it may not.
    let mut doubt = vec![f32::NAN; cols];
    if (RIM..rows.saturating_sub(RIM)).contains(&row) && cols > 2 * RIM {
        doubt[RIM..cols - RIM].fill(0.0);
        for (step, efforts) in measured.effort_per_m.iter_mut().enumerate() {
            sum_row(
                terrain,
                row * cols + RIM,
                &samples(step, terrain.grid),
                &mut efforts[RIM..cols - RIM],
                &mut doubt[RIM..],
            );
        }
    }
    for (col, doubt) in doubt.into_iter().enumerate() {
        let is_plain = |cover: &&Cover| !doubt.is_nan() && cover.bridge_per_m.is_none();
        match terrain
            .obstacles
            .uniform_cover(row * cols + col)
            .filter(is_plain)
        {
            Some(cover) if cover.is_no_go => measured
                .effort_per_m
                .iter_mut()
                .for_each(|efforts| efforts[col] = f32::NAN),
            Some(cover) if cover.factor == BySeason::both(1.0) => {}
            Some(cover) => {
                for step in 0..HALF_TURN {
                    let on_dry_ground = measured.effort_per_m[step][col];
                    measured.set(
                        col,
                        step,
                        BySeason::from_fn(|season| on_dry_ground * cover.factor[season] as f32),
                    );
                }
            }
            None => survey_node(terrain, col, row, &mut measured),
        }
    }
    measured
}

fn sum_row(
    terrain: &Terrain,
    first: usize,
    samples: &Samples,
    efforts: &mut [f32],
    doubt: &mut [f32],
) {
    let count = efforts.len();
    let grades = sums(
        terrain.heights.as_deref(),
        &samples.rise,
        first,
        count,
        true,
    );
    let sides = sums(
        terrain.heights.as_deref(),
        &samples.side,
        first,
        count,
        true,
    );
    let grounds = sums(
        terrain.cost_factors.as_deref(),
        &samples.under,
        first,
        count,
        false,
    );
    let holes = sums(
        terrain.heights.as_deref().filter(|_| terrain.has_holes),
        &samples.under,
        first,
        count,
        true,
    );
    for col in 0..count {
        let (rules, grade_pct, side_pct) = (
            &terrain.rules,
            grades[col].abs() as f64,
            sides[col].abs() as f64,
        );
        let effort = rules.effort_per_m(grade_pct, side_pct, 0.0, grounds[col] as f64) as f32;
        let is_allowed = rules.allows_grade(grade_pct) && rules.allows_side_slope(side_pct);
        efforts[col] = if is_allowed { effort } else { f32::NAN };
        doubt[col] += 0.0 * (effort + holes[col]);
    }
    for weights in samples.sags.iter().filter(|_| terrain.heights.is_some()) {
        let sags = sums(terrain.heights.as_deref(), weights, first, count, true);
        for col in 0..count {
            let has_depth = sags[col].abs() > ON_GROUND_M as f32 && !efforts[col].is_nan();
            doubt[col] += if has_depth { f32::NAN } else { 0.0 };
        }
    }
}

fn survey_node(terrain: &Terrain, col: usize, row: usize, measured: &mut RowEfforts) {
    let (grid, start) = (terrain.grid, terrain.grid.centre(col, row));
    measured
        .effort_per_m
        .iter_mut()
        .for_each(|efforts| efforts[col] = f32::NAN);
    if !terrain.has_data(start) {
        return;
    }
    let reach_m = STEP_REACH as f64 * grid.cell_m;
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
                measured.crossings.push((
                    col,
                    step,
                    BySeason::from_fn(|season| crossing_cost[season] as f32),
                ));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Role;
    use crate::terrain::samples::{GRID, RULES, area, stream};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(20))]

        #[test]
        fn rows_agree_with_the_survey_of_each_piece(seed: u64) {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut raster = |most: f32| Raster { grid: GRID, values: (0..GRID.cells()).map(|_| if random.u8(..) < 2 { f32::NAN } else { 1.0 + most * random.f32() }).collect() };
            let (heights, costs) = (raster(6.0), raster(3.0));
            let features = [area(100.0, 420.0, Role::Bog { factor: BySeason::new(3.0, 1.0) }), stream(xy(500.0, 0.0), xy(551.0, 600.0))];
            let terrain = Terrain::new(GRID, RULES, Some(heights.into()), Some(costs.into()), &features);
            for row in 0..GRID.rows {
                let measured = measure_row(&terrain, row);
                for (col, step) in (0..GRID.cols).flat_map(|col| (0..HALF_TURN).map(move |step| (col, step))) {
                    let start = GRID.centre(col, row);
                    let surveyed = terrain.new_road(Segment(start, start + xy(STEPS[step].0 as f64, -STEPS[step].1 as f64) * GRID.cell_m));
                    let summed = measured.effort_per_m[step][col] as f64;
                    prop_assert_eq!(surveyed.is_none(), summed.is_nan());
                    if let Some(piece) = surveyed {
                        let in_winter = measured.in_winter.iter().find(|found| (found.0, found.1) == (col, step)).map_or(summed, |found| found.2 as f64);
                        prop_assert!((piece.effort_m.summer / piece.length_m / summed - 1.0).abs() < 1e-5);
                        prop_assert!((piece.effort_m.winter / piece.length_m / in_winter - 1.0).abs() < 1e-5);
                        prop_assert_eq!(piece.crossing_cost.summer > 0.0, measured.crossings.iter().any(|found| (found.0, found.1) == (col, step)));
                    }
                }
            }
        }
    }
}
