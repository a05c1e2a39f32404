//! Fits the heights of roads for the least effort within their limits.
//!
//! The effort is convex in the heights. Each pass lets every vertex rise or fall by one step, and finds
//! the best of all those combinations by dynamic programming on the tree; the step is then halved. A
//! limit that holds at the start is never broken. One that does not is mended if it can be. If not it
//! is waived, since earthworks that only lessen a fault would be money for nothing.

use std::array::from_fn;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sag::Sag;
use super::survey::Terrain;
use crate::geometry::{Segment, Xy};
use crate::model::{GradeLimits, Season, TerrainRules};

/// The first step by which a waypoint rises or falls, if all limits hold at the start.
const FIRST_STEP_M: f64 = 1.0;
/// The first step if some limit is broken at the start.
const FIRST_STEP_TO_MEND_M: f64 = 4.0;
/// The fit ends when the step has become smaller than this.
const LAST_STEP_M: f64 = 0.01;
/// The most passes that are made with one size of step.
const PASSES_A_STEP: usize = 6;
/// Each metre of height or depth that is over a limit counts as this many metres of road.
const BREACH_M: f64 = 1e5;
/// The effort per metre that is added for each m² of squared lift, so that of two lines of the same
/// effort the one nearer the ground is taken.
const PULL_TO_GROUND: f64 = 1e-3;

/// The index of the grade limit in the arrays that hold something for each limit of a span.
const GRADE: usize = 0;
/// The index of the depth limit in those arrays.
const DEPTH: usize = 1;
/// A pass chooses for each waypoint one of this many shifts: to stay, to rise or to fall.
const SHIFTS: usize = 3;
/// The shift that leaves a waypoint where it is. It comes first, so that it wins at equal cost.
const STAY: usize = 0;

/// A vertex of the roads, whose height is to be fitted.
#[derive(Debug, Clone, Copy)]
pub struct Waypoint {
    pub at: Xy,
    /// The height of the road above the ground. It is negative in a cutting.
    pub lift_m: f64,
    /// Whether the fit must leave the height as it is.
    pub is_fixed: bool,
}

/// A piece of road between two waypoints.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    /// The indices of its waypoints, in the direction that a loaded truck drives.
    pub ends: [usize; 2],
    pub limits: GradeLimits,
    /// What a metre of its effort costs.
    pub weight: f64,
    /// The season of its class, which decides the factor of bogs and zones.
    pub season: Season,
}

/// How the fit treats one limit of one span.
#[derive(Clone, Copy, PartialEq)]
enum LimitStatus {
    /// The limit holds, and no move may break it.
    Kept,
    /// The limit was broken at the start, and each metre over it is penalised.
    Broken,
    /// The limit could not be mended, and is ignored.
    Waived,
}

/// A span with all that is needed to price it at any heights.
struct MeasuredSpan {
    ends: [usize; 2],
    limits: GradeLimits,
    length_m: f64,
    /// The grade of the span if both its ends are on the ground.
    ground_rise_pct: f64,
    /// The grade of the road before the fit.
    first_rise_pct: f64,
    sag: Sag,
    /// The cost of a metre of effort as a share of the dearest span's, times the factor of its
    /// ground.
    weight: f64,
    /// The status of its [`GRADE`] and its [`DEPTH`] limit.
    statuses: [LimitStatus; 2],
}

impl MeasuredSpan {
    /// For these lifts of its ends, returns the part of the effort that depends on the heights, and
    /// the metres by which the [`GRADE`] and the [`DEPTH`] limit are broken.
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

    /// Whether this is the grade that the road had before the fit.
    fn is_as_it_was(&self, rise_pct: f64) -> bool {
        (rise_pct - self.first_rise_pct).abs() < 1e-9
    }

    /// The weighted effort for these lifts of its ends, with the penalties for broken limits. It is
    /// infinite if they break a limit that must be kept.
    #[inline]
    fn cost(&self, lifts_m: [f64; 2], rules: &TerrainRules) -> f64 {
        let (effort_m, breaches_m) = self.judge(lifts_m, rules);
        let penalty = |limit: usize| match (self.statuses[limit], breaches_m[limit]) {
            (LimitStatus::Waived, _) | (_, 0.0) => 0.0,
            (LimitStatus::Kept, _) => f64::INFINITY,
            (LimitStatus::Broken, breach_m) => BREACH_M * breach_m,
        };
        self.weight * effort_m + penalty(GRADE) + penalty(DEPTH)
    }
}

