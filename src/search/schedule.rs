//! Decides, for all the loads on the tree at once, which are cut in each stage.
//!
//! In one stage this is scheduling under tree precedence: a load needs every road after it. Horn's
//! algorithm merges roads and loads into groups and yields them by falling profit per m³. The groups
//! with a profit are exactly what pays, neighbours counted together, and under a ceiling their
//! order tells which wait. What is not cut is carried to the next stage.

use std::collections::BinaryHeap;

use super::moves::{pays_in, repair, stages_with_room, take_best};
use super::tree::{Flow, NO_SLOT, Slot, Tree};
use super::worker::Worker;
use crate::accounts::Remark;
use crate::model::{Piece, Resource};

/// Puts required loads before all others.
const REQUIRED_PER_M3: f64 = 1e9;

/// A road, a load, or those that have been merged into one.
struct Group {
    profit: f64,
    volume_m3: f64,
    /// The group that must come first.
    needs: usize,
    /// The group that this one is part of; itself until it is merged.
    within: usize,
    /// Members form a list.
    next: Option<usize>,
    last: usize,
    load: Option<usize>,
}

impl Group {
    /// Profit per m³, as an integer in the same order.
    fn rank(&self) -> i64 {
        let density = if self.volume_m3 > 0.0 {
            self.profit / self.volume_m3
        } else {
            f64::INFINITY.copysign(self.profit + 0.0)
        };
        let bits = density.to_bits() as i64;
        bits ^ ((bits >> 63) as u64 >> 1) as i64
    }
}

/// The loads that pay, best first. Group 0 is the landings.
fn paying_loads(mut groups: Vec<Group>) -> Vec<usize> {
    let mut queue: BinaryHeap<_> = groups
        .iter()
        .enumerate()
        .skip(1)
        .map(|(index, group)| (group.rank(), index))
        .collect();
    while let Some((rank, index)) = queue.pop().filter(|&(rank, _)| rank > 0) {
        if groups[index].within != index || groups[index].rank() != rank {
            continue;
        }
        let mut host = groups[index].needs;
        while groups[host].within != host {
            groups[host].within = groups[groups[host].within].within;
            host = groups[host].within;
        }
        let tail = groups[host].last;
        groups[host].profit += groups[index].profit;
        groups[host].volume_m3 += groups[index].volume_m3;
        groups[host].last = groups[index].last;
        (groups[tail].next, groups[index].within) = (Some(index), host);
        queue.extend((host != 0).then(|| (groups[host].rank(), host)));
    }
    std::iter::successors(Some(0), |&index| groups[index].next)
        .filter_map(|index| groups[index].load)
        .collect()
}

/// What it costs to open a road in the stage, and to haul a m³ over it, in the class that suits the
/// timber that waits for it.
fn road_costs<const N: usize>(
    piece: &Piece,
    waiting: Flow<N>,
    stage: usize,
    is_built: bool,
    tree: &Tree<N>,
) -> (f64, f64) {
    let rates = tree.task.rates;
    let volume_m3 = waiting
        .total()
        .min(rates.stage_limits.most_of(Resource::Timber));
    let traffic = Flow::<N>::single(stage, volume_m3, waiting.season()).traffic(rates);
    // Not all that waits will be cut, so a road that is too steep for it all is no reason to cut none.
    let level = piece.rising(0.0);
    let piece = if rates.allowed_cost(piece, &traffic).is_finite() {
        piece
    } else {
        &level
    };
    let (class, cost) = rates.best_class(piece, &traffic);
    let charges = rates.charges(piece, class);
    let opening = match is_built {
        true => charges.restoration + charges.upkeep * rates.years_of_use(volume_m3),
        false => (cost / rates.discounts[stage] - charges.haul_per_m3 * volume_m3).max(0.0),
    };
    (opening, charges.haul_per_m3)
}

/// Per joint, were the loads that `at` names all cut in the stage.
fn flows_of<const N: usize, Loads: Iterator<Item = usize>>(
    tree: &Tree<N>,
    stage: usize,
    order: &[Slot],
    at: impl Fn(Slot) -> Loads,
) -> Vec<Flow<N>> {
    let mut flows = vec![Flow::ZERO; tree.slots()];
    for &slot in order.iter().rev() {
        let (index, parent) = (slot as usize, tree[slot].parent as usize);
        flows[index] = at(slot).fold(flows[index], |sum, load| {
            sum + tree.flow_in(load, Some(stage))
        });
        flows[parent] = flows[parent] + flows[index];
    }
    flows
}

