//! What is done with each load: where it is loaded, in which stage and in which season.

use super::{Assignment, Checkpoint, Flow, NO_LOAD, NO_SLOT, Slot, Tree, Undo};
use crate::model::Season;

impl<const N: usize> Tree<'_, N> {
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

    /// How much less the summer demand lacks.
    pub fn relief_since(&self, start: &Checkpoint<N>) -> f64 {
        match start.totals.summer == self.totals.summer {
            true => 0.0,
            false => self.shortfall_of(start.totals.summer) - self.shortfall_m3(),
        }
    }

    fn shortfall_of(&self, summer: Flow<N>) -> f64 {
        let stages = summer.stages[..self.task.rates.stages()].iter();
        stages
            .map(|cut_m3| (self.summer_demand_m3() - cut_m3).max(0.0))
            .sum()
    }

    /// Of a stage.
    pub fn summer_demand_m3(&self) -> f64 {
        /// Volumes are rounded down, by less than this in all.
        const ALLOWANCE_M3: f64 = 0.5;
        self.task.rates.summer_demand_m3() - ALLOWANCE_M3
    }

    /// What the summer demand lacks, in all stages.
    pub fn shortfall_m3(&self) -> f64 {
        self.shortfall_of(self.totals.summer)
    }

    /// What the summers of a stage have over the demand; less than nothing if they are short.
    pub fn summer_surplus_m3(&self, stage: usize) -> f64 {
        self.totals.summer.stages[stage] - self.summer_demand_m3()
    }

    /// Decides when a load is cut, and with what flow. The flows of the roads stay as they are.
    pub fn set_stage(&mut self, load: usize, stage: Option<usize>, flow: Flow<N>) {
        let (required, was) = (self.task.loads[load].required, self.stage_of(load));
        let change = self.flow_in(load, stage) - self.flow_in(load, was);
        self.totals.cut = self.totals.cut + change;
        if self.assignments[load].season == Season::Summer {
            self.totals.summer = self.totals.summer + change;
        }
        self.totals.unserved +=
            i64::from(required) * (i64::from(was.is_some()) - i64::from(stage.is_some()));
        let assignment = self.edit_assignment(load);
        (assignment.stage, assignment.flow) = (stage.map(|stage| stage as u8), flow);
        self.revalue(load);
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

    pub fn has_room(&self, stage: usize, volume_m3: f64) -> bool {
        self.totals.cut.stages[stage] + volume_m3 <= self.task.rates.room_m3()
    }

    fn edit_assignment(&mut self, load: usize) -> &mut Assignment<N> {
        self.journal
            .push(Undo::Assignment(load as u32, self.assignments[load]));
        &mut self.assignments[load]
    }
}