/// A waypoint that may move. Such waypoints and the spans between them form a forest.
#[derive(Clone, Copy)]
struct FreeWaypoint {
    waypoint: usize,
    /// The span that leads to its parent in the forest, or `None` at a root.
    span_to_parent: Option<usize>,
}

/// A span between a waypoint that may move and one that is fixed.
#[derive(Clone, Copy)]
struct AnchoredSpan {
    span: usize,
    /// Which of its two ends may move.
    free_end: usize,
}

/// The spans of one fit, arranged for dynamic programming.
struct Fitting<'a> {
    rules: &'a TerrainRules,
    spans: Vec<MeasuredSpan>,
    /// The waypoints that may move, each before its parent.
    order: Vec<FreeWaypoint>,
    anchored: Vec<AnchoredSpan>,
}

/// Sets the lifts of the waypoints that are not fixed, starting from those that they have. It does
/// nothing without a DEM.
///
/// The spans may form any graph. A loop is opened by fixing one of its waypoints, and a waypoint on
/// unknown ground is fixed too.
pub fn fit_grade_line(terrain: &Terrain, waypoints: &mut [Waypoint], spans: &[Span]) {
    let Some(heights) = &terrain.heights else {
        return;
    };
    let rules = &terrain.rules;
    let dearest = spans
        .iter()
        .map(|span| span.weight)
        .fold(f64::MIN_POSITIVE, f64::max);
    for waypoint in waypoints.iter_mut() {
        waypoint.is_fixed |= terrain.height(waypoint.at).is_none();
    }
    let measure = |span: &Span| {
        let [from, to] = span.ends.map(|end| waypoints[end]);
        let segment = Segment(from.at, to.at);
        let survey = terrain.survey(segment);
        let length_m = segment.length();
        let ground_rise_pct = heights.slope_pct(segment, length_m);
        let mut measured = MeasuredSpan {
            ends: span.ends,
            limits: span.limits,
            length_m,
            ground_rise_pct,
            first_rise_pct: ground_rise_pct + 100.0 * (to.lift_m - from.lift_m) / length_m,
            sag: terrain.sag(segment, &survey.crossings),
            weight: (span.weight / dearest).max(1e-3) * survey.ground[span.season],
            statuses: [LimitStatus::Kept; 2],
        };
        let (_, breaches_m) = measured.judge([from.lift_m, to.lift_m], rules);
        for limit in [GRADE, DEPTH] {
            if breaches_m[limit] > 0.0 {
                measured.statuses[limit] = LimitStatus::Broken;
            }
        }
        measured
    };
    let mut fitting = Fitting::new(rules, spans.par_iter().map(measure).collect(), waypoints);
    let at_first = waypoints.to_vec();
    fitting.descend(waypoints);
    // Earthworks that were made for a limit that is now waived are undone by starting again.
    while fitting.waive(waypoints) {
        waypoints.copy_from_slice(&at_first);
        fitting.descend(waypoints);
    }
}

impl<'a> Fitting<'a> {
    /// Orders the free waypoints by a breadth-first search, and fixes one wherever it finds a loop.
    fn new(rules: &'a TerrainRules, spans: Vec<MeasuredSpan>, waypoints: &mut [Waypoint]) -> Self {
        // For each waypoint, the spans that meet there, each with the waypoint at its other end.
        let mut neighbours = vec![Vec::new(); waypoints.len()];
        for (number, span) in spans.iter().enumerate() {
            let [from, to] = span.ends;
            neighbours[from].push((number, to));
            neighbours[to].push((number, from));
        }
        let mut order = Vec::new();
        let mut is_seen = vec![false; waypoints.len()];
        let mut next = 0;
        for root in 0..waypoints.len() {
            if !waypoints[root].is_fixed && !is_seen[root] {
                is_seen[root] = true;
                order.push(FreeWaypoint {
                    waypoint: root,
                    span_to_parent: None,
                });
            }
            while let Some(&FreeWaypoint {
                waypoint,
                span_to_parent,
            }) = order.get(next)
            {
                for &(span, other) in &neighbours[waypoint] {
                    if Some(span) == span_to_parent || waypoints[other].is_fixed {
                        continue;
                    }
                    if is_seen[other] {
                        // This span closes a loop.
                        waypoints[waypoint].is_fixed = true;
                    } else {
                        is_seen[other] = true;
                        order.push(FreeWaypoint {
                            waypoint: other,
                            span_to_parent: Some(span),
                        });
                    }
                }
                next += 1;
            }
        }
        // The waypoints that were just fixed leave the forest, and their children become roots.
        order.retain(|free| !waypoints[free.waypoint].is_fixed);
        let is_free = |&span: &usize| spans[span].ends.iter().all(|&end| !waypoints[end].is_fixed);
        for free in &mut order {
            free.span_to_parent = free.span_to_parent.filter(is_free);
        }
        order.reverse();
        let mut anchored = Vec::new();
        for (span, measured) in spans.iter().enumerate() {
            match measured.ends.map(|end| waypoints[end].is_fixed) {
                [false, true] => anchored.push(AnchoredSpan { span, free_end: 0 }),
                [true, false] => anchored.push(AnchoredSpan { span, free_end: 1 }),
                _ => {}
            }
        }
        Self {
            rules,
            spans,
            order,
            anchored,
        }
    }

