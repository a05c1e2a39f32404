//! Lists the legend of the report's map.

use serde::Serialize;

use crate::accounts::{Broken, Plan, RoadStatus, StandStatus};
use crate::model::{Lease, Season, highest_class};
use crate::text::label;
use crate::write::backdrop::Backdrop;
use crate::write::harvest_layers::{maps_cutting_areas, recent_cuts_of};
use crate::write::machines::{MachineMap, ground_title, names_machines};
use crate::write::palette::{
    self, class_colour, machine_hatch, stage_colour, status_colour, violation_colour,
};
use crate::write::words::{class_name, cut_in};

#[derive(Serialize)]
pub struct LegendEntry {
    /// Names the CSS class that draws the symbol.
    shape: &'static str,
    colour: String,
    text: String,
    /// This turns the lines of a machine's hatching.
    angle_deg: Option<u16>,
}

/// Returns an entry whose text is the label `id`.
fn entry(shape: &'static str, colour: &str, id: &str, lease: &Lease) -> LegendEntry {
    LegendEntry {
        shape,
        colour: colour.into(),
        text: label(id, lease.language).to_lowercase(),
        angle_deg: None,
    }
}

/// Returns an entry for each kind of thing that the map shows of this plan.
pub fn legend(lease: &Lease, plan: &Plan, backdrop: &Backdrop) -> Vec<LegendEntry> {
    let mut legend = road_entries(lease, plan);
    legend.extend(stand_entries(lease, plan));
    legend.extend(machine_entries(lease, plan, &backdrop.machines));
    let mut add = |shape, colour, id| legend.push(entry(shape, colour, id, lease));
    if !recent_cuts_of(lease).is_empty() {
        add("hatched", palette::RECENT_CUT, "recent_cuts");
    }
    if !backdrop.quarters.is_empty() {
        add("line", palette::QUARTER, "quarters");
    }
    for &(name, _) in &backdrop.inputs {
        match name {
            "existing_roads" => add("dash", palette::EXISTING_ROAD, "idle_roads"),
            "rivers" => add("line", palette::WATER, name),
            "water" => add("area", palette::WATER, name),
            "bogs" => add("marsh", palette::BOG, name),
            "zones" => add("area", palette::ZONE, name),
            "no_cut" => add("area", palette::NO_CUT, name),
            "no_go_lines" => add("line", palette::NO_GO, name),
            _ => add("area", palette::NO_GO, name),
        }
    }
    let has_crossings = |season| {
        plan.crossings
            .iter()
            .any(|crossing| plan.roads[crossing.road].season == season)
    };
    if has_crossings(Season::Summer) {
        add("dot", palette::CROSSING, "crossings");
    }
    if has_crossings(Season::Winter) {
        add("triangle", palette::ICE, "ice");
    }
    if !plan.hairpins.is_empty() {
        add("dot", palette::HAIRPIN, "hairpins");
    }
    add("square", palette::LANDING, "landings");
    let occurs = |kind: &Broken| {
        plan.violations
            .iter()
            .flatten()
            .any(|violation| violation.kind == *kind)
    };
    let (of_roads, of_harvest): (Vec<_>, Vec<_>) = Broken::ALL
        .into_iter()
        .filter(occurs)
        .partition(|&kind| violation_colour(kind) == palette::VIOLATION);
    if !of_roads.is_empty() {
        add("line", palette::VIOLATION, "violations");
    }
    for kind in of_harvest {
        add("line", violation_colour(kind), kind.label_id());
    }
    legend
}

/// Lists the classes that are built, the highest of each season first, and then upgraded and existing roads.
fn road_entries(lease: &Lease, plan: &Plan) -> Vec<LegendEntry> {
    let rates = &lease.rates;
    let has_status = |status| plan.roads.iter().any(|road| road.status() == status);
    let is_built = |&class: &usize| {
        plan.roads
            .iter()
            .any(|road| road.class == class && road.status() != RoadStatus::Existing)
    };
    let mut entries = Vec::new();
    for (season, shape) in [(Season::Summer, "line"), (Season::Winter, "dashes")] {
        for class in rates.classes_of(season).rev().filter(is_built) {
            entries.push(LegendEntry {
                shape,
                colour: class_colour(class, rates),
                text: class_name(class, lease, lease.language),
                angle_deg: None,
            });
        }
    }
    if has_status(RoadStatus::Upgraded) {
        let colour = class_colour(highest_class(&rates.classes), rates);
        entries.push(entry("cased", &colour, "upgraded", lease));
    }
    if has_status(RoadStatus::Existing) {
        entries.push(entry("line", palette::EXISTING_ROAD, "existing", lease));
    }
    entries
}

/// Lists the stages in which timber is cut, and then the statuses of the stands and loads that are left.
fn stand_entries(lease: &Lease, plan: &Plan) -> Vec<LegendEntry> {
    let stages = lease.rates.stage_count();
    let mut entries = Vec::new();
    let has_areas = maps_cutting_areas(lease);
    for stage in 0..stages {
        let is_shown = if has_areas {
            plan.cutting_areas.iter().any(|area| area.stage == stage)
        } else {
            plan.stands.iter().any(|result| result.stage == Some(stage))
        };
        if is_shown {
            entries.push(LegendEntry {
                shape: if has_areas { "outlined" } else { "area" },
                colour: stage_colour(stage, stages),
                text: cut_in(stage, lease),
                angle_deg: None,
            });
        }
    }
    for status in StandStatus::ALL {
        let is_left_standing = status > StandStatus::PartlyCut;
        if is_left_standing
            && (plan.summary.stands[status.code()] > 0 || plan.load_statuses.contains(&status))
        {
            entries.push(entry("area", status_colour(status), status.code(), lease));
        }
    }
    entries
}

/// Lists the ground of each machine that has any, and then the cable lines and the loading points.
fn machine_entries(lease: &Lease, plan: &Plan, map: &MachineMap) -> Vec<LegendEntry> {
    let mut entries = Vec::new();
    for machine in lease.skidding.machines.iter().map(|machine| machine.number) {
        if map.parts.iter().any(|part| part.machine == Some(machine)) {
            let hatch = machine_hatch(machine);
            entries.push(LegendEntry {
                shape: if hatch.is_some() { "ruled" } else { "area" },
                colour: hatch.map_or("#ffffff", |hatch| hatch.colour).into(),
                text: ground_title(machine, lease),
                angle_deg: hatch.map(|hatch| hatch.angle_deg),
            });
        }
    }
    if !map.cable_lines.is_empty() {
        entries.push(entry("thread", palette::CABLE_LINE, "cable_lines", lease));
    }
    if names_machines(lease) && !plan.loading_points.is_empty() {
        entries.push(entry(
            "ring",
            palette::LOADING_POINT,
            "loading_points_up_close",
            lease,
        ));
    }
    entries
}
