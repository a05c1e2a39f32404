//! One copy of the tree, with the means to find routes for it and a count of the work done.

use fastrand::Rng;

use super::context::Context;
use super::design::Design;
use super::route::{Origin, Query, Router};
use super::task::Task;
use super::tree::{Checkpoint, Flow, Route, Tree};
use super::tuning::Tuning;
use crate::accounts::Remark;
use crate::graph::Node;

/// A gain under this share of the money at stake may be rounding.
const LEAST_GAIN: f64 = 1e-11;
/// Over a whole search, running totals drift by less than this share. Debug builds check it.
const ROUNDING: f64 = 1e-8;

/// Everything that a move acts on. Each core has a worker of its own.
pub struct Worker<'a, const N: usize> {
    context: &'a Context<'a>,
    tree: Tree<'a, N>,
    router: Router<N>,
    random: Rng,
    /// This is false while the tree is grown, when every load stays in.
    decides_harvest: bool,
    /// What has been learned about each load. It is not undone with a move.
    remarks: Vec<Remark>,
    /// The number of joints that have been priced outside the router, which counts its own work.
    steps: u64,
}

impl<'a, const N: usize> Worker<'a, N> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self {
            context,
            tree: Tree::new(context.task),
            router: Router::new(context.task.graph),
            random: Rng::with_seed(0),
            decides_harvest: false,
            remarks: vec![Remark::None; context.task.loads.len()],
            steps: 0,
        }
    }

    pub fn context(&self) -> &'a Context<'a> {
        self.context
    }

    pub fn task(&self) -> Task<'a> {
        self.context.task
    }

    pub fn tuning(&self) -> &'a Tuning {
        self.context.task.tuning
    }

    pub fn tree(&self) -> &Tree<'a, N> {
        &self.tree
    }

    pub fn tree_mut(&mut self) -> &mut Tree<'a, N> {
        &mut self.tree
    }

    /// Returns the only source of chance that a move may use. The pool seeds it, so that a move can be repeated.
    pub fn random(&mut self) -> &mut Rng {
        &mut self.random
    }

    /// Seeks the cheapest road that answers the query, to the tree as it is now.
    pub fn route(&mut self, query: &Query<N>) -> Option<Route> {
        self.router.route(self.context, &self.tree, query)
    }

    /// Lists the nodes that are cheapest to reach from the origins, as [`Router::spread`] says.
    pub fn spread(
        &mut self,
        origins: &[Origin],
        flow: Flow<N>,
        limit: f64,
        count: usize,
    ) -> Vec<(Node, f32)> {
        self.router
            .spread(self.context, &self.tree, origins, flow, limit, count)
    }

    /// Multiplies the cost of each link in the routes that follow, to lead them somewhere new.
    pub fn set_link_bias(&mut self, bias: Option<Vec<f32>>) {
        self.router.link_bias = bias;
    }

    pub fn start_deciding_harvest(&mut self) {
        self.decides_harvest = true;
    }

    pub fn may_change_seasons(&self) -> bool {
        self.decides_harvest && self.task().rates.has_winter_roads()
    }

    pub fn may_change_harvest(&self) -> bool {
        self.decides_harvest && self.context.has_choice
    }

    pub fn remark(&mut self, load: usize, remark: Remark) {
        self.remarks[load] = remark;
    }

    pub fn count_steps(&mut self, steps: u64) {
        self.steps += steps;
    }

    /// Returns all the work that this worker has done, in the units of `tuning/work.rs`.
    pub fn work(&self) -> u64 {
        self.router.work(self.tuning()) + self.tuning().work.per_step * self.steps
    }

    /// Makes a change, and takes it back unless it gains. Returns whether it was kept. `change` returns false
    /// where it has left the tree broken or unchanged.
    pub fn keep_if_better(&mut self, change: impl FnOnce(&mut Self) -> bool) -> bool {
        self.settle_classes();
        let start = self.tree.checkpoint();
        if change(self) && self.has_gained(&start) {
            // So far each piece was priced in its own best class, which is never too dear. Only a change that
            // seems to gain is worth the true price, of one class for each whole segment.
            self.settle_classes();
            if self.has_gained(&start) {
                self.assert_npv_is_real();
                return true;
            }
        }
        self.steps += self.tuning().work.steps_per_undo + self.tree.changes_since(&start) as u64;
        self.tree.roll_back(&start);
        false
    }

    fn settle_classes(&mut self) {
        self.steps += self.tree.settle_classes() as u64;
    }

    /// Checks, in a debug build, that the tree's running npv is the one that a sum from scratch gives. Since
    /// that holds after every change that is kept, each gain that a move claims is real.
    fn assert_npv_is_real(&self) {
        if cfg!(debug_assertions) {
            let claimed = self.tree.npv();
            let (real, size) = self.tree.npv_from_scratch();
            let allowance = ROUNDING * (size + self.context.gross_margin);
            assert!(
                (claimed - real).abs() <= allowance,
                "the search claims {claimed}, and has {real}"
            );
        }
    }

    /// Keeps every change for good, and returns the nodes that they touched.
    pub fn commit(&mut self) -> Vec<Node> {
        self.settle_classes();
        self.assert_npv_is_real();
        self.tree.commit()
    }

    /// Whether the tree is better than at the checkpoint, by more than rounding could explain.
    pub fn has_gained(&self, start: &Checkpoint) -> bool {
        self.tree.gain_since(start) > LEAST_GAIN * (self.context.gross_margin + start.npv().abs())
    }

    pub fn design(&self) -> Design {
        self.tree.design(self.remarks.clone())
    }
}
