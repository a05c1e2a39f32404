//! Counts the loads of each machine at each loading point in each stage, since only the first pays for the set-up.

use super::roads::RoadNumber;
use crate::model::Machine;
use crate::search::task::Task;

/// Holds the counts, and a journal by which the present move can be taken back.
pub struct SetupCounts {
    /// These are indexed by road, then by stage, then by machine.
    counts: Vec<u32>,
    stage_count: usize,
    machine_count: usize,
    /// Holds each index that the present move has changed, with its count before.
    journal: Vec<(usize, u32)>,
}

impl SetupCounts {
    pub fn new(task: Task, road_count: usize) -> Self {
        let machines = task.loads.iter().map(|load| &load.machine);
        // The machines after the last one with a set-up cost need no room.
        let machine_count = machines
            .filter(|machine| machine.setup_cost > 0.0)
            .map(|machine| usize::from(machine.number) + 1)
            .max()
            .unwrap_or(0);
        let stage_count = task.rates.stage_count();
        Self {
            counts: vec![0; road_count * stage_count * machine_count],
            stage_count,
            machine_count,
            journal: Vec::new(),
        }
    }

    /// Adds a load at the start of a road, or takes one away. Returns the undiscounted cost of the set-up if the
    /// load is the only one there, and otherwise 0.
    #[inline]
    pub fn count(
        &mut self,
        machine: &Machine,
        road: RoadNumber,
        stage: usize,
        is_added: bool,
    ) -> f64 {
        if machine.setup_cost == 0.0 {
            return 0.0;
        }
        let index = (road as usize * self.stage_count + stage) * self.machine_count
            + usize::from(machine.number);
        let before = self.counts[index];
        let after = if is_added { before + 1 } else { before - 1 };
        self.journal.push((index, before));
        self.counts[index] = after;
        if before.min(after) == 0 {
            machine.setup_cost
        } else {
            0.0
        }
    }

    #[inline]
    pub fn roll_back(&mut self) {
        for (index, before) in self.journal.drain(..).rev() {
            self.counts[index] = before;
        }
    }

    #[inline]
    pub fn commit(&mut self) {
        self.journal.clear();
    }
}
