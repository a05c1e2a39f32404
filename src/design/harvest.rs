//! The moves that change which loads are cut, and when.
//!
//! A load is not free to pick its stage. It may wait only if the stage is full, or if it loses money
//! there: if its margin is less than it adds to the cost of that stage and the earlier ones. A
//! required load waits only for room.

use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::surgery::Part;
use super::tree::{NO_SLOT, Slot};
use super::worker::{Move, Worker};

/// The largest branch that is retimed as a whole, in joints.
const LARGEST_BRANCH: usize = 400;
const LARGEST_ADOPTION: usize = 16;
/// Haul is overestimated by this factor when judging what clearly pays.
const GENEROSITY: f64 = 1.5;

impl<const N: usize> Worker<'_, N> {
    fn volume(&self, load: usize) -> f64 {
        self.context.problem.loads[load].volume_m3
    }

    fn stage_of(&self, load: usize) -> Option<usize> {
        self.tree.berths[load].stage.map(usize::from)
    }

    /// Whether loads behind `top` pay together in a stage, later stages aside.
    fn pays_in(&mut self, group: &[usize], top: Slot, stage: usize) -> bool {
        let tree = &self.tree;
        // Per joint: the flow of the group as it is, and as it would be.
        let mut shares: FxHashMap<Slot, (Flow<N>, Flow<N>)> = FxHashMap::default();
        for &load in group {
            for slot in tree.way_out(tree.berths[load].slot).take_while(|&slot| slot != top).chain([top]) {
                let (now, then) = shares.entry(slot).or_insert((Flow::ZERO, Flow::ZERO));
                (*now, *then) = (*now + tree.berths[load].flow, *then + Flow::single(stage, self.volume(load)));
            }
        }
        let after_top = tree.way_out(tree[top].parent).map(|slot| (slot, shares[&top]));
        let mut margin =
            group.iter().map(|&load| tree.net_margin(load)).sum::<f64>() * tree.problem.rates.discounts[stage];
        for (slot, (now, then)) in shares.iter().map(|(&slot, &share)| (slot, share)).chain(after_top) {
            let without = (tree[slot].flow - now).through(stage);
            margin -= tree.cost_with(slot, without + then) - tree.cost_with(slot, without);
            self.steps += 2;
        }
        margin >= 0.0
    }

    /// Cuts loads behind `top` in another stage, or leaves them standing.
    fn reschedule(&mut self, group: &[usize], top: Slot, stage: Option<usize>) {
        let mut whole_change = Flow::ZERO;
        for &load in group {
            let flow = stage.map_or(Flow::ZERO, |stage| Flow::single(stage, self.volume(load)));
            let change = flow - self.tree.berths[load].flow;
            let mut slot = self.tree.berths[load].slot;
            while slot != top {
                self.tree.set_flow(slot, self.tree[slot].flow + change);
                slot = self.tree[slot].parent;
            }
            self.tree.set_stage(load, stage, flow);
            whole_change = whole_change + change;
        }
        self.tree.shift(whole_change, NO_SLOT, top);
        for &load in group.iter().filter(|_| stage.is_none()) {
            let slot = self.tree.berths[load].slot;
            self.tree.set_berth(load, NO_SLOT);
            self.tree.prune(slot);
        }
    }

    /// Applies the best of the options, whether it gains or not.
    fn take_best(&mut self, group: &[usize], top: Slot, options: &[Option<usize>]) -> bool {
        let start = self.tree.checkpoint();
        let mut best: Option<(f64, Option<usize>)> = None;
        for &stage in options {
            self.reschedule(group, top, stage);
            let gain = self.tree.gain_since(&start);
            self.steps += self.tree.changes_since(&start) as u64;
            self.tree.roll_back(&start);
            best = best.filter(|best| best.0 >= gain).or(Some((gain, stage)));
        }
        best.map(|(_, stage)| self.reschedule(group, top, stage)).is_some()
    }

    /// The other stages in which the group is allowed and has room.
    fn stages_with_room(&self, group: &[usize]) -> Vec<usize> {
        let problem = self.context.problem;
        let earliest = group.iter().map(|&load| problem.loads[load].stage).max().unwrap_or(0);
        let volume_m3 = group.iter().map(|&load| self.volume(load)).sum();
        (earliest..problem.rates.stages())
            .filter(|&stage| Some(stage) != self.stage_of(group[0]) && self.tree.has_room(stage, volume_m3))
            .collect()
    }

    /// The loads of the group are all cut in one stage.
    pub fn retime(&mut self, group: &[usize], top: Slot) -> bool {
        let (start, now) = (self.tree.checkpoint(), self.stage_of(group[0]).unwrap_or(0));
        let is_optional = group.iter().all(|&load| !self.context.problem.loads[load].required);
        let may_wait = is_optional && !self.pays_in(group, top, now);
        let stages = self.stages_with_room(group).into_iter().filter(|&stage| stage < now || may_wait);
        let options: Vec<_> = stages.map(Some).chain(may_wait.then_some(None)).collect();
        self.take_best(group, top, &options) && self.repair(&start, start.totals.npv)
    }

    fn loads_behind(&mut self, top: Slot) -> Vec<usize> {
        let slots = self.tree.subtree(top, LARGEST_BRANCH);
        self.steps += slots.as_ref().map_or(LARGEST_BRANCH, Vec::len) as u64;
        slots.into_iter().flatten().flat_map(|slot| self.tree.loads_at(slot)).collect()
    }

    pub fn retime_branch(&mut self, top: Slot) -> bool {
        let mut loads = self.loads_behind(top);
        loads.retain(|&load| {
            !self.context.problem.loads[load].required
                || self.stage_of(load) > Some(self.context.problem.loads[load].stage)
        });
        loads.sort_by_key(|&load| self.stage_of(load));
        let groups: Vec<_> = loads.chunk_by(|&a, &b| self.stage_of(a) == self.stage_of(b)).collect();
        let is_optional = loads.iter().all(|&load| !self.context.problem.loads[load].required);
        let drop_all = |worker: &mut Self| {
            let start = worker.tree.checkpoint();
            worker.reschedule(&loads, top, None);
            worker.repair(&start, start.totals.npv)
        };
        groups.iter().any(|group| self.keep_if_better(|worker| worker.retime(group, top)))
            || (groups.len() > 1 && is_optional && drop_all(self))
    }

    /// Connects a standing load in a stage, if that leaves the npv above `floor`.
    pub fn bring_in(&mut self, load: usize, stage: usize, floor: f64) -> bool {
        let start = self.tree.checkpoint();
        self.tree.set_stage(load, Some(stage), Flow::single(stage, self.volume(load)));
        let is_joined = self.join(Part::Load(load), NO_SLOT, floor);
        if !is_joined {
            self.tree.roll_back(&start);
        }
        is_joined
    }

    /// Up to `count` standing loads around this one, itself first.
    fn standing_neighbours(&self, load: usize, count: usize) -> Vec<usize> {
        let (mut group, mut next) = (vec![load], 0);
        while let Some(&member) = group.get(next).filter(|_| group.len() < count) {
            let is_open = |other: &usize| {
                self.context.is_candidate[*other] && self.stage_of(*other).is_none() && !group.contains(other)
            };
            let more: Vec<_> = self.context.neighbours.of(member).filter(is_open).take(count - group.len()).collect();
            group.extend(more);
            next += 1;
        }
        group
    }

    /// Connects generously, then lets go of those that do not pay. Earlier stages are tried first.
    pub fn adopt(&mut self, load: usize) -> bool {
        let problem = self.context.problem;
        let count = self.random.usize(1..=LARGEST_ADOPTION);
        let group = self.standing_neighbours(load, count);
        let adopt_in = |worker: &mut Self, earliest: usize| {
            let stage_of = |member: usize| earliest.max(problem.loads[member].stage);
            let worth = |member: usize| {
                problem.loads[member].volume_m3
                    * problem.loads[member].margin_per_m3.max(0.0)
                    * problem.rates.discounts[stage_of(member)]
            };
            let mut hope: f64 = group.iter().map(|&member| worth(member)).sum();
            let (start, mut adopted) = (worker.tree.checkpoint(), Vec::new());
            for &member in &group {
                hope -= worth(member);
                let floor = if problem.loads[member].required {
                    f64::NEG_INFINITY
                } else {
                    (start.totals.npv - hope)
                        .max(worker.tree.totals.npv - if member == load { hope } else { hope / 2.0 })
                };
                if worker.tree.has_room(stage_of(member), worker.volume(member))
                    && worker.bring_in(member, stage_of(member), floor)
                {
                    adopted.push(member);
                } else if member == load {
                    return false;
                }
            }
            adopted
                .iter()
                .rev()
                .filter(|_| adopted.len() > 1)
                .for_each(|&member| _ = worker.attempt(Move::Retime(member)));
            true
        };
        self.stages_with_room(&[load]).into_iter().any(|stage| self.keep_if_better(|worker| adopt_in(worker, stage)))
    }

    /// The load's margin per m³ after the roads that nothing else uses in its stage.
    fn density(&self, load: usize) -> f64 {
        let (tree, berth) = (&self.tree, &self.tree.berths[load]);
        let stage = berth.stage.unwrap_or(0) as usize;
        let own_roads = tree.way_out(berth.slot).take_while(|&slot| tree[slot].flow.0[stage] <= berth.flow.0[stage]);
        (berth.worth
            - own_roads.map(|slot| tree[slot].cost - tree.cost_with(slot, tree[slot].flow - berth.flow)).sum::<f64>())
            / self.volume(load)
    }

    pub fn displace(&mut self, load: usize) -> bool {
        const RIVALS: usize = 12;
        let (problem, start) = (self.context.problem, self.tree.checkpoint());
        let stages = problem.loads[load].stage..self.stage_of(load).unwrap_or(problem.rates.stages());
        if stages.is_empty() {
            return false;
        }
        let stage = self.random.usize(stages);
        if self.stage_of(load).is_some() {
            self.reschedule(&[load], self.tree.berths[load].slot, Some(stage));
        } else if !self.bring_in(
            load,
            stage,
            if problem.loads[load].required { f64::NEG_INFINITY } else { start.totals.npv },
        ) {
            return false;
        }
        while !self.tree.has_room(stage, 0.0) {
            let drawn: Vec<_> = (0..8 * RIVALS).map(|_| self.random.usize(..problem.loads.len())).collect();
            let count = self.random.usize(1..=RIVALS);
            let rivals =
                drawn.into_iter().filter(|&other| other != load && self.stage_of(other) == Some(stage)).take(count);
            let Some(rival) = rivals.min_by(|&a, &b| self.density(a).total_cmp(&self.density(b))) else { return false };
            let options: Vec<_> = self.stages_with_room(&[rival]).into_iter().map(Some).chain([None]).collect();
            self.take_best(&[rival], self.tree.berths[rival].slot, &options);
        }
        self.tree.gain_since(&start) > 0.0 && self.repair(&start, start.totals.npv)
    }

    /// Forces a standing load in, or some of the timber behind a joint out.
    pub fn upset_harvest(&mut self, slot: Slot) -> bool {
        let (problem, start) = (self.context.problem, self.tree.checkpoint());
        let load = self.random.usize(..problem.loads.len());
        if self.context.is_candidate[load] && self.stage_of(load).is_none() {
            let count = self.random.usize(1..=4);
            let floor = start.totals.npv - self.context.gross_margin;
            let group = self.standing_neighbours(load, count);
            let cut_at_once = |&member: &usize| {
                self.stages_with_room(&[member]).first().is_some_and(|&stage| self.bring_in(member, stage, floor))
            };
            return group.into_iter().filter(cut_at_once).count() > 0;
        }
        let mut loads = self.loads_behind(slot);
        // Some loads lose only together: without them all, a trunk can drop a class.
        let share = 0.3 + self.random.f64();
        loads.retain(|&load| !problem.loads[load].required && self.random.f64() < share);
        self.reschedule(&loads, slot, None);
        !loads.is_empty() && self.repair(&start, f64::NEG_INFINITY)
    }

    pub fn harvest_moves_near(&self, keys: &[Slot]) -> Vec<Move> {
        let near: Vec<_> = keys.iter().flat_map(|&slot| self.tree.loads_at(slot)).collect();
        let mut standing: Vec<_> = near
            .iter()
            .flat_map(|&load| self.context.neighbours.of(load))
            .filter(|&other| self.context.is_candidate[other] && self.stage_of(other).is_none())
            .collect();
        standing.sort_unstable();
        standing.dedup();
        let branches = keys
            .iter()
            .filter(|&&slot| !self.tree[slot].is_leaf())
            .map(|&slot| Move::RetimeBranch(self.tree[slot].node));
        standing.into_iter().map(Move::Adopt).chain(near.into_iter().map(Move::Retime)).chain(branches).collect()
    }

    /// The harvest moves that may gain. These walk all the way to the landing, so loads and branches
    /// that clearly pay where they are, by a generous estimate of their costs, are passed over.
    pub fn harvest_moves(&self) -> Vec<Move> {
        let (tree, problem) = (&self.tree, self.context.problem);
        let order = tree.top_down();
        let mut haul_per_m3 = vec![0.0; tree.joints.len()];
        for &slot in order.iter().filter(|&&slot| !tree[slot].is_root) {
            let (piece, rates) = (&tree[slot].piece, problem.rates);
            let class = &rates.classes[rates.best_class(piece, &rates.traffic(&tree[slot].flow.0)).0];
            haul_per_m3[slot as usize] =
                haul_per_m3[tree[slot].parent as usize] + GENEROSITY * class.haul_per_m3_km * piece.length_m * 1e-3;
        }
        let mut moves = Vec::new();
        // Per joint and stage: the worth of the timber behind it, less all that its roads there cost.
        let mut surplus = vec![[0.0; N]; tree.joints.len()];
        let mut waits = vec![false; tree.joints.len()];
        for &slot in order.iter().rev() {
            let (index, joint) = (slot as usize, &tree[slot]);
            for load in tree.loads_at(slot) {
                let (own, stage) = (&problem.loads[load], self.stage_of(load).unwrap_or(0));
                let haul = haul_per_m3[index] * problem.rates.discounts[stage];
                surplus[index][stage] += tree.berths[load].worth - haul * own.volume_m3;
                waits[index] |= stage > own.stage;
                moves.extend(
                    (stage > own.stage || (!own.required && self.density(load) < haul)).then_some(Move::Retime(load)),
                );
            }
            let stages = (0..N).filter(|&stage| joint.flow.0[stage] > 0.0);
            let first_class = |stage: usize| {
                problem
                    .rates
                    .build_cost(&joint.piece, &problem.rates.classes[joint.piece.existing.unwrap_or(0) as usize])
                    * problem.rates.discounts[stage]
            };
            stages.clone().for_each(|stage| surplus[index][stage] -= first_class(stage));
            let is_top_of_stretch = !joint.is_root && tree.is_key(joint.parent);
            if is_top_of_stretch && (waits[index] || stages.clone().any(|stage| surplus[index][stage] < 0.0)) {
                let key = tree.chain(slot)[0];
                moves.extend(
                    (!tree[key].is_leaf() || tree.loads_at(key).nth(1).is_some())
                        .then_some(Move::RetimeBranch(tree[key].node)),
                );
            }
            stages.for_each(|stage| surplus[joint.parent as usize][stage] += surplus[index][stage]);
            waits[joint.parent as usize] |= waits[index];
        }
        let candidates = (0..problem.loads.len()).filter(|&load| self.context.is_candidate[load]);
        moves.extend(candidates.clone().filter(|&load| self.stage_of(load).is_none()).map(Move::Adopt));
        let waits_for_room = |&load: &usize| {
            problem.rates.stage_cut_m3.is_finite() && self.stage_of(load) != Some(problem.loads[load].stage)
        };
        moves.extend(candidates.filter(waits_for_room).map(Move::Displace));
        moves
    }

    /// Brings forward every load that has no right to wait, even where waiting would gain.
    pub fn end_undue_waiting(&mut self) {
        let problem = self.context.problem;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for load in 0..problem.loads.len() {
                let (slot, Some(now)) = (self.tree.berths[load].slot, self.stage_of(load)) else { continue };
                let mut earlier = self.stages_with_room(&[load]).into_iter().filter(|&stage| stage < now);
                if let Some(stage) =
                    earlier.find(|&stage| problem.loads[load].required || self.pays_in(&[load], slot, stage))
                {
                    self.reschedule(&[load], slot, Some(stage));
                    has_changed = true;
                }
            }
        }
    }
}
