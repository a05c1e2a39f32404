//! What each command does, from its options to its files.

pub mod check;
pub mod compare;
pub mod example;
pub mod init;

use std::path::Path;

use crate::accounts::{Figures, Plan, Summary};
use crate::error::{Error, Result};
use crate::methods::Effort;
use crate::methods::{self, Method, Search};
use crate::model::{FORMAT, Lease};
use crate::progress::Progress;
use crate::read::project::Source;
use crate::read::{self, NETWORK_KEY};
use crate::write::{self, Folder, Output, terminal};

/// How to run. Start from `Options::default()` and change what you need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// How the network is designed.
    pub method: Method,
    /// How much work the default method may do.
    pub effort: Effort,
    /// The same input and seed give the same plan.
    pub seed: u64,
    /// 0 uses every core. The plan does not depend on it.
    pub threads: usize,
    /// Project keys to override, each as `KEY=VALUE`.
    pub overrides: Vec<String>,
    /// The kinds of file to write; empty means all.
    pub only: Vec<Output>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            effort: Effort::default(),
            seed: 1,
            threads: 0,
            overrides: Vec::new(),
            only: Vec::new(),
        }
    }
}

impl Options {
    fn search(&self) -> Search {
        Search {
            effort: self.effort,
            seed: self.seed,
        }
    }

    fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .stack_size(16 << 20)
            .build();
        pool.map_err(|error| Error::new("--threads", error, "Ask for fewer threads."))?
            .install(work)
    }
}

/// A finished run: its figures, and what the terminal shows of it.
pub struct Finished {
    pub summary: Summary,
    pub text: String,
}

pub fn plan(
    project: &Path,
    out: &Path,
    options: &Options,
    progress: &Progress,
) -> Result<Finished> {
    options.on_threads(|| {
        progress.report("reading the inputs", 0.0);
        let lease = read::load(project, &options.overrides, None)?;
        let folder = write::folder(out, &options.only, &lease);
        folder.check()?;
        let plan = methods::solve(
            &lease,
            options.method,
            options.search(),
            &progress.part(0.03, 0.95),
        )?;
        finish(&folder, &lease, plan, progress)
    })
}

/// The network that `evaluate` prices, and the plan to hold it against.
pub struct Drawn<'a> {
    pub file: &'a Path,
    pub layer: Option<String>,
    pub against: Option<&'a Path>,
}

pub fn evaluate(
    project: &Path,
    drawn: Drawn,
    out: &Path,
    options: &Options,
    progress: &Progress,
) -> Result<Finished> {
    options.on_threads(|| {
        progress.report("reading the inputs", 0.0);
        let against = drawn.against.map(totals_of_plan).transpose()?;
        let mut lease = read::load(
            project,
            &options.overrides,
            Some(&Source {
                layer: drawn.layer,
                ..Source::of_file(NETWORK_KEY, drawn.file)
            }),
        )?;
        lease
            .notes
            .files
            .extend(drawn.against.map(|folder| folder.join(write::SUMMARY)));
        let folder = write::folder(out, &options.only, &lease);
        folder.check()?;
        progress.report("pricing the network", 0.2);
        let mut plan = methods::evaluate(&lease)?;
        plan.summary.against = against;
        finish(&folder, &lease, plan, progress)
    })
}

fn finish(folder: &Folder, lease: &Lease, plan: Plan, progress: &Progress) -> Result<Finished> {
    progress.report("writing the files", 0.95);
    let kept = write::write(folder, lease, &plan)?;
    progress.report("done", 1.0);
    let mut text = terminal::plan_tables(lease, &plan);
    let shown: Vec<_> = [
        "plan.qgs",
        "report.html",
        "tables.xlsx",
        "plan.gpkg",
        write::SUMMARY,
    ]
    .into_iter()
    .filter(|name| folder.names.iter().any(|own| own == name))
    .collect();
    text += &format!(
        "\n{} {}: {}\n",
        write::word("files_in", lease.language),
        folder.path.display(),
        shown.join(", ")
    );
    text.extend(kept.iter().map(|path| {
        format!(
            "{} {}\n",
            write::word("edited_kept", lease.language),
            path.display()
        )
    }));
    Ok(Finished {
        summary: plan.summary,
        text,
    })
}

fn totals_of_plan(folder: &Path) -> Result<Figures> {
    let path = if folder.is_file() {
        folder.with_file_name(write::SUMMARY)
    } else {
        folder.join(write::SUMMARY)
    };
    let not_a_plan = |why: &dyn std::fmt::Display| {
        Error::new(
            path.display(),
            format_args!("this is not the summary of a plan: {why}"),
            "Give --against a folder that `lesovoz plan` wrote.",
        )
    };
    let bytes = std::fs::read(&path).map_err(|error| not_a_plan(&error))?;
    let summary: serde_json::Value =
        serde_json::from_slice(&bytes).map_err(|error| not_a_plan(&error))?;
    match summary["format"].as_i64() {
        Some(format) if format > FORMAT => Err(Error::new(
            path.display(),
            format_args!("this plan has format {format}, and this lesovoz reads format {FORMAT}"),
            "Install a newer lesovoz.",
        )),
        _ => serde_json::from_value(summary)
            .map(|summary: Summary| summary.totals)
            .map_err(|error| not_a_plan(&error)),
    }
}
