//! Decides, for all the loads on the tree at once, which are cut in each stage.
//!
//! In one stage this is scheduling under tree precedence: a load needs every road between it and the landing.
//! Horn's algorithm merges roads and loads into groups and yields them by falling profit per m³. The groups
//! with a profit are exactly what pays, neighbours counted together, and under a ceiling their
//! order tells which wait. What is not cut is carried to the next stage.
//!
//! A *joint* is a node of the tree, with the piece of road that leads from it toward the landing.
//! `moves/timing.rs` states when a load may wait.

use std::collections::BinaryHeap;

use super::moves::{move_to_best_stage, pays_in, repair, reschedule, stages_with_room};
use super::tree::{Flow, NO_SLOT, Slot, Tree};
use super::worker::Worker;
use crate::accounts::Remark;
use crate::model::{Resource, caps};

/// Each m³ of a required load counts this much more profit, which puts it before all others.
const REQUIRED_BONUS_PER_M3: f64 = 1e9;

/// The first group stands for the landings. Whatever is merged into it pays.
const LANDINGS: usize = 0;

/// A group of Horn's algorithm starts as one piece of road, one set-up or one load, and grows as others are merged into
/// it. Groups refer to each other by their indices.
struct HornGroup {
    profit: f64,
    volume_m3: f64,
    /// This group must come first, since it is the next piece of road toward the landing.
    prerequisite: usize,
    /// The group has been merged into this one. Until then it is the group's index, as in a union-find.
    merged_into: usize,
    /// The members of a merged group form a linked list, in the order in which they are taken.
    next_member: Option<usize>,
    /// The list that starts at this group ends with this member.
    last_member: usize,
    /// The group started as this load. It is `None` for a road or a set-up.
    load: Option<usize>,
}

impl HornGroup {
    /// Returns an integer that sorts as the profit per m³ does, and is positive if that is.
    fn rank(&self) -> i64 {
        let profit_per_m3 = if self.volume_m3 > 0.0 {
            self.profit / self.volume_m3
        } else {
            // Adding zero turns -0 into +0, so that a road which costs nothing comes first and not last.
            f64::INFINITY.copysign(self.profit + 0.0)
        };
        // As in `f64::total_cmp`, a negative number has all its bits but the sign flipped.
        let bits = profit_per_m3.to_bits() as i64;
        bits ^ ((bits >> 63) as u64 >> 1) as i64
    }
}

/// Runs Horn's algorithm, and lists the loads that pay, the best first.
///
/// The group with the highest profit per m³ is best taken right after its prerequisite, so it is appended to
/// the group which holds that. This repeats until no group with a profit is left.
fn paying_loads(mut groups: Vec<HornGroup>) -> Vec<usize> {
    let mut queue: BinaryHeap<_> = (LANDINGS + 1..groups.len())
        .map(|index| (groups[index].rank(), index))
        .collect();
    while let Some((rank, index)) = queue.pop()
        && rank > 0
    {
        let is_outdated = groups[index].merged_into != index || groups[index].rank() != rank;
        if is_outdated {
            continue;
        }
        let prerequisite = groups[index].prerequisite;
        let host = group_holding(&mut groups, prerequisite);
        let tail = groups[host].last_member;
        groups[host].profit += groups[index].profit;
        groups[host].volume_m3 += groups[index].volume_m3;
        groups[host].last_member = groups[index].last_member;
        groups[tail].next_member = Some(index);
        groups[index].merged_into = host;
        if host != LANDINGS {
            queue.push((groups[host].rank(), host));
        }
    }
    std::iter::successors(Some(LANDINGS), |&index| groups[index].next_member)
        .filter_map(|index| groups[index].load)
        .collect()
}

/// Returns the unmerged group that holds a member, and halves the path to it for later calls.
fn group_holding(groups: &mut [HornGroup], member: usize) -> usize {
    let mut index = member;
    while groups[index].merged_into != index {
        groups[index].merged_into = groups[groups[index].merged_into].merged_into;
        index = groups[index].merged_into;
    }
    index
}

