//! The published greedy method: stage by stage, add the load whose transport costs least.
//!
//! A load's *transport* is all that it takes to bring its timber to a landing: new road or skidding, the
//! restoration of older roads, and haul.
//!
//! Running Dijkstra's algorithm for every load after every addition would take hours. Each load instead keeps
//! a lower bound on its cost. Only the load with the lowest bound is searched for, until its cost is exact
//! and still the lowest. The choice is the same.

mod built;
mod transport;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::candidates::Candidates;
use super::spanning::spanning_tree;
use crate::model::{Ledger, Load, Piece, Rates, Season};
use crate::progress::{Progress, Step};
use built::{BuiltNetwork, GreedyRoute};
use transport::{RoadSearch, Transport};

/// Each search looks at least this much road farther than the last.
const LEAST_STRIDE_M: f64 = 50.0;

/// Holds what is known of a load that may be cut in this stage, and has not been yet.
struct WaitingLoad {
    load: usize,
    /// This is the cost of its transport if it has a route, and otherwise a lower bound on that cost.
    cost: f64,
    route: Option<GreedyRoute>,
    /// Its next search looks for routes that cost up to this much more than the bound. Each search that
    /// finds none doubles the stride.
    stride: f64,
    /// The stride starts again from this value when a new road lowers the bound.
    first_stride: f64,
}

struct Greedy<'g, 'a> {
    graph: &'g mut Candidates<'a>,
    loads: &'g [Load],
    built: BuiltNetwork<'g>,
}

/// Builds the method's roads into `graph`. Returns the stage in which each load is cut, if it is, and whether
/// any road could reach each load.
pub fn design(
    graph: &mut Candidates,
    loads: &[Load],
    rates: &Rates,
    progress: &Progress,
) -> (Vec<Option<usize>>, Vec<bool>) {
    let built = BuiltNetwork::of_existing_roads(graph, rates);
    let mut greedy = Greedy {
        graph,
        loads,
        built,
    };
    let mut stages = vec![None; loads.len()];
    let mut ledger = rates.ledger();
    let mut cut_count = 0;
    for stage in 0..rates.stage_count() {
        greedy.built.begin_stage(stage);
        let is_due = |&load: &usize| stages[load].is_none() && loads[load].earliest_stage <= stage;
        let mut waiting = greedy.list_waiting((0..loads.len()).filter(is_due).collect());
        while let Some((load, route)) = greedy.take_cheapest(&mut waiting, &ledger) {
            ledger.book(&loads[load], stage, season_of(&loads[load]));
            stages[load] = Some(stage);
            greedy.build_route(route, &mut waiting);
            cut_count += 1;
            progress.report(Step::Add, cut_count as f64 / loads.len() as f64);
        }
    }
    let mut is_connected: Vec<_> = greedy.built.points.iter().map(Option::is_some).collect();
    graph.mark_connected(&mut is_connected);
    let is_load_connected = graph.homes.iter().map(|&home| is_connected[home]).collect();
    (stages, is_load_connected)
}

/// The method knows no winter roads, so a load that has the choice goes in summer.
fn season_of(load: &Load) -> Season {
    load.season.unwrap_or_default()
}

impl Greedy<'_, '_> {
    /// Starts each load with a bound of 0. Its edge in the minimum spanning tree of these loads sets how far its
    /// first search looks.
    fn list_waiting(&mut self, loads: Vec<usize>) -> Vec<WaitingLoad> {
        let rates = self.built.rates;
        let construction = |piece: &Piece| rates.least_charges(piece).build;
        let homes: Vec<_> = loads.iter().map(|&load| self.graph.homes[load]).collect();
        let tree = spanning_tree(self.graph, homes, construction);
        // The 1 keeps the stride above zero where roads cost nothing.
        let least_stride = 1.0 + LEAST_STRIDE_M * rates.plain_metre().build;
        let waiting_load = |load: usize| {
            let edge_cost =
                tree[self.graph.homes[load]].map_or(0.0, |edge| construction(&edge.piece));
            let stride = (edge_cost / 4.0).max(least_stride);
            WaitingLoad {
                load,
                cost: 0.0,
                route: None,
                stride,
                first_stride: stride,
            }
        };
        loads.into_iter().map(waiting_load).collect()
    }

