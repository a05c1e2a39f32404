//! `report.html`: one file, with its map data, script and pictures inside.

mod axis;
mod charts;
mod legend;
mod map;
mod profiles;

use std::collections::BTreeMap;

use serde_json::json;

use super::backdrop::Backdrop;
use super::relief::is_flat;
use super::words::{all_headings, class_name, crs_name, heading};
use super::{record, templates, terminal};
use crate::accounts::{Plan, RoadStatus, StandResult, StandStatus};
use crate::model::{Class, Lease, SourceNote, Stand};
use crate::text::{Message, key_title, label};

const LARGEST_LEFT: usize = 10;

pub fn render(
    lease: &Lease,
    plan: &Plan,
    backdrop: &Backdrop,
) -> Result<String, Box<dyn std::error::Error>> {
    let summary = &plan.summary;
    let totals = &summary.totals;
    let per_m3 = |cost: f64| {
        if totals.volume_m3 > 0.0 {
            cost / totals.volume_m3
        } else {
            0.0
        }
    };
    let upgraded_km: f64 = (0..lease.rates.classes.len())
        .flat_map(|class| plan.kilometres(RoadStatus::Upgraded, class))
        .sum();
    let source = |own: &SourceNote| SourceNote {
        key: key_title(&own.key, lease.language),
        crs: crs_name(&own.crs, lease.language),
        // Landings may be given in the project itself.
        file: match own.without_folder().file {
            file if file == own.key.clone() + ".points" => "—".into(),
            file => file,
        },
        ..own.clone()
    };
    let (class_rates, classes) = class_rates(lease);
    let (left_by_topic, largest_left) = left_standing(lease, plan);
    let context = json!({
        "w": all_headings(lease),
        "name": lease.name,
        "version": env!("CARGO_PKG_VERSION"),
        "summary": summary,
        "stock_share": 100.0 * totals.volume_m3 / lease.stands.iter().map(|stand| stand.volume_m3).sum::<f64>(),
        "cost_per_m3": per_m3(totals.costs().iter().sum()),
        "transport_per_m3": per_m3(totals.transport_cost()),
        "upgraded_km": upgraded_km,
        "stage_table": terminal::stage_table(lease, plan, lease.language),
        "indicator_table": terminal::indicator_table(lease, plan, lease.language),
        "is_flat": is_flat(lease),
        "warnings": Vec::from_iter(summary.warnings.iter().map(|own| record::reworded_warning(own, lease))),
        "class_table": terminal::class_table(lease, plan, lease.language),
        "season_table": terminal::season_table(lease, plan, lease.language),
        "demand_cost": terminal::cost_of_summer_demand(lease, plan, lease.language),
        "species_table": terminal::species_table(lease, plan, lease.language),
        "species": Vec::from_iter(lease.species.iter().map(|own| (own.title(), own.price, own.merchantable))),
        "against_table": terminal::against_table(lease, plan, lease.language),
        "costs": charts::costs_by_stage(lease, plan),
        "curve": charts::price_curve(lease, plan),
        "profiles": profiles::profiles(lease, plan),
        "protected_m3": plan.stands.iter().map(|own| own.protected_m3).sum::<f64>(),
        "left_by_topic": left_by_topic,
        "largest_left": largest_left,
        "sources": lease.notes.sources.iter().map(source).collect::<Vec<_>>(),
        "class_rates": class_rates,
        "classes": classes,
        "run": record::run_rows(lease, plan),
        "keys": record::key_settings(lease, plan),
        "files": record::file_rows(lease, plan),
        "settings": settings(lease),
        "defaults": record::default_settings(lease),
        "legend": lease.ground().map(|_| legend::legend(lease, plan, backdrop)),
        "stage_names": (0..lease.rates.stages()).map(|stage| super::words::stage_name(stage, lease, lease.language)).collect::<Vec<_>>(),
        "map_data": lease.ground().map(|ground| map::data(lease, plan, ground, backdrop)).transpose()?,
        "style": include_str!("report.css"),
        "script": concat!(include_str!("labels.js"), include_str!("map.js")),
    });
    Ok(templates::render("report.html", lease.language, &context)?)
}

