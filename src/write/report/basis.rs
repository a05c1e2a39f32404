//! Makes the report's tables of what the plan rests on: its sources, its rates and its settings.

use serde_json::{Value, json};

use crate::model::{Class, Lease, SourceNote};
use crate::text::{Message, key_title, short_key_title};
use crate::write::machines::tabulates_machines;
use crate::write::record::decimals_of;
use crate::write::words::{
    class_name, crs_name, heading, range_over_stands, section_title, whole_or_hundredths,
};

/// Returns the notes on the input layers, in the language of the report and without the planner's folders.
pub fn sources(lease: &Lease) -> Vec<SourceNote> {
    let for_readers = |source: &SourceNote| {
        let file = source.without_folder().file;
        // Landings may be given in the project itself, and then have no file.
        let is_in_project = file == format!("{}.points", source.key);
        SourceNote {
            key: key_title(&source.key, lease.language),
            crs: crs_name(&source.crs, lease.language),
            file: if is_in_project { "—".into() } else { file },
            ..source.clone()
        }
    };
    lease.notes.sources.iter().map(for_readers).collect()
}

/// Pairs the id of a label with a function that reads that rate of a class.
type ClassRate = (&'static str, fn(&Class) -> f64);

/// Returns the label ids of the rates that the project uses, and a row of those rates for each class. A rate
/// that is unlimited is null.
pub fn class_rates(lease: &Lease) -> (Vec<&'static str>, Vec<Value>) {
    let classes = &lease.rates.classes;
    let mut rates: Vec<ClassRate> = vec![
        ("build_per_km", |class| class.build_per_km),
        ("restore_per_km", |class| class.restore_per_km),
    ];
    if lease.rates.has_upkeep() {
        rates.push(("upkeep_per_km", |class| class.upkeep_per_km));
    }
    rates.push(("haul_per_m3_km", |class| class.haul_per_m3_km));
    rates.push(("max_m3_per_year", |class| class.max_m3_per_year));
    rates.push(("clearing_width_m", |class| class.clearing_width_m));
    // Limits that all classes share are among the settings.
    if classes
        .iter()
        .any(|class| class.limits != lease.terrain.limits)
    {
        rates.push(("grade_limit", |class| class.limits.grade_pct));
        rates.push(("climb_limit", |class| class.limits.climb_pct));
    }
    let row = |(number, class): (usize, &Class)| {
        let values = rates
            .iter()
            .map(|(_, rate_of)| Some(rate_of(class)).filter(|rate| rate.is_finite()));
        let name = class_name(number, lease, lease.language);
        json!({ "name": name, "surface": class.surface, "rates": Vec::from_iter(values) })
    };
    let rows = classes.iter().enumerate().map(row).collect();
    (rates.into_iter().map(|(id, _)| id).collect(), rows)
}

/// Returns a heading and a value for the CRS, and for each number that has an effect in this project.
pub fn settings(lease: &Lease) -> Vec<(String, String)> {
    let language = lease.language;
    let mut settings = Vec::new();
    if let Some(ground) = lease.ground() {
        let name = crs_name(&ground.crs.label, language);
        let reason = ground.crs.reason.say(language);
        settings.push((heading("crs", lease, language), format!("{name}; {reason}")));
    }
    for (id, value) in numeric_settings(lease) {
        let text = language.number(value, decimals_of(value).min(4));
        settings.push((heading(id, lease, language), text));
    }
    settings.extend(harvest_rules(lease));
    settings
}

/// Returns a heading and a value for each rule of the harvest that the project sets. A rule that differs among
/// the stands has its range.
fn harvest_rules(lease: &Lease) -> Vec<(String, String)> {
    let language = lease.language;
    let number = |value: Option<f64>| value.map(|value| whole_or_hundredths(value, language));
    let range = |value_of| range_over_stands(lease, language, value_of);
    let by_section = lease.sections.iter().map(|section| {
        let name = section_title(&section.name, language);
        let title = format!("{}: {name}", heading("allowable_cut_m3", lease, language));
        (title, number(section.allowable_cut_m3))
    });
    let felling = lease.felling;
    let by_key = [
        ("stages", "build_budget", number(lease.stages.build_budget)),
        (
            "seasons",
            "max_winter_m3",
            number(lease.rates.seasons.max_winter_m3),
        ),
        (
            "stands",
            "min_age",
            range(|stand| stand.min_age.unwrap_or(f64::NAN)),
        ),
        (
            "felling",
            "max_area_ha",
            range(|stand| stand.opening_limits.area_ha),
        ),
        (
            "felling",
            "max_width_m",
            range(|stand| stand.opening_limits.width_m),
        ),
        ("felling", "gap_m", number(felling.map(|rules| rules.gap_m))),
        (
            "felling",
            "green_up_years",
            number(felling.map(|rules| rules.green_up_years as f64)),
        ),
        (
            "felling",
            "edge_cost_per_km",
            number(felling.map(|rules| rules.edge_cost_per_km)),
        ),
    ]
    .map(|(table, key, value)| (short_key_title(table, key, language), value));
    let rules = by_section.chain(by_key);
    rules
        .filter_map(|(title, value)| Some((title, value?)))
        .collect()
}

/// Returns the numbers for [`settings`], each after the id of its label.
fn numeric_settings(lease: &Lease) -> Vec<(&'static str, f64)> {
    let Lease {
        terrain,
        skidding,
        stages,
        rates,
        ..
    } = lease;
    let mut numbers = vec![
        ("years", stages.years),
        ("discount_pct", stages.discount_pct),
    ];
    if let Some(cut_m3) = stages.allowable_cut_m3 {
        numbers.push(("allowable_cut_m3", cut_m3));
    }
    if rates.has_upkeep() {
        numbers.push(("yearly_lot_m3", stages.m3_per_year_of_use));
    }
    if rates.seasons.are_named {
        numbers.extend([
            ("winter_cost_per_m3", rates.seasons.winter_cost_per_m3),
            ("summer_demand", rates.seasons.summer_m3),
        ]);
    }
    // A link table has no terrain and no skidding.
    if lease.ground().is_some() {
        numbers.extend([
            ("cell_m", terrain.cell_m),
            ("grade_limit", terrain.limits.grade_pct),
            ("climb_limit", terrain.limits.climb_pct),
            ("depth_limit", terrain.max_depth_m),
            ("min_radius_m", terrain.min_radius_m),
            ("grade_cost", terrain.grade_cost),
            ("side_slope_cost", terrain.side_slope_cost),
            ("bench_cost", terrain.bench_cost),
            ("depth_cost", terrain.depth_cost),
        ]);
        if lease.has_dem() {
            numbers.extend([
                ("cut_batter", terrain.batters.cut),
                ("fill_batter", terrain.batters.fill),
            ]);
        }
        if terrain.max_side_slope_pct.is_finite() {
            numbers.push(("side_slope_limit", terrain.max_side_slope_pct));
        }
        if !tabulates_machines(lease) {
            numbers.extend([
                ("max_distance_m", skidding.machines[0].reach_m),
                ("cost_per_m3_km", skidding.machines[0].cost_per_m3_km),
            ]);
        }
        numbers.push(("max_part_ha", skidding.max_part_ha));
    }
    numbers
}
