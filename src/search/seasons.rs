//! Decides the season of every load on the tree at once, for the roads as they lie.
//!
//! The roads that are open in summer are a subtree that holds the landing, so the best choice follows
//! from one pass up the tree and one down. A demand for summer timber enters as a bonus on each m³ of a stage,
//! which is the least that meets it (Lagrangian relaxation).

use super::tree::{Slot, Tree};
use super::tuning::Tuning;
use super::worker::Worker;
use crate::model::{Resource, Season};

/// A stretch of road, with the loads at its start.
struct Branch<const N: usize> {
    stretch_end: Slot,
    /// The place of the next toward the landing, which is earlier.
    onward: Option<usize>,
    /// What its loads that have the choice save by going in summer, less what the road then costs more.
    gain: f64,
    /// Of those loads, per stage.
    flexible_m3: [f64; N],
    /// Whether a load there can go only in summer.
    is_bound: bool,
}

struct Choice<'a, const N: usize> {
    tuning: &'a Tuning,
    branches: Vec<Branch<N>>,
    /// Per stage: what the summer demand lacks without any load that has the choice.
    wanted_m3: [f64; N],
}

impl<'a, const N: usize> Choice<'a, N> {
    fn new(tree: &Tree<'a, N>, order: &[Slot]) -> Self {
        let (rates, loads) = (tree.task.rates, tree.task.loads);
        let mut wanted_m3 = [0.0; N];
        wanted_m3[..rates.stages()].fill(
            rates
                .stage_limits
                .wanted_of(Resource::TimberIn(Season::Summer)),
        );
        let (mut branches, mut place_of) = (Vec::new(), vec![0; tree.slots()]);
        for &stretch_end in order.iter().filter(|&&slot| tree.is_stretch_end(slot)) {
            let mut branch = Branch {
                stretch_end,
                onward: None,
                gain: 0.0,
                flexible_m3: [0.0; N],
                is_bound: tree[stretch_end].is_root,
            };
            if !tree[stretch_end].is_root {
                let stretch = tree.stretch(stretch_end);
                let cost =
                    |season| tree.cost_of_stretch(&stretch, tree[stretch_end].flow.all_in(season));
                branch.gain = cost(Season::Winter) - cost(Season::Summer);
                branch.onward = Some(place_of[tree.ends_of(&stretch)[1] as usize]);
            }
            for load in tree.loads_at(stretch_end) {
                let (stage, volume_m3) = (
                    tree.stage_of(load).unwrap_or(0),
                    tree.assignment(load).flow.total(),
                );
                match loads[load].season {
                    Some(Season::Winter) => {}
                    Some(Season::Summer) => {
                        (branch.is_bound, wanted_m3[stage]) = (true, wanted_m3[stage] - volume_m3)
                    }
                    None => {
                        branch.flexible_m3[stage] += volume_m3;
                        branch.gain +=
                            rates.storage_cost(volume_m3, Season::Winter) * rates.discounts[stage];
                    }
                }
            }
            place_of[stretch_end as usize] = branches.len();
            branches.push(branch);
        }
        Self {
            tuning: tree.task.tuning,
            branches,
            wanted_m3,
        }
    }

    /// Per branch: whether it is best open in summer, with that bonus on a m³ of each stage.
    fn open(&self, bonuses: &[f64; N]) -> Vec<bool> {
        let mut gains = vec![0.0; self.branches.len()];
        let mut is_open: Vec<_> = self.branches.iter().map(|own| own.is_bound).collect();
        let mut is_bound = is_open.clone();
        for (place, branch) in self.branches.iter().enumerate().rev() {
            let bonus: f64 = branch
                .flexible_m3
                .iter()
                .zip(bonuses)
                .map(|(m3, bonus)| m3 * bonus)
                .sum();
            gains[place] += branch.gain + bonus;
            is_open[place] = is_bound[place] || gains[place] >= 0.0;
            if let Some(onward) = branch.onward.filter(|_| is_open[place]) {
                gains[onward] += gains[place];
                is_bound[onward] |= is_bound[place];
            }
        }
        for (place, branch) in self.branches.iter().enumerate() {
            is_open[place] &= branch.onward.is_none_or(|onward| is_open[onward]);
        }
        is_open
    }