    /// Makes passes with ever smaller steps.
    fn descend(&self, waypoints: &mut [Waypoint]) {
        let is_sound = self
            .spans
            .iter()
            .all(|span| !span.statuses.contains(&LimitStatus::Broken));
        let mut step_m = if is_sound {
            FIRST_STEP_M
        } else {
            FIRST_STEP_TO_MEND_M
        };
        while step_m >= LAST_STEP_M {
            for _ in 0..PASSES_A_STEP {
                if !self.pass(waypoints, step_m) {
                    break;
                }
            }
            step_m /= 2.0;
        }
    }

    /// Waives each limit that is still broken, and returns whether there was any.
    ///
    /// A limit is waived along the whole run of spans that broke it at first, since one of those may
    /// have been mended at the cost of the others.
    fn waive(&mut self, waypoints: &[Waypoint]) -> bool {
        let mut has_waived = false;
        for limit in [GRADE, DEPTH] {
            // For each waypoint, the spans there that broke the limit at first.
            let mut broken_at = FxHashMap::<usize, Vec<usize>>::default();
            let mut waiting = Vec::new();
            for (number, span) in self.spans.iter().enumerate() {
                if span.statuses[limit] != LimitStatus::Broken {
                    continue;
                }
                for end in span.ends {
                    broken_at.entry(end).or_default().push(number);
                }
                let lifts_m = span.ends.map(|end| waypoints[end].lift_m);
                let (_, breaches_m) = span.judge(lifts_m, self.rules);
                if breaches_m[limit] > 0.0 {
                    waiting.push(number);
                }
            }
            while let Some(number) = waiting.pop() {
                has_waived = true;
                let span = &mut self.spans[number];
                if limit == GRADE {
                    // The grade may still get no steeper than it was, so that becomes its limit.
                    span.statuses[GRADE] = LimitStatus::Kept;
                    span.limits = GradeLimits::new(span.first_rise_pct.abs(), None);
                } else {
                    span.statuses[DEPTH] = LimitStatus::Waived;
                }
                for end in span.ends {
                    waiting.extend(broken_at.remove(&end).unwrap_or_default());
                }
            }
        }
        has_waived
    }