fn groups_of_stage<const N: usize>(
    tree: &Tree<N>,
    stage: usize,
    order: &[Slot],
    waiting: &[bool],
    is_built: &[bool],
) -> Vec<Group> {
    let loads = tree.task.loads;
    let waiting_at = |slot| {
        tree.loads_at(slot)
            .filter(|&load| waiting[load] && loads[load].stage <= stage)
    };
    let flows = flows_of(tree, stage, order, waiting_at);
    let mut groups = Vec::new();
    let mut add = |profit, volume_m3, needs, load| {
        groups.push(Group {
            profit,
            volume_m3,
            needs,
            within: groups.len(),
            next: None,
            last: groups.len(),
            load,
        });
        groups.len() - 1
    };
    // Per joint: its group, and the haul of a m³ from there.
    let mut known = vec![(add(0.0, 0.0, 0, None), 0.0); tree.slots()];
    for &slot in order
        .iter()
        .filter(|&&slot| flows[slot as usize].total() > 0.0)
    {
        let (piece, (onward, haul_onward)) = (&tree[slot].piece, known[tree[slot].parent as usize]);
        let (fixed, haul_per_m3) = road_costs(
            piece,
            flows[slot as usize],
            stage,
            is_built[slot as usize],
            tree,
        );
        let (group, haul) = (add(-fixed, 0.0, onward, None), haul_onward + haul_per_m3);
        known[slot as usize] = (group, haul);
        for load in waiting_at(slot) {
            let bonus = if loads[load].required {
                REQUIRED_PER_M3
            } else {
                0.0
            };
            add(
                tree.roadside_margin(load) + (bonus - haul) * loads[load].volume_m3,
                loads[load].volume_m3,
                group,
                Some(load),
            );
        }
    }
    groups
}

pub fn schedule<const N: usize>(worker: &mut Worker<N>) {
    let (task, tree) = (worker.task(), worker.tree_mut());
    let (start, order) = (tree.checkpoint(), tree.top_down());
    let mut waiting: Vec<_> = (0..task.loads.len())
        .map(|load| tree.stage_of(load).is_some())
        .collect();
    (0..waiting.len())
        .filter(|&load| waiting[load])
        .for_each(|load| tree.set_stage(load, None, Flow::ZERO));
    let (mut is_built, mut paid) = (vec![false; tree.slots()], Vec::new());
    for stage in 0..task.rates.stages() {
        for load in paying_loads(groups_of_stage(tree, stage, &order, &waiting, &is_built)) {
            paid.push(load);
            if tree.has_room(stage, &[load]) {
                tree.set_stage(load, Some(stage), tree.flow_in(load, Some(stage)));
                waiting[load] = false;
                tree.way_out(tree.assignment(load).slot)
                    .find(|&slot| std::mem::replace(&mut is_built[slot as usize], true));
            }
        }
    }
    (0..waiting.len())
        .filter(|&load| waiting[load])
        .for_each(|load| tree.assign(load, NO_SLOT));
    tree.refresh_flows(&order);
    order.iter().for_each(|&slot| tree.prune(slot));
    paid.into_iter()
        .for_each(|load| worker.remark(load, Remark::Paid));
    worker.count_steps(task.tuning.work.schedule_steps_per_joint * order.len() as u64);
    repair(worker, &start, f64::NEG_INFINITY);
}

/// Brings forward every load that has no right to wait, even where waiting would gain. One that would
/// bring forward the building of a road for later timber, at a loss, is left standing.
pub fn end_undue_waiting<const N: usize>(worker: &mut Worker<N>) {
    let loads = worker.task().loads;
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (number, load) in loads.iter().enumerate() {
            let tree = worker.tree();
            let (slot, Some(now)) = (tree.assignment(number).slot, tree.stage_of(number)) else {
                continue;
            };
            let is_in_demand = tree
                .ledger()
                .needs(load, now, tree.assignment(number).season);
            let mut earlier = stages_with_room(tree, &[number])
                .into_iter()
                .filter(|&stage| stage < now && (load.required || !is_in_demand));
            if let Some(stage) =
                earlier.find(|&stage| load.required || pays_in(worker, &[number], slot, stage))
            {
                let (start, options) = (worker.tree().checkpoint(), [Some(stage), None]);
                take_best(
                    worker,
                    &[number],
                    slot,
                    &options[..2 - usize::from(load.required)],
                );
                repair(worker, &start, f64::NEG_INFINITY);
                has_changed = true;
            }
        }
    }
}
