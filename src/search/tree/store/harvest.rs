//! Reads and changes the *assignment* of each load: at which joint it is loaded, in which stage and in
//! which season.
//!
//! These changes keep the npv, the openings and the ledger of the stage limits up to date. They leave the flows of the
//! roads as they are, so the caller moves the timber with [`Tree::shift`] or [`Tree::refresh_flows`].

use super::Tree;
use super::records::{Assignment, NO_LOAD, NO_SLOT, Slot};
use crate::model::{Cut, Ledger, Season};
use crate::search::tree::flow::Flow;

impl<'a, const N: usize> Tree<'a, N> {
    pub fn assignment(&self, load: usize) -> &Assignment<N> {
        &self.assignments[load]
    }

    /// Returns the stage in which the load is cut, or `None` while it is left standing.
    pub fn stage_of(&self, load: usize) -> Option<usize> {
        self.assignments[load].stage.map(usize::from)
    }

    /// Returns where and when the load is cut, or `None` while it is left standing.
    pub fn cut_of(&self, load: usize) -> Option<Cut<Slot>> {
        let Assignment { slot, season, .. } = self.assignments[load];
        Some(Cut {
            loading_point: slot,
            stage: self.stage_of(load)?,
            season,
        })
    }

    /// Returns the flow that the load alone would give if it were cut in that stage, in its present season.
    pub fn flow_in(&self, load: usize, stage: Option<usize>) -> Flow<N> {
        stage.map_or(Flow::ZERO, |stage| {
            let volume_m3 = self.task.loads[load].volume_m3;
            Flow::single(stage, volume_m3, self.assignments[load].season)
        })
    }

    /// Returns the load's undiscounted margin, less the cost of skidding to its joint if it has one.
    pub fn roadside_margin(&self, load: usize) -> f64 {
        let Assignment { slot, season, .. } = self.assignments[load];
        let load = &self.task.loads[load];
        let skid_m = if slot == NO_SLOT {
            0.0
        } else {
            self.task.graph.skid_m(load, self[slot].node)
        };
        self.task.rates.roadside_margin(load, skid_m, season)
    }

    /// Returns the ledger of the stage limits, in which every load that is cut is booked.
    pub fn ledger(&self) -> &Ledger<'a> {
        &self.ledger
    }

    /// Returns whether the stage has room for these loads together, each in its present season. They must fit
    /// under its ceilings, and leave its openings lawful.
    pub fn has_room(&self, stage: usize, loads: &[usize]) -> bool {
        let with_season = |&load: &usize| (&self.task.loads[load], self.assignments[load].season);
        self.ledger.admits_all(stage, loads.iter().map(with_season))
            && self.are_openings_lawful_with(stage, loads)
    }

    /// Sets the stage in which a load is cut, and the flow that it gives. `None` leaves it standing.
    pub fn set_stage(&mut self, load: usize, stage: Option<usize>, flow: Flow<N>) {
        if self.task.loads[load].required {
            self.totals.unserved += usize::from(self.stage_of(load).is_some());
            self.totals.unserved -= usize::from(stage.is_some());
        }
        self.release_from_ledger(load);
        self.totals.npv += self.own_setup_cost(load);
        let assignment = self.edit_assignment(load);
        assignment.stage = stage.map(|stage| stage as u8);
        assignment.flow = flow;
        self.totals.npv -= self.own_setup_cost(load);
        self.book_in_ledger(load);
        self.update_worth(load);
        if let Some(openings) = &mut self.openings {
            self.totals.npv -=
                openings
                    .get_mut()
                    .set_priced(load, stage, &self.task.rates.discounts);
        }
    }

    /// Sets the season in which a load is hauled. Its flow becomes that of the load alone.
    pub fn set_season(&mut self, load: usize, season: Season) {
        self.release_from_ledger(load);
        self.edit_assignment(load).season = season;
        self.assignments[load].flow = self.flow_in(load, self.stage_of(load));
        self.book_in_ledger(load);
        self.update_worth(load);
    }

    /// Moves a load to a joint. [`NO_SLOT`] only takes it off the joint where it is.
    pub fn assign(&mut self, load: usize, slot: Slot) {
        self.totals.npv += self.own_setup_cost(load);
        self.take_off_joint(load);
        let mut next_load = NO_LOAD;
        if slot != NO_SLOT {
            next_load = std::mem::replace(&mut self.edit_joint(slot).first_load, load as u32);
            self.touch(slot);
        }
        let assignment = self.edit_assignment(load);
        assignment.slot = slot;
        assignment.next_load = next_load;
        self.totals.npv -= self.own_setup_cost(load);
        self.update_worth(load);
    }

    /// Takes a load out of its joint's list of loads, if it has a joint.
    fn take_off_joint(&mut self, load: usize) {
        let Assignment {
            slot, next_load, ..
        } = self.assignments[load];
        if slot == NO_SLOT {
            return;
        }
        let previous_load = self
            .loads_at(slot)
            .find(|&other| self.assignments[other].next_load == load as u32);
        match previous_load {
            Some(previous) => self.edit_assignment(previous).next_load = next_load,
            None => self.edit_joint(slot).first_load = next_load,
        }
        self.touch(slot);
    }

    /// Puts back an assignment from the journal. The ledger and the openings follow it, since no checkpoint
    /// holds a copy of them.
    pub(super) fn restore_assignment(&mut self, load: usize, old: Assignment<N>) {
        self.release_from_ledger(load);
        self.assignments[load] = old;
        self.book_in_ledger(load);
        if let Some(openings) = &mut self.openings {
            openings.get_mut().set(load, old.stage.map(usize::from));
        }
    }

    fn book_in_ledger(&mut self, load: usize) {
        if let Some(stage) = self.stage_of(load) {
            let season = self.assignments[load].season;
            let load = &self.task.loads[load];
            self.edit_ledger().book(load, stage, season);
        }
    }

    fn release_from_ledger(&mut self, load: usize) {
        if let Some(stage) = self.stage_of(load) {
            let season = self.assignments[load].season;
            let load = &self.task.loads[load];
            self.edit_ledger().release(load, stage, season);
        }
    }

    /// Brings the load's worth and the npv up to date. The caller has already written the assignment
    /// to the journal.
    fn update_worth(&mut self, load: usize) {
        let worth = self.stage_of(load).map_or(0.0, |stage| {
            self.roadside_margin(load) * self.task.rates.discounts[stage]
        });
        let old_worth = std::mem::replace(&mut self.assignments[load].worth, worth);
        self.totals.npv += worth - old_worth;
    }
}
