//! A flow's rates, worked out once for a whole route search.

use crate::graph::stencil::HEADINGS;
use crate::model::{GradeLimits, Piece, Season, Traffic, UnitCosts};
use crate::search::context::Context;
use crate::search::tree::Flow;

/// What new road costs one flow in one class.
#[derive(Clone, Copy)]
pub struct Fare {
    limits: GradeLimits,
    /// Per heading, as is `haul`: the cost for each unit of effort per metre.
    per_effort: [f32; HEADINGS],
    haul: [f32; HEADINGS],
    per_effort_m: f32,
    per_m: f32,
    per_crossing_cost: f32,
}

pub struct Tariff {
    pub traffic: Traffic,
    /// Of both classes.
    pub season: Season,
    /// In the class that suits the flow on usual ground.
    pub usual: Fare,
    /// In the class with the loosest limits that can carry it; `None` if every open way suits the usual one.
    on_steep_ground: Option<Fare>,
}

impl Fare {
    fn new(context: &Context, costs: UnitCosts) -> Self {
        let lengths_m = context
            .task
            .graph
            .landscape()
            .map_or([0.0; HEADINGS], |landscape| landscape.lattice.lengths_m);
        let by_length = |per_m: f64| lengths_m.map(|length_m| (per_m * length_m) as f32);
        Self {
            limits: costs.limits,
            per_effort: by_length(costs.per_effort_m),
            haul: by_length(costs.per_m),
            per_effort_m: costs.per_effort_m as f32,
            per_m: costs.per_m as f32,
            per_crossing_cost: costs.per_crossing_cost as f32,
        }
    }

    #[inline]
    pub fn step(&self, heading: usize, effort_per_m: f32, crossing_cost: f32) -> f32 {
        self.per_effort[heading] * effort_per_m
            + self.haul[heading]
            + self.per_crossing_cost * crossing_cost
    }

    #[inline]
    pub fn curve(&self, length_m: f32, effort_per_m: f32) -> f32 {
        length_m * (self.per_effort_m * effort_per_m + self.per_m)
    }
}

impl Tariff {
    /// Winter timber may take a class of either season, and each has its own best line. With
    /// `takes_second_best` it gets the dearer of the two, if that is not far dearer.
    pub fn new<const N: usize>(context: &Context, flow: Flow<N>, takes_second_best: bool) -> Self {
        let rates = context.task.rates;
        let (traffic, usual) = (
            flow.traffic(rates),
            Piece::new_road(1.0, context.usual_effort, 0.0),
        );
        let (mut class, cost) = rates.best_class(&usual, &traffic);
        if takes_second_best {
            let others = rates.classes_of(rates.classes[class].season.other());
            let (second, its_cost) = rates.best_among(others, &usual, &traffic);
            class = if its_cost <= context.task.tuning.routes.second_best_within * cost {
                second
            } else {
                class
            };
        }
        let (season, fare) = (rates.classes[class].season, |class| {
            Fare::new(context, rates.unit_costs(class, &traffic))
        });
        let loosest = || {
            let freedom = |class: usize| {
                rates.classes[class].limits.grade_pct + rates.classes[class].limits.climb_pct
            };
            let able = rates
                .classes_of(season)
                .filter(|&other| rates.price(&usual, other, &traffic).is_ok());
            fare(able.fold(class, |best, other| {
                if freedom(other) > freedom(best) {
                    other
                } else {
                    best
                }
            }))
        };
        let has_several_limits = context
            .task
            .graph
            .landscape()
            .is_some_and(|own| own.lattice.rules.has_several_limits());
        Self {
            traffic,
            season,
            usual: fare(class),
            on_steep_ground: has_several_limits.then(loosest),
        }
    }

    /// For an open way with that rise; `None` if it is too steep for this flow.
    #[inline]
    pub fn fare(&self, rise_pct: impl FnOnce() -> f64) -> Option<&Fare> {
        let Some(on_steep_ground) = &self.on_steep_ground else {
            return Some(&self.usual);
        };
        let rise_pct = rise_pct();
        [&self.usual, on_steep_ground]
            .into_iter()
            .find(|fare| fare.limits.allow_rise(rise_pct))
    }

    /// The most height that a metre of its road can gain or lose.
    pub fn steepest(&self) -> f32 {
        self.on_steep_ground
            .as_ref()
            .unwrap_or(&self.usual)
            .limits
            .grade_pct as f32
            / 100.0
    }
}
