//! Holds a harvest against the felling rules: when each plot counts, and which openings that makes.
//!
//! Time goes in *periods*, which count from 0. They are stages for the search, and years for the accounts.

use std::f64::consts::FRAC_PI_4;
use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::Arc;

use super::map::FellingMap;
use super::rules::OpeningLimits;
use crate::model::Stages;

/// Rounding must not make an opening too large that its parts just fill.
const AREA_ALLOWANCE: f64 = 1.0 + 1e-9;

/// Holds the periods in which a plot counts, which are `from` and those after it but before `until`.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Periods {
    from: i16,
    until: i16,
}

/// Describes one opening.
#[derive(Debug, Clone)]
pub struct Opening {
    /// The plots are loads and recent cuts.
    pub plots: Vec<u32>,
    pub area_ha: f64,
    /// These are the least limits of its plots.
    pub limits: OpeningLimits,
    pub is_too_wide: bool,
}

/// Holds what a walk through an opening has found, besides its plots.
struct OpeningWalk {
    area_ha: f64,
    limits: OpeningLimits,
    /// This is the first later period in which a neighbour of the opening starts to count.
    next_cut: i16,
}

/// Holds the period in which each load is cut. Asking about an opening needs `&mut`, for the marks of the walk.
#[derive(Debug, Clone)]
pub struct Openings {
    map: Arc<FellingMap>,
    counts_in: Vec<Periods>,
    /// A cut counts in this many periods.
    green_up: i16,
    /// The plan has this many periods.
    horizon: i16,
    /// The first `found_count` of these are the plots that the last walk has found. There is room for one more
    /// than all the plots.
    found: Vec<u32>,
    found_count: usize,
    /// This is true for the plots of a walk while it lasts.
    is_found: Vec<bool>,
}

impl Periods {
    /// A load that is left standing never counts.
    const NEVER: Self = Self {
        from: i16::MAX,
        until: i16::MIN,
    };

    #[inline]
    fn hold(self, period: i16) -> bool {
        (self.from <= period) & (period < self.until)
    }
}

impl Opening {
    pub fn is_too_large(&self) -> bool {
        self.area_ha > self.limits.area_ha * AREA_ALLOWANCE
    }
}

impl Openings {
    /// Counts in stages, with every load left standing.
    ///
    /// A cut counts for whole stages, so a harvest that is lawful here is lawful if each load is cut in the
    /// last year of its stage. A recent cut therefore does not count in a stage by whose last year it is green.
    pub fn by_stage(map: &Arc<FellingMap>, stages: &Stages, stage_count: usize) -> Self {
        let stages_before = |year: i64| {
            let earlier = (0..stage_count).filter(|&stage| stages.whole_years(stage).end <= year);
            earlier.count() as i64
        };
        let stages_counted = |year: i64| {
            let years = map.rules.years_counted(year);
            stages_before(years.start)..stages_before(years.end)
        };
        let green_up = map.rules.green_up_stages(stages) as i64;
        Self::new(map, green_up, stage_count as i64, stages_counted)
    }

    /// Counts in years from the plan's first, with every load left standing.
    pub fn by_year(map: &Arc<FellingMap>, stages: &Stages, stage_count: usize) -> Self {
        let first_year = stages.year_of(0);
        let horizon = stages.whole_years(stage_count - 1).end - first_year;
        let years_counted = |year: i64| map.rules.years_counted(year - first_year);
        Self::new(map, map.rules.green_up_years, horizon, years_counted)
    }

    fn new(
        map: &Arc<FellingMap>,
        green_up: i64,
        horizon: i64,
        periods_of_recent: impl Fn(i64) -> Range<i64>,
    ) -> Self {
        let of_recent = |&year: &i64| match periods_of_recent(year) {
            periods if periods.is_empty() => Periods::NEVER,
            periods => Periods {
                from: periods.start as i16,
                until: periods.end as i16,
            },
        };
        let mut counts_in = vec![Periods::NEVER; map.load_count()];
        counts_in.extend(map.recent_years.iter().map(of_recent));
        Self {
            map: map.clone(),
            counts_in,
            green_up: green_up as i16,
            horizon: horizon as i16,
            found: vec![0; map.plots.len() + 1],
            found_count: 0,
            is_found: vec![false; map.plots.len()],
        }
    }

    /// Returns the period in which the load is cut, or `None` while it is left standing.
    #[inline]
    pub fn period_of(&self, load: usize) -> Option<usize> {
        let periods = self.counts_in[load];
        (periods != Periods::NEVER).then_some(periods.from as usize)
    }

    /// Cuts the load in that period, whether that is lawful or not. `None` leaves it standing.
    #[inline]
    pub fn set(&mut self, load: usize, period: Option<usize>) {
        self.counts_in[load] = period.map_or(Periods::NEVER, |period| Periods {
            from: period as i16,
            until: period as i16 + self.green_up,
        });
    }

    /// Does what [`Self::set`] does, and returns how much that adds to the discounted cost of the edges.
    #[inline]
    pub fn set_priced(&mut self, load: usize, stage: Option<usize>, discounts: &[f64]) -> f64 {
        let old_stage = self.period_of(load);
        if old_stage == stage {
            return 0.0;
        }
        let before = self.counts_in[load];
        let mut discounted_m = -self.overlapped_edges_m(load, discounts);
        self.set(load, stage);
        discounted_m += self.overlapped_edges_m(load, discounts);

        let after = self.counts_in[load];
        let outline = &self.map.outlines[load];
        let (mut old_m, mut new_m) = (outline.plain_m, outline.plain_m);
        for &(other, saving_m) in &outline.savings_m {
            let first_period = self.counts_in[other as usize].from;
            old_m -= f64::from(first_period == before.from) * saving_m;
            new_m -= f64::from(first_period == after.from) * saving_m;
        }
        let discount = |stage: Option<usize>| stage.map_or(0.0, |stage| discounts[stage]);
        self.map
            .edge_cost(discounted_m + new_m * discount(stage) - old_m * discount(old_stage))
    }

