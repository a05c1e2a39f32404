//! The tables that commands print.

use super::words::{class_name, heading, stage_name, word};
use crate::accounts::{Figures, Plan, RoadStatus, StandStatus};
use crate::model::Lease;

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
pub fn figure_rows(columns: &[[f64; 10]], lease: &Lease) -> Vec<Vec<String>> {
    let values = |index: usize, key| {
        columns
            .iter()
            .map(move |values| lease.language.number(values[index], decimals(key)))
    };
    Figures::KEYS
        .into_iter()
        .enumerate()
        .map(|(index, key)| {
            std::iter::once(heading(key, lease))
                .chain(values(index, key))
                .collect()
        })
        .collect()
}

/// A heading row and the figures, by stage and in total.
pub fn stage_table(lease: &Lease, plan: &Plan) -> Vec<Vec<String>> {
    let values: Vec<_> = plan
        .summary
        .stages
        .iter()
        .map(|stage| &stage.figures)
        .chain([&plan.summary.totals])
        .map(Figures::values)
        .collect();
    [vec![stage_headings("", lease)], figure_rows(&values, lease)].concat()
}

fn stage_headings(corner: &str, lease: &Lease) -> Vec<String> {
    let stages = (0..lease.rates.stages()).map(|stage| stage_name(stage, lease));
    std::iter::once(corner.into())
        .chain(stages)
        .chain([word("total", lease.language).into()])
        .collect()
}

/// A heading row and the kilometres of each class and status that occurs.
pub fn class_table(lease: &Lease, plan: &Plan) -> Vec<Vec<String>> {
    let language = lease.language;
    let mut rows = vec![stage_headings(
        &format!("{}, {}", word("roads", language), word("km", language)),
        lease,
    )];
    for (status, class) in RoadStatus::ALL
        .into_iter()
        .flat_map(|status| (0..lease.rates.classes.len()).map(move |class| (status, class)))
    {
        let by_stage = plan.kilometres(status, class);
        let total: f64 = by_stage.iter().sum();
        let name = format!(
            "{}, {}",
            class_name(class, lease),
            word(status.code(), language)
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

/// A heading row and the figures of an evaluated network beside those of another plan.
pub fn against_table(lease: &Lease, plan: &Plan) -> Option<Vec<Vec<String>>> {
    let (own, other) = (
        plan.summary.totals.values(),
        plan.summary.against.as_ref()?.values(),
    );
    let headings = ["", "this_network", "other_plan", "difference"]
        .map(|key| word(key, lease.language).into())
        .to_vec();
    Some(
        [
            vec![headings],
            figure_rows(
                &[
                    own,
                    other,
                    std::array::from_fn(|index| own[index] - other[index]),
                ],
                lease,
            ),
        ]
        .concat(),
    )
}

pub fn plan_tables(lease: &Lease, plan: &Plan) -> String {
    let (language, summary) = (lease.language, &plan.summary);
    let mut rows = [
        class_table(lease, plan),
        vec![Vec::new()],
        stage_table(lease, plan).split_off(1),
    ]
    .concat();
    // With one stage the total says it all, and many would not fit a terminal.
    if !(2..=5).contains(&summary.stages.len()) {
        rows.iter_mut()
            .filter(|row| row.len() > 2)
            .for_each(|row| _ = row.drain(1..row.len() - 1));
    }
    let counted =
        |count: usize, code: &str| (count > 0).then(|| format!("{count} {}", word(code, language)));
    let stands: Vec<_> = StandStatus::ALL
        .into_iter()
        .filter_map(|status| counted(summary.stands[status.code()], status.code()))
        .collect();
    let mut text = format!("{} ({})\n", lease.name, summary.method);
    text.extend(lease.ground().map(|ground| {
        format!(
            "{}: {}; {}\n",
            word("crs", language),
            ground.crs.label,
            ground.crs.reason
        )
    }));
    text += &format!(
        "\n{}\n{}: {}\n",
        columns(&rows),
        word("stands", language),
        stands.join(", ")
    );
    let violations: Vec<_> = summary
        .violations
        .iter()
        .flatten()
        .filter_map(|(kind, &count)| counted(count, kind))
        .collect();
    text.extend((!violations.is_empty()).then(|| {
        format!(
            "{}: {}\n",
            word("violations", language),
            violations.join(", ")
        )
    }));
    text.extend(against_table(lease, plan).map(|rows| format!("\n{}", columns(&rows))));
    text
}
