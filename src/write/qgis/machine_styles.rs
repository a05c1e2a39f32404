//! Decides how the ground of each machine, and the loading points, are drawn in QGIS.

use super::symbols::{StyleRule, fill, hatching, marker, rule};
use crate::accounts::StandStatus;
use crate::model::Lease;
use crate::text::label;
use crate::write::atlas::readable_scale;
use crate::write::machines::ground_title;
use crate::write::palette::{self, machine_hatch, status_colour};

/// Returns a rule for each machine, and one for the parts that are too steep for all.
pub fn ground_rules(lease: &Lease) -> Vec<StyleRule> {
    let without_outline =
        |colour, pattern| fill(colour, pattern, colour).with(&[("outline_style", "no")]);
    let mut rules = Vec::new();
    for machine in &lease.skidding.machines {
        let symbol_layer = match machine_hatch(machine.number) {
            Some(hatch) => hatching(hatch.colour, hatch.angle_deg),
            None => without_outline("#ffffff", "no"),
        };
        rules.push(rule(
            format!("\"machine_number\" = {}", usize::from(machine.number) + 1),
            ground_title(machine.number, lease),
            vec![symbol_layer],
        ));
    }
    rules.push(rule(
        "\"machine_number\" IS NULL",
        label("too_steep_part", lease.language),
        vec![without_outline(
            status_colour(StandStatus::TooSteep),
            "solid",
        )],
    ));
    rules
}

/// Returns the rule of the loading points. On a map that is too small to number the stands, they would hide the roads.
pub fn loading_point_rule(lease: &Lease) -> StyleRule {
    let ring = [
        ("outline_color", palette::LANDING),
        ("outline_width", "0.2"),
    ];
    rule(
        "",
        label("loading_points", lease.language),
        vec![marker("circle", palette::LOADING_POINT, 1.3).with(&ring)],
    )
    .between_scales(0.0, 1.01 * readable_scale(lease))
}
