//! Which of the quick moves are worth trying where.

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
use super::timing::{density, is_open};
use super::turn_branch::turn_branch;
use super::turn_load::turn_load;
use crate::search::tree::{Slot, Tree};
use crate::search::worker::Worker;

pub fn for_roads_at<const N: usize>(
    tree: &Tree<N>,
    stretch_ends: &[Slot],
    with_junctions: bool,
) -> Vec<Move<N>> {
    let mut moves = Vec::new();
    for &slot in stretch_ends {
        let (joint, has_road) = (&tree[slot], !tree[slot].is_root);
        moves.extend(has_road.then_some(reconnect(joint.node)));
        // A load at the end of its own road finds its best place when that road is replaced.
        if has_road && joint.is_leaf() && tree.loads_at(slot).nth(1).is_none() {
            continue;
        }
        let can_move = |&load: &usize| tree.task.access[load].nodes().nth(1).is_some();
        moves.extend(tree.loads_at(slot).filter(can_move).map(reskid));
        moves.extend(with_junctions.then_some(junction(joint.node)));
    }
    moves
}

pub fn for_seasons_at<const N: usize>(worker: &Worker<N>, stretch_ends: &[Slot]) -> Vec<Move<N>> {
    let (tree, task, mut moves) = (worker.tree(), worker.task(), Vec::new());
    for &slot in stretch_ends.iter().filter(|_| worker.may_change_seasons()) {
        moves.push(turn_branch(tree[slot].node));
        if !tree[slot].is_leaf() || tree.loads_at(slot).nth(1).is_some() {
            let is_flexible = |&load: &usize| task.rates.is_flexible(&task.loads[load]);
            moves.extend(tree.loads_at(slot).filter(is_flexible).map(turn_load));
        }
    }
    moves
}

/// For every load that could make up for what a demand lacks, in a random order.
pub fn for_demands<const N: usize>(worker: &Worker<N>, random: &mut Rng) -> Vec<Move<N>> {
    let (tree, is_candidate) = (worker.tree(), &worker.context().is_candidate);
    let could_help = |&load: &usize| is_candidate[load] && !times_to_supply(tree, load).is_empty();
    let mut moves: Vec<_> = (0..is_candidate.len())
        .filter(could_help)
        .map(supply)
        .collect();
    random.shuffle(&mut moves);
    moves
}

pub fn for_harvest_at<const N: usize>(worker: &Worker<N>, stretch_ends: &[Slot]) -> Vec<Move<N>> {
    let tree = worker.tree();
    let near: Vec<_> = stretch_ends
        .iter()
        .flat_map(|&slot| tree.loads_at(slot))
        .collect();
    let neighbours = near
        .iter()
        .flat_map(|&load| worker.context().neighbours.of(load));
    let mut standing: Vec<_> = neighbours.filter(|&other| is_open(worker, other)).collect();
    standing.sort_unstable();
    standing.dedup();
    let branches = stretch_ends
        .iter()
        .filter(|&&slot| !tree[slot].is_leaf())
        .map(|&slot| retime_branch(tree[slot].node));
    standing
        .into_iter()
        .map(adopt)
        .chain(near.into_iter().map(retime))
        .chain(branches)
        .collect()
}

/// The harvest moves that may gain, anywhere.
pub fn for_harvest<const N: usize>(worker: &Worker<N>, random: &mut Rng) -> Vec<Move<N>> {
    let (tree, task) = (worker.tree(), worker.task());
    let mut moves = retimings(tree);
    let candidates = (0..task.loads.len()).filter(|&load| worker.context().is_candidate[load]);
    let standing: Vec<_> = candidates
        .clone()
        .filter(|&load| tree.stage_of(load).is_none())
        .collect();
    // The parts of a stand would all gather the same neighbours, so one speaks for them.
    for parts in standing.chunk_by(|&a, &b| task.loads[a].stand == task.loads[b].stand) {
        let speaker = parts[random.usize(..parts.len())];
        let kind = |&load: &usize| {
            if load == speaker {
                adopt(load)
            } else {
                adopt_alone(load)
            }
        };
        moves.extend(parts.iter().map(kind));
    }
    if task.rates.stage_limits.has_ceiling() {
        moves.extend(
            candidates
                .filter(|&load| tree.stage_of(load) != Some(task.loads[load].stage))
                .map(displace),
        );
    }
    moves
}

/// A retiming walks all the way to the landing, so loads and branches that clearly pay where they
/// are, by a generous estimate of their costs, are passed over.
pub fn retimings<const N: usize>(tree: &Tree<N>) -> Vec<Move<N>> {
    let (order, loads, rates) = (tree.top_down(), tree.task.loads, tree.task.rates);
    let haul_per_m3 = generous_hauls(tree, &order);
    let mut moves = Vec::new();
    // Per joint and stage: the worth of the timber behind it, less all that its roads there cost.
    let mut surplus = vec![[0.0; N]; tree.slots()];
    let mut waits = vec![false; tree.slots()];
    for &slot in order.iter().rev() {
        let (index, joint) = (slot as usize, &tree[slot]);
        for load in tree.loads_at(slot) {
            let (own, stage) = (&loads[load], tree.stage_of(load).unwrap_or(0));
            let haul = haul_per_m3[index] * rates.discounts[stage];
            surplus[index][stage] += tree.assignment(load).worth - haul * own.volume_m3;
            waits[index] |= stage > own.stage;
            if stage > own.stage || (!own.required && density(tree, load) < haul) {
                moves.push(retime(load));
            }
        }
        let mut loses = false;
        for stage in (0..N).filter(|&stage| joint.flow.stages[stage] > 0.0) {
            surplus[index][stage] -= opening_cost(tree, slot, stage) * rates.discounts[stage];
            surplus[joint.parent as usize][stage] += surplus[index][stage];
            loses |= surplus[index][stage] < 0.0;
        }
        let is_top_of_stretch = !joint.is_root && tree.is_stretch_end(joint.parent);
        if is_top_of_stretch && (waits[index] || loses) {
            let stretch_end = tree.stretch(slot)[0];
            if !tree[stretch_end].is_leaf() || tree.loads_at(stretch_end).nth(1).is_some() {
                moves.push(retime_branch(tree[stretch_end].node));
            }
        }
        waits[joint.parent as usize] |= waits[index];
    }
    moves
}

/// Of building a joint's piece for summer, and of keeping it up for the timber of one stage.
fn opening_cost<const N: usize>(tree: &Tree<N>, slot: Slot, stage: usize) -> f64 {
    let (rates, joint) = (tree.task.rates, &tree[slot]);
    let upkeep = rates.charges(&joint.piece, joint.class.into()).upkeep;
    rates.least_charges(&joint.piece).build + upkeep * rates.years_of_use(joint.flow.stages[stage])
}

/// Per joint, of a m³ to the landing.
fn generous_hauls<const N: usize>(tree: &Tree<N>, top_down: &[Slot]) -> Vec<f64> {
    let (rates, mut hauls) = (tree.task.rates, vec![0.0; tree.slots()]);
    for &slot in top_down {
        let (joint, generosity) = (
            &tree[slot],
            if tree[slot].is_root {
                1.0
            } else {
                tree.task.tuning.moves.generosity
            },
        );
        hauls[slot as usize] = hauls[joint.parent as usize]
            + generosity * rates.charges(&joint.piece, joint.class.into()).haul_per_m3;
    }
    hauls
}
