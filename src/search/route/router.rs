//! Answers a query for a route: it aims the guide, runs A*, and runs it again if a route is needed and
//! none was found.
//!
//! The *guide* (`guide.rs`) estimates the cost that is left to the tree. A *label* is a tentative cost
//! at a node, and a run's *patience* is the number of labels after which it stops.

use super::expansion::{Expansion, Goal, Scratch};
use super::guide::GuideQuery;
use super::loops::node_in_loop;
use super::prices::RoutePrices;
use super::query::{Origin, Query};
use super::targets::Metric;
use crate::graph::{Graph, Node};
use crate::search::context::Context;
use crate::search::tree::{Crowding, Flow, Layout, Route, Tree};
use crate::search::tuning::{Switch, Tuning};

/// Finds routes to a tree. It keeps its memory from one query to the next, and counts its work.
pub struct Router<const N: usize> {
    scratch: Scratch<N>,
    /// While this is set, the cost of each link is multiplied by its entry, so that the search finds
    /// other routes than the cheapest.
    pub link_bias: Option<Vec<f32>>,
    /// This counts the labels so far, and the setting up of each query as some more.
    labels_made: u64,
}

impl<const N: usize> Router<N> {
    pub fn new(graph: &Graph) -> Self {
        Self {
            scratch: Scratch::new(graph.nodes()),
            link_bias: None,
            labels_made: 0,
        }
    }

    /// Returns a count of the work done so far, which is roughly in proportion to time.
    pub fn work(&self, tuning: &Tuning) -> u64 {
        tuning.work.per_label * self.labels_made
            + tuning.work.per_step * self.scratch.marginal.joints_priced
            + self.scratch.guide.cells_scanned
    }

    /// Returns the cheapest route that it finds below the query's limit, or `None` if it finds none.
    ///
    /// A query with a finite limit gets one run of A*. One that must succeed gets several, and each
    /// changes what made the last one fail.
    pub fn route(&mut self, context: &Context, tree: &Tree<N>, query: &Query<N>) -> Option<Route> {
        let tuning = &context.task.tuning.routes;
        let prices = &RoutePrices::new(context, query.flow);
        if !self.aim_guide(context, tree, query, prices) {
            return None;
        }
        // Only a road that must keep a radius, or has ramps, can loop or be lost for want of a heading.
        let landscape_with_bends = context.task.graph.landscape().filter(|landscape| {
            landscape.lattice.turning.is_some() || !landscape.lattice.curves.is_empty()
        });
        let mut goal = Goal {
            flow: query.flow,
            limit: query.limit as f32,
            seeks_tree: true,
            keeps_all_headings: false,
        };
        let attempts = if query.must_succeed() {
            tuning.most_attempts
        } else {
            1
        };
        let mut banned = Vec::new();
        let mut times_hastened = 0;
        let crowding = Layout::of(tree).and_then(Crowding::of);
        // A route that lacks room beside another road is better than none, where one is needed.
        let mut last_resort = None;
        for _ in 0..attempts {
            let patience = if !query.must_succeed() {
                tuning.patience
            } else if context.is_on_terrain() && times_hastened < tuning.most_hastes {
                tuning.patience_when_needed
            } else {
                // No more haste is to be had, so this run goes on to its end.
                usize::MAX
            };
            let link_bias = self.link_bias.as_deref();
            let expansion =
                Expansion::new(&mut self.scratch, context, tree, prices, link_bias, goal);
            let route = expansion.search(query.origins, &banned, patience);
            let labels = self.scratch.clean(&banned);
            self.labels_made += labels as u64;

            if let Some(route) = route {
                // The next run must do without a node of the loop, or of the place that lacks room.
                if let Some(node) =
                    landscape_with_bends.and_then(|landscape| node_in_loop(&route, landscape))
                {
                    banned.push(node);
                } else if let Some(node) = crowding
                    .as_ref()
                    .and_then(|crowding| crowding.squeezed_node(&route))
                {
                    banned.push(node);
                    if query.must_succeed() {
                        last_resort.get_or_insert(route);
                    }
                } else {
                    return Some(route);
                }
            } else if labels > patience {
                // The run spread too widely. Higher estimates make the next one narrower.
                times_hastened += 1;
                let factor = tuning.haste.powi(times_hastened);
                self.scratch.guide.hasten(factor as f32);
            } else if landscape_with_bends.is_some() && !goal.keeps_all_headings {
                // The only way on may need a label that was dropped for a cheaper one in another heading.
                goal.keeps_all_headings = true;
            } else {
                break;
            }
        }
        last_resort
    }

