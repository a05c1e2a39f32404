//! Runs moves on several cores, with the same result on any number of them.
//!
//! Every worker has its own copy of the tree. The moves of a batch are shared out and each is tried
//! on the tree as the batch found it, then undone. Few gain; those are made again, in their order,
//! by every worker, so the copies stay equal.

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use rayon::prelude::*;

use super::Context;
use super::worker::{Move, Worker};
use crate::graph::Node;
use crate::progress::Progress;

pub const STEP: &str = "designing the network";
const BATCH: usize = 192;
const MOST_WORKERS: usize = 8;
/// More than two workers must fit in this many nodes together; a node takes 13 bytes in each.
const NODE_BUDGET: usize = 60_000_000;

pub struct Crew<'a, const N: usize> {
    workers: Vec<Worker<'a, N>>,
    /// A lone worker makes its moves directly. Its results differ from a crew's, so the choice must
    /// not depend on the number of threads.
    is_lone: bool,
    pub random: Rng,
    /// Counted as if one worker had done it all.
    pub work: u64,
    /// Who hears of the work, and how much of it is expected.
    pub watcher: (Progress, f64),
}

impl<'a, const N: usize> Crew<'a, N> {
    pub fn lone(context: &'a Context<'a>, seed: u64) -> Self {
        Self {
            workers: vec![Worker::new(context)],
            is_lone: true,
            random: Rng::with_seed(seed),
            work: 0,
            watcher: (Progress::silent(), 1.0),
        }
    }

    pub fn on_all_cores(context: &'a Context<'a>, seed: u64) -> Self {
        let count =
            rayon::current_num_threads().min(MOST_WORKERS).min((NODE_BUDGET / context.problem.graph.nodes()).max(2));
        Self {
            workers: (0..count).map(|_| Worker::new(context)).collect(),
            is_lone: false,
            random: Rng::with_seed(seed),
            work: 0,
            watcher: (Progress::silent(), 1.0),
        }
    }

    pub fn lead(&self) -> &Worker<'a, N> {
        &self.workers[0]
    }

    /// Makes the same change to every copy, and returns the nodes that it touched.
    pub fn each(&mut self, change: impl Fn(&mut Worker<'a, N>) + Sync) -> Vec<Node> {
        let seed = self.random.u64(..);
        let run = |worker: &mut Worker<'a, N>| {
            let before = worker.work();
            worker.random.seed(seed);
            change(worker);
            (worker.work() - before, worker.tree.commit())
        };
        let (work, touched) = match self.workers.as_mut_slice() {
            [only] => run(only),
            all => all.par_iter_mut().map(run).collect::<Vec<_>>().swap_remove(0),
        };
        self.work += work;
        self.watcher.0.report(STEP, self.work as f64 / self.watcher.1);
        touched
    }

    /// Makes those of the moves that gain, and returns the nodes that they touched, in order.
    pub fn run(&mut self, moves: &[Move]) -> Vec<Node> {
        let mut touched = Vec::new();
        for batch in moves.chunks(BATCH) {
            let mut batch: Vec<_> = batch.iter().map(|&change| (change, self.random.u64(..))).collect();
            if !self.is_lone {
                batch = self.winners(&batch);
            }
            touched.extend(self.each(|worker| {
                for &(change, seed) in &batch {
                    worker.random.seed(seed);
                    worker.attempt(change);
                }
            }));
        }
        touched.sort_unstable();
        touched.dedup();
        touched
    }

    fn winners(&mut self, batch: &[(Move, u64)]) -> Vec<(Move, u64)> {
        let next = AtomicUsize::new(0);
        let try_share = |worker: &mut Worker<'a, N>| {
            let (before, start) = (worker.work(), worker.tree.checkpoint());
            let gains = |&index: &usize| {
                worker.random.seed(batch[index].1);
                let gains = worker.attempt(batch[index].0);
                worker.tree.roll_back(&start);
                gains
            };
            let winners: Vec<_> = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|&index| index < batch.len())
                .filter(gains)
                .collect();
            (worker.work() - before, winners)
        };
        let (work, winners): (Vec<u64>, Vec<Vec<usize>>) = self.workers.par_iter_mut().map(try_share).unzip();
        self.work += work.iter().sum::<u64>();
        let mut winners = winners.concat();
        winners.sort_unstable();
        winners.into_iter().map(|index| batch[index]).collect()
    }
}
