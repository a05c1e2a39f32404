//! Decides how the roads are drawn in QGIS. Colour tells a road's stage, and width its class. A winter road
//! has white dashes, an existing road is grey, and an upgrade has a grey border.

use super::symbols::{StyleRule, SymbolLayer, line, quoted, rule};
use crate::accounts::{Plan, Road, RoadStatus};
use crate::model::{Lease, Season};
use crate::text::label;
use crate::write::palette::{self, road_stage_colour};
use crate::write::words::{class_name, stage_name};

/// Names the passes in which the roads are drawn, from the bottom up. Several rules may match one road, and
/// the passes stack their symbols.
enum DrawingPass {
    Halo,
    Border,
    Casing,
    Blank,
    Colour,
    Dashes,
}

const IS_BUILT: &str = "\"status\" <> 'existing'";
const CASING_MM: f64 = 0.24;

/// Returns the width of a class's line. It grows by 0.4 mm a class, or by less in a season of more than three.
fn width_mm(class: usize, lease: &Lease) -> f64 {
    let season_classes = lease.rates.classes_of(lease.rates.classes[class].season);
    0.45 + 0.4
        * (class - season_classes.start) as f64
        * (2.0 / (season_classes.len() as f64 - 1.0)).min(1.0)
}

fn solid_line(colour: &str, width_mm: f64, pass: DrawingPass) -> SymbolLayer {
    line(colour, width_mm, "solid")
        .shrinking(width_mm)
        .in_pass(pass as usize)
}

fn dashes(width_mm: f64) -> SymbolLayer {
    let pattern = [
        ("capstyle", "flat"),
        ("use_custom_dash", "1"),
        ("customdash", "0.9;1.3"),
        ("customdash_unit", "MM"),
    ];
    solid_line("#ffffff", width_mm, DrawingPass::Dashes).with(&pattern)
}

/// Returns the QGIS expression for the width of a road's class.
fn width_expression(lease: &Lease) -> String {
    let cases = lease
        .rates
        .classes
        .iter()
        .enumerate()
        .map(|(number, class)| {
            format!(
                "WHEN \"class\" = {} THEN {}",
                quoted(&class.name),
                width_mm(number, lease)
            )
        });
    format!("CASE {} ELSE 0.45 END", Vec::from_iter(cases).join(" "))
}

/// Returns the rule that gives the built roads of a class their casing, and their dashes in winter. Its
/// blank filling shows only in the legend, since on the map the colour of the stage covers it.
fn class_rule(number: usize, lease: &Lease) -> StyleRule {
    let class = &lease.rates.classes[number];
    let width_mm = width_mm(number, lease);
    let mut symbol_layers = vec![
        solid_line(palette::LANDING, width_mm + CASING_MM, DrawingPass::Casing),
        solid_line("#a9a9a9", width_mm, DrawingPass::Blank),
    ];
    if class.season == Season::Winter {
        symbol_layers.push(dashes(width_mm));
    }
    rule(
        format!("{IS_BUILT} AND \"class\" = {}", quoted(&class.name)),
        class_name(number, lease, lease.language),
        symbol_layers,
    )
}

/// Returns the rules in the order of the legend. There are none for roads that the plan does not have.
pub fn road_rules(lease: &Lease, plan: &Plan) -> Vec<StyleRule> {
    let language = lease.language;
    let any_road = |is_wanted: &dyn Fn(&Road) -> bool| plan.roads.iter().any(is_wanted);
    let is_built = |road: &Road| road.status() != RoadStatus::Existing;
    let class_width = width_expression(lease);
    let wider_line = |colour: &str, more_mm: f64, pass| {
        solid_line(colour, 0.85 + more_mm, pass).shrinking(format!("{more_mm} + {class_width}"))
    };

    let mut rules = Vec::new();
    for stage in 0..lease.rates.stage_count() {
        if any_road(&|road| is_built(road) && road.first_stage() == stage) {
            rules.push(rule(
                format!("{IS_BUILT} AND \"stage\" = {}", stage + 1),
                stage_name(stage, lease, language),
                vec![wider_line(
                    road_stage_colour(stage),
                    0.0,
                    DrawingPass::Colour,
                )],
            ));
        }
    }
    for season in Season::ALL {
        for class in lease.rates.classes_of(season).rev() {
            if any_road(&|road| is_built(road) && road.class == class) {
                rules.push(class_rule(class, lease));
            }
        }
    }
    if any_road(&|road| road.status() == RoadStatus::Upgraded) {
        rules.push(rule(
            "\"status\" = 'upgraded'",
            label("upgraded", language),
            vec![wider_line("#7b818c", 1.1, DrawingPass::Border)],
        ));
    }
    for (season, id) in [
        (Season::Summer, "existing"),
        (Season::Winter, "existing_winter"),
    ] {
        if any_road(&|road| !is_built(road) && road.season == season) {
            let mut symbol_layers =
                vec![wider_line(palette::EXISTING_ROAD, 0.0, DrawingPass::Casing)];
            if season == Season::Winter {
                symbol_layers.push(dashes(0.3));
            }
            rules.push(rule(
                format!("NOT {IS_BUILT} AND \"season\" = '{}'", season.road_code()),
                label(id, language),
                symbol_layers,
            ));
        }
    }
    if any_road(&|road| road.piece.fixed.is_some()) {
        rules.push(rule(
            "\"fixed\" = 1",
            label("fixed", language),
            vec![wider_line(palette::FIXED_ROAD, 1.6, DrawingPass::Halo)],
        ));
    }
    rules
}
