//! What is done with each load: where it is loaded, in which stage and in which season.

use super::{Assignment, Checkpoint, Flow, NO_LOAD, NO_SLOT, Slot, Tree, Undo};
use crate::model::{Imbalance, Ledger, Season};

impl<'a, const N: usize> Tree<'a, N> {
    pub fn assignment(&self, load: usize) -> &Assignment<N> {
        &self.assignments[load]
    }

    /// `None` while the load is left standing.
    pub fn stage_of(&self, load: usize) -> Option<usize> {
        self.assignments[load].stage.map(usize::from)
    }

    /// The load's own flow, were it cut in that stage.
    pub fn flow_in(&self, load: usize, stage: Option<usize>) -> Flow<N> {
        stage.map_or(Flow::ZERO, |stage| {
            Flow::single(
                stage,
                self.task.loads[load].volume_m3,
                self.assignments[load].season,
            )
        })
    }

    /// Returns the ledger of the stage limits, in which every load that is cut is booked.
    pub fn ledger(&self) -> &Ledger<'a> {
        &self.ledger
    }

    #[inline]
    pub fn imbalance(&self) -> Imbalance {
        self.ledger.imbalance()
    }

    /// Returns how much less the demands lack than at the checkpoint.
    pub fn relief_since(&self, start: &Checkpoint) -> f64 {
        start.imbalance.shortfall - self.imbalance().shortfall
    }

    /// Whether the stage has room for these loads together, each in the season that it has now.
    pub fn has_room(&self, stage: usize, loads: &[usize]) -> bool {
        let with_season = |&load: &usize| (&self.task.loads[load], self.assignments[load].season);
        self.ledger.admits_all(stage, loads.iter().map(with_season))
    }

    /// Decides when a load is cut, and with what flow. The flows of the roads stay as they are.
    pub fn set_stage(&mut self, load: usize, stage: Option<usize>, flow: Flow<N>) {
        if self.task.loads[load].required {
            self.totals.unserved += usize::from(self.stage_of(load).is_some());
            self.totals.unserved -= usize::from(stage.is_some());
        }
        self.release(load);
        let assignment = self.edit_assignment(load);
        assignment.stage = stage.map(|stage| stage as u8);
        assignment.flow = flow;
        self.book(load);
        self.revalue(load);
    }

    /// Puts back an assignment from the journal. The ledger follows it, since no checkpoint holds a copy of that.
    pub(super) fn restore_assignment(&mut self, load: usize, assignment: Assignment<N>) {
        self.release(load);
        self.assignments[load] = assignment;
        self.book(load);
    }

    fn book(&mut self, load: usize) {
        if let Some(stage) = self.stage_of(load) {
            self.ledger
                .book(&self.task.loads[load], stage, self.assignments[load].season);
        }
    }

    fn release(&mut self, load: usize) {
        if let Some(stage) = self.stage_of(load) {
            self.ledger
                .release(&self.task.loads[load], stage, self.assignments[load].season);
        }
    }

    /// The flows of the roads stay as they are.
    pub fn set_season(&mut self, load: usize, season: Season) {
        let stage = self.stage_of(load);
        self.set_stage(load, None, Flow::ZERO);
        self.assignments[load].season = season;
        self.set_stage(load, stage, self.flow_in(load, stage));
    }

    /// Moves a load to a joint, or off its joint. The flows of the roads stay as they are.
    pub fn assign(&mut self, load: usize, slot: Slot) {
        let Assignment {
            slot: old, next, ..
        } = self.assignments[load];
        if old != NO_SLOT {
            let before = self
                .loads_at(old)
                .find(|&other| self.assignments[other].next == load as u32);
            match before {
                Some(before) => self.edit_assignment(before).next = next,
                None => self.edit(old).load = next,
            }
            self.touched.push(self[old].node);
        }
        let next = if slot == NO_SLOT {
            NO_LOAD
        } else {
            std::mem::replace(&mut self.edit(slot).load, load as u32)
        };
        self.touched
            .extend((slot != NO_SLOT).then_some(self[slot].node));
        let assignment = self.edit_assignment(load);
        (assignment.slot, assignment.next) = (slot, next);
        self.revalue(load);
    }

    /// The load's undiscounted margin, less skidding to where it is.
    pub fn roadside_margin(&self, load: usize) -> f64 {
        let (own, slot) = (&self.task.loads[load], self.assignments[load].slot);
        let skid_m = if slot == NO_SLOT {
            0.0
        } else {
            self.task.graph.skid_m(own, self[slot].node)
        };
        self.task
            .rates
            .roadside_margin(own, skid_m, self.assignments[load].season)
    }

    /// The assignment is already in the journal.
    fn revalue(&mut self, load: usize) {
        let worth = self.assignments[load].stage.map_or(0.0, |stage| {
            self.roadside_margin(load) * self.task.rates.discounts[stage as usize]
        });
        self.totals.npv += worth - std::mem::replace(&mut self.assignments[load].worth, worth);
    }

    fn edit_assignment(&mut self, load: usize) -> &mut Assignment<N> {
        self.journal
            .push(Undo::Assignment(load as u32, self.assignments[load]));
        &mut self.assignments[load]
    }
}