/// Returns the undiscounted costs of opening a joint's piece of road in the stage, and of hauling a m³ over
/// it. Both are for the class that suits `ready_flow`, the timber that could be cut behind it.
fn road_costs<const N: usize>(
    tree: &Tree<N>,
    slot: Slot,
    ready_flow: Flow<N>,
    stage: usize,
    is_built: bool,
) -> (f64, f64) {
    let rates = tree.task.rates;
    let allowable_cut_m3 = rates.stage_limits.most_of(Resource::Timber);
    let volume_m3 = ready_flow.total().min(allowable_cut_m3);
    let traffic = Flow::<N>::single(stage, volume_m3, ready_flow.season()).traffic(rates);
    let mut piece = tree[slot].piece;
    // Not all of that timber will be cut, so a road that is too steep for it all is no reason to cut none.
    if !rates.allowed_cost(&piece, &traffic).is_finite() {
        piece = piece.rising(0.0);
    }
    let (class, discounted_cost) = rates.best_class(&piece, &traffic);
    let charges = rates.charges(&piece, class);
    let opening_cost = if is_built {
        charges.restoration + charges.upkeep * rates.years_of_use(volume_m3)
    } else {
        // Opening a new road costs everything but the haul.
        (discounted_cost / rates.discounts[stage] - charges.haul_per_m3 * volume_m3).max(0.0)
    };
    (opening_cost, charges.haul_per_m3)
}

/// Makes a group for each unscheduled load that may be cut in the stage, and for each piece of road that such
/// loads need. `is_unscheduled` is indexed by load, and `is_built` by joint.
fn groups_of_stage<const N: usize>(
    tree: &Tree<N>,
    stage: usize,
    top_down: &[Slot],
    is_unscheduled: &[bool],
    is_built: &[bool],
) -> Vec<HornGroup> {
    let loads = tree.task.loads;
    let ready_loads_at = |slot| {
        tree.loads_at(slot)
            .filter(|&load| is_unscheduled[load] && loads[load].earliest_stage <= stage)
    };
    // These are the flows at the joints if all the ready loads were cut.
    let mut flows = vec![Flow::ZERO; tree.slots()];
    for &slot in top_down.iter().rev() {
        let index = slot as usize;
        let parent = tree[slot].parent as usize;
        for load in ready_loads_at(slot) {
            flows[index] = flows[index] + tree.flow_in(load, Some(stage));
        }
        flows[parent] = flows[parent] + flows[index];
    }

    let mut groups = Vec::new();
    let mut add_group = |profit, volume_m3, prerequisite, load| {
        let index = groups.len();
        groups.push(HornGroup {
            profit,
            volume_m3,
            prerequisite,
            merged_into: index,
            next_member: None,
            last_member: index,
            load,
        });
        index
    };
    let landings = add_group(0.0, 0.0, LANDINGS, None);
    // For each joint this holds the group of its road, and the cost of hauling a m³ from it to the landing.
    let mut ways_out = vec![(landings, 0.0); tree.slots()];
    for &slot in top_down {
        let index = slot as usize;
        if flows[index].total() <= 0.0 {
            continue;
        }
        let (onward_group, onward_haul_per_m3) = ways_out[tree[slot].parent as usize];
        let (opening_cost, piece_haul_per_m3) =
            road_costs(tree, slot, flows[index], stage, is_built[index]);
        let road_group = add_group(-opening_cost, 0.0, onward_group, None);
        let haul_per_m3 = onward_haul_per_m3 + piece_haul_per_m3;
        ways_out[index] = (road_group, haul_per_m3);
        // The loads of a machine also need its set-up here, which is a group of its own.
        let mut setup_groups = [None; caps::MACHINES];
        for load in ready_loads_at(slot) {
            let machine = &loads[load].machine;
            let mut prerequisite = road_group;
            if machine.setup_cost > 0.0 {
                prerequisite = *setup_groups[usize::from(machine.number)]
                    .get_or_insert_with(|| add_group(-machine.setup_cost, 0.0, road_group, None));
            }
            let bonus_per_m3 = if loads[load].required {
                REQUIRED_BONUS_PER_M3
            } else {
                0.0
            };
            let volume_m3 = loads[load].volume_m3;
            let profit = tree.roadside_margin(load) + (bonus_per_m3 - haul_per_m3) * volume_m3;
            add_group(profit, volume_m3, prerequisite, Some(load));
        }
    }
    groups
}

