//! `lesovoz compare` runs every method on one project, and can also time the seven shortest-path
//! algorithms.

use std::path::Path;
use std::time::Instant;

use super::plan::Finished;
use crate::accounts::Plan;
use crate::app::options::Options;
use crate::error::{Failure, Result};
use crate::methods::{self, Method, Study};
use crate::model::Lease;
use crate::progress::{Progress, Step};
use crate::read;
use crate::text::{Fault, Language, Message, Phrase, label, priced_label};
use crate::write::{PlanSet, terminal, unwritable};

const METHODS_FILE: &str = "compare.csv";
const ALGORITHMS_FILE: &str = "shortest_paths.csv";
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

/// This records what one method made of the project, and how long it took.
struct MethodRun {
    method: Method,
    /// This is an error where a published method refuses the project, as it may for a large graph.
    plan: Result<Plan>,
    seconds: f64,
}

/// Writes each method's plan into a folder under `out`, and a table that compares them.
/// `with_study` adds the timing of the shortest-path algorithms. The summary and the warnings that
/// it returns are those of the default method.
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
        let set = PlanSet {
            path: out,
            only: &options.only,
            tables: if with_study {
                &[ALGORITHMS_FILE, METHODS_FILE]
            } else {
                &[METHODS_FILE]
            },
            inputs: &lease.notes.files,
        };
        set.check(&Method::ALL.map(|method| (method.code(), lease)))?;
        let study = with_study.then(|| methods::study(lease)).transpose()?;
        if let Some(disagreeing) = study
            .iter()
            .flat_map(|study| &study.timings)
            .find(|timing| !timing.agrees)
        {
            return Err(Failure::new(
                label(disagreeing.algorithm, language),
                Fault::AlgorithmDisagrees,
            ));
        }
        let runs = run_all(lease, options, progress)?;
        progress.report(Step::Write, 1.0);
        let plans = runs
            .iter()
            .filter_map(|run| Some((run.method.code(), lease, run.plan.as_ref().ok()?)));
        set.write(&Vec::from_iter(plans), |staging| {
            save_tables(staging, &runs, study.as_ref())
        })?;
        let mut text = tables_for_terminal(&runs, study.as_ref(), lease, language);
        let file = out.join(METHODS_FILE).display().to_string();
        text += &format!("\n{}\n", Phrase::ComparisonIsIn { file }.say(language));
        let default_plan = runs.into_iter().next().expect("there are methods").plan?;
        Ok(Finished::new(default_plan, text, lease, language))
    })
}

/// Writes the CSV files, whose numbers and names are the same in every language.
fn save_tables(folder: &Path, runs: &[MethodRun], study: Option<&Study>) -> Result<()> {
    let plain = |value: f64, decimals: usize| format!("{value:.decimals$}");
    save_csv(
        &folder.join(METHODS_FILE),
        &METHOD_COLUMNS,
        method_rows(runs, plain),
    )?;
    if let Some(study) = study {
        let rows = study_rows(study, Language::English, plain);
        save_csv(&folder.join(ALGORITHMS_FILE), &ALGORITHM_COLUMNS, rows)?;
    }
    Ok(())
}

/// Runs the methods one after another, the default one first.
fn run_all(lease: &Lease, options: &Options, progress: &Progress) -> Result<Vec<MethodRun>> {
    let share = |index: usize| index as f64 / Method::ALL.len() as f64;
    let run = |(index, method): (usize, Method)| {
        let clock = Instant::now();
        let plan = methods::solve(
            lease,
            method,
            options.search(),
            &progress.part(share(index), share(index + 1)),
        );
        // The default method fails only on a fault of the project, which ends the comparison.
        let plan = if method == Method::Optimise {
            Ok(plan?)
        } else {
            plan
        };
        Ok(MethodRun {
            method,
            plan,
            seconds: clock.elapsed().as_secs_f64(),
        })
    };
    Method::ALL.into_iter().enumerate().map(run).collect()
}

/// Lays out the comparison as text, with the reason of each method that refused the project.
fn tables_for_terminal(
    runs: &[MethodRun],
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

/// Returns a row of `METHOD_COLUMNS` for each run, with empty cells for a method that refused.
/// `number` formats a value to a count of decimals.
fn method_rows(runs: &[MethodRun], number: impl Fn(f64, usize) -> String) -> Vec<Vec<String>> {
    let row = |run: &MethodRun| {
        let cells = run.plan.as_ref().map(|plan| {
            let totals = &plan.summary.totals;
            let stands = &plan.summary.stands;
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

/// Returns a row of `ALGORITHM_COLUMNS` for each timing. `number` formats a value to a count of
/// decimals.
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

fn save_csv(path: &Path, columns: &[&str], rows: Vec<Vec<String>>) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let mut writer = csv::Writer::from_writer(std::fs::File::create(path)?);
        writer.write_record(columns)?;
        rows.iter().try_for_each(|row| writer.write_record(row))?;
        writer.flush()
    };
    write().map_err(|error| unwritable(path, error))
}
