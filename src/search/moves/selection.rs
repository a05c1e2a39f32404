//! Lists the quick moves that are worth trying, either at given places or in the whole tree.
//!
//! The quick moves are all but `rebuild` and `shake`. The places are *stretch ends*, the joints at which the
//! flow may change. `mod.rs` explains the other terms.

use fastrand::Rng;

use super::adopt::{adopt, adopt_alone};
use super::attempt::Move;
use super::displace::displace;
use super::junction::junction;
use super::reconnect::reconnect;
use super::reskid::reskid;
use super::retime::retime;
use super::retime_branch::retime_branch;
use super::supply::{supply, times_to_supply};
use super::timing::{is_standing_candidate, net_margin_per_m3};
use super::turn_branch::turn_branch;

use crate::search::tree::{Slot, Tree};
use crate::search::worker::Worker;

/// Returns whether the joint is a dead end with at most one load. A move of its branch is then the same as a
/// move of that load, and only one of the two is listed.
fn serves_one_load<const N: usize>(tree: &Tree<N>, slot: Slot) -> bool {
    tree[slot].is_leaf() && tree.loads_at(slot).nth(1).is_none()
}

/// Lists the moves that change the roads and loading points at the stretch ends.
pub fn for_roads_at<const N: usize>(
    tree: &Tree<N>,
    stretch_ends: &[Slot],
    with_junctions: bool,
) -> Vec<Move<N>> {
    let has_several_loading_points =
        |&load: &usize| tree.task.access[load].nodes().nth(1).is_some();
    let mut moves = Vec::new();
    for &slot in stretch_ends {
        let joint = &tree[slot];
        if !joint.is_root {
            moves.push(reconnect(joint.node));
            // A load that has a road to itself finds its best place when that road is replaced.
            if serves_one_load(tree, slot) {
                continue;
            }
        }
        let movable = tree.loads_at(slot).filter(has_several_loading_points);
        moves.extend(movable.map(reskid));
        if with_junctions {
            moves.push(junction(joint.node));
        }
    }
    moves
}

/// Lists the moves that change seasons at the stretch ends. There are none while seasons may not change.
pub fn for_seasons_at<const N: usize>(worker: &Worker<N>, stretch_ends: &[Slot]) -> Vec<Move<N>> {
    if !worker.may_change_seasons() {
        return Vec::new();
    }
    let tree = worker.tree();
    stretch_ends
        .iter()
        .map(|&slot| turn_branch(tree[slot].node))
        .collect()
}

/// Lists a move for every load that could make up for what a demand lacks, in a random order.
pub fn for_demands<const N: usize>(worker: &Worker<N>, random: &mut Rng) -> Vec<Move<N>> {
    let tree = worker.tree();
    let is_candidate = &worker.context().is_candidate;
    let could_help = |&load: &usize| is_candidate[load] && !times_to_supply(tree, load).is_empty();
    let mut moves: Vec<_> = (0..is_candidate.len())
        .filter(could_help)
        .map(supply)
        .collect();
    random.shuffle(&mut moves);
    moves
}

/// Lists the moves that change the harvest at the stretch ends. They adopt the standing neighbours of the
/// loads there, then retime those loads, and then retime the branches.
pub fn for_harvest_at<const N: usize>(worker: &Worker<N>, stretch_ends: &[Slot]) -> Vec<Move<N>> {
    let tree = worker.tree();
    let cut_loads: Vec<_> = stretch_ends
        .iter()
        .flat_map(|&slot| tree.loads_at(slot))
        .collect();
    let mut standing: Vec<_> = cut_loads
        .iter()
        .flat_map(|&load| worker.context().neighbours.of(load))
        .filter(|&neighbour| is_standing_candidate(worker, neighbour))
        .collect();
    standing.sort_unstable();
    standing.dedup();
    let branch_moves = stretch_ends
        .iter()
        .filter(|&&slot| !tree[slot].is_leaf())
        .map(|&slot| retime_branch(tree[slot].node));
    standing
        .into_iter()
        .map(adopt)
        .chain(cut_loads.into_iter().map(retime))
        .chain(branch_moves)
        .collect()
}