    /// Sets up the marginal costs and the guide for a query. Returns false if the guide expects no
    /// route to beat the limit.
    fn aim_guide(
        &mut self,
        context: &Context,
        tree: &Tree<N>,
        query: &Query<N>,
        prices: &RoutePrices,
    ) -> bool {
        let Scratch {
            marginal, guide, ..
        } = &mut self.scratch;
        let task = &context.task;
        let work = &task.tuning.work;
        self.labels_made +=
            work.labels_per_query + query.origins.len() as u64 / work.origins_per_label;
        marginal.start_query(tree, query.flow, query.anchor);
        let discounted_m3 = prices.traffic.discounted_m3;
        let guide_query = GuideQuery {
            origins: query.origins,
            limit: query.limit as f32,
            metric: metric_for(context, query, prices),
            haul_per_m: (task.rates.lowest_haul_per_m3_m() * discounted_m3) as f32,
            best_premium: (task.graph.best_premium() * discounted_m3) as f32,
            premium_spread: (task.graph.premium_spread() * discounted_m3) as f32,
            lookout_cells: query.lookout,
        };
        let may_win = !query.origins.is_empty() && guide.aim(context, tree, marginal, &guide_query);
        // The estimates know nothing of a bias, and could rule out the routes that it favours.
        if self.link_bias.is_some() {
            guide.clear();
        }
        may_win
    }

    /// Returns the nodes nearest to the origins that are not on the tree, each with the cost of a road
    /// to it for the flow.
    ///
    /// This is Dijkstra's algorithm. It stops at the limit or after about `count` labels, so the costs
    /// of the last nodes may not be the least.
    pub fn spread(
        &mut self,
        context: &Context,
        tree: &Tree<N>,
        origins: &[Origin],
        flow: Flow<N>,
        limit: f64,
        count: usize,
    ) -> Vec<(Node, f32)> {
        self.scratch.guide.clear();
        let prices = &RoutePrices::new(context, flow);
        let goal = Goal {
            flow,
            limit: limit as f32,
            seeks_tree: false,
            keeps_all_headings: false,
        };
        let link_bias = self.link_bias.as_deref();
        let expansion = Expansion::new(&mut self.scratch, context, tree, prices, link_bias, goal);
        expansion.search(origins, &[], count);
        let reached = self
            .scratch
            .reached()
            .filter(|&(node, _)| !tree.holds(node))
            .collect();
        self.labels_made += self.scratch.clean(&[]) as u64;
        reached
    }
}

/// Returns the rates at which the guide turns a distance and a height into a cost.
fn metric_for<const N: usize>(context: &Context, query: &Query<N>, prices: &RoutePrices) -> Metric {
    /// A step to the east is one cell long.
    const EAST: usize = 0;
    let tuning = context.task.tuning;
    let haste = if query.must_succeed() {
        tuning.routes.haste
    } else {
        1.0
    };
    let effort_per_m = (context.median_effort_per_m * haste) as f32;
    let length_per_height = if tuning.is_on(Switch::ClimbEstimate) {
        1.0 / prices.steepest_grade()
    } else {
        0.0
    };
    Metric {
        cost_per_cell: prices.usual.step_cost(EAST, effort_per_m, 0.0),
        length_per_height,
    }
}
