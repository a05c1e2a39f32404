//! Prices the *set-ups*. A machine is set up once at a joint in a stage, for all its loads there. All the costs
//! here are discounted.

use super::Tree;
use super::records::{NO_SLOT, Slot};

impl<const N: usize> Tree<'_, N> {
    /// Returns whether two loads are cut by one machine in one stage, and so could share a set-up that costs money.
    #[inline]
    pub fn could_share_setup(&self, load: usize, other: usize) -> bool {
        let machine = &self.task.loads[load].machine;
        machine.setup_cost > 0.0
            && self.assignments[load].stage == self.assignments[other].stage
            && machine.number == self.task.loads[other].machine.number
    }

    /// Returns what a set-up of the load's machine costs in the load's stage. It is 0 while the load stands.
    #[inline]
    pub fn full_setup_cost(&self, load: usize) -> f64 {
        let setup_cost = self.task.loads[load].machine.setup_cost;
        self.stage_of(load)
            .map_or(0.0, |stage| setup_cost * self.task.rates.discounts[stage])
    }

    /// Returns whether another load at the joint pays for the set-up that this load would need there.
    #[inline]
    pub fn is_set_up_for(&self, load: usize, slot: Slot) -> bool {
        self.loads_at(slot)
            .any(|other| other != load && self.could_share_setup(load, other))
    }

    /// Returns the cost of the set-up that only this load needs, which is 0 if it shares one or has no joint.
    #[inline]
    pub fn own_setup_cost(&self, load: usize) -> f64 {
        let slot = self.assignments[load].slot;
        let is_free = self.task.loads[load].machine.setup_cost == 0.0 || slot == NO_SLOT;
        if is_free || self.is_set_up_for(load, slot) {
            0.0
        } else {
            self.full_setup_cost(load)
        }
    }

    /// Lists the stage and the cost of each set-up at the joint.
    pub fn setups_at(&self, slot: Slot) -> impl Iterator<Item = (usize, f64)> {
        self.loads_at(slot).filter_map(move |load| {
            let first_sharer = self
                .loads_at(slot)
                .find(|&other| self.could_share_setup(load, other));
            (first_sharer? == load).then_some((self.stage_of(load)?, self.full_setup_cost(load)))
        })
    }

    /// Returns the cost of the set-ups that a group of loads would need in a stage at their present joints,
    /// beyond those that other loads need.
    pub fn added_setup_cost(&self, group: &[usize], stage: usize) -> f64 {
        let machine_of = |load: usize| &self.task.loads[load].machine;
        let mut cost = 0.0;
        for (place, &load) in group.iter().enumerate() {
            if machine_of(load).setup_cost == 0.0 {
                continue;
            }
            // Of the group's own loads, the first at each joint pays.
            let pays_instead = |other: usize| match group.iter().position(|&member| member == other)
            {
                Some(other_place) => other_place < place,
                None => self.stage_of(other) == Some(stage),
            };
            let mut at_joint = self.loads_at(self.assignments[load].slot);
            if !at_joint.any(|other| {
                machine_of(other).number == machine_of(load).number && pays_instead(other)
            }) {
                cost += machine_of(load).setup_cost;
            }
        }
        cost * self.task.rates.discounts[stage]
    }
}
