//! Decides, for all the loads on the tree at once, which are cut in each stage.
//!
//! In one stage this is scheduling under tree precedence: a load needs every road after it. Horn's
//! algorithm merges roads and loads into groups and yields them by falling profit per m³. The groups
//! with a profit are exactly what pays, neighbours counted together, and under an allowable cut their
//! order tells which wait. What is not cut is carried to the next stage.

use std::collections::BinaryHeap;

use super::Remark;
use super::flow::Flow;
use super::tree::{NO_SLOT, Slot};
use super::worker::Worker;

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
        let density =
            if self.volume_m3 > 0.0 { self.profit / self.volume_m3 } else { f64::INFINITY.copysign(self.profit + 0.0) };
        let bits = density.to_bits() as i64;
        bits ^ ((bits >> 63) as u64 >> 1) as i64
    }
}

/// The loads that pay, best first. Group 0 is the landings.
fn paying_loads(mut groups: Vec<Group>) -> Vec<usize> {
    let mut queue: BinaryHeap<_> =
        groups.iter().enumerate().skip(1).map(|(index, group)| (group.rank(), index)).collect();
    while let Some((rank, index)) = queue.pop().filter(|&(rank, _)| rank > 0) {
        if groups[index].within != index || groups[index].rank() != rank {
            continue;
        }
        let mut host = groups[index].needs;
        while groups[host].within != host {
            groups[host].within = groups[groups[host].within].within;
            host = groups[host].within;
        }
        let (Group { profit, volume_m3, last, .. }, tail) = (&groups[index], groups[host].last);
        (groups[host].profit, groups[host].volume_m3, groups[host].last) =
            (groups[host].profit + profit, groups[host].volume_m3 + volume_m3, *last);
        (groups[tail].next, groups[index].within) = (Some(index), host);
        queue.extend((host != 0).then(|| (groups[host].rank(), host)));
    }
    std::iter::successors(Some(0), |&index| groups[index].next).filter_map(|index| groups[index].load).collect()
}

impl<const N: usize> Worker<'_, N> {
    /// Each road is priced in the class that suits the timber that waits for it.
    fn groups_of_stage(&self, stage: usize, order: &[Slot], waiting: &[bool], is_built: &[bool]) -> Vec<Group> {
        let (tree, problem) = (&self.tree, self.context.problem);
        let (rates, loads) = (problem.rates, problem.loads);
        let waiting_at = |slot| tree.loads_at(slot).filter(|&load| waiting[load] && loads[load].stage <= stage);
        let mut volumes_m3 = vec![0.0; tree.joints.len()];
        for &slot in order.iter().rev() {
            volumes_m3[slot as usize] += waiting_at(slot).map(|load| loads[load].volume_m3).sum::<f64>();
            volumes_m3[tree[slot].parent as usize] += volumes_m3[slot as usize];
        }
        let mut groups = Vec::new();
        let mut add = |profit, volume_m3, needs, load| {
            groups.push(Group { profit, volume_m3, needs, within: groups.len(), next: None, last: groups.len(), load });
            groups.len() - 1
        };
        // Per joint: its group, and the haul of a m³ from there.
        let mut known = vec![(add(0.0, 0.0, 0, None), 0.0); tree.joints.len()];
        for &slot in order.iter().filter(|&&slot| volumes_m3[slot as usize] > 0.0) {
            let (piece, (onward, haul_onward)) = (&tree[slot].piece, known[tree[slot].parent as usize]);
            let volume_m3 = volumes_m3[slot as usize].min(rates.stage_cut_m3);
            let traffic = rates.traffic(&Flow::<N>::single(stage, volume_m3).0);
            let (class, cost) = rates.best_class(piece, &traffic);
            let class = &rates.classes[class];
            let haul = class.haul_per_m3_km * piece.length_m * 1e-3;
            let fixed = if is_built[slot as usize] {
                class.restore_per_km * piece.restore_m * 1e-3
            } else {
                (cost / rates.discounts[stage] - haul * volume_m3).max(0.0)
            };
            let (group, haul) = (add(-fixed, 0.0, onward, None), haul_onward + haul);
            known[slot as usize] = (group, haul);
            for load in waiting_at(slot) {
                let bonus = if loads[load].required { REQUIRED_PER_M3 } else { 0.0 };
                add(
                    tree.net_margin(load) + (bonus - haul) * loads[load].volume_m3,
                    loads[load].volume_m3,
                    group,
                    Some(load),
                );
            }
        }
        groups
    }

    pub fn schedule(&mut self) {
        let (problem, start, order) = (self.context.problem, self.tree.checkpoint(), self.tree.top_down());
        let mut waiting: Vec<_> = self.tree.berths.iter().map(|berth| berth.stage.is_some()).collect();
        (0..waiting.len()).filter(|&load| waiting[load]).for_each(|load| self.tree.set_stage(load, None, Flow::ZERO));
        let mut is_built = vec![false; self.tree.joints.len()];
        for stage in 0..problem.rates.stages() {
            for load in paying_loads(self.groups_of_stage(stage, &order, &waiting, &is_built)) {
                let volume_m3 = problem.loads[load].volume_m3;
                self.remarks[load] = Remark::Paid;
                if self.tree.has_room(stage, volume_m3) {
                    self.tree.set_stage(load, Some(stage), Flow::single(stage, volume_m3));
                    waiting[load] = false;
                    self.tree
                        .way_out(self.tree.berths[load].slot)
                        .find(|&slot| std::mem::replace(&mut is_built[slot as usize], true));
                }
            }
        }
        (0..waiting.len()).filter(|&load| waiting[load]).for_each(|load| self.tree.set_berth(load, NO_SLOT));
        for &slot in order.iter().rev() {
            let flow = self.tree.inflow(slot);
            if flow != self.tree[slot].flow {
                self.tree.set_flow(slot, flow);
            }
        }
        order.iter().for_each(|&slot| self.tree.prune(slot));
        self.steps += 4 * order.len() as u64;
        self.repair(&start, f64::NEG_INFINITY);
    }
}
