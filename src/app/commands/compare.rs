//! `lesovoz compare`: every method on one project, or the seven shortest-path algorithms.

use std::path::Path;
use std::time::Instant;

use super::Options;
use crate::accounts::Summary;
use crate::error::{Error, Result};
use crate::methods::{self, Method, Study};
use crate::progress::Progress;
use crate::read;
use crate::text::Language;
use crate::write::{self, Folder, terminal, unwritable};

const METHODS: &str = "compare.csv";
const ALGORITHMS: &str = "shortest_paths.csv";

/// The tables as the terminal shows them, and the default method's summary.
pub fn compare(
    project: &Path,
    out: &Path,
    options: &Options,
    with_study: bool,
    progress: &Progress,
) -> Result<(String, Summary)> {
    options.on_threads(|| {
        let lease = read::load(project, &options.overrides, None)?;
        let paths = Method::ALL.map(|method| out.join(method.code()));
        let folders: Vec<_> = paths
            .iter()
            .map(|path| write::folder(path, &options.only, &lease))
            .collect();
        let names = with_study
            .then_some(ALGORITHMS)
            .into_iter()
            .chain([METHODS])
            .map(String::from)
            .collect();
        let tables = Folder {
            path: out,
            names,
            inputs: &lease.notes.files,
        };
        folders
            .iter()
            .chain([&tables])
            .try_for_each(Folder::check)?;
        let study = with_study.then(|| methods::study(&lease)).transpose()?;

        let mut runs = Vec::new();
        for (index, method) in Method::ALL.into_iter().enumerate() {
            let clock = Instant::now();
            let plan = methods::solve(
                &lease,
                method,
                options.search(),
                &progress.part(index as f64 / 4.0, (index + 1) as f64 / 4.0),
            );
            // A published method may refuse a large graph; a fault of the project stops the first.
            runs.push((
                if method == Method::Optimise {
                    Ok(plan?)
                } else {
                    plan
                },
                clock.elapsed().as_secs_f64(),
            ));
        }
        for (folder, (plan, _)) in folders.iter().zip(&runs) {
            plan.as_ref()
                .ok()
                .map(|plan| write::write(folder, &lease, plan))
                .transpose()?;
        }
        let summaries: Vec<_> = runs
            .into_iter()
            .map(|(plan, seconds)| (plan.map(|plan| plan.summary), seconds))
            .collect();
        tables.publish(|staging| {
            save(
                &staging.join(METHODS),
                &method_rows(&summaries, |value, decimals| format!("{value:.decimals$}")),
            )?;
            study.as_ref().map_or(Ok(()), |study| {
                save(&staging.join(ALGORITHMS), &study_rows(study))
            })
        })?;
        let mut text = terminal::columns(&method_rows(&summaries, |value, decimals| {
            Language::English.number(value, decimals)
        }));
        let refusals = summaries
            .iter()
            .filter_map(|(summary, _)| summary.as_ref().err()?.problems().first());
        text.extend(refusals.map(|problem| format!("{}: {}\n", problem.place, problem.fault)));
        if let Some(study) = &study {
            text += &format!(
                "\nShortest paths on {} vertices and {} edges\n{}",
                study.vertices,
                study.edges,
                terminal::columns(&study_rows(study))
            );
            if let Some(odd) = study.timings.iter().find(|timing| !timing.agrees) {
                return Err(Error::new(
                    odd.algorithm,
                    "its distances differ from Dijkstra's",
                    "This is a fault of lesovoz; please report it.",
                ));
            }
            text += "The distances of all seven agree.\n";
        }
        text += &format!(
            "\nThe table is in {}, and each plan in its own folder beside it.\n",
            out.join(METHODS).display()
        );
        Ok((text, summaries[0].0.clone()?))
    })
}

fn method_rows(
    runs: &[(Result<Summary>, f64)],
    number: impl Fn(f64, usize) -> String,
) -> Vec<Vec<String>> {
    let headings = [
        "method",
        "npv",
        "build_cost",
        "haul_cost",
        "new_road_km",
        "stands_cut",
        "seconds",
    ];
    let row = |(method, (summary, seconds)): (Method, &(Result<Summary>, f64))| {
        let cells = summary.as_ref().map(|Summary { totals, stands, .. }| {
            let cut = (stands["cut"] + stands["partly_cut"]) as f64;
            [
                (totals.npv, 0),
                (totals.build_cost, 0),
                (totals.haul_cost, 0),
                (totals.new_road_km, 2),
                (cut, 0),
                (*seconds, 2),
            ]
            .map(|(value, decimals)| number(value, decimals))
        });
        std::iter::once(method.code().into())
            .chain(cells.unwrap_or_default())
            .collect()
    };
    std::iter::once(headings.map(String::from).to_vec())
        .chain(Method::ALL.into_iter().zip(runs).map(row))
        .collect()
}

fn study_rows(study: &Study) -> Vec<Vec<String>> {
    let rows = study.timings.iter().map(|timing| {
        vec![
            timing.algorithm.into(),
            timing.task.into(),
            format!("{:.3}", timing.seconds * 1e3),
            timing.agrees.to_string(),
        ]
    });
    std::iter::once(
        ["algorithm", "task", "milliseconds", "agrees"]
            .map(String::from)
            .to_vec(),
    )
    .chain(rows)
    .collect()
}

fn save(path: &Path, rows: &[Vec<String>]) -> Result<()> {
    let write = || -> csv::Result<()> {
        let mut writer = csv::Writer::from_path(path)?;
        rows.iter().try_for_each(|row| writer.write_record(row))?;
        Ok(writer.flush()?)
    };
    write().map_err(|error| unwritable(path, error))
}