/// The keys of the rates that the project uses, and each class with its own.
fn class_rates(lease: &Lease) -> (Vec<&'static str>, Vec<serde_json::Value>) {
    type Rate = (&'static str, fn(&Class) -> f64);
    let mut rates: Vec<Rate> = vec![
        ("build_per_km", |class| class.build_per_km),
        ("restore_per_km", |class| class.restore_per_km),
        ("upkeep_per_km", |class| class.upkeep_per_km),
        ("haul_per_m3_km", |class| class.haul_per_m3_km),
        ("max_m3_per_year", |class| class.max_m3_per_year),
        ("clearing_width_m", |class| class.clearing_width_m),
    ];
    if lease
        .rates
        .classes
        .iter()
        .any(|class| class.limits != lease.terrain.limits)
    {
        rates.push(("grade_limit", |class| class.limits.grade_pct));
        rates.push(("climb_limit", |class| class.limits.climb_pct));
    }
    rates.retain(|(key, _)| *key != "upkeep_per_km" || lease.rates.has_upkeep());
    let row = |(number, class): (usize, &Class)| {
        let own = rates
            .iter()
            .map(|(_, of)| Some(of(class)).filter(|rate| rate.is_finite()));
        let name = class_name(number, lease, lease.language);
        json!({ "name": name, "surface": class.surface, "rates": Vec::from_iter(own) })
    };
    let classes = lease.rates.classes.iter().enumerate().map(row).collect();
    (rates.into_iter().map(|(key, _)| key).collect(), classes)
}

/// The count and volume per kind of reason, and the largest stands with their own reasons.
fn left_standing(lease: &Lease, plan: &Plan) -> (serde_json::Value, serde_json::Value) {
    let stands = lease
        .stands
        .iter()
        .zip(&plan.stands)
        .filter(|(_, result)| !result.topic.is_empty());
    let left_m3 = |stand: &Stand, result: &StandResult| match result.status {
        StandStatus::Protected => stand.volume_m3,
        _ => stand.volume_m3 - result.cut_m3 - result.protected_m3,
    };
    let mut left: Vec<_> = stands
        .map(|(stand, result)| (left_m3(stand, result), stand, result))
        .collect();
    left.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut by_topic: BTreeMap<_, (usize, f64)> = BTreeMap::new();
    for (volume_m3, _, result) in &left {
        let (count, total_m3) = by_topic.entry(result.topic).or_default();
        (*count, *total_m3) = (*count + 1, *total_m3 + volume_m3);
    }
    let by_topic = by_topic
        .into_iter()
        .map(|(topic, (count, volume_m3))| json!([label(topic, lease.language), count, volume_m3]));
    (
        by_topic.collect(),
        left.iter()
            .take(LARGEST_LEFT)
            .map(|(volume_m3, stand, result)| json!([stand.id, volume_m3, result.reason]))
            .collect(),
    )
}

fn settings(lease: &Lease) -> Vec<(String, String)> {
    let (terrain, skidding, stages) = (lease.terrain, lease.skidding, lease.stages);
    let mut numbers = vec![
        ("years", stages.years),
        ("discount_pct", stages.discount_pct),
    ];
    numbers.extend(
        stages
            .allowable_cut_m3
            .map(|cut_m3| ("allowable_cut_m3", cut_m3)),
    );
    let (rates, mut settings) = (&lease.rates, Vec::new());
    numbers.extend(
        rates
            .has_upkeep()
            .then_some(("yearly_lot_m3", stages.yearly_lot_m3)),
    );
    if rates.seasons.are_named {
        numbers.extend([
            ("winter_cost_per_m3", rates.seasons.winter_cost_per_m3),
            ("summer_demand", rates.seasons.summer_m3),
        ]);
    }
    if let Some(ground) = lease.ground() {
        settings.push((
            heading("crs", lease, lease.language),
            format!(
                "{}; {}",
                crs_name(&ground.crs.label, lease.language),
                ground.crs.reason.say(lease.language)
            ),
        ));
        numbers.extend([
            ("cell_m", terrain.cell_m),
            ("grade_limit", terrain.limits.grade_pct),
            ("climb_limit", terrain.limits.climb_pct),
            ("depth_limit", terrain.max_depth_m),
            ("min_radius_m", terrain.min_radius_m),
        ]);
        numbers.extend([
            ("grade_cost", terrain.grade_cost),
            ("side_slope_cost", terrain.side_slope_cost),
            ("bench_cost", terrain.bench_cost),
            ("depth_cost", terrain.depth_cost),
        ]);
        numbers.extend(
            Some(("side_slope_limit", terrain.max_side_slope_pct)).filter(|own| own.1.is_finite()),
        );
        numbers.extend([
            ("max_distance_m", skidding.max_distance_m),
            ("cost_per_m3_km", skidding.cost_per_m3_km),
            ("max_part_ha", skidding.max_part_ha),
        ]);
    }
    let decimals = |value: f64| {
        value
            .to_string()
            .split_once('.')
            .map_or(0, |(_, fraction)| fraction.len().min(4))
    };
    settings.extend(numbers.into_iter().map(|(key, value)| {
        (
            heading(key, lease, lease.language),
            lease.language.number(value, decimals(value)),
        )
    }));
    settings
}
