//! The published greedy method: stage by stage, add the stand whose transport costs least.
//!
//! Running Dijkstra to every stand after every addition would take hours. Each stand instead keeps a
//! lower bound on its cost, and only the stand with the lowest bound is searched for, until that
//! stand's cost is exact. The choice is the same.

mod built;
mod transport;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::candidates::Candidates;
use super::spanning::spanning_tree;
use crate::model::{Ledger, Load, Piece, Rates, Season};
use crate::progress::{Progress, Step};
use built::{Built, GreedyRoute};
use transport::{RoadSearch, Transport};

/// Each search looks at least this much road farther than the last.
const LEAST_STRIDE_M: f64 = 50.0;

/// A load that waits in this stage.
struct Waiting {
    load: usize,
    /// Its transport cost, or a lower bound on it.
    cost: f64,
    /// Known only while `cost` is exact.
    route: Option<GreedyRoute>,
    /// How far above the bound its next search looks.
    stride: f64,
    first_stride: f64,
}

struct Greedy<'g, 'a> {
    graph: &'g mut Candidates<'a>,
    loads: &'g [Load],

    built: Built<'g>,
}

/// The stage in which each load is cut, and whether any road could reach it.
/// The roads are built into `graph`.
pub fn design(
    graph: &mut Candidates,
    loads: &[Load],
    rates: &Rates,

    progress: &Progress,
) -> (Vec<Option<usize>>, Vec<bool>) {
    let built = Built::of_existing_roads(graph, rates);
    let mut greedy = Greedy {
        graph,
        loads,
        built,
    };
    let mut stages = vec![None; loads.len()];
    let mut ledger = rates.ledger();
    let mut done = 0;
    for stage in 0..rates.stages() {
        greedy.built.begin_stage(stage);
        let is_due = |&load: &usize| stages[load].is_none() && loads[load].stage <= stage;
        let mut waiting = greedy.list_waiting((0..loads.len()).filter(is_due).collect());

        while let Some((load, route)) = greedy.cheapest(&mut waiting, &ledger) {
            ledger.book(&loads[load], stage, season_of(&loads[load]));
            stages[load] = Some(stage);
            greedy.develop(route, &mut waiting);
            done += 1;
            progress.report(Step::Add, done as f64 / loads.len() as f64);
        }
    }
    let mut is_connected: Vec<_> = greedy.built.points.iter().map(Option::is_some).collect();
    graph.connect(&mut is_connected);
    let of_loads = graph.homes.iter().map(|&home| is_connected[home]).collect();
    (stages, of_loads)
}

/// The method knows no winter roads, so a load that has the choice goes in summer.
fn season_of(load: &Load) -> Season {
    load.season.unwrap_or_default()
}

impl Greedy<'_, '_> {
    /// A stand's edge in the minimum spanning tree sets how far its first search looks.
    fn list_waiting(&mut self, loads: Vec<usize>) -> Vec<Waiting> {
        let rates = self.built.rates;
        let construction = |piece: &Piece| rates.least_charges(piece).build;
        let homes: Vec<_> = loads.iter().map(|&load| self.graph.homes[load]).collect();
        let tree = spanning_tree(self.graph, homes, construction);
        let least_stride = 1.0 + LEAST_STRIDE_M * rates.plain_metre().build;
        let waiting = |load: usize| {
            let edge = tree[self.graph.homes[load]].map_or(0.0, |(_, piece)| construction(&piece));
            let stride = (edge / 4.0).max(least_stride);
            Waiting {
                load,
                cost: 0.0,
                route: None,
                stride,
                first_stride: stride,
            }
        };
        loads.into_iter().map(waiting).collect()
    }

    fn transport(&self, load: usize) -> Transport<'_> {
        let home = self.graph.homes[load];
        Transport::new(&self.built, self.graph, &self.loads[load], home)
    }

    /// Takes the load with the cheapest transport off the list, if any pays and fits.
    fn cheapest(
        &mut self,
        waiting: &mut Vec<Waiting>,
        ledger: &Ledger,
    ) -> Option<(usize, GreedyRoute)> {
        let loads = self.loads;
        let is_capped = self.built.rates.stage_limits.has_ceiling();
        let fits = |load: &Load| ledger.admits(load, self.built.stage, season_of(load));
        waiting.retain(|waiting| fits(&loads[waiting.load]));
        let entry = |(place, own): (usize, &Waiting)| {
            let load = &loads[own.load];
            // Under an allowable cut, required loads get the room first.
            let rank = (is_capped && !load.required, own.cost.max(0.0).to_bits());
            let may_pay = own.cost.is_finite() && (load.required || own.cost <= load.margin());
            may_pay.then_some(Reverse((rank, own.load, place)))
        };
        let mut queue: BinaryHeap<_> = waiting.iter().enumerate().filter_map(entry).collect();
        while let Some(Reverse((_, load, place))) = queue.pop() {
            let own = &mut waiting[place];
            if own.route.is_some() {
                return Some(load).zip(waiting.swap_remove(place).route);
            }
            match self.transport(load).bound_by(self.graph, &self.built.order) {
                bound if bound > own.cost => own.cost = bound,
                _ => self.search(own),
            }
            queue.extend(entry((place, own)));
        }
        None
    }

    /// Makes the load's cost exact, or raises its bound.
    fn search(&mut self, own: &mut Waiting) {
        let (load, home) = (&self.loads[own.load], self.graph.homes[own.load]);
        let transport = Transport::new(&self.built, self.graph, load, home);
        let skidded = transport.by_skidding(self.graph);
        let limit = match &skidded {
            Some((cost, _)) => *cost,
            None => own.cost.max(transport.estimate(home)) + own.stride,
        };
        (own.cost, own.route) = match (transport.by_road(self.graph, limit), skidded) {
            (RoadSearch::Found(cost, route), _) | (_, Some((cost, route))) => (cost, Some(route)),
            (RoadSearch::NoneSoCheap, None) => (limit, None),
            (RoadSearch::NoneAtAll, None) => (f64::INFINITY, None),
        };
        if own.route.is_none() {
            own.stride *= 2.0;
        }
    }

    /// Builds the chosen route, and lowers the bounds of the others by what it may save them.
    fn develop(&mut self, route: GreedyRoute, waiting: &mut [Waiting]) {
        let first_new = self.built.order.len();
        let restored = self.built.add_route(self.graph, route);
        let new_points = &self.built.order[first_new..];
        let is_overbuilt = |route: &GreedyRoute| {
            route
                .edges
                .iter()
                .any(|edge| self.built.points[edge.0].is_some())
        };
        for own in waiting {
            let by_new_points = self.transport(own.load).bound_by(self.graph, new_points);
            let bound = by_new_points.min(own.cost - restored);
            if bound < own.cost || own.route.as_ref().is_some_and(is_overbuilt) {
                (own.cost, own.route, own.stride) = (bound, None, own.first_stride);
            }
        }
    }
}
