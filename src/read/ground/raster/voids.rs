//! Fills the scattered voids of a laser scan, where no ray reached the ground. They are no obstacle,
//! however they chain up, while a wall or an area of nodata is one and stays.

use fixedbitset::FixedBitSet;

use super::walls::take_component;
use crate::geometry::{Grid, Raster};

/// Voids are judged in squares of at least this many pixels a side, and of at least so many cells.
const SQUARE_PIXELS: usize = 16;
const SQUARE_CELLS: f64 = 3.0;
/// A square is speckled if this share of it is void, and its rows and its columns each run into
/// this many voids on average. A wall gives at most one.
const SPECKLED_SHARE: f64 = 0.15;
const SPECKLED_RUNS: f64 = 1.7;
/// Lone void pixels are noise if there are this many, and they are this share of all the pixels.
const LEAST_LONE_PIXELS: usize = 25;
const LEAST_LONE_SHARE: f64 = 0.004;
/// Among such noise, a void of up to this many pixels is noise too.
const SPECK_PIXELS: usize = 14;

/// Gives each scattered void the mean of its neighbours, and returns whether there was any.
/// `pixel_cells` is the size of a pixel in cells of the working grid.
pub fn fill_scattered(pixels: &mut Raster, pixel_cells: f64) -> bool {
    if !pixels.values.iter().any(|value| value.is_nan()) {
        return false;
    }
    let side = SQUARE_PIXELS.max((SQUARE_CELLS / pixel_cells) as usize);
    let mut scattered = in_speckled_squares(pixels, side);
    scattered.extend(specks(pixels));
    fill(pixels, scattered)
}

/// This counts what one square holds.
#[derive(Clone, Copy, Default)]
struct SquareTally {
    pixels: usize,
    voids: usize,
    /// This many voids follow a value in their row, and in their column.
    run_starts: [usize; 2],
}

/// Marks the voids in and beside the speckled parts of the raster, but for the solid ones.
fn in_speckled_squares(pixels: &Raster, side: usize) -> FixedBitSet {
    let Raster { grid, values } = pixels;
    let squares = Grid {
        cols: grid.cols.div_ceil(side),
        rows: grid.rows.div_ceil(side),
        ..Grid::NONE
    };
    let square_of =
        |pixel: usize| pixel / grid.cols / side * squares.cols + pixel % grid.cols / side;
    let mut tallies = vec![SquareTally::default(); squares.cells()];
    for (row, row_values) in values.chunks(grid.cols).enumerate() {
        for (square, part) in row_values.chunks(side).enumerate() {
            let tally = &mut tallies[row / side * squares.cols + square];
            tally.pixels += part.len();
            for col in (square * side..)
                .zip(part)
                .filter(|(_, value)| value.is_nan())
                .map(|(col, _)| col)
            {
                tally.voids += 1;
                tally.run_starts[0] += usize::from(col > 0 && !row_values[col - 1].is_nan());
                tally.run_starts[1] +=
                    usize::from(row > 0 && !values[(row - 1) * grid.cols + col].is_nan());
            }
        }
    }
    let looks_speckled = |square: usize| {
        let SquareTally {
            pixels,
            voids,
            run_starts,
        } = tallies[square];
        voids as f64 >= SPECKLED_SHARE * pixels as f64
            && run_starts
                .iter()
                .all(|&starts| (starts * side) as f64 >= SPECKLED_RUNS * pixels as f64)
    };
    // Walls that cross or run side by side look so in one square, or in a line of them.
    let is_speckled = |&square: &usize| {
        let around = neighbours(square, squares);
        looks_speckled(square)
            && around
                .clone()
                .filter(|&other| looks_speckled(other))
                .count()
                >= around.count().min(3)
    };
    let speckled = Vec::from_iter((0..squares.cells()).filter(is_speckled));
    let mut marks = FixedBitSet::with_capacity(values.len());
    let mean_run = |&square: &usize| {
        tallies[square]
            .voids
            .div_ceil(tallies[square].run_starts[0])
    };
    let mut runs = Vec::from_iter(speckled.iter().map(mean_run));
    runs.sort_unstable();
    // Chance hardly makes a square void that is twice as wide as the voids are long. Most squares
    // count for that length, but not those few that a true wall crosses.
    let Some(solid_side) = runs.get(runs.len() * 2 / 3).map(|run| 2 * run) else {
        return marks;
    };
    let mut is_near = FixedBitSet::with_capacity(squares.cells());
    is_near.extend(
        speckled
            .into_iter()
            .flat_map(|square| neighbours(square, squares).chain([square])),
    );
    let is_solid = solid_voids(pixels, solid_side);
    let is_scattered =
        |&pixel: &usize| values[pixel].is_nan() && !is_solid[pixel] && is_near[square_of(pixel)];
    marks.extend((0..values.len()).filter(is_scattered));
    marks
}

