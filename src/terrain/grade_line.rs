//! Fits the heights of roads for the least effort within their limits.
//!
//! The effort is convex in the heights. Each pass lets every vertex rise or fall by one step, and finds
//! the best of all those combinations by dynamic programming on the tree; the step is then halved. A
//! limit that holds at the start is never broken. One that does not is mended if it can be. If not it
//! is waived, since earthworks that only lessen a fault would be money for nothing.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sag::Sag;
use super::survey::Terrain;
use crate::geometry::{Segment, Xy};
use crate::model::{GradeLimits, Season, TerrainRules};

/// The first step where all limits hold and where some do not, and the last.
const FIRST_STEP_M: f64 = 1.0;
const FIRST_STEP_TO_MEND_M: f64 = 4.0;
const LAST_STEP_M: f64 = 0.01;
const PASSES_A_STEP: usize = 6;
/// Each metre of height or depth that is over a limit counts as so many metres of road.
const BREACH_M: f64 = 1e5;
/// Of two lines of the same effort, the one nearer the ground is taken.
const PULL_TO_GROUND: f64 = 1e-3;

/// A vertex of the roads.
#[derive(Debug, Clone, Copy)]
pub struct Peg {
    pub at: Xy,
    /// Above the ground.
    pub lift_m: f64,
    pub is_fixed: bool,
}

/// A piece between two pegs, in the loaded direction.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub ends: [usize; 2],
    pub limits: GradeLimits,
    /// What a metre of its effort costs, in that season.
    pub weight: f64,
    pub season: Season,
}

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Kept,
    Broken,
    Waived,
}

struct Measured {
    ends: [usize; 2],
    limits: GradeLimits,
    length_m: f64,
    ground_rise_pct: f64,
    /// Of the road, before it was fitted.
    first_rise_pct: f64,
    sag: Sag,
    /// Of a metre of effort on its ground, as a share of the dearest span's.
    weight: f64,
    /// Of its grade, and of its depth.
    standings: [Standing; 2],
}

impl Measured {
    /// The effort that the heights decide, and the metres by which they break each limit.
    #[inline]
    fn judge(&self, lifts_m: [f64; 2], rules: &TerrainRules) -> (f64, [f64; 2]) {
        let rise_pct = self.ground_rise_pct + 100.0 * (lifts_m[1] - lifts_m[0]) / self.length_m;
        let depths = self.sag.depths(lifts_m);
        let pull = PULL_TO_GROUND * (lifts_m[0].powi(2) + lifts_m[1].powi(2));
        let effort_m =
            self.length_m * (rules.effort_per_m(rise_pct.abs(), 0.0, depths.earthwork, 1.0) + pull);
        let too_steep_m = (rise_pct.abs() - self.limits.on_rise(rise_pct)) * self.length_m / 100.0;
        let over = |is_allowed: bool, excess_m: f64| if is_allowed { 0.0 } else { excess_m };
        let too_deep_m = over(
            rules.allows_depth(depths.deepest_m),
            depths.deepest_m - rules.max_depth_m,
        );
        // Heights that are new keep the limit itself, so that they still hold it after rounding.
        let holds =
            too_steep_m <= 0.0 || (self.limits.allow_rise(rise_pct) && self.is_as_it_was(rise_pct));
        (effort_m, [over(holds, too_steep_m), too_deep_m])
    }

    fn is_as_it_was(&self, rise_pct: f64) -> bool {
        (rise_pct - self.first_rise_pct).abs() < 1e-9
    }

    #[inline]
    fn cost(&self, lifts_m: [f64; 2], rules: &TerrainRules) -> f64 {
        let (effort_m, breaches_m) = self.judge(lifts_m, rules);
        let penalty = |limit: usize| match (self.standings[limit], breaches_m[limit]) {
            (Standing::Waived, _) | (_, 0.0) => 0.0,
            (Standing::Kept, _) => f64::INFINITY,
            (Standing::Broken, breach_m) => BREACH_M * breach_m,
        };
        self.weight * effort_m + penalty(0) + penalty(1)
    }
}

