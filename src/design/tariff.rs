//! A flow's rates, worked out once for a whole route search.

use super::Context;
use super::flow::Flow;
use crate::rates::{Piece, Traffic};

/// The cost of a new lattice piece for one flow, in the class that suits it on ordinary ground.
pub struct Tariff {
    pub traffic: Traffic,
    pub per_effort: [f32; 16],
    pub haul: [f32; 16],
    pub per_crossing_cost: f32,
}

impl Tariff {
    pub fn new<const N: usize>(context: &Context, flow: Flow<N>) -> Self {
        let (rates, lattice) = (context.problem.rates, &context.problem.graph.lattice);
        let traffic = rates.traffic(&flow.0);
        let class = &rates.classes[rates.best_class(&Piece::new_road(1.0, context.usual_effort, 0.0), &traffic).0];
        let cost = |length_m, effort_m, crossing_cost| {
            rates.cost_in_class(&Piece::new_road(length_m, effort_m, crossing_cost), &traffic, class)
        };
        let by_length = |per_m: f64| lattice.lengths_m.map(|length_m| (per_m * length_m) as f32);
        Self {
            traffic,
            per_effort: by_length(cost(0.0, 1.0, 0.0)),
            haul: by_length(cost(1.0, 0.0, 0.0)),
            per_crossing_cost: cost(0.0, 0.0, 1.0) as f32,
        }
    }
}
