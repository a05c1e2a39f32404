//! The order of the search: grow, descend, schedule, and improve until the work is spent.

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::crew::{Crew, STEP};
use super::tree::Slot;
use super::worker::Move;
use super::{Context, Design, Effort, growth};
use crate::graph::Node;
use crate::progress::Progress;

/// About a second of one core, on the machine of the manual.
const SECOND: f64 = 2e9;
/// What a round costs even where it finds nothing to do.
const ROUND_WORK: u64 = 50_000;
/// Problems with at most this many loads get many starts, and larger ones one long search.
const FEW_LOADS_ON_LINKS: usize = 300;
const FEW_LOADS_ON_TERRAIN: usize = 40;

/// The best design at the end of `normal` and, for `thorough`, the best after it. Without an
/// effort, the roads are given and only their use is settled.
pub fn search<const N: usize>(
    context: &Context,
    effort: Option<Effort>,
    seed: u64,
    progress: &Progress,
) -> Vec<Design> {
    let loads = context.is_candidate.iter().filter(|&&is_candidate| is_candidate).count();
    let normal = SECOND * (loads as f64 / 400.0).max(4.0);
    let Some(effort) = effort else { return vec![settle::<N>(context, seed, normal / 4.0)] };
    let budgets: &[f64] = match effort {
        Effort::Quick => &[0.0],
        Effort::Normal => &[normal],
        Effort::Thorough => &[normal, 6.0 * normal],
    };
    let few = if context.problem.graph.has_lattice() { FEW_LOADS_ON_TERRAIN } else { FEW_LOADS_ON_LINKS };
    match loads <= few && effort != Effort::Quick {
        true => many_starts::<N>(context, budgets, seed, progress),
        false => one_search::<N>(context, budgets, seed, progress),
    }
}

fn settle<const N: usize>(context: &Context, seed: u64, budget: f64) -> Design {
    const MOST_ROUNDS: usize = 5;
    let mut crew = Crew::<N>::on_all_cores(context, seed);
    crew.grow(0.0, true);
    crew.start_harvest();
    (0..MOST_ROUNDS).all(|_| crew.improve(budget));
    crew.finish()
}

fn one_search<const N: usize>(context: &Context, budgets: &[f64], seed: u64, progress: &Progress) -> Vec<Design> {
    let is_quick = budgets[0] == 0.0;
    let mut crew = Crew::<N>::on_all_cores(context, seed);
    // Growing takes about this much, and the last round runs over its budget.
    let growing = SECOND * context.problem.loads.len() as f64 / 1000.0;
    crew.watcher = (progress.clone(), growing + budgets[budgets.len() - 1]);
    crew.grow(0.0, is_quick);
    crew.start_harvest();
    let finalist = |(phase, &budget): (usize, &f64)| {
        let mut idle_rounds = 0;
        while (crew.work as f64) < budget && idle_rounds < 2 + 2 * phase {
            idle_rounds = if crew.improve(budget) { 0 } else { idle_rounds + 1 };
        }
        crew.finish()
    };
    budgets.iter().enumerate().map(finalist).collect()
}

/// Independent searches in generations. On link graphs, later ones start from a tree that is grown
/// along the roads of two of the best so far, as Pajor, Uchoa and Werneck combine Steiner trees.
fn many_starts<const N: usize>(context: &Context, budgets: &[f64], seed: u64, progress: &Progress) -> Vec<Design> {
    const GENERATION: usize = 8;
    const ELITE: usize = 8;
    let (mut random, mut elite, mut work) = (Rng::with_seed(seed), Vec::<Design>::new(), 0.0);
    let last = budgets[budgets.len() - 1];
    let finalist = |(phase, &budget): (usize, &f64)| {
        let mut idle_generations = 0;
        let patience = (if context.problem.graph.has_lattice() { 1 } else { 8 }) * (1 + 3 * phase);
        while work < budget && idle_generations < patience {
            progress.report(STEP, work / last);
            let seeds: Vec<_> = (0..GENERATION).map(|_| random.u64(..)).collect();
            let run = |(index, &seed): (usize, &u64)| {
                one_start::<N>(context, seed, &elite, elite.is_empty() && index == 0, budget / 40.0)
            };
            let results: Vec<_> = seeds.par_iter().enumerate().map(run).collect();
            let best_before = elite.first().map(Design::merit);
            for (design, spent) in results {
                work += spent as f64;
                if !elite.iter().any(|known| known.is_twin_of(&design)) {
                    elite.push(design);
                }
            }
            elite.sort_by(|a, b| b.merit().partial_cmp(&a.merit()).unwrap_or(std::cmp::Ordering::Equal));
            elite.truncate(ELITE);
            idle_generations = if Some(elite[0].merit()) > best_before { 0 } else { idle_generations + 1 };
        }
        elite[0].clone()
    };
    budgets.iter().enumerate().map(finalist).collect()
}

