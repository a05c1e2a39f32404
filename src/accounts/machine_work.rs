//! Sums up what each machine does in each stage.

use super::cutting_areas::ground_areas_ha;
use super::plan::Plan;
use crate::model::Lease;

/// The work of one machine or of all, in one stage or in all. The costs are undiscounted.
#[derive(Debug, Clone, Copy, Default)]
pub struct MachineWork {
    /// This is `None` for the sum of all machines.
    pub machine: Option<u8>,
    /// This is `None` for the sum of all stages.
    pub stage: Option<usize>,
    pub area_ha: f64,
    pub volume_m3: f64,
    pub loading_point_count: usize,
    /// This is the sum of each load's volume times its mean skidding distance.
    moment_m3_m: f64,
    /// This includes `setup_cost`.
    pub skid_cost: f64,
    pub setup_cost: f64,
}

impl MachineWork {
    /// Returns the mean skidding distance by volume, or `None` if nothing is cut.
    pub fn skid_m(&self) -> Option<f64> {
        self.per_m3(self.moment_m3_m)
    }

    pub fn cost_per_m3(&self) -> Option<f64> {
        self.per_m3(self.skid_cost)
    }

    fn per_m3(&self, amount: f64) -> Option<f64> {
        (self.volume_m3 > 0.0).then(|| amount / self.volume_m3)
    }
}

/// Lists each machine's work in each stage in which it has any, and then in all stages. The last entry is the
/// sum of all machines.
pub fn machine_work(lease: &Lease, plan: &Plan) -> Vec<MachineWork> {
    let areas_ha = Vec::from_iter(ground_areas_ha(&plan.hauls, lease));
    let sum = |machine: Option<u8>, stage: Option<usize>| {
        let counts = |of_machine: u8, of_stage: usize| {
            machine.is_none_or(|machine| machine == of_machine)
                && stage.is_none_or(|stage| stage == of_stage)
        };
        let points = plan.loading_points.iter();
        let mut work = MachineWork {
            machine,
            stage,
            loading_point_count: points
                .filter(|point| counts(point.machine, point.stage))
                .count(),
            ..MachineWork::default()
        };
        for (haul, area_ha) in plan.hauls.iter().zip(&areas_ha) {
            if counts(haul.machine, haul.stage) {
                work.area_ha += area_ha;
                work.volume_m3 += haul.volume_m3;
                work.moment_m3_m += haul.volume_m3 * haul.skid_m;
                work.skid_cost += haul.skid_cost;
                work.setup_cost += haul.setup_cost;
            }
        }
        work
    };
    let mut rows = Vec::new();
    for machine in &lease.skidding.machines {
        let machine = Some(machine.number);
        let stages = (0..lease.rates.stage_count()).map(|stage| sum(machine, Some(stage)));
        rows.extend(stages.filter(|work| work.loading_point_count > 0));
        rows.push(sum(machine, None));
    }
    rows.push(sum(None, None));
    rows
}