    /// Lets every free waypoint stay, rise or fall by one step, in the combination of the least cost.
    /// Returns whether any has moved.
    fn pass(&self, waypoints: &mut [Waypoint], step_m: f64) -> bool {
        let shifts_m: [f64; SHIFTS] = [0.0, step_m, -step_m];
        // The cost of a span when one end takes `shift`, and the other end `other_shift`.
        let cost = |span: usize, end: usize, shift: usize, other_shift: usize| {
            let span = &self.spans[span];
            let mut lifts_m = span.ends.map(|waypoint| waypoints[waypoint].lift_m);
            lifts_m[end] += shifts_m[shift];
            lifts_m[1 - end] += shifts_m[other_shift];
            span.cost(lifts_m, self.rules)
        };
        let end_of =
            |span: usize, waypoint: usize| usize::from(self.spans[span].ends[1] == waypoint);
        let parent =
            |span: usize, waypoint: usize| self.spans[span].ends[1 - end_of(span, waypoint)];
        // The cost of the span to a waypoint's parent, by the parent's shift and then the waypoint's.
        let table = |free: &FreeWaypoint| -> [[f64; SHIFTS]; SHIFTS] {
            let Some(span) = free.span_to_parent else {
                return [[0.0; SHIFTS]; SHIFTS];
            };
            let end = end_of(span, free.waypoint);
            from_fn(|parent_shift| from_fn(|shift| cost(span, end, shift, parent_shift)))
        };
        let tables: Vec<_> = self
            .order
            .par_iter()
            .with_min_len(1024)
            .map(table)
            .collect();

        // For each waypoint and each of its shifts, the least cost of its subtree.
        let mut subtree_costs = vec![[0.0; SHIFTS]; waypoints.len()];
        // For each waypoint and each shift of its parent, the best shift of the waypoint.
        let mut best_shifts = vec![[STAY; SHIFTS]; waypoints.len()];
        for &AnchoredSpan { span, free_end } in &self.anchored {
            let waypoint = self.spans[span].ends[free_end];
            for (shift, subtree_cost) in subtree_costs[waypoint].iter_mut().enumerate() {
                *subtree_cost += cost(span, free_end, shift, STAY);
            }
        }
        // The costs go up from the leaves to the roots.
        for (
            &FreeWaypoint {
                waypoint,
                span_to_parent,
            },
            table,
        ) in self.order.iter().zip(tables)
        {
            for (parent_shift, costs) in table.into_iter().enumerate() {
                let total = |shift: usize| subtree_costs[waypoint][shift] + costs[shift];
                let mut best = STAY;
                for shift in 1..SHIFTS {
                    if total(shift) < total(best) - 1e-9 {
                        best = shift;
                    }
                }
                let least = total(best);
                best_shifts[waypoint][parent_shift] = best;
                if let Some(span) = span_to_parent {
                    subtree_costs[parent(span, waypoint)][parent_shift] += least;
                }
            }
        }
        // The choices come down from the roots to the leaves.
        let mut chosen = vec![STAY; waypoints.len()];
        for &FreeWaypoint {
            waypoint,
            span_to_parent,
        } in self.order.iter().rev()
        {
            let parent_shift = span_to_parent.map_or(STAY, |span| chosen[parent(span, waypoint)]);
            chosen[waypoint] = best_shifts[waypoint][parent_shift];
            waypoints[waypoint].lift_m += shifts_m[chosen[waypoint]];
        }
        chosen.iter().any(|&shift| shift != STAY)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{Raster, xy};
    use crate::terrain::samples::{GRID, RULES};

    /// Fits a road along a row of cells with these heights, fixed at both ends. Returns its lifts,
    /// its effort and its steepest grade.
    fn fitted(profile: &[f64]) -> (Vec<f64>, f64, f64) {
        let (terrain, mut waypoints) = laid(profile);
        let span = |waypoint: usize| Span {
            ends: [waypoint - 1, waypoint],
            limits: RULES.limits,
            weight: 1.0,
            season: Season::Summer,
        };
        fit_grade_line(
            &terrain,
            &mut waypoints,
            &Vec::from_iter((1..profile.len()).map(span)),
        );
        let lifts_m = Vec::from_iter(waypoints.iter().map(|waypoint| waypoint.lift_m));
        let (effort_m, grade_pct) = judged(&terrain, &waypoints, &lifts_m);
        (lifts_m, effort_m, grade_pct)
    }

    /// A terrain with these heights from west to east, and a waypoint on the ground at each of
    /// them.
    fn laid(profile: &[f64]) -> (Terrain, Vec<Waypoint>) {
        let values = (0..GRID.cells())
            .map(|cell| profile[(cell % GRID.cols).min(profile.len() - 1)] as f32)
            .collect();
        let waypoint = |col: usize| Waypoint {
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
            (0..profile.len()).map(waypoint).collect(),
        )
    }

    /// The effort and the steepest grade of the road with these lifts.
    fn judged(terrain: &Terrain, waypoints: &[Waypoint], lifts_m: &[f64]) -> (f64, f64) {
        let piece = |waypoint: usize| {
            terrain
                .survey_lifted(
                    Segment(waypoints[waypoint - 1].at, waypoints[waypoint].at),
                    [lifts_m[waypoint - 1], lifts_m[waypoint]],
                )
                .piece
        };
        (1..waypoints.len())
            .map(piece)
            .fold((0.0, 0.0), |(effort_m, grade_pct), piece| {
                (
                    effort_m + piece.effort_m.summer,
                    piece.grade_pct().max(grade_pct),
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
            let (terrain, waypoints) = laid(&profile);
            let (_, effort_m, grade_pct) = fitted(&profile);
            let lift_m = |trial: i32, place: u32| f64::from(trial / 21i32.pow(place) % 21 - 10) * 0.4;
            let trials = (0..21i32.pow(3)).map(|trial| judged(&terrain, &waypoints, &[0.0, lift_m(trial, 0), lift_m(trial, 1), lift_m(trial, 2), 0.0]));
            let least_m = trials.filter(|&(_, grade_pct)| grade_pct <= 10.0).map(|(effort_m, _)| effort_m).fold(f64::INFINITY, f64::min);
            prop_assert!(grade_pct <= 10.001 && effort_m <= least_m + 0.3, "{} against {}", effort_m, least_m);
        }
    }
}
