//! The legend of the report's map.

use crate::accounts::{Plan, RoadStatus, StandStatus};
use crate::model::{Lease, Season, highest_class};
use crate::text::label;
use crate::write::backdrop::Backdrop;
use crate::write::palette::{self, class_colour, stage_colour, status_colour};
use crate::write::words::{class_name, cut_in};

/// Its shape, colour and words.
type Entry = (&'static str, String, String);

fn entry(shape: &'static str, colour: &str, id: &str, lease: &Lease) -> Entry {
    (
        shape,
        colour.into(),
        label(id, lease.language).to_lowercase(),
    )
}

pub fn legend(lease: &Lease, plan: &Plan, backdrop: &Backdrop) -> Vec<Entry> {
    let entry = |shape, colour, id| entry(shape, colour, id, lease);
    let mut legend = [of_roads(lease, plan), of_stands(lease, plan)].concat();
    legend.extend(
        backdrop
            .quarters
            .first()
            .map(|_| entry("line", palette::QUARTER, "quarters")),
    );
    legend.extend(backdrop.inputs.iter().map(|(name, _)| match *name {
        "existing_roads" => entry("dash", palette::EXISTING_ROAD, "idle_roads"),
        "rivers" => entry("line", palette::WATER, name),
        "water" => entry("area", palette::WATER, name),
        "bogs" => entry("marsh", palette::BOG, name),
        "zones" => entry("area", palette::ZONE, name),
        "no_cut" => entry("area", palette::NO_CUT, name),
        "no_go_lines" => entry("line", palette::NO_GO, name),
        _ => entry("area", palette::NO_GO, name),
    }));
    let has_crossings = |season| {
        plan.crossings
            .iter()
            .any(|own| plan.roads[own.road].season == season)
    };
    legend.extend(
        has_crossings(Season::Summer).then(|| entry("dot", palette::CROSSING, "crossings")),
    );
    legend.extend(has_crossings(Season::Winter).then(|| entry("triangle", palette::ICE, "ice")));
    legend.extend((!plan.hairpins.is_empty()).then(|| entry("dot", palette::HAIRPIN, "hairpins")));
    legend.push(entry("square", palette::LANDING, "landings"));
    if plan.violations.iter().any(|all| !all.is_empty()) {
        legend.push(entry("line", palette::VIOLATION, "violations"));
    }
    legend
}

fn of_roads(lease: &Lease, plan: &Plan) -> Vec<Entry> {
    let classes = Season::ALL.map(|season| lease.rates.classes_of(season));
    let has = |status| plan.roads.iter().any(|road| road.status() == status);
    let is_built = |&class: &usize| {
        plan.roads
            .iter()
            .any(|road| road.class == class && road.status() != RoadStatus::Existing)
    };
    let of_class = |class: usize| {
        let is_winter = lease.rates.classes[class].season == Season::Winter;
        (
            if is_winter { "dashes" } else { "line" },
            class_colour(class, &lease.rates),
            class_name(class, lease, lease.language),
        )
    };
    let mut legend: Vec<_> = classes
        .into_iter()
        .flat_map(Iterator::rev)
        .filter(is_built)
        .map(of_class)
        .collect();
    if has(RoadStatus::Upgraded) {
        legend.push(entry(
            "cased",
            &class_colour(highest_class(&lease.rates.classes), &lease.rates),
            "upgraded",
            lease,
        ));
    }
    if has(RoadStatus::Existing) {
        legend.push(entry("line", palette::EXISTING_ROAD, "existing", lease));
    }
    legend
}

fn of_stands(lease: &Lease, plan: &Plan) -> Vec<Entry> {
    let stages = lease.rates.stages();
    let of_stage = |stage| {
        (
            "area",
            stage_colour(stage, stages),
            cut_in(stage, lease.language),
        )
    };
    let left = StandStatus::ALL.into_iter().filter(|status| {
        *status > StandStatus::PartlyCut
            && (plan.summary.stands[status.code()] > 0 || plan.load_statuses.contains(status))
    });
    let of_status = |status| entry("area", status_colour(status), status.code(), lease);
    (0..stages)
        .filter(|&stage| plan.stands.iter().any(|own| own.stage == Some(stage)))
        .map(of_stage)
        .chain(left.map(of_status))
        .collect()
}
