//! Ramps: straight roads to cells farther than a step, in headings between the sixteen.
//!
//! On a slope of four times the limit a road must keep within 14° of the contour, where there is often
//! only one of the sixteen, and that one seldom climbs at the limit.

use super::curve::{Curve, vector_of};
use crate::geometry::{Segment, Vector, Xy};
use crate::graph::stencil::{LONGEST_CELLS, STEP_REACH};
use crate::model::TerrainRules;

/// No ramp goes farther along a row or a column, nor is one of more than three cells longer than that.
const REACH: i32 = 5;
const LONGEST_M: f64 = 200.0;
/// Ground that is steeper than so many times a limit gets ramps for it. On less, a diagonal step can climb.
const FROM_LIMITS: f64 = 1.4;
/// Each cell of length counts against a way as this share of the limit, so that a step wins a near tie.
const PER_CELL: f64 = 0.04;

pub fn shapes(rules: &TerrainRules) -> Vec<Curve> {
    let all = (-REACH..=REACH).flat_map(|south| (-REACH..=REACH).map(move |east| (east, south)));
    let ramp = |cells: (i32, i32)| {
        let (end, reach) = (
            vector_of(cells, rules.cell_m),
            cells.0.abs().max(cells.1.abs()),
        );
        let is_multiple = (2..=REACH).any(|factor| cells.0 % factor == 0 && cells.1 % factor == 0);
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

pub fn are_needed(slope_pct: f64, limit_pct: f64) -> bool {
    slope_pct > FROM_LIMITS * limit_pct
}

/// A step or a ramp from a cell.
#[derive(Clone, Copy)]
pub struct Way {
    /// The number of the ramp's shape.
    pub ramp: Option<usize>,
    pub rise_pct: f64,
    pub cells: f64,
    /// Whether it has the slope rising on its left.
    pub is_left: bool,
}

/// To each side, the ramp that climbs nearest to the limit, and to one the ramp that is nearest to level,
/// unless a step does as well. Those that fall are the same ramps from their other ends.
pub fn choose(ways: &[Way], limit_pct: f64) -> impl Iterator<Item = usize> {
    let best = move |(is_left, wanted_pct): (bool, f64)| {
        let miss = |way: &&Way| {
            (way.rise_pct - wanted_pct).abs() / limit_pct
                + PER_CELL * way.cells * if wanted_pct > 0.0 { 1.0 } else { 3.0 }
        };
        let allowed = ways
            .iter()
            .filter(|way| way.is_left == is_left && way.rise_pct.abs() <= limit_pct);
        allowed.min_by(|a, b| miss(a).total_cmp(&miss(b)))?.ramp
    };
    [(true, limit_pct), (false, limit_pct), (true, 0.0)]
        .into_iter()
        .filter_map(best)
}
