//! This module divides the timber that may be cut among the machines, by the slopes that they work.

use std::collections::HashMap;

use serde::Serialize;

use crate::model::Lease;
use crate::terrain::Parting;
use crate::text::{Amount, Language, Phrase, Warning, word};

/// From this share of the timber, the ground that is too steep is worth another machine.
const MUCH_PCT: f64 = 10.0;

/// Holds the facts that `check` puts into words, and that `--json` gives as they are.
#[derive(Serialize)]
pub struct MachineShares {
    machines: Vec<MachineShare>,
    too_steep: GroundShare,
}

#[derive(Serialize)]
struct MachineShare {
    /// The machine of `[skidding]` has no name.
    name: Option<String>,
    max_slope_pct: Option<f64>,
    #[serde(flatten)]
    timber: GroundShare,
}

#[derive(Serialize, Default, Clone, Copy)]
struct GroundShare {
    area_ha: f64,
    volume_m3: f64,
    /// This is its share of the volume of all the loads.
    share_pct: f64,
}

impl GroundShare {
    fn in_words(self) -> Box<Phrase> {
        Box::new(Phrase::AreaAndTimber {
            area_ha: Amount(self.area_ha, 1),
            volume_m3: Amount(self.volume_m3, 0),
            share_pct: Amount(self.share_pct, 0),
        })
    }
}

impl MachineShares {
    /// Sums up the loads by machine. Returns `None` if the slope decides nothing, or if there is no timber to cut.
    pub fn new(lease: &Lease, parting: &Parting) -> Option<Self> {
        let skidding = &lease.skidding;
        let total_m3: f64 = parting.loads.iter().map(|load| load.volume_m3).sum();
        if !lease.has_dem() || !skidding.has_slope_classes() || total_m3 <= 0.0 {
            return None;
        }
        let mut machines = Vec::from_iter(skidding.machines.iter().map(|machine| MachineShare {
            name: skidding.name_of(machine.number).map(String::from),
            max_slope_pct: Some(machine.max_slope_pct).filter(|limit_pct| limit_pct.is_finite()),
            timber: GroundShare::default(),
        }));
        let mut too_steep = GroundShare::default();
        // Storeys share their ground, so an outline takes its area from the first of them that has loads.
        let mut measured_storeys = HashMap::new();
        for (load, shape) in parting.loads.iter().zip(parting.shapes()) {
            let share = if load.is_too_steep {
                &mut too_steep
            } else {
                &mut machines[usize::from(load.machine.number)].timber
            };
            share.volume_m3 += load.volume_m3;
            share.share_pct = 100.0 * share.volume_m3 / total_m3;
            let outline = lease.stands[load.stand].storey_of.unwrap_or(load.stand);
            if *measured_storeys.entry(outline).or_insert(load.stand) == load.stand {
                share.area_ha += shape.area_m2() / 1e4;
            }
        }
        Some(Self {
            machines,
            too_steep,
        })
    }

    /// Returns the share of the timber that no machine can work.
    pub fn too_steep_pct(&self) -> f64 {
        self.too_steep.share_pct
    }

    /// Whether so much timber is too steep that the user should think of another machine.
    pub fn is_much_too_steep(&self) -> bool {
        // The share is judged as it is printed.
        self.too_steep_pct().round() >= MUCH_PCT
    }

    /// Puts the shares into words, a line for each machine and one for the rest.
    pub fn lines(&self, language: Language) -> Vec<Phrase> {
        let line_of = |machine: &MachineShare| {
            let name = machine.name.clone();
            let name = name.unwrap_or_else(|| word("skidder", language));
            let timber = machine.timber.in_words();
            match machine.max_slope_pct {
                Some(limit) => Phrase::MachineWorks {
                    name,
                    limit,
                    timber,
                },
                None => Phrase::MachineWorksTheRest { name, timber },
            }
        };
        let mut lines = Vec::from_iter(self.machines.iter().map(line_of));
        lines.push(Phrase::NoMachineWorks {
            timber: self.too_steep.in_words(),
        });
        lines
    }

    pub fn warning(&self) -> Option<Warning> {
        let limits_pct = self.machines.iter().flat_map(|share| share.max_slope_pct);
        self.is_much_too_steep().then(|| Warning::MuchTooSteep {
            share_pct: Amount(self.too_steep.share_pct, 0),
            volume_m3: Amount(self.too_steep.volume_m3, 0),
            limit: limits_pct.fold(0.0, f64::max),
        })
    }
}
