//! The tables that commands print.

use std::collections::BTreeMap;

use super::words::{class_name, heading, stage_name};
use crate::accounts::{Figures, Plan, RoadStatus, SpeciesFigures, StandStatus};
use crate::model::{Lease, Species};
use crate::text::{Language, Message, Phrase, label};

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

fn decimals(key: &str) -> usize {
    if key == "new_road_km" { 1 } else { 0 }
}

/// Each figure's heading, then its value in each of the columns.
pub fn figure_rows(columns: &[[f64; 10]], lease: &Lease, language: Language) -> Vec<Vec<String>> {
    let values = |index: usize, key| {
        columns
            .iter()
            .map(move |values| language.number(values[index], decimals(key)))
    };
    Figures::KEYS
        .into_iter()
        .enumerate()
        .map(|(index, key)| {
            std::iter::once(heading(key, lease, language))
                .chain(values(index, key))
                .collect()
        })
        .collect()
}

/// A heading row and the figures, by stage and in total.
pub fn stage_table(lease: &Lease, plan: &Plan, language: Language) -> Vec<Vec<String>> {
    let values: Vec<_> = plan
        .summary
        .stages
        .iter()
        .map(|stage| &stage.figures)
        .chain([&plan.summary.totals])
        .map(Figures::values)
        .collect();
    [
        vec![stage_headings("", lease, language)],
        figure_rows(&values, lease, language),
    ]
    .concat()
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

/// A heading row and the figures of an evaluated network beside those of another plan.
pub fn against_table(lease: &Lease, plan: &Plan, language: Language) -> Option<Vec<Vec<String>>> {
    let (own, other) = (
        plan.summary.totals.values(),
        plan.summary.against.as_ref()?.values(),
    );
    let headings = ["this_network", "other_plan", "difference"].map(|id| label(id, language));
    Some(
        [
            vec![[&[String::new()], &headings[..]].concat()],
            figure_rows(
                &[
                    own,
                    other,
                    std::array::from_fn(|index| own[index] - other[index]),
                ],
                lease,
                language,
            ),
        ]
        .concat(),
    )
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
