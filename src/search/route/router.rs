//! Aims a search, runs it, and runs it again where it must succeed and did not.

use super::expansion::{Expansion, Goal, Scratch};
use super::guide::Aim;
use super::query::{Origin, Query};
use super::targets::Metric;
use super::tariff::Tariff;
use crate::geometry::Bounds;
use crate::graph::{Graph, Landscape, Node};
use crate::search::context::Context;
use crate::search::tree::{Flow, Route, Tree};
use crate::search::tuning::{Switch, Tuning};

pub struct Router<const N: usize> {
    scratch: Scratch<N>,
    /// Multiplies the cost of each link.
    pub link_bias: Option<Vec<f32>>,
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

    /// A count of the work done so far, roughly in proportion to time.
    pub fn work(&self, tuning: &Tuning) -> u64 {
        tuning.work.per_label * self.labels_made
            + tuning.work.per_step * self.scratch.marginal.steps
            + self.scratch.guide.cells_scanned
    }

    pub fn route(&mut self, context: &Context, tree: &Tree<N>, query: &Query<N>) -> Option<Route> {
        let tariff = &Tariff::new(context, query.flow, query.takes_second_best);
        let is_needed = query.limit == f64::INFINITY;
        if !self.aim(context, tree, query, tariff) {
            return None;
        }
        // Only a road that must keep a radius, or has ramps, can loop or be lost for want of a heading.
        let bends = context.task.graph.landscape().filter(|landscape| {
            landscape.lattice.turning.is_some() || !landscape.lattice.curves.is_empty()
        });
        let mut goal = Goal {
            flow: query.flow,
            limit: query.limit as f32,
            seeks_tree: true,
            is_exhaustive: false,
        };
        let (mut banned, mut hastes) = (Vec::new(), 0);
        for _ in 0..if is_needed {
            context.task.tuning.routes.most_attempts
        } else {
            1
        } {
            let patience = match (
                is_needed,
                context.is_on_terrain() && hastes < context.task.tuning.routes.most_hastes,
            ) {
                (false, _) => context.task.tuning.routes.patience,
                (true, true) => context.task.tuning.routes.patience_when_needed,
                (true, false) => usize::MAX,
            };
            let expansion = Expansion::new(
                &mut self.scratch,
                context,
                tree,
                tariff,
                self.link_bias.as_deref(),
                goal,
            );
            let route = expansion.search(query.origins, &banned, patience);
            let labels = self.scratch.clean(&banned);
            self.labels_made += labels as u64;
            match route.map(|route| {
                (
                    bends.and_then(|landscape| loop_in(&route, landscape)),
                    route,
                )
            }) {
                Some((None, route)) => return Some(route),
                Some((Some(node), _)) => banned.push(node),
                None if labels > patience => {
                    hastes += 1;
                    self.scratch
                        .guide
                        .hasten(context.task.tuning.routes.haste.powi(hastes) as f32);
                }
                None if goal.is_exhaustive || bends.is_none() => break,
                None => goal.is_exhaustive = true,
            }
        }
        None
    }

    /// Returns false if no route can beat the limit.
    fn aim(
        &mut self,
        context: &Context,
        tree: &Tree<N>,
        query: &Query<N>,
        tariff: &Tariff,
    ) -> bool {
        let Scratch {
            marginal, guide, ..
        } = &mut self.scratch;
        self.labels_made += context.task.tuning.work.labels_per_query
            + query.origins.len() as u64 / context.task.tuning.work.origins_per_label;
        marginal.ask(tree, query.flow, query.anchor);
        let haste = if query.limit == f64::INFINITY {
            context.task.tuning.routes.haste
        } else {
            1.0
        };
        let per_height = if context.task.tuning.is_on(Switch::ClimbEstimate) {
            1.0 / tariff.steepest()
        } else {
            0.0
        };
        let aim = Aim {
            origins: query.origins,
            limit: query.limit as f32,
            metric: Metric {
                per_cell: tariff
                    .usual
                    .step(0, (context.usual_effort * haste) as f32, 0.0),
                per_height,
            },
            haul_per_m: (context.task.rates.lowest_haul_per_m3_m() * tariff.traffic.discounted_m3)
                as f32,
            premium: (context.task.graph.best_premium() * tariff.traffic.discounted_m3) as f32,
            premium_spread: (context.task.graph.premium_spread() * tariff.traffic.discounted_m3)
                as f32,
            lookout: query.lookout,
        };
        let may_win = !query.origins.is_empty() && guide.aim(context, tree, marginal, &aim);
        if self.link_bias.is_some() {
            guide.clear();
        }
        may_win
    }

    /// The cost of a road for the flow from the origins to each of about `count` nodes nearest to them.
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
        let tariff = &Tariff::new(context, flow, false);
        let goal = Goal {
            flow,
            limit: limit as f32,
            seeks_tree: false,
            is_exhaustive: false,
        };
        Expansion::new(
            &mut self.scratch,
            context,
            tree,
            tariff,
            self.link_bias.as_deref(),
            goal,
        )
        .search(origins, &[], count);
        let reached = self
            .scratch
            .reached()
            .filter(|&(node, _)| !tree.holds(node))
            .collect();
        self.labels_made += self.scratch.clean(&[]) as u64;
        reached
    }
}

/// A node in the middle of a loop, if the route crosses or revisits itself.
fn loop_in(route: &Route, landscape: &Landscape) -> Option<Node> {
    let steps = &route.steps;
    let ends = steps
        .iter()
        .skip(1)
        .map(|step| step.from)
        .chain([route.end]);
    let lines: Vec<_> = steps
        .iter()
        .zip(ends)
        .map(|(step, to)| landscape.pieces(step.from, to, step.course))
        .collect();
    let bounds = Vec::from_iter(
        lines
            .iter()
            .map(|own| Bounds::of(own.iter().flat_map(|piece| [piece.0, piece.1])).grown(1.0)),
    );
    let loops = |&(early, late): &(usize, usize)| {
        let both_new = steps[early].piece.is_new() && steps[late].piece.is_new();
        let cross = || {
            lines[early].iter().any(|own| {
                lines[late]
                    .iter()
                    .any(|&other| own.crosses_between_ends(other))
            })
        };
        bounds[early].overlaps(bounds[late])
            && (steps[early].from == steps[late].from || (both_new && cross()))
    };
    let mut pairs = (0..steps.len()).flat_map(|late| (0..late).map(move |early| (early, late)));
    pairs
        .find(loops)
        .map(|(early, late)| steps[(early + late).div_ceil(2)].from)
}
