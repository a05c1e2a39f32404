//! The directions in which a road may leave a cell.

use crate::error::{Error, Result};
use crate::geometry::{Xy, xy};
use crate::model::{TerrainRules, Turning};
use crate::text::Fault;

pub const HEADINGS: usize = 16;
/// Each of the first so many headings is undone by the one this much later.
pub const HALF_TURN: usize = HEADINGS / 2;

/// A set of headings, a bit each.
pub type Headings = u16;
pub const ALL_HEADINGS: Headings = Headings::MAX;
/// One of each pair of opposite headings.
pub const FORWARD_HEADINGS: Headings = ALL_HEADINGS >> HALF_TURN;
/// Those to the eight adjacent cells.
pub const ADJACENT_HEADINGS: Headings = 0x5555;

/// No step goes farther along a row or a column, in cells.
pub const STEP_REACH: usize = 2;
/// No step, and no tie to the lattice, is longer, in cells.
pub const LONGEST_CELLS: f64 = 2.3;

/// The neighbours as (columns east, rows south), in turning order.
pub const STEPS: [(i32, i32); HEADINGS] = [
    (1, 0),
    (2, 1),
    (1, 1),
    (1, 2),
    (0, 1),
    (-1, 2),
    (-1, 1),
    (-2, 1),
    (-1, 0),
    (-2, -1),
    (-1, -1),
    (-1, -2),
    (0, -1),
    (1, -2),
    (1, -1),
    (2, -1),
];

#[inline]
pub fn headings_in(mut set: Headings) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let heading = (set != 0).then(|| set.trailing_zeros() as usize % HEADINGS);
        set &= set.wrapping_sub(1);
        heading
    })
}

pub fn headings_where(holds: impl Fn(usize) -> bool) -> Headings {
    (0..HEADINGS).fold(0, |set, heading| {
        set | Headings::from(holds(heading)) << heading
    })
}

#[inline]
pub const fn reverse(heading: usize) -> usize {
    heading ^ HALF_TURN
}

/// How many headings `to` lies clockwise of `from`, the shorter way round.
#[inline]
pub const fn turn_between(from: usize, to: usize) -> i8 {
    ((to + HEADINGS + HALF_TURN - from) % HEADINGS) as i8 - HALF_TURN as i8
}

/// East and north, in cells.
#[inline]
pub fn step_vector(heading: usize) -> Xy {
    xy(STEPS[heading].0 as f64, -STEPS[heading].1 as f64)
}

/// Refuses a radius at which a road along a row of the grid could never turn.
pub fn check_radius(rules: &TerrainRules) -> Result<()> {
    let radius_per_cell = Turning::radius_between(-step_vector(0), step_vector(1));
    let (radius_m, cell_m) = (rules.min_radius_m, rules.cell_m);
    if radius_m <= radius_per_cell * cell_m {
        return Ok(());
    }
    Err(Error::new(
        "terrain.min_radius_m",
        Fault::RadiusTooWide {
            radius_m,
            cell_m,
            fitting_cell_m: (radius_m / radius_per_cell).ceil(),
            fitting_radius_m: (radius_per_cell * cell_m).floor(),
        },
    ))
}