    /// Returns a lower bound on the transport of a load that meets the network at one of the `points`.
    fn bound_via(&self, load: usize, points: &[usize]) -> f64 {
        let home = self.graph.homes[load];
        Transport::new(&self.built, self.graph, &self.loads[load], home)
            .bound_via(self.graph, points)
    }

    /// Takes the load with the cheapest transport off the list, and returns it with its route. Returns `None`
    /// if no load is left that both fits the stage's limits and pays or is required.
    fn take_cheapest(
        &mut self,
        waiting: &mut Vec<WaitingLoad>,
        ledger: &Ledger,
    ) -> Option<(usize, GreedyRoute)> {
        let loads = self.loads;
        let is_capped = self.built.rates.stage_limits.has_ceiling();
        let fits = |load: &Load| ledger.admits(load, self.built.stage, season_of(load));
        waiting.retain(|candidate| fits(&loads[candidate.load]));

        let queue_entry = |(index, candidate): (usize, &WaitingLoad)| {
            let load = &loads[candidate.load];
            // Under an allowable cut, required loads get the room first.
            let must_yield = is_capped && !load.required;
            // Floats that are not negative have the same order as their bits.
            let rank = (must_yield, candidate.cost.max(0.0).to_bits());
            let may_pay =
                candidate.cost.is_finite() && (load.required || candidate.cost <= load.margin());
            may_pay.then_some(Reverse((rank, candidate.load, index)))
        };
        let mut queue: BinaryHeap<_> = waiting.iter().enumerate().filter_map(queue_entry).collect();
        while let Some(Reverse((_, load, index))) = queue.pop() {
            let candidate = &mut waiting[index];
            if candidate.route.is_some() {
                // Its cost is exact, and no other load has a lower bound.
                return waiting.swap_remove(index).route.map(|route| (load, route));
            }
            // A bound is far quicker than a search, so it is tried first.
            let bound = self.bound_via(load, &self.built.order);
            if bound > candidate.cost {
                candidate.cost = bound;
            } else {
                self.search(candidate);
            }
            queue.extend(queue_entry((index, candidate)));
        }
        None
    }

    /// Finds the load's route and its exact cost, or else raises its bound.
    fn search(&mut self, candidate: &mut WaitingLoad) {
        let home = self.graph.homes[candidate.load];
        let transport = Transport::new(&self.built, self.graph, &self.loads[candidate.load], home);
        let skidded = transport.by_skidding(self.graph);
        // If the load can be skidded to the network, only a road that costs less is of interest.
        let limit = match &skidded {
            Some((cost, _)) => *cost,
            None => candidate.cost.max(transport.bound_from(home)) + candidate.stride,
        };
        (candidate.cost, candidate.route) = match (transport.by_road(self.graph, limit), skidded) {
            (RoadSearch::Found(cost, route), _) | (_, Some((cost, route))) => (cost, Some(route)),
            (RoadSearch::NoneSoCheap, None) => (limit, None),
            (RoadSearch::NoneAtAll, None) => (f64::INFINITY, None),
        };
        if candidate.route.is_none() {
            candidate.stride *= 2.0;
        }
    }

    /// Builds the chosen route, and lowers the bounds of the waiting loads by what it may save them. They may
    /// join its new points, and need not pay for the roads that it has restored.
    fn build_route(&mut self, route: GreedyRoute, waiting: &mut [WaitingLoad]) {
        let first_new = self.built.order.len();
        let restoration = self.built.add_route(self.graph, route);
        let new_points = &self.built.order[first_new..];
        // A route must end where it first meets the network, so one that now passes a point is sought again.
        let passes_network = |route: &GreedyRoute| {
            route
                .edges
                .iter()
                .any(|&(from, _)| self.built.contains(from))
        };
        for candidate in waiting {
            let via_new_points = self.bound_via(candidate.load, new_points);
            let bound = via_new_points.min(candidate.cost - restoration);
            if bound < candidate.cost || candidate.route.as_ref().is_some_and(passes_network) {
                candidate.cost = bound;
                candidate.route = None;
                candidate.stride = candidate.first_stride;
            }
        }
    }
}
