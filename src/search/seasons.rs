//! Decides the season of every load on the tree at once, for the roads as they lie.
//!
//! A road is *open* if it can be driven in summer. A load is *flexible* if it may go in either season, and it
//! goes in summer wherever its way out is open. The open roads are a subtree that holds the landing, so the
//! best choice follows from one pass toward the landing and one away from it.
//!
//! A demand for summer timber enters as a *bonus* on each summer m³ of a stage. The bonus is the least that
//! meets the demand (Lagrangian relaxation). `moves/mod.rs` explains joints and stretches.

use super::tree::{Slot, Tree};
use super::tuning::Tuning;
use super::worker::Worker;
use crate::model::{Resource, Season};

/// A bonus under this share of the usual price of a m³ is as good as none. The bisection starts from it.
const NEGLIGIBLE_BONUS_SHARE: f64 = 1e-4;

/// Holds a stretch of road with the loads at its start. A landing counts as a stretch without a road.
struct SeasonStretch<const N: usize> {
    /// The stretch starts at this joint.
    start: Slot,
    /// This is the index of the next stretch toward the landing. It is `None` for a landing.
    onward: Option<usize>,
    /// This is what the flexible loads save by going in summer, less the extra cost of an open road.
    gain_if_open: f64,
    /// The flexible loads have this volume in each stage.
    flexible_m3: [f64; N],
    /// A stretch must be open if it is a landing, or if one of its loads can go only in summer.
    must_be_open: bool,
}

impl<const N: usize> SeasonStretch<N> {
    /// Takes the flexible timber of the stretch off the summer timber that each stage still wants.
    fn count_toward(&self, wanted_m3: &mut [f64; N]) {
        for (wanted_m3, flexible_m3) in wanted_m3.iter_mut().zip(self.flexible_m3) {
            *wanted_m3 -= flexible_m3;
        }
    }
}

/// Holds the problem of which stretches to open.
struct SeasonChoice<'a, const N: usize> {
    tuning: &'a Tuning,
    /// Each stretch comes after the one that it leads to.
    stretches: Vec<SeasonStretch<N>>,
    /// Each stage needs this much summer timber from the flexible loads.
    wanted_m3: [f64; N],
}

impl<'a, const N: usize> SeasonChoice<'a, N> {
    fn new(tree: &Tree<'a, N>, top_down: &[Slot]) -> Self {
        let rates = tree.task.rates;
        let summer_timber = Resource::TimberIn(Season::Summer);
        let mut wanted_m3 = [0.0; N];
        wanted_m3[..rates.stage_count()].fill(rates.stage_limits.wanted_of(summer_timber));
        let mut stretches = Vec::new();
        let mut stretch_starting_at = vec![0; tree.slots()];
        for &start in top_down.iter().filter(|&&slot| tree.is_stretch_end(slot)) {
            let mut stretch = SeasonStretch {
                start,
                onward: None,
                gain_if_open: 0.0,
                flexible_m3: [0.0; N],
                must_be_open: tree[start].is_root,
            };
            if !tree[start].is_root {
                let joints = tree.stretch(start);
                let cost = |season| tree.cost_of_stretch(&joints, tree[start].flow.all_in(season));
                stretch.gain_if_open = cost(Season::Winter) - cost(Season::Summer);
                let [_, end] = tree.ends_of(&joints);
                stretch.onward = Some(stretch_starting_at[end as usize]);
            }
            for load in tree.loads_at(start) {
                let stage = tree.stage_of(load).unwrap_or(0);
                let volume_m3 = tree.assignment(load).flow.total();
                match tree.task.loads[load].season {
                    Some(Season::Winter) => {}
                    Some(Season::Summer) => {
                        stretch.must_be_open = true;
                        wanted_m3[stage] -= volume_m3;
                    }
                    None => {
                        stretch.flexible_m3[stage] += volume_m3;
                        stretch.gain_if_open +=
                            rates.storage_cost(volume_m3, Season::Winter) * rates.discounts[stage];
                    }
                }
            }
            stretch_starting_at[start as usize] = stretches.len();
            stretches.push(stretch);
        }
        Self {
            tuning: tree.task.tuning,
            stretches,
            wanted_m3,
        }
    }

    /// Returns, for each stretch, whether it is best open with these bonuses on a m³ of each stage.
    fn best_open(&self, bonuses: &[f64; N]) -> Vec<bool> {
        let mut gains = vec![0.0; self.stretches.len()];
        let mut is_open = vec![false; self.stretches.len()];
        let mut must_be_open =
            Vec::from_iter(self.stretches.iter().map(|stretch| stretch.must_be_open));
        // Toward the landing, each stretch is judged with the best of what is behind it, as if its way out were open.
        for (index, stretch) in self.stretches.iter().enumerate().rev() {
            let bonus: f64 = stretch
                .flexible_m3
                .iter()
                .zip(bonuses)
                .map(|(volume_m3, bonus)| volume_m3 * bonus)
                .sum();
            gains[index] += stretch.gain_if_open + bonus;
            is_open[index] = must_be_open[index] || gains[index] >= 0.0;
            if is_open[index]
                && let Some(onward) = stretch.onward
            {
                gains[onward] += gains[index];
                must_be_open[onward] |= must_be_open[index];
            }
        }
        // Away from the landing, a stretch closes if its way out has turned out to be closed.
        for (index, stretch) in self.stretches.iter().enumerate() {
            is_open[index] &= stretch.onward.is_none_or(|onward| is_open[onward]);
        }
        is_open
    }

