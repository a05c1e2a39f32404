//! Decides what the outputs say of the machines, and gathers what the maps show of them.

use std::collections::BTreeSet;

use super::layers::FieldType::{Int, Text};
use super::layers::{Geometry, GeometryKind, OutputLayer};
use crate::accounts::{Haul, Plan, StandStatus, machine_work};
use crate::geometry::Shape;
use crate::model::Lease;
use crate::text::{Language, label, word};

/// Tells whether the project has `[[machine]]`. Only then do the maps show loading points at first.
pub fn names_machines(lease: &Lease) -> bool {
    lease.ground().is_some() && !lease.skidding.names.is_empty()
}

pub fn has_several_machines(lease: &Lease) -> bool {
    names_machines(lease) && lease.skidding.machines.len() > 1
}

/// Tells whether the machines get tables of their own. A skidder with only a reach and a rate needs none.
pub fn tabulates_machines(lease: &Lease) -> bool {
    let skidding = &lease.skidding;
    let has_setup = skidding
        .machines
        .iter()
        .any(|machine| machine.setup_cost > 0.0);
    names_machines(lease) || lease.ground().is_some() && (has_setup || skidding.minds_relief())
}

/// Lists the machines of the hauls, each once. It is `None` without hauls, and where there is no choice of machine.
pub fn machine_titles<'a>(
    hauls: impl IntoIterator<Item = &'a Haul>,
    lease: &Lease,
) -> Option<String> {
    if !has_several_machines(lease) {
        return None;
    }
    let machines = BTreeSet::from_iter(hauls.into_iter().map(|haul| haul.machine));
    let titles = Vec::from_iter(
        machines
            .into_iter()
            .map(|machine| lease.machine_title(machine)),
    );
    (!titles.is_empty()).then(|| titles.join(", "))
}

/// Returns a line with the volume and the loading points of each machine, or `None` without `[[machine]]`.
pub fn machines_sentence(lease: &Lease, plan: &Plan, language: Language) -> Option<String> {
    if !names_machines(lease) {
        return None;
    }
    let mut shares = Vec::new();
    for work in machine_work(lease, plan) {
        if let (Some(machine), None) = (work.machine, work.stage) {
            shares.push(format!(
                "{} {} {} ({}: {})",
                word(lease.skidding.name_of(machine)?, language),
                language.number(work.volume_m3, 0),
                label("m3", language),
                label("loading_points", language).to_lowercase(),
                language.number(work.loading_point_count as f64, 0)
            ));
        }
    }
    Some(format!(
        "{}: {}",
        label("machines", language),
        shares.join(", ")
    ))
}

/// Returns what a legend calls the ground of a machine. That of the first is the usual ground, and stays plain.
pub fn ground_title(machine: u8, lease: &Lease) -> String {
    let title = lease.machine_title(machine);
    match machine {
        0 => format!("{title} ({})", label("not_hatched", lease.language)),
        _ => title,
    }
}

/// A part that a machine works, or that is too steep for all.
pub struct WorkedPart {
    pub shape: Shape,
    /// This and the stage are `None` for a part that is too steep.
    pub machine: Option<u8>,
    pub stage: Option<usize>,
}

/// Holds what the maps show of the machines. It is empty without `[[machine]]`.
#[derive(Default)]
pub struct MachineMap {
    /// This is empty unless there are several machines.
    pub parts: Vec<WorkedPart>,
    /// These are the hauls of the machines that have a cable.
    pub cable_lines: Vec<Haul>,
}

impl MachineMap {
    pub fn new(lease: &Lease, plan: &Plan) -> Self {
        let mut parts = Vec::new();
        for part in plan.parts.iter().filter(|_| has_several_machines(lease)) {
            let Some(load) = part.load.filter(|_| !part.shape.polygons.is_empty()) else {
                continue;
            };
            let found = plan.hauls.binary_search_by_key(&load, |haul| haul.load);
            let haul = found.ok().map(|haul| &plan.hauls[haul]);
            // A stand that is too steep as a whole has that colour already.
            let is_steep_remnant = plan.load_statuses[load] == StandStatus::TooSteep
                && plan.stands[part.stand].status == StandStatus::PartlyCut;
            if haul.is_some() || is_steep_remnant {
                parts.push(WorkedPart {
                    shape: part.shape.clone(),
                    machine: haul.map(|haul| haul.machine),
                    stage: haul.map(|haul| haul.stage),
                });
            }
        }
        let is_yarded = |haul: &&Haul| lease.skidding.machines[usize::from(haul.machine)].is_cable;
        Self {
            parts,
            cable_lines: plan.hauls.iter().filter(is_yarded).cloned().collect(),
        }
    }

    /// Returns those of the layers `cable_lines` and `machine_ground` that have any features.
    pub fn layers(&self, lease: &Lease) -> Vec<OutputLayer<'_>> {
        let line = |haul: &Haul| Geometry::Line(vec![haul.trail.0, haul.trail.1]);
        let lines =
            OutputLayer::builder("cable_lines", GeometryKind::Line, &self.cable_lines, line)
                .field("machine", Text, |haul, _| {
                    lease.skidding.name_of(haul.machine)
                })
                .field("stage", Int, |haul, _| haul.stage + 1);
        let ground = OutputLayer::builder(
            "machine_ground",
            GeometryKind::MultiPolygon,
            &self.parts,
            |part| Geometry::of(&part.shape),
        )
        .field("machine", Text, |part, _| {
            lease.skidding.name_of(part.machine?)
        })
        .field("machine_number", Int, |part, _| {
            part.machine.map(|machine| usize::from(machine) + 1)
        })
        .field("stage", Int, |part, _| part.stage.map(|stage| stage + 1));
        let mut layers = vec![lines.layer, ground.layer];
        layers.retain(|layer| !layer.rows.is_empty());
        layers
    }
}