    fn meets(&self, stage: usize, bonuses: &[f64; N]) -> bool {
        let open = self
            .branches
            .iter()
            .zip(self.open(bonuses))
            .filter(|own| own.1);
        open.map(|(branch, _)| branch.flexible_m3[stage])
            .sum::<f64>()
            >= self.wanted_m3[stage]
    }

    /// In an even forest nearly all the branches open at one bonus, which overshoots the demand. So those
    /// that open only just below it are taken one after another, each to its end, until there is enough.
    fn just_enough(&self, bonuses: &[f64; N]) -> Vec<bool> {
        let (may_open, mut is_open) = (
            self.open(bonuses),
            self.open(&bonuses.map(|bonus| self.tuning.moves.just_below * bonus)),
        );
        let (mut wanted_m3, mut behind_m3) = (self.wanted_m3, vec![[0.0; N]; self.branches.len()]);
        let (mut feeders, mut waiting) = (vec![Vec::new(); self.branches.len()], Vec::new());
        for (place, branch) in self
            .branches
            .iter()
            .enumerate()
            .rev()
            .filter(|own| may_open[own.0])
        {
            let onward = branch.onward.unwrap_or(place);
            for stage in 0..N {
                if is_open[place] {
                    wanted_m3[stage] -= branch.flexible_m3[stage];
                } else {
                    behind_m3[place][stage] += branch.flexible_m3[stage];
                    behind_m3[onward][stage] += behind_m3[place][stage];
                }
            }
            match (is_open[place], is_open[onward]) {
                (true, _) => {}
                (false, true) => waiting.push(place),
                (false, false) => feeders[onward].push(place),
            }
        }
        while let Some(place) = waiting.pop() {
            if (0..N).any(|stage| wanted_m3[stage] > 0.0 && behind_m3[place][stage] > 0.0) {
                is_open[place] = true;
                (0..N)
                    .for_each(|stage| wanted_m3[stage] -= self.branches[place].flexible_m3[stage]);
                waiting.append(&mut feeders[place]);
            }
        }
        is_open
    }

    /// A bonus for one stage also opens roads for the others, so each is sought more than once.
    fn bonuses(&self, least: f64, most: f64) -> [f64; N] {
        let mut bonuses = [0.0; N];
        let stages = (0..N).filter(|&stage| self.wanted_m3[stage] > 0.0);
        for stage in std::iter::repeat_n(stages, self.tuning.moves.bonus_passes).flatten() {
            bonuses[stage] = 0.0;
            if self.meets(stage, &bonuses) {
                continue;
            }
            let (mut low, mut high) = (least.min(most), most);
            for _ in 0..self.tuning.moves.bonus_halvings {
                bonuses[stage] = (low * high).sqrt();
                *(if self.meets(stage, &bonuses) {
                    &mut high
                } else {
                    &mut low
                }) = bonuses[stage];
            }
            bonuses[stage] = high;
        }
        bonuses
    }
}

/// Returns whether any load has changed. The roads that change their season are touched.
pub fn choose_seasons<const N: usize>(worker: &mut Worker<N>) -> bool {
    let (task, least_bonus) = (worker.task(), 1e-4 * worker.context().usual_price());
    let (tree, mut has_changed) = (worker.tree_mut(), false);
    let order = tree.top_down();
    let choice = Choice::new(tree, &order);
    let bonuses = choice.bonuses(least_bonus, tree.shortfall_price);
    for (branch, is_open) in choice.branches.iter().zip(choice.just_enough(&bonuses)) {
        let season = if is_open {
            Season::Summer
        } else {
            Season::Winter
        };
        let must_turn = |&load: &usize| {
            task.loads[load].season.is_none() && tree.assignment(load).season != season
        };
        for load in Vec::from_iter(tree.loads_at(branch.stretch_end).filter(must_turn)) {
            tree.set_season(load, season);
            has_changed = true;
        }
    }
    let before = Vec::from_iter(
        choice
            .branches
            .iter()
            .map(|own| (own.stretch_end, tree[own.stretch_end].flow.season())),
    );
    tree.refresh_flows(&order);
    for (stretch_end, season) in before {
        if tree[stretch_end].flow.season() != season {
            tree.touch(stretch_end);
        }
    }
    worker.count_steps(task.tuning.work.schedule_steps_per_joint * order.len() as u64);
    has_changed
}
