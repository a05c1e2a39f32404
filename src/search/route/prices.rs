//! Works out once, for a whole route search, what new road costs the flow that is routed.
//!
//! *Effort* is length weighted by how hard the terrain is to build on. *Usual ground* has the median
//! effort of the lease. All costs are discounted.

use crate::graph::stencil::HEADINGS;
use crate::model::{GradeLimits, Piece, Season, Traffic, UnitCosts};
use crate::search::context::Context;
use crate::search::tree::Flow;

/// Holds what new road costs one flow in one class.
#[derive(Clone, Copy)]
pub struct ClassPrices {
    limits: GradeLimits,
    /// This is `per_effort_m` times the length of the step in each heading.
    step_per_effort: [f32; HEADINGS],
    /// This is `per_m` times the length of the step in each heading.
    step_haul: [f32; HEADINGS],
    /// A metre of effort costs this much.
    per_effort_m: f32,
    /// A metre of length costs this much besides, whatever the terrain.
    per_m: f32,
    /// The cost of a stream crossing is multiplied by this.
    per_crossing_cost: f32,
}

/// Holds the prices of the one or two classes in which a route is sought.
pub struct RoutePrices {
    pub traffic: Traffic,
    /// Both classes are of this season.
    pub season: Season,
    /// These are the prices of the class that suits the flow on usual ground.
    pub usual: ClassPrices,
    /// These are the prices of the class with the loosest grade limits that can carry the flow. It is
    /// `None` if the usual class may take every open step and curve.
    on_steep_ground: Option<ClassPrices>,
}

impl ClassPrices {
    fn new(context: &Context, costs: UnitCosts) -> Self {
        let landscape = context.task.graph.landscape();
        let lengths_m = landscape.map_or([0.0; HEADINGS], |landscape| landscape.lattice.lengths_m);
        let per_step = |per_m: f64| lengths_m.map(|length_m| (per_m * length_m) as f32);
        Self {
            limits: costs.limits,
            step_per_effort: per_step(costs.per_effort_m),
            step_haul: per_step(costs.per_m),
            per_effort_m: costs.per_effort_m as f32,
            per_m: costs.per_m as f32,
            per_crossing_cost: costs.per_crossing_cost as f32,
        }
    }

    /// Returns the cost of a step from a cell to its neighbour in that heading.
    #[inline]
    pub fn step_cost(&self, heading: usize, effort_per_m: f32, crossing_cost: f32) -> f32 {
        self.step_per_effort[heading] * effort_per_m
            + self.step_haul[heading]
            + self.per_crossing_cost * crossing_cost
    }

    #[inline]
    pub fn curve_cost(&self, length_m: f32, effort_per_m: f32) -> f32 {
        length_m * (self.per_effort_m * effort_per_m + self.per_m)
    }
}

impl RoutePrices {
    /// Chooses the classes for a flow. Winter timber gets the season whose roads are cheaper on usual ground.
    pub fn new<const N: usize>(context: &Context, flow: Flow<N>) -> Self {
        let task = &context.task;
        let rates = task.rates;
        let traffic = flow.traffic(rates);
        let usual_metre = Piece::new_road(1.0, context.median_effort_per_m, 0.0);
        let (usual_class, _) = rates.best_class(&usual_metre, &traffic);
        let prices_of = |class| ClassPrices::new(context, rates.unit_costs(class, &traffic));
        let has_several_limits = task
            .graph
            .landscape()
            .is_some_and(|landscape| landscape.lattice.rules.has_several_limits());
        let on_steep_ground = if has_several_limits {
            Some(prices_of(loosest_class(
                context,
                usual_class,
                &usual_metre,
                &traffic,
            )))
        } else {
            None
        };
        Self {
            traffic,
            season: rates.classes[usual_class].season,
            usual: prices_of(usual_class),
            on_steep_ground,
        }
    }

    /// Returns the prices for an open step or curve with that rise, or `None` if it is too steep for
    /// this flow. The rise is worked out only if it matters.
    #[inline]
    pub fn for_rise(&self, rise_pct: impl FnOnce() -> f64) -> Option<&ClassPrices> {
        let Some(on_steep_ground) = &self.on_steep_ground else {
            return Some(&self.usual);
        };
        let rise_pct = rise_pct();
        [&self.usual, on_steep_ground]
            .into_iter()
            .find(|prices| prices.limits.allow_rise(rise_pct))
    }

    /// Returns the most height, in metres, that a metre of the route can gain or lose.
    pub fn steepest_grade(&self) -> f32 {
        let loosest = self.on_steep_ground.as_ref().unwrap_or(&self.usual);
        loosest.limits.grade_pct as f32 / 100.0
    }
}

/// Returns the class with the loosest grade limits among those that share the usual class's season and
/// can carry the traffic. The usual class wins a draw.
fn loosest_class(
    context: &Context,
    usual_class: usize,
    usual_metre: &Piece,
    traffic: &Traffic,
) -> usize {
    let rates = context.task.rates;
    let looseness = |class: usize| {
        let limits = rates.classes[class].limits;
        limits.grade_pct + limits.climb_pct
    };
    let mut loosest = usual_class;
    for class in rates.classes_of(rates.classes[usual_class].season) {
        if rates.price(usual_metre, class, traffic).is_ok() && looseness(class) > looseness(loosest)
        {
            loosest = class;
        }
    }
    loosest
}
