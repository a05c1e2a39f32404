//! `lesovoz plan` and `lesovoz evaluate`.

use std::path::Path;

use crate::accounts::{Figures, Plan, Summary};
use crate::app::options::Options;
use crate::error::{Error, Result};
use crate::methods;
use crate::model::{FORMAT, Lease};
use crate::progress::{Progress, Step};
use crate::read;
use crate::read::project::Source;
use crate::text::{Fault, Language, Message, Phrase};
use crate::write::{self, SUMMARY, terminal};

/// A finished run: its figures, and what the terminal shows of it.
pub struct Finished {
    pub summary: Summary,
    pub text: String,
    pub warnings: Vec<String>,
}

impl Finished {
    pub fn new(plan: Plan, text: String, lease: &Lease, language: Language) -> Self {
        Self {
            warnings: lease.notes.say(&plan.warnings, language),
            summary: plan.summary,
            text,
        }
    }
}

pub fn plan(
    project: &Path,
    out: &Path,
    options: &Options,
    language: Language,
    progress: &Progress,
) -> Result<Finished> {
    options.on_threads(|| {
        progress.report(Step::Read, 0.0);
        let lease = &read::load(project, &options.overrides, None)?;
        write::check_folder(out, &options.only, lease)?;
        let solving = &progress.part(0.03, 0.95);
        let plan = methods::solve(lease, options.method, options.search(), solving)?;
        finish(out, options, lease, plan, language, progress)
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
    language: Language,
    progress: &Progress,
) -> Result<Finished> {
    options.on_threads(|| {
        progress.report(Step::Read, 0.0);
        let against = drawn.against.map(totals_of_plan).transpose()?;
        let network = Source {
            layer: drawn.layer,
            ..Source::of_file(Source::NETWORK, drawn.file)
        };
        let mut lease = read::load(project, &options.overrides, Some(&network))?;
        lease
            .notes
            .files
            .extend(drawn.against.map(|folder| folder.join(SUMMARY)));
        write::check_folder(out, &options.only, &lease)?;
        progress.report(Step::Price, 0.2);
        let mut plan = methods::evaluate(&lease)?;
        plan.summary.against = against;
        finish(out, options, &lease, plan, language, progress)
    })
}

fn finish(
    out: &Path,
    options: &Options,
    lease: &Lease,
    plan: Plan,
    language: Language,
    progress: &Progress,
) -> Result<Finished> {
    progress.report(Step::Write, 0.95);
    let written = write::write(out, &options.only, lease, &plan)?;
    progress.report(Step::Done, 1.0);
    let files = Phrase::FilesAreIn {
        folder: out.display().to_string(),
        files: written.to_open.join(", "),
    };
    let mut text = terminal::plan_tables(lease, &plan, language);
    text += &format!("\n{}\n", files.say(language));
    for path in written.kept {
        let file = path.display().to_string();
        text += &format!("{}\n", Phrase::EditedFileKept { file }.say(language));
    }
    Ok(Finished::new(plan, text, lease, language))
}

fn totals_of_plan(folder: &Path) -> Result<Figures> {
    let path = if folder.is_file() {
        folder.with_file_name(SUMMARY)
    } else {
        folder.join(SUMMARY)
    };
    let fail = |fault| Error::new(path.display(), fault);
    let not_a_plan = |why| fail(Fault::NotAPlan { why });
    let not_ours = |error: serde_json::Error| not_a_plan(Phrase::of_library(error));
    let bytes = std::fs::read(&path).map_err(|error| not_a_plan(error.into()))?;
    let summary: serde_json::Value = serde_json::from_slice(&bytes).map_err(not_ours)?;
    if let Some(format) = summary["format"].as_i64().filter(|&format| format > FORMAT) {
        return Err(fail(Fault::NewerPlan {
            format: format.to_string(),
            known: FORMAT.to_string(),
        }));
    }
    Ok(serde_json::from_value::<Summary>(summary)
        .map_err(not_ours)?
        .totals)
}
