//! How timber is brought to a road: the project's machines, and which of them works a slope.

use super::Machine;

/// Holds the `[[machine]]` tables of the project or, if it has none, the one machine of `[skidding]`.
#[derive(Debug, Clone)]
pub struct Skidding {
    /// There is at least one. They are in the project's order, which is the order of choice.
    pub machines: Vec<Machine>,
    /// Holds the name of each machine. It is empty where `[skidding]` is the machine.
    pub names: Vec<String>,
    /// No part of a stand is larger than this.
    pub max_part_ha: f64,
}

impl Skidding {
    /// Returns the first machine that can work a part of that mean slope, if any can.
    pub fn machine_for(&self, slope_pct: f64) -> Option<&Machine> {
        let mut machines = self.machines.iter();
        machines.find(|machine| slope_pct <= machine.max_slope_pct)
    }

    /// Returns the machine for that slope or, if it is too steep for all, the one that comes nearest.
    pub fn nearest_machine_for(&self, slope_pct: f64) -> &Machine {
        let limits_pct = self.machines.iter().map(|machine| machine.max_slope_pct);
        let steepest_pct = limits_pct.fold(0.0, f64::max);
        self.machine_for(slope_pct.min(steepest_pct))
            .expect("some machine has the highest limit")
    }

    /// Returns the name of a machine. The machine of `[skidding]` has none.
    pub fn name_of(&self, machine: u8) -> Option<&str> {
        self.names.get(usize::from(machine)).map(String::as_str)
    }

    /// Whether the slope of a part decides which machine works it, or whether any does.
    pub fn has_slope_classes(&self) -> bool {
        self.machines[0].max_slope_pct.is_finite()
    }

    /// Whether the relief can keep any machine from a part or from a loading point.
    pub fn minds_relief(&self) -> bool {
        self.machines.iter().any(Machine::minds_relief)
    }

    pub fn longest_reach_m(&self) -> f64 {
        let reaches_m = self.machines.iter().map(|machine| machine.reach_m);
        reaches_m.fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slope_takes_the_first_machine_that_holds_it() {
        let machine = |(max_slope_pct, number)| Machine {
            number,
            max_slope_pct,
            ..Machine::default()
        };
        let skidding = Skidding {
            machines: [35.0, 70.0, 50.0]
                .into_iter()
                .zip(0..)
                .map(machine)
                .collect(),
            names: Vec::new(),
            max_part_ha: 25.0,
        };
        let chosen = |slope_pct| {
            skidding
                .machine_for(slope_pct)
                .map(|machine| machine.number)
        };
        assert_eq!(
            [0.0, 35.0, 35.1, 70.0, 70.1].map(chosen),
            [Some(0), Some(0), Some(1), Some(1), None]
        );
        assert_eq!(skidding.nearest_machine_for(90.0).number, 1);
    }
}