/// Marks the pixels that lie in a wholly void square of this side, which is an opening in the sense
/// of morphology.
fn solid_voids(pixels: &Raster, side: usize) -> FixedBitSet {
    let Grid { cols, rows, .. } = pixels.grid;
    // A pixel stays marked if it ends a run of marked pixels that is as long as the side.
    let erode = |marks: &mut FixedBitSet, line: &mut dyn Iterator<Item = usize>| {
        let mut run = 0;
        for pixel in line {
            run = if marks[pixel] { run + 1 } else { 0 };
            marks.set(pixel, run >= side);
        }
    };
    // Going back along the line, each such end marks its whole run again.
    let dilate = |marks: &mut FixedBitSet, line: &mut dyn Iterator<Item = usize>| {
        let mut left = 0usize;
        for pixel in line {
            left = if marks[pixel] {
                side
            } else {
                left.saturating_sub(1)
            };
            marks.set(pixel, left > 0);
        }
    };
    let row = |row: usize| row * cols..(row + 1) * cols;
    let column = |col: usize| (col..rows * cols).step_by(cols);
    let mut marks = void_marks(pixels);
    (0..rows).for_each(|number| erode(&mut marks, &mut row(number)));
    (0..cols).for_each(|number| erode(&mut marks, &mut column(number)));
    (0..cols).for_each(|number| dilate(&mut marks, &mut column(number).rev()));
    (0..rows).for_each(|number| dilate(&mut marks, &mut row(number).rev()));
    marks
}

fn void_marks(pixels: &Raster) -> FixedBitSet {
    let mut marks = FixedBitSet::with_capacity(pixels.values.len());
    marks.extend((0..pixels.values.len()).filter(|&pixel| pixels.values[pixel].is_nan()));
    marks
}

/// Returns the pixels of the small voids, if the raster has so many lone ones that they are noise.
fn specks(pixels: &Raster) -> Vec<usize> {
    let mut voids = void_marks(pixels);
    let is_lone = |&pixel: &usize| neighbours(pixel, pixels.grid).all(|other| !voids[other]);
    let lone_count = voids.ones().filter(is_lone).count();
    let value_count = pixels.values.len() - voids.count_ones(..);
    let mut specks = Vec::new();
    if lone_count >= LEAST_LONE_PIXELS && lone_count as f64 >= LEAST_LONE_SHARE * value_count as f64
    {
        for first in 0..pixels.values.len() {
            if voids[first] {
                let component = take_component(first, &mut voids, pixels.grid.cols);
                if component.len() <= SPECK_PIXELS {
                    specks.extend(component);
                }
            }
        }
    }
    specks
}

/// Fills the marked pixels from their edges inward, and returns whether it filled any.
fn fill(pixels: &mut Raster, mut waiting: FixedBitSet) -> bool {
    let Raster { grid, values } = pixels;
    let mut front = Vec::from_iter(waiting.ones());
    let mut has_filled = false;
    while !front.is_empty() {
        let mean_around = |pixel: usize| {
            let known = neighbours(pixel, *grid)
                .map(|other| values[other])
                .filter(|value| !value.is_nan());
            let (sum, count) = known.fold((0.0, 0.0), |(sum, count), value| {
                (sum + f64::from(value), count + 1.0)
            });
            (count > 0.0).then(|| (pixel, (sum / count) as f32))
        };
        let means = Vec::from_iter(front.into_iter().filter_map(mean_around));
        for &(pixel, mean) in &means {
            values[pixel] = mean;
            waiting.remove(pixel);
            has_filled = true;
        }
        let next = means
            .iter()
            .flat_map(|&(pixel, _)| neighbours(pixel, *grid));
        front = next.filter(|&other| waiting[other]).collect();
        front.sort_unstable();
        front.dedup();
    }
    has_filled
}

/// Yields the cells that touch this one by a side or a corner.
fn neighbours(cell: usize, Grid { cols, rows, .. }: Grid) -> impl Iterator<Item = usize> + Clone {
    let around = |middle: usize, count: usize| middle.saturating_sub(1)..count.min(middle + 2);
    let cells = around(cell / cols, rows)
        .flat_map(move |row| around(cell % cols, cols).map(move |col| row * cols + col));
    cells.filter(move |&other| other != cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the columns of a square of 2 m pixels that are still largely void. Its voids are blobs of
    /// `blob` pixels a side in this share, and the `wall` of columns.
    fn columns_left(share: f64, blob: usize, wall: std::ops::Range<usize>) -> Vec<usize> {
        const SIDE: usize = 180;
        let mut random = fastrand::Rng::with_seed(1);
        let is_void = Vec::from_iter((0..SIDE * SIDE).map(|_| random.f64() < share));
        let value = |pixel: usize| {
            let (col, row) = (pixel % SIDE, pixel / SIDE);
            if wall.contains(&col) || is_void[row / blob * SIDE + col / blob] {
                f32::NAN
            } else {
                5.0
            }
        };
        let mut pixels = Raster {
            grid: Grid {
                cols: SIDE,
                rows: SIDE,
                ..Grid::NONE
            },
            values: (0..SIDE * SIDE).map(value).collect(),
        };
        fill_scattered(&mut pixels, 2.0 / 30.0);
        assert!(
            pixels
                .values
                .iter()
                .all(|&value| value == 5.0 || value.is_nan())
        );
        let is_wall = |&col: &usize| {
            (0..SIDE)
                .filter(|row| pixels.values[row * SIDE + col].is_nan())
                .count()
                > SIDE / 4
        };
        (0..SIDE).filter(is_wall).collect()
    }

    #[test]
    fn speckle_of_any_density_is_filled_and_a_wall_in_it_stays() {
        for (share, blob) in [(0.05, 1), (0.3, 1), (0.6, 1), (0.9, 1), (0.3, 3)] {
            assert_eq!(columns_left(share, blob, 0..0), [0; 0], "{share} {blob}");
        }
        assert_eq!(columns_left(0.05, 1, 90..91), [90]);
        assert_eq!(columns_left(0.3, 1, 90..96), Vec::from_iter(90..96));
    }
}
