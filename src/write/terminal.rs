//! Makes the tables that commands print, which the report shows too. A table is a list of rows of text, and
//! its first row holds the headings.

use std::collections::BTreeMap;

use super::limits::{binding_sentence, openings_sentence};
use super::machines::machines_sentence;
use super::words::{figure_decimals, heading, stage_name, stated_class_name};
use crate::accounts::{
    Broken, Figure, Figures, Plan, RoadStatus, SpeciesFigures, StandStatus, indicators,
    season_figures,
};
use crate::model::{Lease, Species};
use crate::text::{Amount, Language, Message, Phrase, label, word};

/// Replaces every control character but the newline, since users' text must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(
        |letter: char| letter.is_control() && letter != '\n',
        "\u{fffd}",
    )
}

/// Lays out a table as text. The first column is set left and the others right. An empty row is a blank line.
pub fn columns(rows: &[Vec<String>]) -> String {
    let width = |col: usize| {
        rows.iter()
            .filter_map(|row| row.get(col))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let padded = |(col, text): (usize, &String)| {
        if col == 0 {
            format!("{text:<0$}", width(0))
        } else {
            format!("{text:>0$}", width(col) + 3)
        }
    };
    let mut text = String::new();
    for row in rows {
        let line: String = row.iter().enumerate().map(padded).collect();
        text += line.trim_end();
        text.push('\n');
    }
    text
}

pub fn named_row(name: String, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    std::iter::once(name).chain(cells).collect()
}

/// Returns a heading row with `corner` in its first cell, then the stages, and then the total.
pub fn stage_headings(corner: String, lease: &Lease, language: Language) -> Vec<String> {
    let stages = (0..lease.rates.stage_count()).map(|stage| stage_name(stage, lease, language));
    named_row(corner, stages.chain([label("total", language)]))
}

/// Returns a table with a row for each figure that the project shows. `values` gives the numbers of a row,
/// or `None` to leave the figure out.
fn figure_table(
    headings: Vec<String>,
    lease: &Lease,
    language: Language,
    values: impl Fn(Figure) -> Option<Vec<f64>>,
) -> Vec<Vec<String>> {
    let mut rows = vec![headings];
    for figure @ (id, _) in Figures::shown(lease) {
        if let Some(values) = values(figure) {
            let cells = values
                .into_iter()
                .map(|value| language.number(value, figure_decimals(id)));
            rows.push(named_row(heading(id, lease, language), cells));
        }
    }
    rows
}

/// Returns the table of the figures, by stage and in total.
pub fn stage_table(lease: &Lease, plan: &Plan, language: Language) -> Vec<Vec<String>> {
    let stages = plan.summary.stages.iter().map(|stage| &stage.figures);
    let columns = stages.chain([&plan.summary.totals]);
    let values = |(_, value_of): Figure| Some(columns.clone().map(value_of).collect());
    let headings = stage_headings(String::new(), lease, language);
    figure_table(headings, lease, language, values)
}

/// Returns the table of the indicators, by stage and in total.
pub fn indicator_table(lease: &Lease, plan: &Plan, language: Language) -> Vec<Vec<String>> {
    let mut rows = vec![stage_headings(String::new(), lease, language)];
    for indicator in indicators(lease, plan) {
        let cells = indicator.values.iter().map(|value| {
            value.map_or("—".into(), |value| {
                language.number(value, indicator.decimals)
            })
        });
        rows.push(named_row(heading(indicator.key, lease, language), cells));
    }
    rows
}

/// Tells whether the figure `id` can be split between the seasons.
pub fn is_seasonal(id: &str) -> bool {
    !["summer_m3", "winter_m3", "winter_road_km", "profit", "npv"].contains(&id)
        && !Figures::is_of_earth(id)
}

/// Returns the table of the figures by season and in total, or `None` in a project without seasons.
pub fn season_table(lease: &Lease, plan: &Plan, language: Language) -> Option<Vec<Vec<String>>> {
    if !lease.rates.seasons.are_named {
        return None;
    }
    let seasons = season_figures(&plan.roads, &plan.hauls, lease);
    let columns = [&seasons.summer, &seasons.winter, &plan.summary.totals];
    let values = |(id, value_of): Figure| is_seasonal(id).then(|| columns.map(value_of).into());
    let headings = ["in_summer", "in_winter", "total"].map(|id| label(id, language));
    Some(figure_table(
        named_row(String::new(), headings),
        lease,
        language,
        values,
    ))
}

/// Returns a sentence on what the demand for summer timber costs, or `None` in a project without one.
pub fn cost_of_summer_demand(lease: &Lease, plan: &Plan, language: Language) -> Option<String> {
    let cost = plan.summary.summer_demand_cost?;
    let wanted_m3 = Amount(lease.rates.seasons.summer_m3, 0);
    let phrase = if cost >= 0.5 {
        // The cost is an estimate, so it gets no more than two significant digits.
        let unit = 10f64.powf(cost.max(10.0).log10().floor() - 1.0);
        let rounded = format!(
            "{} {}",
            language.number((cost / unit).round() * unit, 0),
            word(&lease.currency, language)
        );
        Phrase::SummerDemandCosts {
            wanted_m3,
            cost: rounded.trim_end().into(),
        }
    } else {
        Phrase::SummerDemandIsFree { wanted_m3 }
    };
    Some(phrase.say(language))
}

/// Returns the table of the kilometres of each status and class that occurs, by stage and in total.
pub fn class_table(lease: &Lease, plan: &Plan, language: Language) -> Vec<Vec<String>> {
    let corner = format!("{}, {}", label("roads", language), label("km", language));
    let mut rows = vec![stage_headings(corner, lease, language)];
    for status in RoadStatus::ALL {
        for class in (0..lease.rates.classes.len()).map(Some).chain([None]) {
            let by_stage = plan.kilometres(status, class);
            let total: f64 = by_stage.iter().sum();
            if total > 0.0 {
                let name = format!(
                    "{}, {}",
                    stated_class_name(class, lease, language),
                    label(status.code(), language)
                );
                let cells = by_stage
                    .into_iter()
                    .chain([total])
                    .map(|km| language.number(km, 1));
                rows.push(named_row(name, cells));
            }
        }
    }
    rows.extend(fixed_roads_row(lease, plan, language));
    rows
}

/// Returns the kilometres of fixed roads by stage and in total, or `None` if the plan has none.
fn fixed_roads_row(lease: &Lease, plan: &Plan, language: Language) -> Option<Vec<String>> {
    let fixed = Vec::from_iter(plan.roads.iter().filter(|road| road.piece.fixed.is_some()));
    if fixed.is_empty() {
        return None;
    }
    let mut by_stage = vec![0.0; lease.rates.stage_count()];
    let mut total = 0.0;
    for road in fixed {
        let km = road.piece.length_m / 1e3;
        if let Some(stage_km) = by_stage.get_mut(road.first_stage()) {
            *stage_km += km;
        }
        total += km;
    }
    let cells = by_stage
        .into_iter()
        .chain([total])
        .map(|km| language.number(km, 1));
    Some(named_row(label("of_which_fixed", language), cells))
}

/// Returns the table of the merchantable volume that is cut of each species, or `None` if no timber of a
/// known species is cut.
pub fn species_table(lease: &Lease, plan: &Plan, language: Language) -> Option<Vec<Vec<String>>> {
    let summary = &plan.summary;
    if summary.species.is_empty() {
        return None;
    }
    let columns = summary
        .stages
        .iter()
        .map(|stage| &stage.species)
        .chain([&summary.species]);
    let mut rows = vec![stage_headings(label("species", language), lease, language)];
    for species in &lease.species {
        if summary.species.contains_key(&species.code) {
            let volume_m3 = |cut: &BTreeMap<_, SpeciesFigures>| {
                cut.get(&species.code)
                    .map_or(0.0, |figures| figures.volume_m3)
            };
            let cells = columns
                .clone()
                .map(|cut| language.number(volume_m3(cut), 0));
            rows.push(named_row(species.title(), cells));
        }
    }
    Some(rows)
}

/// Lays out the gross and the merchantable volume of each species in all the stands. The text is empty in a
/// project without species.
pub fn stock_table(lease: &Lease, language: Language) -> String {
    let total_row = lease.species.len();
    let mut sums = vec![[0.0; 2]; total_row + 1];
    for stand in &lease.stands {
        for (species, [stock_m3, volume_m3]) in stand.by_species(stand.volume_m3, &lease.species) {
            for row in [species, total_row] {
                let [stock_sum_m3, volume_sum_m3] = &mut sums[row];
                *stock_sum_m3 += stock_m3;
                *volume_sum_m3 += volume_m3;
            }
        }
    }
    let names = lease
        .species
        .iter()
        .map(Species::title)
        .chain([label("total", language)]);
    let mut rows = Vec::new();
    for (name, volumes_m3 @ [stock_m3, _]) in names.zip(sums) {
        if stock_m3 > 0.0 {
            rows.push(named_row(
                name,
                volumes_m3.map(|sum| language.number(sum, 0)),
            ));
        }
    }
    if !rows.is_empty() {
        let headings = ["species", "stock_m3", "merchantable_m3"].map(|id| label(id, language));
        rows.insert(0, headings.into());
    }
    columns(&rows)
}

/// Returns the table of this plan's figures beside those of the plan that it is compared with, if any.
pub fn against_table(lease: &Lease, plan: &Plan, language: Language) -> Option<Vec<Vec<String>>> {
    let totals = &plan.summary.totals;
    let other_totals = plan.summary.against.as_ref()?;
    // A plan of an early release has all-season roads, but no figures for their earth.
    let lacks_earth = other_totals.new_road_km > other_totals.winter_road_km
        && other_totals.earth_cut_m3 + other_totals.earth_fill_m3 == 0.0;
    let values = |(id, value_of): Figure| {
        let (value, other_value) = (value_of(totals), value_of(other_totals));
        (!(lacks_earth && Figures::is_of_earth(id)))
            .then(|| vec![value, other_value, value - other_value])
    };
    let headings = ["this_network", "other_plan", "difference"].map(|id| label(id, language));
    Some(figure_table(
        named_row(String::new(), headings),
        lease,
        language,
        values,
    ))
}

/// Returns the tables that sum up a plan: its figures beside another plan's if there is one, its figures by
/// stage, and its kilometres.
pub fn totals(lease: &Lease, plan: &Plan, language: Language) -> Vec<Vec<Vec<String>>> {
    let mut tables = Vec::from_iter(against_table(lease, plan, language));
    tables.push(stage_table(lease, plan, language));
    for rows in &mut tables {
        // The npv is the last figure and matters most, so it moves up to the headings.
        rows[1..].rotate_right(1);
    }
    tables.push(class_table(lease, plan, language));
    tables
}

/// Returns all that a command prints about a plan.
pub fn plan_tables(lease: &Lease, plan: &Plan, language: Language) -> String {
    let summary = &plan.summary;
    // The figures go under the headings of the kilometres, after a blank line.
    let mut rows = class_table(lease, plan, language);
    rows.push(Vec::new());
    rows.extend(stage_table(lease, plan, language).split_off(1));
    // With one stage the total says it all, and many would not fit a terminal.
    if !(2..=5).contains(&summary.stages.len()) {
        for row in rows.iter_mut().filter(|row| row.len() > 2) {
            row.drain(1..row.len() - 1);
        }
    }

    let mut text = format!("{} ({})\n", lease.name, summary.method);
    if let Some(ground) = lease.ground() {
        text += &format!(
            "{}: {}; {}\n",
            label("crs", language),
            ground.crs.label,
            ground.crs.reason.say(language)
        );
    }
    text += &format!("\n{}\n", columns(&rows));
    text += &format!(
        "{}: {}\n",
        label("stands", language),
        stand_counts(plan, language).join(", ")
    );
    let violations = violation_counts(plan, language);
    if !violations.is_empty() {
        text += &format!(
            "{}: {}\n",
            label("violations", language),
            violations.join(", ")
        );
    }
    let sentences = [
        machines_sentence,
        openings_sentence,
        binding_sentence,
        cost_of_summer_demand,
    ];
    for sentence in sentences
        .iter()
        .filter_map(|say| say(lease, plan, language))
    {
        text += &format!("{sentence}\n");
    }
    if let Some(rows) = against_table(lease, plan, language) {
        text += &format!("\n{}", columns(&rows));
    }
    text
}

/// Returns a phrase with the number of stands for each status that occurs.
fn stand_counts(plan: &Plan, language: Language) -> Vec<String> {
    let mut phrases = Vec::new();
    for status in StandStatus::ALL {
        let count = plan.summary.stands[status.code()];
        if count > 0 {
            phrases.push(count_of(status, count).say(language));
        }
    }
    phrases
}

/// Returns a phrase with the number of violations for each kind that occurs.
fn violation_counts(plan: &Plan, language: Language) -> Vec<String> {
    let mut phrases = Vec::new();
    for (kind, &count) in plan.summary.violations.iter().flatten() {
        if count > 0 {
            let known = Broken::ALL.into_iter().find(|known| known.code() == kind);
            let kind = label(known.map_or(kind, |known| known.label_id()), language);
            phrases.push(Phrase::CountViolations { count, kind }.say(language));
        }
    }
    phrases
}

fn count_of(status: StandStatus, count: usize) -> Phrase {
    match status {
        StandStatus::Cut => Phrase::CountCut { count },
        StandStatus::PartlyCut => Phrase::CountPartlyCut { count },
        StandStatus::Unprofitable => Phrase::CountUnprofitable { count },
        StandStatus::Unreachable => Phrase::CountUnreachable { count },
        StandStatus::OverAllowableCut => Phrase::CountOverAllowableCut { count },
        StandStatus::NoTimber => Phrase::CountNoTimber { count },
        StandStatus::Protected => Phrase::CountProtected { count },
        StandStatus::Immature => Phrase::CountImmature { count },
        StandStatus::GreenUp => Phrase::CountGreenUp { count },
        StandStatus::TooSteep => Phrase::CountTooSteep { count },
        StandStatus::OverBudget => Phrase::CountOverBudget { count },
        StandStatus::OverWinterHaul => Phrase::CountOverWinterHaul { count },
    }
}