    /// Returns whether these bonuses bring the stage enough summer timber.
    fn meets_demand(&self, stage: usize, bonuses: &[f64; N]) -> bool {
        let summer_m3: f64 = self
            .stretches
            .iter()
            .zip(self.best_open(bonuses))
            .filter(|&(_, is_open)| is_open)
            .map(|(stretch, _)| stretch.flexible_m3[stage])
            .sum();
        summer_m3 >= self.wanted_m3[stage]
    }

    /// Returns the least bonus of each stage that meets its demand, or `highest` where none does.
    ///
    /// A bonus for one stage also opens roads for the others, so each is sought more than once.
    fn least_bonuses(&self, lowest: f64, highest: f64) -> [f64; N] {
        let tuning = &self.tuning.moves;
        let mut bonuses = [0.0; N];
        for _ in 0..tuning.bonus_passes {
            for stage in (0..N).filter(|&stage| self.wanted_m3[stage] > 0.0) {
                bonuses[stage] = 0.0;
                if self.meets_demand(stage, &bonuses) {
                    continue;
                }
                // The range spans many orders of magnitude, so it is halved at its geometric mean.
                let (mut low, mut high) = (lowest.min(highest), highest);
                for _ in 0..tuning.bonus_halvings {
                    bonuses[stage] = (low * high).sqrt();
                    if self.meets_demand(stage, &bonuses) {
                        high = bonuses[stage];
                    } else {
                        low = bonuses[stage];
                    }
                }
                bonuses[stage] = high;
            }
        }
        bonuses
    }

    /// Returns, for each stretch, whether to open it so that the demands are met with little to spare.
    ///
    /// In an even forest nearly all the stretches open at one bonus, which overshoots the demand. So this starts
    /// from those that are open at slightly lower bonuses. The others that the full bonuses would open are
    /// *marginal*, and are added depth first until there is enough.
    fn open_just_enough(&self, bonuses: &[f64; N]) -> Vec<bool> {
        let may_open = self.best_open(bonuses);
        let lower_bonuses = bonuses.map(|bonus| self.tuning.moves.just_below * bonus);
        let mut is_open = self.best_open(&lower_bonuses);
        let mut wanted_m3 = self.wanted_m3;
        // For each marginal stretch, these hold the flexible timber on and behind it, and the marginal
        // stretches that lead to it.
        let mut behind_m3 = vec![[0.0; N]; self.stretches.len()];
        let mut feeders = vec![Vec::new(); self.stretches.len()];
        // These marginal stretches lead to an open one, and so could be opened next.
        let mut frontier = Vec::new();
        for (index, stretch) in self.stretches.iter().enumerate().rev() {
            if !may_open[index] {
                continue;
            }
            if is_open[index] {
                stretch.count_toward(&mut wanted_m3);
                continue;
            }
            let onward = stretch.onward.expect("a landing is always open");
            for (stage, flexible_m3) in stretch.flexible_m3.into_iter().enumerate() {
                behind_m3[index][stage] += flexible_m3;
                behind_m3[onward][stage] += behind_m3[index][stage];
            }
            if is_open[onward] {
                frontier.push(index);
            } else {
                feeders[onward].push(index);
            }
        }
        while let Some(index) = frontier.pop() {
            let would_help =
                (0..N).any(|stage| wanted_m3[stage] > 0.0 && behind_m3[index][stage] > 0.0);
            if would_help {
                is_open[index] = true;
                self.stretches[index].count_toward(&mut wanted_m3);
                frontier.append(&mut feeders[index]);
            }
        }
        is_open
    }
}

/// Gives every flexible load on the tree its best season, and returns whether any has changed.
///
/// The roads whose season changes are marked as touched, so that later moves seek better lines for them.
pub fn choose_seasons<const N: usize>(worker: &mut Worker<N>) -> bool {
    let task = worker.task();
    let lowest_bonus = NEGLIGIBLE_BONUS_SHARE * worker.context().usual_price();
    let tree = worker.tree_mut();
    let top_down = tree.top_down();
    let choice = SeasonChoice::new(tree, &top_down);
    // A summer m³ is never worth more than what its lack would cost.
    let bonuses = choice.least_bonuses(lowest_bonus, tree.shortfall_price);
    let mut has_changed = false;
    for (stretch, is_open) in choice
        .stretches
        .iter()
        .zip(choice.open_just_enough(&bonuses))
    {
        let season = if is_open {
            Season::Summer
        } else {
            Season::Winter
        };
        let must_change = |&load: &usize| {
            task.loads[load].season.is_none() && tree.assignment(load).season != season
        };
        for load in Vec::from_iter(tree.loads_at(stretch.start).filter(must_change)) {
            tree.set_season(load, season);
            has_changed = true;
        }
    }
    // Until their flows are refreshed, the roads still show their old seasons.
    let old_seasons: Vec<_> = choice
        .stretches
        .iter()
        .map(|stretch| (stretch.start, tree[stretch.start].flow.season()))
        .collect();
    tree.refresh_flows(&top_down);
    for (slot, old_season) in old_seasons {
        if tree[slot].flow.season() != old_season {
            tree.touch(slot);
        }
    }
    worker.count_steps(task.tuning.work.schedule_steps_per_joint * top_down.len() as u64);
    has_changed
}
