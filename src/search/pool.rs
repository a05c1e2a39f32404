//! Runs moves on several cores, with the same result on any number of them.
//!
//! Every worker has its own copy of the tree. The moves of a batch are shared out and each is tried
//! on the tree as the batch found it, then undone. Few gain; those are made again, in their order,
//! by every worker, so the copies stay equal.

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use rayon::prelude::*;

use super::context::Context;
use super::moves::Move;
use super::tuning::Tuning;
use super::worker::Worker;
use crate::graph::Node;
use crate::progress::{Progress, Step};

/// The workers of one search, whose trees are equal between any two calls.
pub struct WorkerPool<'a, const N: usize> {
    workers: Vec<Worker<'a, N>>,
    /// A lone worker makes its moves directly. Its results differ from a pool's, so the choice must
    /// not depend on the number of threads.
    is_lone: bool,
    random: Rng,
    /// The work so far, counted as if one worker had done it all.
    work: u64,
    progress: Progress,
    /// The work at which `progress` is complete.
    expected_work: f64,
    /// The step that `progress` is told of.
    pub step: Step,
    /// The search has this share of the work of a normal one.
    pub thoroughness: f64,
    /// The next brief annealing of the harvest is due once the work has reached this.
    pub timetable_due: f64,
}

impl<'a, const N: usize> WorkerPool<'a, N> {
    fn new(context: &'a Context<'a>, seed: u64, count: usize, is_lone: bool) -> Self {
        Self {
            workers: (0..count).map(|_| Worker::new(context)).collect(),
            is_lone,
            random: Rng::with_seed(seed),
            work: 0,
            progress: Progress::silent(),
            expected_work: 1.0,
            step: Step::Grow,
            thoroughness: 1.0,
            timetable_due: 0.0,
        }
    }

    /// Makes a pool of one worker, for a search that runs beside others.
    pub fn lone(context: &'a Context<'a>, seed: u64) -> Self {
        Self::new(context, seed, 1, true)
    }

    /// Makes a pool with a worker for each thread, as far as more of them help and fit in memory.
    pub fn on_all_cores(context: &'a Context<'a>, seed: u64) -> Self {
        let tuning = &context.task.tuning.strategy;
        let fitting = (tuning.most_nodes_of_workers / context.task.graph.nodes()).max(2);
        let count = rayon::current_num_threads()
            .min(tuning.most_workers)
            .min(fitting);
        Self::new(context, seed, count, false)
    }

    pub fn report_to(&mut self, progress: &Progress, expected_work: f64) {
        self.progress = progress.clone();
        self.expected_work = expected_work;
    }

    pub fn random(&mut self) -> &mut Rng {
        &mut self.random
    }

    pub fn work(&self) -> f64 {
        self.work as f64
    }

    pub fn count_work(&mut self, work: u64) {
        self.work += work;
    }

    pub fn tuning(&self) -> &'a Tuning {
        self.lead().tuning()
    }

    /// Returns the first worker, whose tree stands for all.
    pub fn lead(&self) -> &Worker<'a, N> {
        &self.workers[0]
    }

    /// Makes the same change to every copy, and returns the nodes that it touched.
    pub fn each(&mut self, change: impl Fn(&mut Worker<'a, N>) + Sync) -> Vec<Node> {
        let seed = self.random.u64(..);
        let run = |worker: &mut Worker<'a, N>| {
            let before = worker.work();
            worker.random().seed(seed);
            change(worker);
            let touched = worker.commit();
            (worker.work() - before, touched)
        };
        // The workers all do the same, so the first one's result serves.
        let (work, touched) = match self.workers.as_mut_slice() {
            [only] => run(only),
            all => all
                .par_iter_mut()
                .map(run)
                .collect::<Vec<_>>()
                .swap_remove(0),
        };
        self.work += work;
        self.progress
            .report(self.step, self.work as f64 / self.expected_work);
        touched
    }

    /// Makes a change to the first worker alone, and takes it back. Only what that worker has remarked stays.
    pub fn learn_from(&mut self, change: impl FnOnce(&mut Worker<'a, N>)) {
        let lead = &mut self.workers[0];
        let start = lead.tree().checkpoint();
        lead.random().seed(self.random.u64(..));
        change(lead);
        lead.tree_mut().roll_back(&start);
    }

    /// Makes those of the moves that gain, and returns the nodes that they touched, in order.
    pub fn run(&mut self, moves: &[Move<N>]) -> Vec<Node> {
        let mut touched = Vec::new();
        for batch in moves.chunks(self.tuning().strategy.moves_per_batch) {
            // Each move gets a seed, so that it does the same on whichever worker, and when it is made again.
            let mut batch: Vec<_> = batch
                .iter()
                .map(|&change| (change, self.random.u64(..)))
                .collect();
            if !self.is_lone {
                batch = self.winners(&batch);
            }
            touched.extend(self.each(|worker| {
                for &(change, seed) in &batch {
                    worker.random().seed(seed);
                    change.attempt(worker);
                }
            }));
        }
        touched.sort_unstable();
        touched.dedup();
        touched
    }

    /// Tries each move on the tree as it is, and returns those that would gain, in their order. The tree stays as it is.
    fn winners(&mut self, batch: &[(Move<N>, u64)]) -> Vec<(Move<N>, u64)> {
        let next = AtomicUsize::new(0);
        let try_share = |worker: &mut Worker<'a, N>| {
            let before = worker.work();
            let start = worker.tree().checkpoint();
            let gains = |&index: &usize| {
                let (change, seed) = batch[index];
                worker.random().seed(seed);
                let gains = change.attempt(worker);
                worker.tree_mut().roll_back(&start);
                gains
            };
            let winners: Vec<_> = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|&index| index < batch.len())
                .filter(gains)
                .collect();
            (worker.work() - before, winners)
        };
        let (work, winners): (Vec<u64>, Vec<Vec<usize>>) =
            self.workers.par_iter_mut().map(try_share).unzip();
        self.work += work.iter().sum::<u64>();
        let mut winners = winners.concat();
        winners.sort_unstable();
        winners.into_iter().map(|index| batch[index]).collect()
    }
}
