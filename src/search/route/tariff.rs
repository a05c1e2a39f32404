//! A flow's rates, worked out once for a whole route search.

use crate::graph::stencil::HEADINGS;
use crate::model::{Piece, Traffic};
use crate::search::context::Context;
use crate::search::tree::Flow;

/// The cost of a step for one flow, in the class that suits it on ordinary ground.
pub struct Tariff {
    pub traffic: Traffic,
    /// Per heading, as is `haul`: the cost for each unit of effort per metre.
    per_effort: [f32; HEADINGS],
    haul: [f32; HEADINGS],
    per_crossing_cost: f32,
}

impl Tariff {
    pub fn new<const N: usize>(context: &Context, flow: Flow<N>) -> Self {
        let rates = context.task.rates;
        let traffic = rates.traffic(&flow.0);
        let class = rates
            .best_class(&Piece::new_road(1.0, context.usual_effort, 0.0), &traffic)
            .0;
        let costs = rates.unit_costs(class, &traffic);
        let lengths_m = context
            .task
            .graph
            .landscape()
            .map_or([0.0; HEADINGS], |landscape| landscape.lattice.lengths_m);
        let by_length = |per_m: f64| lengths_m.map(|length_m| (per_m * length_m) as f32);
        Self {
            traffic,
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