/// Decides the stage of every load on the tree anew, whether that gains or not. Loads that pay in no stage, or
/// find no room, are left standing, and the roads that only they used are removed.
pub fn schedule<const N: usize>(worker: &mut Worker<N>) {
    let task = worker.task();
    let tree = worker.tree_mut();
    let start = tree.checkpoint();
    let top_down = tree.top_down();
    let all_loads = 0..task.loads.len();
    let mut is_unscheduled: Vec<_> = all_loads
        .clone()
        .map(|load| tree.stage_of(load).is_some())
        .collect();
    // The loads lose their stages, but stay at their loading points.
    for load in all_loads.clone().filter(|&load| is_unscheduled[load]) {
        tree.set_stage(load, None, Flow::ZERO);
    }
    let mut is_built = vec![false; tree.slots()];
    let mut paid_loads = Vec::new();
    for stage in 0..task.rates.stage_count() {
        let groups = groups_of_stage(tree, stage, &top_down, &is_unscheduled, &is_built);
        for load in paying_loads(groups) {
            paid_loads.push(load);
            if tree.has_room(stage, &[load]) {
                tree.set_stage(load, Some(stage), tree.flow_in(load, Some(stage)));
                is_unscheduled[load] = false;
                mark_way_out_as_built(tree, load, &mut is_built);
            }
        }
    }
    for load in all_loads.filter(|&load| is_unscheduled[load]) {
        tree.assign(load, NO_SLOT);
    }
    tree.refresh_flows(&top_down);
    for &slot in &top_down {
        tree.prune(slot);
    }
    for load in paid_loads {
        worker.remark(load, Remark::Paid);
    }
    worker.count_steps(task.tuning.work.schedule_steps_per_joint * top_down.len() as u64);
    repair(worker, &start, f64::NEG_INFINITY);
}

fn mark_way_out_as_built<const N: usize>(tree: &Tree<N>, load: usize, is_built: &mut [bool]) {
    for slot in tree.way_out(tree.assignment(load).slot) {
        // From a joint that is marked, the rest of the way is marked too.
        if is_built[slot as usize] {
            break;
        }
        is_built[slot as usize] = true;
    }
}

/// Brings forward every load that has no right to wait, even where waiting would gain.
///
/// An optional load is left standing instead if that is better. This happens where it would bring forward, at
/// a loss, the building of a road for later timber.
pub fn end_undue_waiting<const N: usize>(worker: &mut Worker<N>) {
    let loads = worker.task().loads;
    // A load that moves frees room and opens roads for others, so the passes go on until none moves.
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for (index, load) in loads.iter().enumerate() {
            let Some(stage) = earlier_stage_due(worker, index) else {
                continue;
            };
            let start = worker.tree().checkpoint();
            let slot = worker.tree().assignment(index).slot;
            let options: &[_] = if load.required {
                &[Some(stage)]
            } else {
                &[Some(stage), None]
            };
            move_to_best_stage(worker, &[index], slot, options);
            repair(worker, &start, f64::NEG_INFINITY);
            has_changed = true;
        }
    }
}

/// Returns the first stage before the load's present one that has room for it, and in which it pays or is
/// required. Returns `None` for a load that stands or waits freely, and for an optional one that a demand needs where it is.
fn earlier_stage_due<const N: usize>(worker: &mut Worker<N>, index: usize) -> Option<usize> {
    let load = &worker.task().loads[index];
    let tree = worker.tree();
    let present_stage = tree
        .stage_of(index)
        .filter(|&stage| stage > load.earliest_stage && !load.waits_freely)?;
    let assignment = *tree.assignment(index);
    if !load.required && tree.ledger().needs(load, present_stage, assignment.season) {
        return None;
    }
    let mut earlier_stages = stages_with_room(tree, &[index]);
    earlier_stages.retain(|&stage| stage < present_stage);
    let is_due = |&stage: &usize| {
        (load.required || pays_in(worker, &[index], assignment.slot, stage))
            && keeps_budget(worker, index, stage)
    };
    earlier_stages.into_iter().find(is_due)
}

/// Returns whether the roads of a load could be built in time for that stage, within the budget.
fn keeps_budget<const N: usize>(worker: &mut Worker<N>, load: usize, stage: usize) -> bool {
    let tree = worker.tree_mut();
    if !tree.ledger().has_budget() {
        return true;
    }
    let start = tree.checkpoint();
    let excess = tree.imbalance().excess;
    reschedule(tree, &[load], tree.assignment(load).slot, Some(stage));
    let is_kept = tree.imbalance().excess <= excess;
    tree.roll_back(&start);
    is_kept
}