struct Fitting<'a> {
    rules: &'a TerrainRules,
    spans: Vec<Measured>,
    /// The pegs that may move, each before the one toward its root, with the span that leads there.
    order: Vec<(usize, Option<usize>)>,
    /// Spans between such a peg and one that stays: the span, and which end moves.
    anchored: Vec<(usize, usize)>,
}

/// The spans may form any graph; a loop is opened by fixing one of its pegs.
pub fn fit_grade_line(terrain: &Terrain, pegs: &mut [Peg], spans: &[Span]) {
    let Some(heights) = &terrain.heights else {
        return;
    };
    let (rules, dearest) = (
        &terrain.rules,
        spans
            .iter()
            .map(|span| span.weight)
            .fold(f64::MIN_POSITIVE, f64::max),
    );
    pegs.iter_mut()
        .for_each(|peg| peg.is_fixed |= terrain.height(peg.at).is_none());
    let measure = |span: &Span| {
        let (segment, lifts_m) = (
            Segment(pegs[span.ends[0]].at, pegs[span.ends[1]].at),
            span.ends.map(|end| pegs[end].lift_m),
        );
        let (survey, length_m) = (terrain.survey(segment), segment.length());
        let ground_rise_pct = heights.slope_pct(segment, length_m);
        let mut own = Measured {
            ends: span.ends,
            limits: span.limits,
            length_m,
            ground_rise_pct,
            first_rise_pct: ground_rise_pct + 100.0 * (lifts_m[1] - lifts_m[0]) / length_m,
            sag: terrain.sag(segment, &survey.crossings),
            weight: (span.weight / dearest).max(1e-3) * survey.ground[span.season],
            standings: [Standing::Kept; 2],
        };
        own.standings = own.judge(lifts_m, rules).1.map(|breach_m| {
            if breach_m > 0.0 {
                Standing::Broken
            } else {
                Standing::Kept
            }
        });
        own
    };
    let mut fitting = Fitting::new(rules, spans.par_iter().map(measure).collect(), pegs);
    let at_first = pegs.to_vec();
    fitting.descend(pegs);
    while fitting.waive(pegs) {
        pegs.copy_from_slice(&at_first);
        fitting.descend(pegs);
    }
}

impl<'a> Fitting<'a> {
    fn new(rules: &'a TerrainRules, spans: Vec<Measured>, pegs: &mut [Peg]) -> Self {
        let mut at_peg = vec![Vec::new(); pegs.len()];
        for (number, span) in spans.iter().enumerate() {
            (0..2).for_each(|end| at_peg[span.ends[end]].push((number, span.ends[1 - end])));
        }
        let (mut order, mut is_seen, mut next) = (Vec::new(), vec![false; pegs.len()], 0);
        for root in 0..pegs.len() {
            if !pegs[root].is_fixed && !std::mem::replace(&mut is_seen[root], true) {
                order.push((root, None));
            }
            while let Some(&(peg, way_in)) = order.get(next) {
                for &(span, other) in at_peg[peg].iter().filter(|own| Some(own.0) != way_in) {
                    if !pegs[other].is_fixed && !std::mem::replace(&mut is_seen[other], true) {
                        order.push((other, Some(span)));
                    } else if !pegs[other].is_fixed {
                        pegs[peg].is_fixed = true;
                    }
                }
                next += 1;
            }
        }
        order.retain(|own| !pegs[own.0].is_fixed);
        let is_free = |span: &usize| spans[*span].ends.iter().all(|&end| !pegs[end].is_fixed);
        let order = order
            .into_iter()
            .rev()
            .map(|(peg, span)| (peg, span.filter(is_free)))
            .collect();
        let moving_end =
            |(number, span): (usize, &Measured)| match span.ends.map(|end| pegs[end].is_fixed) {
                [false, true] => Some((number, 0)),
                [true, false] => Some((number, 1)),
                _ => None,
            };
        Self {
            rules,
            order,
            anchored: spans.iter().enumerate().filter_map(moving_end).collect(),
            spans,
        }
    }

    fn descend(&self, pegs: &mut [Peg]) {
        let is_sound = self
            .spans
            .iter()
            .all(|span| !span.standings.contains(&Standing::Broken));
        let mut step_m = if is_sound {
            FIRST_STEP_M
        } else {
            FIRST_STEP_TO_MEND_M
        };
        while step_m >= LAST_STEP_M {
            (0..PASSES_A_STEP).all(|_| self.pass(pegs, step_m));
            step_m /= 2.0;
        }
    }

