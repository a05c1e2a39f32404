//! A flow's rates, worked out once for a whole route search.

use crate::graph::stencil::HEADINGS;
use crate::model::{Piece, Season, Traffic};
use crate::search::context::Context;
use crate::search::tree::Flow;
use crate::search::tuning::SECOND_BEST_WITHIN;

/// The cost of a step for one flow, in the class that suits it on ordinary ground.
pub struct Tariff {
    pub traffic: Traffic,
    /// Of that class.
    pub season: Season,
    /// Per heading, as is `haul`: the cost for each unit of effort per metre.
    per_effort: [f32; HEADINGS],
    haul: [f32; HEADINGS],
    per_crossing_cost: f32,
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
            class = if its_cost <= SECOND_BEST_WITHIN * cost {
                second
            } else {
                class
            };
        }
        let costs = rates.unit_costs(class, &traffic);
        let lengths_m = context
            .task
            .graph
            .landscape()
            .map_or([0.0; HEADINGS], |landscape| landscape.lattice.lengths_m);
        let by_length = |per_m: f64| lengths_m.map(|length_m| (per_m * length_m) as f32);
        Self {
            traffic,
            season: costs.season,
            per_effort: by_length(costs.per_effort_m),
            haul: by_length(costs.per_m),
            per_crossing_cost: costs.per_crossing_cost as f32,
        }
    }

    /// Without its crossings.
    #[inline]
    pub fn step(&self, heading: usize, effort_per_m: f32) -> f32 {
        self.per_effort[heading] * effort_per_m + self.haul[heading]
    }

    #[inline]
    pub fn crossings(&self, crossing_cost: f32) -> f32 {
        self.per_crossing_cost * crossing_cost
    }
}