fn one_start<const N: usize>(
    context: &Context,
    seed: u64,
    elite: &[Design],
    is_plain: bool,
    budget: f64,
) -> (Design, u64) {
    let (graph, mut crew) = (context.problem.graph, Crew::<N>::lone(context, seed));
    if !graph.has_lattice() && !is_plain {
        let random = &mut crew.random;
        let parents: Vec<_> = (0..2).filter_map(|_| random.choice(elite)).collect();
        let parents = if random.u8(..4) == 0 { &[] } else { parents.as_slice() };
        let roads: Vec<FxHashSet<_>> = parents
            .iter()
            .map(|parent| parent.roads.iter().flat_map(|&(a, b, _)| [(a, b), (b, a)]).collect())
            .collect();
        let links =
            (0..graph.nodes() as Node).flat_map(|node| graph.links_of(node).iter().map(move |link| (node, link.to)));
        let mut bias = vec![1.0; graph.links.len()];
        for (factor, link) in bias.iter_mut().zip(links) {
            *factor = match roads.iter().filter(|roads| roads.contains(&link)).count() {
                0 => 1.0 + random.f32(),
                1 => 0.2 + 0.6 * random.f32(),
                _ => 0.1,
            };
        }
        crew.work += 10 * bias.len() as u64;
        crew.each(|worker| worker.router.link_bias.clone_from(&bias));
    }
    crew.grow(if is_plain { 0.0 } else { 0.5 }, false);
    crew.start_harvest();
    // Where a round is very cheap, one that gains nothing proves little.
    while (crew.improve(budget) || (crew.work as f64) < budget / 50.0 && !graph.has_lattice())
        && (crew.work as f64) < budget
    {}
    (crew.finish(), crew.work)
}

impl<const N: usize> Crew<'_, N> {
    /// The key joints that carry timber, and always one landing, so that there is a place to shake.
    fn keys(&self) -> Vec<Slot> {
        let tree = &self.lead().tree;
        let mut keys: Vec<_> = tree
            .top_down()
            .into_iter()
            .filter(|&slot| tree.is_key(slot) && (slot == 1 || tree[slot].flow.total() > 0.0))
            .collect();
        keys.sort_unstable_by_key(|&slot| tree[slot].node);
        keys
    }

    fn at_every_key(&self, kind: fn(Node) -> Move) -> Vec<Move> {
        self.keys().into_iter().map(|slot| kind(self.lead().tree[slot].node)).collect()
    }

    /// Runs the moves, then the quick moves wherever something changed, up to `passes` times.
    fn descend(&mut self, moves: &[Move], with_junctions: bool, passes: usize) {
        let mut touched = self.run(moves);
        for _ in 0..passes {
            touched = self.run(&self.lead().local_moves(&self.lead().keys_near(&touched), with_junctions));
        }
    }

    fn descend_everywhere(&mut self, with_junctions: bool, passes: usize) {
        self.descend(&self.lead().local_moves(&self.keys(), with_junctions), with_junctions, passes);
    }

    fn grow(&mut self, noise: f32, is_quick: bool) {
        let waves = growth::waves::<N>(self.lead().context, &mut self.random, noise);
        let is_biased = !self.lead().router.link_bias.is_empty();
        for (index, wave) in waves.iter().enumerate() {
            wave.chunks(512)
                .for_each(|turns| _ = self.each(|worker| turns.iter().for_each(|turn| worker.take_turn(turn))));
            if index + 1 < waves.len() && !is_biased {
                self.descend_everywhere(!is_quick, if is_quick { 0 } else { 2 });
            }
        }
        self.each(|worker| worker.router.link_bias.clear());
        self.descend_everywhere(false, 1);
    }

    fn start_harvest(&mut self) {
        self.each(|worker| worker.decides_harvest = true);
        if self.lead().context.has_choice {
            let mut touched = self.each(|worker| worker.schedule());
            touched.sort_unstable();
            self.descend(&self.lead().local_moves(&self.lead().keys_near(&touched), false), false, 1);
        }
        self.descend(&self.lead().harvest_moves(), false, 1);
    }

    /// One round of every kind of move, the dearer ones while the budget lasts. Returns whether it gained.
    fn improve(&mut self, budget: f64) -> bool {
        let start = self.lead().tree.checkpoint();
        self.work += ROUND_WORK;
        self.descend_everywhere(true, 3);
        if self.lead().context.has_choice {
            self.each(|worker| {
                _ = worker.keep_if_better(|worker| {
                    worker.schedule();
                    true
                })
            });
        }
        self.descend(&self.lead().harvest_moves(), true, 2);
        for (kind, between_checks) in [(Move::Rebuild as fn(Node) -> Move, 768), (Move::Shake, 96)] {
            let mut moves = self.at_every_key(kind);
            self.random.shuffle(&mut moves);
            for share in moves.chunks(between_checks) {
                if (self.work as f64) < budget {
                    self.descend(share, true, 2);
                }
            }
        }
        self.lead().has_gained(&start)
    }

    fn finish(&mut self) -> Design {
        self.each(|worker| worker.end_undue_waiting());
        self.lead().tree.design(self.lead().remarks.clone())
    }
}