    /// Returns the discounted length of the edges that depend on the load's stage, where stands overlap.
    #[inline]
    fn overlapped_edges_m(&self, load: usize, discounts: &[f64]) -> f64 {
        let mut discounted_m = 0.0;
        for &border in &self.map.outlines[load].overlapped {
            let border = &self.map.borders[border as usize];
            if let Some(stage) = border.stage_as_edge(|load| self.period_of(load as usize)) {
                discounted_m += border.length_m * discounts[stage];
            }
        }
        discounted_m
    }

    /// Whether every opening of which the load is a part keeps its limits. That is so for a standing load.
    pub fn is_lawful(&mut self, load: usize) -> bool {
        let Periods {
            from: mut period,
            until,
        } = self.counts_in[load];
        while period < until.min(self.horizon) {
            let walk = self.walk(load, period, true);
            let circle_ha = FRAC_PI_4 * walk.limits.width_m * walk.limits.width_m / 1e4;
            if walk.area_ha > walk.limits.area_ha * AREA_ALLOWANCE
                || (walk.area_ha >= circle_ha && self.is_too_wide(walk.limits.width_m, period))
            {
                return false;
            }
            // Until a neighbour is cut, the opening can only shrink.
            period = walk.next_cut;
        }
        true
    }

    /// Whether the load could be cut in that period, with all else as it is.
    pub fn admits(&mut self, load: usize, period: usize) -> bool {
        let present = self.counts_in[load];
        self.set(load, Some(period));
        let is_lawful = self.is_lawful(load);
        self.counts_in[load] = present;
        is_lawful
    }

    /// Lists the other loads of the opening that [`Self::is_lawful`] has just refused, the nearest first.
    /// Taking one of them away may mend it.
    pub fn rivals(&self) -> impl Iterator<Item = usize> + Clone {
        let others = self.found_plots().iter().skip(1).map(|&plot| plot as usize);
        others.filter(|&plot| plot < self.map.load_count())
    }

    /// Lists the openings of a period that hold a load which is cut in it.
    pub fn fresh_in(&mut self, period: usize) -> Vec<Opening> {
        let mut is_listed = vec![false; self.map.plots.len()];
        let mut openings = Vec::new();
        for load in 0..self.map.load_count() {
            if is_listed[load] || self.period_of(load) != Some(period) {
                continue;
            }
            let OpeningWalk {
                area_ha, limits, ..
            } = self.walk(load, period as i16, false);
            for &plot in self.found_plots() {
                is_listed[plot as usize] = true;
            }
            openings.push(Opening {
                plots: self.found_plots().to_vec(),
                area_ha,
                limits,
                is_too_wide: self.is_too_wide(limits.width_m, period as i16),
            });
        }
        openings
    }

    /// Finds the opening of a period that holds the load. With `stops_early` it gives up as soon as that is too
    /// large.
    #[inline]
    fn walk(&mut self, load: usize, period: i16, stops_early: bool) -> OpeningWalk {
        let Self {
            map,
            counts_in,
            found,
            is_found,
            ..
        } = self;
        let mut next_cut = i16::MAX;
        found[0] = load as u32;
        is_found[load] = true;
        let mut found_count = 1;
        let mut area_ha = 0.0;
        let mut limits = OpeningLimits::NONE;
        let mut next = 0;
        while next < found_count {
            let plot = &map.plots[found[next] as usize];
            next += 1;
            area_ha += plot.area_ha;
            limits.area_ha = limits.area_ha.min(plot.limits.area_ha);
            limits.width_m = limits.width_m.min(plot.limits.width_m);
            if stops_early && area_ha > limits.area_ha * AREA_ALLOWANCE {
                break;
            }
            // The processor cannot foresee which neighbours count. So each is written down, and kept only if it does.
            for &neighbour in &plot.neighbours {
                let index = neighbour as usize;
                let periods = counts_in[index];
                let is_new = periods.hold(period) & !is_found[index];
                is_found[index] |= is_new;
                found[found_count] = neighbour;
                found_count += usize::from(is_new);
                next_cut = next_cut.min(select_unpredictable(
                    periods.from > period,
                    periods.from,
                    i16::MAX,
                ));
            }
        }
        for &plot in &found[..found_count] {
            is_found[plot as usize] = false;
        }
        self.found_count = found_count;
        OpeningWalk {
            area_ha,
            limits,
            next_cut,
        }
    }

    /// Whether a circle that is wider than the limit fits within the plots of the last walk.
    fn is_too_wide(&self, width_m: f64, period: i16) -> bool {
        let mut lists = self.map.wide_circles.iter();
        let Some(circles) = lists.rfind(|circles| circles.width_m <= width_m) else {
            return false;
        };
        let counts = |&plot: &u32| self.counts_in[plot as usize].hold(period);
        let has_stand_ins = self.map.has_stand_ins;
        let is_cleared = |plot: &u32| {
            counts(plot)
                || (has_stand_ins && self.map.plots[*plot as usize].stand_ins.iter().any(counts))
        };
        let mut plots = self.found_plots().iter();
        width_m.is_finite()
            && plots.any(|&plot| circles.by_plot[plot as usize].any_fits(is_cleared))
    }

    #[inline]
    fn found_plots(&self) -> &[u32] {
        &self.found[..self.found_count]
    }
}
