//! Ramps: straight roads to cells farther than a step, in headings between the sixteen.
//!
//! On a slope of four times the limit a road must keep within 14° of the contour, where there is often
//! only one of the sixteen, and that one seldom climbs at the limit.

use super::curve::{Curve, vector_of};
use crate::geometry::{Segment, Vector, Xy};
use crate::graph::stencil::{LONGEST_CELLS, STEP_REACH};
use crate::model::TerrainRules;

/// No ramp goes farther than this many cells along a row or a column.
const REACH: i32 = 5;
/// No ramp that goes more than three cells along a row or a column is longer than this.
const LONGEST_M: f64 = 200.0;
/// Ground gets ramps for a grade limit if it is steeper than this many times the limit. On milder
/// ground a diagonal step can climb.
const FROM_LIMITS: f64 = 1.4;
/// Each cell of a candidate's length counts against it as much as missing the wanted grade by this
/// share of the limit, so that a step wins where a ramp is hardly better.
const PER_CELL: f64 = 0.04;

/// Designs a ramp to each cell within [`REACH`] that lies beyond the steps, and in a direction that
/// no nearer cell has.
pub fn shapes(rules: &TerrainRules) -> Vec<Curve> {
    let all = (-REACH..=REACH).flat_map(|south| (-REACH..=REACH).map(move |east| (east, south)));
    let ramp = |(east, south): (i32, i32)| {
        let cells = (east, south);
        let end = vector_of(cells, rules.cell_m);
        let reach = east.abs().max(south.abs());
        let is_multiple = (2..=REACH).any(|factor| east % factor == 0 && south % factor == 0);
        let is_wanted =
            !is_multiple && reach > STEP_REACH as i32 && (reach == 3 || end.length() <= LONGEST_M);
        let points = [Xy::zero()]
            .into_iter()
            .chain(Segment(Xy::zero(), end).divided(LONGEST_CELLS * rules.cell_m));
        is_wanted.then(|| {
            Curve::new(
                cells,
                points.collect(),
                false,
                rules.cell_m,
                rules.turning(),
            )
        })
    };
    all.filter_map(ramp).collect()
}

/// Whether ground of this slope needs ramps for a road of this grade limit.
pub fn are_needed(slope_pct: f64, limit_pct: f64) -> bool {
    slope_pct > FROM_LIMITS * limit_pct
}

/// A ramp from a cell, or a step that might make a ramp needless.
#[derive(Clone, Copy)]
pub struct RampCandidate {
    /// The number of the ramp's shape, or `None` for a step.
    pub ramp: Option<usize>,
    pub rise_pct: f64,
    pub length_cells: f64,
    /// Whether the slope rises on its left.
    pub is_left: bool,
}

/// Chooses up to three ramps for a cell, and returns the numbers of their shapes.
///
/// To each side it is the ramp that climbs nearest to the limit, and to one side the ramp that is
/// nearest to level, unless a step does as well. Ramps that fall need no choosing: they are these
/// same ramps from their other ends.
pub fn choose(candidates: &[RampCandidate], limit_pct: f64) -> impl Iterator<Item = usize> {
    let best = move |(is_left, wanted_pct): (bool, f64)| {
        let length_weight = if wanted_pct > 0.0 { 1.0 } else { 3.0 };
        let miss = |candidate: &RampCandidate| {
            (candidate.rise_pct - wanted_pct).abs() / limit_pct
                + PER_CELL * candidate.length_cells * length_weight
        };
        let allowed = candidates.iter().filter(|candidate| {
            candidate.is_left == is_left && candidate.rise_pct.abs() <= limit_pct
        });
        allowed.min_by(|a, b| miss(a).total_cmp(&miss(b)))?.ramp
    };
    [(true, limit_pct), (false, limit_pct), (true, 0.0)]
        .into_iter()
        .filter_map(best)
}
