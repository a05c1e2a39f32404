//! Colour tells a road's stage, and width its class. A winter road has white dashes, an old road is grey,
//! and an upgrade has a grey border.

use super::symbols::{Rule, Stroke, line, quoted, rule};
use crate::accounts::{Plan, Road, RoadStatus};
use crate::model::{Lease, Season};
use crate::text::label;
use crate::write::palette::{self, road_stage_colour};
use crate::write::words::{class_name, stage_name};

/// From the bottom up.
enum Pass {
    Halo,
    Border,
    Casing,
    Blank,
    Colour,
    Dashes,
}

const IS_BUILT: &str = "\"status\" <> 'existing'";
const CASING_MM: f64 = 0.24;

fn width_mm(class: usize, lease: &Lease) -> f64 {
    let own = lease.rates.classes_of(lease.rates.classes[class].season);
    0.45 + 0.4 * (class - own.start) as f64 * (2.0 / (own.len() as f64 - 1.0)).min(1.0)
}

fn pen(colour: &str, width_mm: f64, pass: Pass) -> Stroke {
    line(colour, width_mm, "solid")
        .shrinking(width_mm)
        .in_pass(pass as usize)
}

fn dashes(width_mm: f64) -> Stroke {
    let pattern = [
        ("capstyle", "flat"),
        ("use_custom_dash", "1"),
        ("customdash", "0.9;1.3"),
        ("customdash_unit", "MM"),
    ];
    pen("#ffffff", width_mm, Pass::Dashes).with(&pattern)
}

/// Only what the plan has.
pub fn road_rules(lease: &Lease, plan: &Plan) -> Vec<Rule> {
    let (classes, language) = (&lease.rates.classes, lease.language);
    let any = |is_wanted: &dyn Fn(&Road) -> bool| plan.roads.iter().any(is_wanted);
    let is_built = |road: &Road| road.status() != RoadStatus::Existing;
    let cases = (0..classes.len()).map(|class| {
        format!(
            "WHEN \"class\" = {} THEN {}",
            quoted(&classes[class].name),
            width_mm(class, lease)
        )
    });
    let by_class = format!("CASE {} ELSE 0.45 END", Vec::from_iter(cases).join(" "));
    let wider = |colour: &str, more_mm: f64, pass| {
        pen(colour, 0.85 + more_mm, pass).shrinking(format!("{more_mm} + {by_class}"))
    };

    let of_stage = |stage: usize| {
        let strokes = vec![wider(road_stage_colour(stage), 0.0, Pass::Colour)];
        rule(
            format!("{IS_BUILT} AND \"stage\" = {}", stage + 1),
            stage_name(stage, lease, language),
            strokes,
        )
    };
    let of_class = |class: usize| {
        let width_mm = width_mm(class, lease);
        let mut strokes = vec![
            pen(palette::LANDING, width_mm + CASING_MM, Pass::Casing),
            pen("#a9a9a9", width_mm, Pass::Blank),
        ];
        strokes.extend((classes[class].season == Season::Winter).then(|| dashes(width_mm)));
        rule(
            format!(
                "{IS_BUILT} AND \"class\" = {}",
                quoted(&classes[class].name)
            ),
            class_name(class, lease, language),
            strokes,
        )
    };
    let of_existing = |season: Season| {
        let mut strokes = vec![wider(palette::EXISTING_ROAD, 0.0, Pass::Casing)];
        strokes.extend((season == Season::Winter).then(|| dashes(0.3)));
        let id = ["existing", "existing_winter"][season as usize];
        rule(
            format!("NOT {IS_BUILT} AND \"season\" = '{}'", season.road_code()),
            label(id, language),
            strokes,
        )
    };

    let stages = (0..lease.rates.stages())
        .filter(|&stage| any(&|road| is_built(road) && road.first_stage() == stage));
    let in_order = Season::ALL
        .into_iter()
        .flat_map(|season| lease.rates.classes_of(season).rev());
    let built = in_order.filter(|&class| any(&|road| is_built(road) && road.class == class));
    let old = Season::ALL
        .into_iter()
        .filter(|&season| any(&|road| !is_built(road) && road.season == season));
    let upgraded = any(&|road| road.status() == RoadStatus::Upgraded).then(|| {
        rule(
            "\"status\" = 'upgraded'",
            label("upgraded", language),
            vec![wider("#7b818c", 1.1, Pass::Border)],
        )
    });
    let fixed = any(&|road| road.piece.fixed.is_some()).then(|| {
        rule(
            "\"fixed\" = 1",
            label("fixed", language),
            vec![wider(palette::FIXED_ROAD, 1.6, Pass::Halo)],
        )
    });
    stages
        .map(of_stage)
        .chain(built.map(of_class))
        .chain(upgraded)
        .chain(old.map(of_existing))
        .chain(fixed)
        .collect()
}