/// Lists the moves that cut more timber, or cut it sooner: adoptions and, if the stages can be full,
/// displacements. With `only_standing` no load that is cut displaces another.
pub fn for_more_timber<const N: usize>(
    worker: &Worker<N>,
    random: &mut Rng,
    only_standing: bool,
) -> Vec<Move<N>> {
    let tree = worker.tree();
    let loads = worker.task().loads;
    let mut moves = Vec::new();
    let standing: Vec<_> = (0..loads.len())
        .filter(|&load| is_standing_candidate(worker, load))
        .collect();
    // The parts of a stand would all gather the same neighbours, so only one of them does.
    for parts in standing.chunk_by(|&a, &b| loads[a].stand == loads[b].stand) {
        let gatherer = parts[random.usize(..parts.len())];
        for &part in parts {
            moves.push(if part == gatherer {
                adopt(part)
            } else {
                adopt_alone(part)
            });
        }
    }
    if worker.task().rates.stage_limits.has_ceiling() || worker.task().felling.is_some() {
        let could_be_earlier = |&load: &usize| {
            worker.context().is_candidate[load]
                && tree
                    .stage_of(load)
                    .is_none_or(|stage| !only_standing && stage > loads[load].earliest_stage)
        };
        moves.extend((0..loads.len()).filter(could_be_earlier).map(displace));
    }
    moves
}

/// Lists a retiming for each load and branch that waits or may lose money.
///
/// A retiming walks all the way to the landing, which is slow. So one pass from the dead ends inward rules
/// out those that pay where they are, even with their haul multiplied by `generosity`.
pub fn retimings<const N: usize>(tree: &Tree<N>, generosity: f64) -> Vec<Move<N>> {
    let rates = tree.task.rates;
    let top_down = tree.top_down();
    let hauls_per_m3 = overestimated_hauls_per_m3(tree, &top_down, generosity);
    let mut moves = Vec::new();
    // For each joint and stage, this is the worth of the timber behind it, less its haul and its roads there.
    let mut surplus = vec![[0.0; N]; tree.slots()];
    let mut has_waiting_load = vec![false; tree.slots()];
    for &slot in top_down.iter().rev() {
        let joint = &tree[slot];
        let index = slot as usize;
        let parent = joint.parent as usize;
        for load_index in tree.loads_at(slot) {
            let load = &tree.task.loads[load_index];
            let stage = tree.stage_of(load_index).unwrap_or(0);
            let haul_per_m3 = hauls_per_m3[index] * rates.discounts[stage];
            surplus[index][stage] +=
                tree.assignment(load_index).worth - haul_per_m3 * load.volume_m3;
            // The timetable has found the best stage for a load that waits freely.
            let is_waiting = stage > load.earliest_stage && !load.waits_freely;
            has_waiting_load[index] |= is_waiting;
            if is_waiting || (!load.required && net_margin_per_m3(tree, load_index) < haul_per_m3) {
                moves.push(retime(load_index));
            }
        }
        for (stage, setup_cost) in tree.setups_at(slot) {
            surplus[index][stage] -= setup_cost;
        }
        let mut may_lose = false;
        for stage in (0..N).filter(|&stage| joint.flow.stages[stage] > 0.0) {
            surplus[index][stage] -= opening_cost(tree, slot, stage) * rates.discounts[stage];
            surplus[parent][stage] += surplus[index][stage];
            may_lose |= surplus[index][stage] < 0.0;
        }
        // A branch is judged at the last piece of its way out, where the whole stretch has been counted.
        let is_last_of_stretch = !joint.is_root && tree.is_stretch_end(joint.parent);
        if is_last_of_stretch && (has_waiting_load[index] || may_lose) {
            let top = tree.stretch(slot)[0];
            if !serves_one_load(tree, top) {
                moves.push(retime_branch(tree[top].node));
            }
        }
        has_waiting_load[parent] |= has_waiting_load[index];
    }
    moves
}

/// Returns the undiscounted cost of building a joint's piece in the lowest all-season class, and of keeping
/// it up for the timber of one stage.
fn opening_cost<const N: usize>(tree: &Tree<N>, slot: Slot, stage: usize) -> f64 {
    let rates = tree.task.rates;
    let joint = &tree[slot];
    let upkeep = rates.charges(&joint.piece, joint.class.into()).upkeep;
    rates.least_charges(&joint.piece).build + upkeep * rates.years_of_use(joint.flow.stages[stage])
}

/// Returns, for each joint, an overestimate of the undiscounted cost of hauling a m³ from it to the landing.
fn overestimated_hauls_per_m3<const N: usize>(
    tree: &Tree<N>,
    top_down: &[Slot],
    generosity: f64,
) -> Vec<f64> {
    let rates = tree.task.rates;
    let mut hauls = vec![0.0; tree.slots()];
    for &slot in top_down {
        let joint = &tree[slot];
        // The piece of a landing holds only its premium, which must not be inflated.
        let factor = if joint.is_root { 1.0 } else { generosity };
        let haul_per_m3 = rates.charges(&joint.piece, joint.class.into()).haul_per_m3;
        hauls[slot as usize] = hauls[joint.parent as usize] + factor * haul_per_m3;
    }
    hauls
}
