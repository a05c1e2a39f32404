//! Writes `report.html`, which is one file with its map data, script and pictures inside.

mod axis;
mod basis;
mod charts;
mod earth;
mod harvest;
mod legend;
mod machines;
mod map;
mod profiles;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::backdrop::Backdrop;
use super::limits::{binding_sentence, openings_sentence};
use super::relief::is_flat;
use super::words::{all_headings, stage_name};
use super::{record, templates, terminal};
use crate::accounts::{Plan, RoadStatus, StandResult, StandStatus};
use crate::model::{Lease, Stand};
use crate::text::label;

/// So many of the stands that are left standing are listed one by one.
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
        .flat_map(|class| plan.kilometres(RoadStatus::Upgraded, Some(class)))
        .sum();
    let (class_rates, classes) = basis::class_rates(lease);
    let left = left_standing(lease, plan);
    let largest_left = left.iter().take(LARGEST_LEFT).map(|left| {
        let stand = left.stand;
        json!([
            stand.quarter,
            stand.number_in_quarter(),
            left.volume_m3,
            left.result.reason
        ])
    });
    let merchantable_m3: f64 = lease.stands.iter().map(|stand| stand.volume_m3).sum();
    let warnings = summary
        .warnings
        .iter()
        .map(|text| record::reworded_warning(text, lease));
    let species = lease
        .species
        .iter()
        .map(|species| (species.title(), species.price, species.merchantable));
    let stage_names =
        (0..lease.rates.stage_count()).map(|stage| stage_name(stage, lease, lease.language));
    let harvest = json!({
        "year_table": harvest::year_table(lease, plan),
        "openings": openings_sentence(lease, plan, lease.language),
        "limit_table": harvest::limit_table(lease, plan),
        "binding": binding_sentence(lease, plan, lease.language),
    });
    let machine_tables = json!({
        "work": machines::work_table(lease, plan),
        "key_table": machines::key_table(lease),
    });
    let context = json!({
        "harvest": harvest,
        "machines": machine_tables,
        "w": all_headings(lease),
        "name": lease.name,
        "version": env!("CARGO_PKG_VERSION"),
        "summary": summary,
        "stock_share": 100.0 * totals.volume_m3 / merchantable_m3,
        "cost_per_m3": per_m3(totals.costs().iter().sum()),
        "transport_per_m3": per_m3(totals.transport_cost()),
        "upgraded_km": upgraded_km,
        "stage_table": terminal::stage_table(lease, plan, lease.language),
        "indicator_table": terminal::indicator_table(lease, plan, lease.language),
        "is_flat": is_flat(lease),
        "warnings": Vec::from_iter(warnings),
        "class_table": terminal::class_table(lease, plan, lease.language),
        "season_table": terminal::season_table(lease, plan, lease.language),
        "demand_cost": terminal::cost_of_summer_demand(lease, plan, lease.language),
        "species_table": terminal::species_table(lease, plan, lease.language),
        "species": Vec::from_iter(species),
        "against_table": terminal::against_table(lease, plan, lease.language),
        "costs": charts::costs_by_stage(lease, plan),
        "curve": charts::price_curve(lease, plan),
        "profiles": profiles::profiles(lease, plan),
        "earth": earth::earth(lease, plan),
        "protected_m3": plan.stands.iter().map(|result| result.protected_m3).sum::<f64>(),
        "left_by_topic": totals_by_topic(&left, lease),
        "largest_left": Vec::from_iter(largest_left),
        "has_quarters": lease.stands.iter().any(|stand| stand.quarter.is_some()),
        "sources": basis::sources(lease),
        "class_rates": class_rates,
        "classes": classes,
        "run": record::run_rows(lease, plan),
        "keys": record::key_settings(lease, plan),
        "files": record::file_rows(lease, plan),
        "settings": basis::settings(lease),
        "defaults": record::default_settings(lease),
        "legend": lease.ground().map(|_| legend::legend(lease, plan, backdrop)),
        "stage_names": Vec::from_iter(stage_names),
        "map_data": lease.ground().map(|ground| map::data(lease, plan, ground, backdrop)).transpose()?,
        "style": include_str!("report.css"),
        "script": concat!(include_str!("labels.js"), include_str!("map.js")),
    });
    Ok(templates::render("report.html", lease.language, &context)?)
}

/// Holds a stand of which some timber is left standing.
struct StandLeft<'a> {
    stand: &'a Stand,
    result: &'a StandResult,
    /// This leaves out protected timber, unless the whole stand is protected.
    volume_m3: f64,
}

/// Returns the stands that have a reason for being left, the largest volume first.
fn left_standing<'a>(lease: &'a Lease, plan: &'a Plan) -> Vec<StandLeft<'a>> {
    let mut left = Vec::new();
    for (stand, result) in lease.stands.iter().zip(&plan.stands) {
        if !result.topic.is_empty() {
            let volume_m3 = match result.status {
                StandStatus::Protected => stand.volume_m3,
                _ => stand.volume_m3 - result.cut_m3 - result.protected_m3,
            };
            left.push(StandLeft {
                stand,
                result,
                volume_m3,
            });
        }
    }
    left.sort_by(|a, b| b.volume_m3.total_cmp(&a.volume_m3));
    left
}

/// Returns a row for each kind of reason, with the number of its stands and their volume.
fn totals_by_topic(left: &[StandLeft], lease: &Lease) -> Value {
    let mut by_topic = BTreeMap::<_, (usize, f64)>::new();
    for stand in left {
        let (count, total_m3) = by_topic.entry(stand.result.topic).or_default();
        *count += 1;
        *total_m3 += stand.volume_m3;
    }
    by_topic
        .into_iter()
        .map(|(topic, (count, volume_m3))| json!([label(topic, lease.language), count, volume_m3]))
        .collect()
}