    /// Waives each limit that is still broken, along the whole run of spans that broke it at first: one of
    /// those may have been mended at the cost of the others. A grade may still get no steeper than it was.
    /// Returns whether there was any.
    fn waive(&mut self, pegs: &[Peg]) -> bool {
        let mut has_waived = false;
        for limit in 0..2 {
            let (mut at_peg, mut waiting) = (FxHashMap::<usize, Vec<usize>>::default(), Vec::new());
            for (number, span) in self
                .spans
                .iter()
                .enumerate()
                .filter(|own| own.1.standings[limit] == Standing::Broken)
            {
                span.ends
                    .iter()
                    .for_each(|&end| at_peg.entry(end).or_default().push(number));
                let breaches_m = span
                    .judge(span.ends.map(|end| pegs[end].lift_m), self.rules)
                    .1;
                waiting.extend((breaches_m[limit] > 0.0).then_some(number));
            }
            while let Some(span) = waiting.pop().map(|number| &mut self.spans[number]) {
                has_waived = true;
                span.standings[limit] = [Standing::Kept, Standing::Waived][limit];
                if limit == 0 {
                    span.limits = GradeLimits::new(span.first_rise_pct.abs(), None);
                }
                waiting.extend(
                    span.ends
                        .iter()
                        .filter_map(|end| at_peg.remove(end))
                        .flatten(),
                );
            }
        }
        has_waived
    }

