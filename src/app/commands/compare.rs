//! `lesovoz compare`: every method on one project, or the seven shortest-path algorithms.

use std::path::Path;
use std::time::Instant;

use super::plan::Finished;
use crate::accounts::Plan;
use crate::app::options::Options;
use crate::error::{Error, Result};
use crate::methods::{self, Method, Study};
use crate::model::Lease;
use crate::progress::{Progress, Step};
use crate::read;
use crate::text::{Fault, Language, Message, Phrase, label, priced_label};
use crate::write::{self, Folder, terminal, unwritable};

const METHODS: &str = "compare.csv";
const ALGORITHMS: &str = "shortest_paths.csv";
const METHOD_COLUMNS: [&str; 7] = [
    "method",
    "npv",
    "build_cost",
    "haul_cost",
    "new_road_km",
    "stands_cut",
    "seconds",
];
const ALGORITHM_COLUMNS: [&str; 4] = ["algorithm", "task", "milliseconds", "agrees"];

struct Run {
    method: Method,
    /// A published method may refuse a large graph.
    plan: Result<Plan>,
    seconds: f64,
}

/// The summary and the warnings are those of the default method.
pub fn compare(
    project: &Path,
    out: &Path,
    options: &Options,
    with_study: bool,
    language: Language,
    progress: &Progress,
) -> Result<Finished> {
    options.on_threads(|| {
        progress.report(Step::Read, 0.0);
        let lease = &read::load(project, &options.overrides, None)?;
        let folder_of = |method: Method| out.join(method.code());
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
        for method in Method::ALL {
            write::check_folder(&folder_of(method), &options.only, lease)?;
        }
        tables.check()?;
        let study = with_study.then(|| methods::study(lease)).transpose()?;
        if let Some(odd) = study
            .iter()
            .flat_map(|study| &study.timings)
            .find(|own| !own.agrees)
        {
            return Err(Error::new(
                label(odd.algorithm, language),
                Fault::AlgorithmDisagrees,
            ));
        }
        let runs = run_all(lease, options, progress)?;
        progress.report(Step::Write, 1.0);
        for run in &runs {
            if let Ok(plan) = &run.plan {
                write::write(&folder_of(run.method), &options.only, lease, plan)?;
            }
        }
        tables.publish(|staging| save_tables(staging, &runs, study.as_ref()))?;
        let mut text = tables_for_terminal(&runs, study.as_ref(), lease, language);
        let file = out.join(METHODS).display().to_string();
        text += &format!("\n{}\n", Phrase::ComparisonIsIn { file }.say(language));
        let default = runs.into_iter().next().expect("there are methods").plan?;
        Ok(Finished::new(default, text, lease, language))
    })
}

fn save_tables(folder: &Path, runs: &[Run], study: Option<&Study>) -> Result<()> {
    let plain = |value: f64, decimals: usize| format!("{value:.decimals$}");
    save(
        &folder.join(METHODS),
        &METHOD_COLUMNS,
        method_rows(runs, plain),
    )?;
    study.map_or(Ok(()), |study| {
        let rows = study_rows(study, Language::English, plain);
        save(&folder.join(ALGORITHMS), &ALGORITHM_COLUMNS, rows)
    })
}

fn run_all(lease: &Lease, options: &Options, progress: &Progress) -> Result<Vec<Run>> {
    let share = |index: usize| index as f64 / Method::ALL.len() as f64;
    let run = |(index, method): (usize, Method)| {
        let clock = Instant::now();
        let plan = methods::solve(
            lease,
            method,
            options.search(),
            &progress.part(share(index), share(index + 1)),
        );
        // A fault of the project stops the first.
        let plan = if method == Method::Optimise {
            Ok(plan?)
        } else {
            plan
        };
        Ok(Run {
            method,
            plan,
            seconds: clock.elapsed().as_secs_f64(),
        })
    };
    Method::ALL.into_iter().enumerate().map(run).collect()
}

fn tables_for_terminal(
    runs: &[Run],
    study: Option<&Study>,
    lease: &Lease,
    language: Language,
) -> String {
    let number = |value: f64, decimals: usize| language.number(value, decimals);
    let table = |columns: &[&str], mut rows: Vec<Vec<String>>| {
        rows.iter_mut().for_each(|row| row.truncate(columns.len()));
        rows.insert(
            0,
            columns
                .iter()
                .map(|id| priced_label(id, &lease.currency, language))
                .collect(),
        );
        terminal::columns(&rows)
    };
    let mut text = table(&METHOD_COLUMNS, method_rows(runs, number));
    for refusal in runs
        .iter()
        .filter_map(|run| run.plan.as_ref().err()?.findings().first())
    {
        text += &format!(
            "{}: {}\n",
            refusal.place.say(language),
            refusal.fault.say(language)
        );
    }
    if let Some(study) = study {
        let heading = Phrase::StudyHeading {
            vertices: study.vertices,
            edges: study.edges,
        };
        text += &format!("\n{}\n", heading.say(language));
        text += &table(&ALGORITHM_COLUMNS[..3], study_rows(study, language, number));
        text += &format!("{}\n", Phrase::StudyAgrees.say(language));
    }
    text
}

fn method_rows(runs: &[Run], number: impl Fn(f64, usize) -> String) -> Vec<Vec<String>> {
    let row = |run: &Run| {
        let cells = run.plan.as_ref().map(|plan| {
            let (totals, stands) = (&plan.summary.totals, &plan.summary.stands);
            [
                number(totals.npv, 0),
                number(totals.build_cost, 0),
                number(totals.haul_cost, 0),
                number(totals.new_road_km, 2),
                number((stands["cut"] + stands["partly_cut"]) as f64, 0),
                number(run.seconds, 2),
            ]
        });
        std::iter::once(run.method.code().into())
            .chain(cells.unwrap_or_default())
            .collect()
    };
    runs.iter().map(row).collect()
}

fn study_rows(
    study: &Study,
    language: Language,
    number: impl Fn(f64, usize) -> String,
) -> Vec<Vec<String>> {
    let rows = study.timings.iter().map(|timing| {
        vec![
            label(timing.algorithm, language),
            label(timing.task, language),
            number(timing.seconds * 1e3, 3),
            timing.agrees.to_string(),
        ]
    });
    rows.collect()
}

fn save(path: &Path, columns: &[&str], rows: Vec<Vec<String>>) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let mut writer = csv::Writer::from_writer(std::fs::File::create(path)?);
        writer.write_record(columns)?;
        rows.iter().try_for_each(|row| writer.write_record(row))?;
        writer.flush()
    };
    write().map_err(|error| unwritable(path, error))
}
