//! The stencil: the sixteen directions, or headings, in which a road may step from a cell to a
//! neighbour. They lead to the eight adjacent cells, and to the eight that are a knight's move
//! away.

use crate::error::{Failure, Result};
use crate::geometry::{Xy, xy};
use crate::model::{TerrainRules, Turning};
use crate::text::Fault;

/// The number of headings. They are numbered clockwise from the east.
pub const HEADINGS: usize = 16;
/// The number of headings in half a turn. The first so many are the *forward* headings, and each
/// has its opposite this much later.
pub const HALF_TURN: usize = HEADINGS / 2;

/// A set of headings, with one bit for each.
pub type Headings = u16;
pub const ALL_HEADINGS: Headings = Headings::MAX;
/// The forward headings, which are one of each pair of opposites.
pub const FORWARD_HEADINGS: Headings = ALL_HEADINGS >> HALF_TURN;
/// The headings to the eight adjacent cells.
pub const ADJACENT_HEADINGS: Headings = 0x5555;

/// No step goes farther along a row or a column, in cells.
pub const STEP_REACH: usize = 2;
/// No step, and no connector, is longer than this many cells.
pub const LONGEST_CELLS: f64 = 2.3;

/// The step of each heading, as (columns east, rows south).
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

/// The headings of a set, in rising order.
#[inline]
pub fn headings_in(mut set: Headings) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let heading = (set != 0).then(|| set.trailing_zeros() as usize % HEADINGS);
        set &= set.wrapping_sub(1);
        heading
    })
}

/// The set of the headings for which a condition holds.
pub fn headings_where(holds: impl Fn(usize) -> bool) -> Headings {
    (0..HEADINGS).fold(0, |set, heading| {
        set | Headings::from(holds(heading)) << heading
    })
}

/// The opposite heading.
#[inline]
pub const fn reverse(heading: usize) -> usize {
    heading ^ HALF_TURN
}

/// How many headings `to` lies clockwise of `from`, the shorter way round.
#[inline]
pub const fn turn_between(from: usize, to: usize) -> i8 {
    ((to + HEADINGS + HALF_TURN - from) % HEADINGS) as i8 - HALF_TURN as i8
}

/// The step of a heading as a vector, in cells east and north.
#[inline]
pub fn step_vector(heading: usize) -> Xy {
    let (east, south) = STEPS[heading];
    xy(east as f64, -south as f64)
}

/// Refuses a radius at which a road along a row of the grid could never turn.
pub fn check_radius(rules: &TerrainRules) -> Result<()> {
    let radius_per_cell = Turning::radius_between(-step_vector(0), step_vector(1));
    let radius_m = rules.min_radius_m;
    let cell_m = rules.cell_m;
    if radius_m <= radius_per_cell * cell_m {
        return Ok(());
    }
    Err(Failure::new(
        "terrain.min_radius_m",
        Fault::RadiusTooWide {
            radius_m,
            cell_m,
            fitting_cell_m: (radius_m / radius_per_cell).ceil(),
            fitting_radius_m: (radius_per_cell * cell_m).floor(),
        },
    ))
}