    /// Returns whether any peg has moved.
    fn pass(&self, pegs: &mut [Peg], step_m: f64) -> bool {
        // Staying comes first, so that it wins a tie.
        let shifts_m = [0.0, step_m, -step_m];
        let cost = |span: usize, end: usize, own: usize, other: usize| {
            let span = &self.spans[span];
            let mut lifts_m = span.ends.map(|peg| pegs[peg].lift_m);
            (lifts_m[end], lifts_m[1 - end]) = (
                lifts_m[end] + shifts_m[own],
                lifts_m[1 - end] + shifts_m[other],
            );
            span.cost(lifts_m, self.rules)
        };
        let end_of = |span: usize, peg: usize| usize::from(self.spans[span].ends[1] == peg);
        let onward = |span: usize, peg: usize| self.spans[span].ends[1 - end_of(span, peg)];
        let table = |&(peg, span): &(usize, Option<usize>)| {
            [0, 1, 2].map(|other| {
                [0, 1, 2]
                    .map(|own| span.map_or(0.0, |span| cost(span, end_of(span, peg), own, other)))
            })
        };
        let tables: Vec<_> = self
            .order
            .par_iter()
            .with_min_len(1024)
            .map(table)
            .collect();
        // Per peg and shift: the least cost of all behind it. Per peg and shift of the next: its own.
        let (mut behind, mut answers) = (vec![[0.0; 3]; pegs.len()], vec![[0; 3]; pegs.len()]);
        for &(span, end) in &self.anchored {
            (0..3)
                .for_each(|own| behind[self.spans[span].ends[end]][own] += cost(span, end, own, 0));
        }
        for (&(peg, span), table) in self.order.iter().zip(tables) {
            for (other, costs) in table.into_iter().enumerate() {
                let total = |own: usize| behind[peg][own] + costs[own];
                let best = (1..3).fold(0, |best, own| {
                    if total(own) < total(best) - 1e-9 {
                        own
                    } else {
                        best
                    }
                });
                let least = total(best);
                answers[peg][other] = best;
                span.into_iter()
                    .for_each(|span| behind[onward(span, peg)][other] += least);
            }
        }
        let mut chosen = vec![0; pegs.len()];
        for &(peg, span) in self.order.iter().rev() {
            chosen[peg] = answers[peg][span.map_or(0, |span| chosen[onward(span, peg)])];
            pegs[peg].lift_m += shifts_m[chosen[peg]];
        }
        chosen.iter().any(|&shift| shift != 0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{Raster, xy};
    use crate::terrain::samples::{GRID, RULES};

    /// A road along a row of cells with these heights, fixed at both ends; its lifts, effort and steepest grade.
    fn fitted(profile: &[f64]) -> (Vec<f64>, f64, f64) {
        let (terrain, mut pegs) = laid(profile);
        let span = |peg: usize| Span {
            ends: [peg - 1, peg],
            limits: RULES.limits,
            weight: 1.0,
            season: Season::Summer,
        };
        fit_grade_line(
            &terrain,
            &mut pegs,
            &Vec::from_iter((1..profile.len()).map(span)),
        );
        let lifts_m = Vec::from_iter(pegs.iter().map(|peg| peg.lift_m));
        let (effort_m, grade_pct) = judged(&terrain, &pegs, &lifts_m);
        (lifts_m, effort_m, grade_pct)
    }

    fn laid(profile: &[f64]) -> (Terrain, Vec<Peg>) {
        let values = (0..GRID.cells())
            .map(|cell| profile[(cell % GRID.cols).min(profile.len() - 1)] as f32)
            .collect();
        let peg = |col: usize| Peg {
            at: xy(15.0 + 30.0 * col as f64, 315.0),
            lift_m: 0.0,
            is_fixed: col == 0 || col + 1 == profile.len(),
        };
        (
            Terrain::new(
                GRID,
                RULES,
                Some(Raster { grid: GRID, values }.into()),
                None,
                &[],
            ),
            (0..profile.len()).map(peg).collect(),
        )
    }

    fn judged(terrain: &Terrain, pegs: &[Peg], lifts_m: &[f64]) -> (f64, f64) {
        let piece = |peg: usize| {
            terrain
                .survey_lifted(
                    Segment(pegs[peg - 1].at, pegs[peg].at),
                    [lifts_m[peg - 1], lifts_m[peg]],
                )
                .piece
        };
        (1..pegs.len())
            .map(piece)
            .fold((0.0, 0.0), |(effort_m, grade_pct), own| {
                (
                    effort_m + own.effort_m.summer,
                    own.grade_pct().max(grade_pct),
                )
            })
    }

    #[test]
    fn noise_within_a_metre_is_ignored() {
        let (_, effort_m, grade_pct) = fitted(&[0.0, 0.9, -0.8, 0.7, -0.9, 0.0]);
        assert!(grade_pct < 0.1 && effort_m < 150.2, "{effort_m}");
    }

    #[test]
    fn a_bump_that_is_too_steep_is_cut_through_and_a_long_slope_is_left() {
        // 30 m at 10 % rise by 3 m, so the road is at most 6 m up at the top of 9 m.
        let (lifts_m, _, grade_pct) = fitted(&[0.0, 0.0, 9.0, 0.0, 0.0]);
        assert!(lifts_m[2] <= -3.0 && grade_pct <= 10.001, "{lifts_m:?}");
        let (lifts_m, _, grade_pct) =
            fitted(&Vec::from_iter((0..12).map(|col| 4.5 * f64::from(col))));
        assert!(
            lifts_m.iter().all(|lift_m| lift_m.abs() < 0.1) && (grade_pct - 15.0).abs() < 0.1,
            "{lifts_m:?}"
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(20))]

        #[test]
        fn no_other_heights_on_a_fine_grid_take_less_effort(inside in proptest::collection::vec(-4.0..4.0, 3)) {
            let profile = [&[0.0][..], &inside, &[0.0]].concat();
            let ((terrain, pegs), (_, effort_m, grade_pct)) = (laid(&profile), fitted(&profile));
            let lift_m = |trial: i32, place: u32| f64::from(trial / 21i32.pow(place) % 21 - 10) * 0.4;
            let trials = (0..21i32.pow(3)).map(|own| judged(&terrain, &pegs, &[0.0, lift_m(own, 0), lift_m(own, 1), lift_m(own, 2), 0.0]));
            let least_m = trials.filter(|own| own.1 <= 10.0).map(|own| own.0).fold(f64::INFINITY, f64::min);
            prop_assert!(grade_pct <= 10.001 && effort_m <= least_m + 0.3, "{} against {}", effort_m, least_m);
        }
    }
}
