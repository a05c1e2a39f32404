//! The tables that commands print.

use std::collections::BTreeMap;

use super::words::{class_name, heading, stage_name};
use crate::accounts::{
    Figure, Figures, Plan, RoadStatus, SpeciesFigures, StandStatus, indicators, season_figures,
};
use crate::model::{Lease, Species};
use crate::text::{Amount, Language, Message, Phrase, label, word};

/// Users' text must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|letter| {
            if letter.is_control() && letter != '\n' {
                '\u{fffd}'
            } else {
                letter
            }
        })
        .collect()
}

/// The first column is set left and the others right. An empty row is a blank line.
pub fn columns(rows: &[Vec<String>]) -> String {
    let width = |col: usize| {
        rows.iter()
            .filter_map(|row| row.get(col))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let cell = |(col, text): (usize, &String)| {
        if col == 0 {
            format!("{text:<0$}", width(0))
        } else {
            format!("{text:>0$}", width(col) + 3)
        }
    };
    rows.iter()
        .map(|row| {
            row.iter()
                .enumerate()
                .map(cell)
                .collect::<String>()
                .trim_end()
                .to_string()
                + "\n"
        })
        .collect()
}

/// Each figure's heading, then what `values` makes of it.
fn figure_rows(
    lease: &Lease,
    language: Language,
    values: impl Fn(Figure) -> Option<Vec<f64>>,
) -> Vec<Vec<String>> {
    let row = |figure: Figure| {
        let decimals = usize::from(figure.0.ends_with("_km"));
        let numbers = values(figure)?
            .into_iter()
            .map(|value| language.number(value, decimals));
        Some(
            std::iter::once(heading(figure.0, lease, language))
                .chain(numbers)
                .collect(),
        )
    };
    Figures::shown(lease).filter_map(row).collect()
}

/// A heading row and the figures, by stage and in total.
pub fn stage_table(lease: &Lease, plan: &Plan, language: Language) -> Vec<Vec<String>> {
    let stages = plan.summary.stages.iter().map(|stage| &stage.figures);
    let values = |(_, of): Figure| {
        Some(
            stages
                .clone()
                .chain([&plan.summary.totals])
                .map(of)
                .collect(),
        )
    };
    [
        vec![stage_headings("", lease, language)],
        figure_rows(lease, language, values),
    ]
    .concat()
}

/// A heading row and the indicators, by stage and in total.
pub fn indicator_table(lease: &Lease, plan: &Plan, language: Language) -> Vec<Vec<String>> {
    let mut rows = vec![stage_headings("", lease, language)];
    for own in indicators(lease, plan) {
        let values = own
            .values
            .iter()
            .map(|value| value.map_or("—".into(), |value| language.number(value, own.decimals)));
        rows.push(
            std::iter::once(heading(own.key, lease, language))
                .chain(values)
                .collect(),
        );
    }
    rows
}

/// Whether a figure can be split between the seasons.
pub fn is_seasonal(key: &str) -> bool {
    !["summer_m3", "winter_m3", "winter_road_km", "profit", "npv"].contains(&key)
}

/// A heading row and the figures, by season and in total.
pub fn season_table(lease: &Lease, plan: &Plan, language: Language) -> Option<Vec<Vec<String>>> {
    let seasons = lease
        .rates
        .seasons
        .are_named
        .then(|| season_figures(&plan.roads, &plan.hauls, lease))?;
    let values = |(key, of): Figure| {
        is_seasonal(key).then(|| {
            [&seasons.summer, &seasons.winter, &plan.summary.totals]
                .map(of)
                .into()
        })
    };
    let headings = ["in_summer", "in_winter", "total"].map(|id| label(id, language));
    Some(
        [
            vec![[&[String::new()], &headings[..]].concat()],
            figure_rows(lease, language, values),
        ]
        .concat(),
    )
}

/// A sentence, in a project that has such a demand.
pub fn cost_of_summer_demand(lease: &Lease, plan: &Plan, language: Language) -> Option<String> {
    let (cost, wanted_m3) = (
        plan.summary.summer_demand_cost?,
        Amount(lease.rates.seasons.summer_m3, 0),
    );
    // An estimate has no more digits than two.
    let unit = 10f64.powf(cost.max(10.0).log10().floor() - 1.0);
    let rounded = format!(
        "{} {}",
        language.number((cost / unit).round() * unit, 0),
        word(&lease.currency, language)
    );
    let phrase = match cost >= 0.5 {
        true => Phrase::SummerDemandCosts {
            wanted_m3,
            cost: rounded.trim_end().into(),
        },
        false => Phrase::SummerDemandIsFree { wanted_m3 },
    };
    Some(phrase.say(language))
}

fn stage_headings(corner: &str, lease: &Lease, language: Language) -> Vec<String> {
    let stages = (0..lease.rates.stages()).map(|stage| stage_name(stage, lease, language));
    std::iter::once(corner.into())
        .chain(stages)
        .chain([label("total", language)])
        .collect()
}

/// A heading row and the kilometres of each class and status that occurs.
pub fn class_table(lease: &Lease, plan: &Plan, language: Language) -> Vec<Vec<String>> {
    let mut rows = vec![stage_headings(
        &format!("{}, {}", label("roads", language), label("km", language)),
        lease,
        language,
    )];
    for (status, class) in RoadStatus::ALL
        .into_iter()
        .flat_map(|status| (0..lease.rates.classes.len()).map(move |class| (status, class)))
    {
        let by_stage = plan.kilometres(status, class);
        let total: f64 = by_stage.iter().sum();
        let name = format!(
            "{}, {}",
            class_name(class, lease, language),
            label(status.code(), language)
        );
        rows.extend((total > 0.0).then(|| {
            std::iter::once(name)
                .chain(
                    by_stage
                        .iter()
                        .chain([&total])
                        .map(|&km| language.number(km, 1)),
                )
                .collect()
        }));
    }
    let fixed = plan.roads.iter().filter(|road| road.piece.fixed.is_some());
    let fixed_km = |stage: Option<usize>| {
        let own = fixed
            .clone()
            .filter(|road| stage.is_none_or(|stage| stage == road.first_stage()));
        language.number(
            own.fold(0.0, |sum, road| sum + road.piece.length_m / 1e3),
            1,
        )
    };
    let by_stage = (0..lease.rates.stages())
        .map(Some)
        .chain([None])
        .map(fixed_km);
    rows.extend(fixed.clone().next().map(|_| {
        std::iter::once(label("of_which_fixed", language))
            .chain(by_stage)
            .collect()
    }));
    rows
}

/// A heading row and the merchantable volume that is cut of each species.
pub fn species_table(lease: &Lease, plan: &Plan, language: Language) -> Option<Vec<Vec<String>>> {
    let summary = &plan.summary;
    let columns = summary
        .stages
        .iter()
        .map(|stage| &stage.species)
        .chain([&summary.species]);
    let row = |species: &Species| {
        let volume_m3 = |cut: &BTreeMap<_, SpeciesFigures>| {
            cut.get(&species.code).map_or(0.0, |own| own.volume_m3)
        };
        let volumes = columns
            .clone()
            .map(|cut| language.number(volume_m3(cut), 0));
        std::iter::once(species.title()).chain(volumes).collect()
    };
    let cut = lease
        .species
        .iter()
        .filter(|own| summary.species.contains_key(&own.code));
    let headings = stage_headings(&label("species", language), lease, language);
    (!summary.species.is_empty()).then(|| std::iter::once(headings).chain(cut.map(row)).collect())
}

/// The gross and the merchantable volume of each species in all the stands; empty without species.
pub fn stock_table(lease: &Lease, language: Language) -> String {
    let mut sums = vec![[0.0; 2]; lease.species.len() + 1];
    let yields = lease
        .stands
        .iter()
        .flat_map(|own| own.by_species(own.volume_m3, &lease.species));
    for (species, [stock_m3, volume_m3]) in yields {
        for sum in [species, lease.species.len()] {
            sums[sum] = [sums[sum][0] + stock_m3, sums[sum][1] + volume_m3];
        }
    }
    let names = lease
        .species
        .iter()
        .map(Species::title)
        .chain([label("total", language)]);
    let row = |(name, sums): (String, [f64; 2])| {
        [&[name][..], &sums.map(|sum| language.number(sum, 0))].concat()
    };
    let mut rows: Vec<_> = names
        .zip(sums)
        .filter(|(_, sums)| sums[0] > 0.0)
        .map(row)
        .collect();
    if !rows.is_empty() {
        rows.insert(
            0,
            ["species", "stock_m3", "merchantable_m3"]
                .map(|id| label(id, language))
                .into(),
        );
    }
    columns(&rows)
}

/// A heading row and the figures of this plan beside those of another plan.
pub fn against_table(lease: &Lease, plan: &Plan, language: Language) -> Option<Vec<Vec<String>>> {
    let (own, other) = (&plan.summary.totals, plan.summary.against.as_ref()?);
    let values = |(_, of): Figure| Some(vec![of(own), of(other), of(own) - of(other)]);
    let headings = ["this_network", "other_plan", "difference"].map(|id| label(id, language));
    Some(
        [
            vec![[&[String::new()], &headings[..]].concat()],
            figure_rows(lease, language, values),
        ]
        .concat(),
    )
}

/// The figures beside another plan's if there is one, and by stage, each with the npv first; and the kilometres.
pub fn totals(lease: &Lease, plan: &Plan, language: Language) -> Vec<Vec<Vec<String>>> {
    let mut tables = Vec::from_iter(against_table(lease, plan, language));
    tables.push(stage_table(lease, plan, language));
    tables.iter_mut().for_each(|rows| rows[1..].rotate_right(1));
    tables.push(class_table(lease, plan, language));
    tables
}

pub fn plan_tables(lease: &Lease, plan: &Plan, language: Language) -> String {
    let summary = &plan.summary;
    let mut rows = [
        class_table(lease, plan, language),
        vec![Vec::new()],
        stage_table(lease, plan, language).split_off(1),
    ]
    .concat();
    // With one stage the total says it all, and many would not fit a terminal.
    if !(2..=5).contains(&summary.stages.len()) {
        rows.iter_mut()
            .filter(|row| row.len() > 2)
            .for_each(|row| _ = row.drain(1..row.len() - 1));
    }
    let counted = |status: StandStatus| {
        Some(summary.stands[status.code()])
            .filter(|&count| count > 0)
            .map(|count| count_of(status, count).say(language))
    };
    let stands: Vec<_> = StandStatus::ALL.into_iter().filter_map(counted).collect();
    let mut text = format!("{} ({})\n", lease.name, summary.method);
    text.extend(lease.ground().map(|ground| {
        format!(
            "{}: {}; {}\n",
            label("crs", language),
            ground.crs.label,
            ground.crs.reason.say(language)
        )
    }));
    text += &format!(
        "\n{}\n{}: {}\n",
        columns(&rows),
        label("stands", language),
        stands.join(", ")
    );
    let violations: Vec<_> = summary
        .violations
        .iter()
        .flatten()
        .filter(|(_, count)| **count > 0)
        .map(|(kind, &count)| {
            Phrase::CountViolations {
                count,
                kind: label(kind, language),
            }
            .say(language)
        })
        .collect();
    text.extend((!violations.is_empty()).then(|| {
        format!(
            "{}: {}\n",
            label("violations", language),
            violations.join(", ")
        )
    }));
    text.extend(cost_of_summer_demand(lease, plan, language).map(|line| line + "\n"));
    text.extend(against_table(lease, plan, language).map(|rows| format!("\n{}", columns(&rows))));
    text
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
    }
}
