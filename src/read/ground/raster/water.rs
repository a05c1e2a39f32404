//! Carries a raster across its nodata within rivers and lakes, so that they can be bridged. A laser
//! scan has no heights on water, and a bridge needs only those of its banks.

use crate::geometry::{Bounds, Grid, Raster, Rings, Segment, SegmentIndex, xy};
use crate::model::{Feature, Role};

/// Resampling widens a void, so a cell this many cells from the water may belong to it.
const BANK_CELLS: f64 = 1.0;
/// These are the steps along a row, a column and both diagonals, to the east and to the south.
const DIRECTIONS: [(isize, isize); 4] = [(1, 0), (0, 1), (1, 1), (-1, 1)];

#[derive(Clone, Copy, PartialEq)]
enum Wetness {
    Land,
    Bank,
    Water,
}

/// Fills each cell of nodata on water by linear interpolation along the shortest straight way over
/// it between two cells with values. A void that goes on over land stays an obstacle.
pub fn span_voids(raster: &mut Raster, features: &[Feature]) {
    let grid = raster.grid;
    let is_water = |feature: &&Feature| {
        matches!(feature.role, Role::River { .. })
            && !feature.shape.polygons.is_empty()
            && feature.shape.bounds().overlaps(grid.bounds())
    };
    let waters = Vec::from_iter(features.iter().filter(is_water));
    if waters.is_empty() || !raster.values.iter().any(|value| value.is_nan()) {
        return;
    }
    let outlines = waters.iter().flat_map(|water| water.shape.ring_segments());
    let banks = SegmentIndex::new(outlines.map(|segment| (segment, 0)));
    let wetness = wetness_of_voids(raster, &waters, &banks);
    let crosses_water = |span: Segment, voids: &[usize]| {
        let crossed_banks = banks
            .within(span.bounds())
            .filter(|(bank, _)| span.crossing(*bank).is_some());
        voids.iter().any(|&cell| wetness[cell] == Wetness::Water) || crossed_banks.count() >= 2
    };
    // Each entry is a cell, the length of a span over it, and the value that the span gives it.
    let mut offers = Vec::new();
    for first in (0..grid.cells()).filter(|&cell| wetness[cell] != Wetness::Land) {
        for (east, south) in DIRECTIONS {
            let has_value = |&cell: &usize| !raster.values[cell].is_nan();
            let Some(start) = step(grid, first, (-east, -south)).filter(has_value) else {
                continue;
            };
            let onward =
                std::iter::successors(Some(first), |&cell| step(grid, cell, (east, south)));
            let voids = Vec::from_iter(onward.take_while(|&cell| wetness[cell] != Wetness::Land));
            let Some(end) = step(grid, voids[voids.len() - 1], (east, south)).filter(has_value)
            else {
                continue;
            };
            let span = Segment(grid.centre_of(start), grid.centre_of(end));
            if crosses_water(span, &voids) {
                let [from, to] = [start, end].map(|cell| raster.values[cell]);
                let value =
                    |number: usize| from + (to - from) * number as f32 / (voids.len() + 1) as f32;
                offers.extend(
                    voids
                        .iter()
                        .zip(1..)
                        .map(|(&cell, number)| (cell, span.length(), value(number))),
                );
            }
        }
    }
    // The shortest span is written last.
    offers.sort_by(|(_, length_m, _), (_, other_m, _)| other_m.total_cmp(length_m));
    for (cell, _, value) in offers {
        raster.values[cell] = value;
    }
}

fn step(grid: Grid, cell: usize, (east, south): (isize, isize)) -> Option<usize> {
    let col = (cell % grid.cols).checked_add_signed(east)?;
    let row = (cell / grid.cols).checked_add_signed(south)?;
    (col < grid.cols && row < grid.rows).then_some(row * grid.cols + col)
}

/// Tells for each cell of nodata whether its centre is on water, or near it. Every other cell counts
/// as land.
fn wetness_of_voids(raster: &Raster, waters: &[&Feature], banks: &SegmentIndex) -> Vec<Wetness> {
    let grid = raster.grid;
    let is_void = |&cell: &usize| raster.values[cell].is_nan();
    let mut wetness = vec![Wetness::Land; grid.cells()];
    let reach_m = BANK_CELLS * grid.cell_m;
    for (bank, _) in banks.within(grid.bounds().grown(reach_m)) {
        for at in std::iter::once(bank.0).chain(bank.divided(grid.cell_m)) {
            for cell in grid
                .cells_in(Bounds::around(at, reach_m + grid.cell_m))
                .filter(is_void)
            {
                if bank.distance(grid.centre_of(cell)) <= reach_m {
                    wetness[cell] = Wetness::Bank;
                }
            }
        }
    }
    for water in waters {
        let area = Rings::of(&water.shape.polygons).within(grid.bounds());
        let bounds = area.bounds();
        let northings = (0..grid.rows).map(|row| grid.centre(0, row).y);
        for y in northings.filter(|y| (bounds.min.y..=bounds.max.y).contains(y)) {
            for chord in area.chords(xy(0.0, 1.0), y) {
                let holds = |&cell: &usize| chord.distance(grid.centre_of(cell)) < 1e-3;
                for cell in grid.cells_in(chord.bounds()).filter(is_void).filter(holds) {
                    wetness[cell] = Wetness::Water;
                }
            }
        }
    }
    wetness
}
