//! `lesovoz plan` designs a network, and `lesovoz evaluate` prices one that the user drew.

use std::path::Path;

use crate::accounts::{Plan, Summary};
use crate::app::answer::Answer;
use crate::app::options::Options;
use crate::error::{Failure, Result};
use crate::methods::{self, Method};
use crate::model::{Lease, Start};
use crate::progress::{Progress, Step};
use crate::read;
use crate::read::project::Source;
use crate::text::{Fault, Language, Message, Phrase};
use crate::write::{self, terminal};

/// A finished run hands back its figures, and what the terminal shows of it.
pub struct Finished {
    pub summary: Summary,
    pub answer: Answer,
}

impl Finished {
    pub fn new(plan: Plan, text: String, lease: &Lease, language: Language) -> Self {
        Self {
            answer: Answer {
                text,
                tables: terminal::totals(lease, &plan, language),
                warnings: lease.notes.say(&plan.warnings, language),
                ..Answer::default()
            },
            summary: plan.summary,
        }
    }
}

/// Reads the project, designs its network and writes the plan into the folder `out`.
pub fn plan(
    project: &Path,
    out: &Path,
    options: &Options,
    language: Language,
    progress: &Progress,
) -> Result<Finished> {
    options.on_threads(|| {
        progress.report(Step::Read, 0.0);
        let (lease, stored_summary) = match &options.from {
            Some(_) if options.method != Method::Optimise => {
                return Err(Failure::new("--from", Fault::FromWithMethod));
            }
            Some(from) => {
                write::recover(from);
                let (lease, stored_summary) =
                    read::load_with_start(project, &options.overrides, from)?;
                (lease, Some(stored_summary))
            }
            None => (read::load(project, &options.overrides, None)?, None),
        };
        // A folder that cannot be used should be reported before the long search.
        write::check_folder(out, &options.only, &lease)?;
        let mut plan = methods::solve(
            &lease,
            options.method,
            options.search(),
            &progress.part(0.03, 0.95),
        )?;
        plan.summary.against = stored_summary.map(|stored_summary| stored_summary.totals);
        plan.summary.inputs.from = options.from.as_ref().map(|from| {
            from.file_name()
                .unwrap_or(from.as_os_str())
                .to_string_lossy()
                .into()
        });
        finish(out, options, &lease, plan, language, progress)
    })
}

/// This names the network that `evaluate` prices, and the plan to compare it with.
pub struct NetworkToPrice<'a> {
    pub file: &'a Path,
    /// This chooses the layer, in a file that holds several.
    pub layer: Option<String>,
    /// This is the folder of the plan to compare with.
    pub against: Option<&'a Path>,
}

/// Reads the project, prices the given network and writes that plan into the folder `out`.
pub fn evaluate(
    project: &Path,
    network: NetworkToPrice,
    out: &Path,
    options: &Options,
    language: Language,
    progress: &Progress,
) -> Result<Finished> {
    options.on_threads(|| {
        progress.report(Step::Read, 0.0);
        network
            .against
            .into_iter()
            .chain([network.file])
            .for_each(write::recover);
        let (against, against_file) = network
            .against
            .map(read::summary_of_plan)
            .transpose()?
            .unzip();
        let source = Source {
            layer: network.layer,
            ..Source::of_file(Source::NETWORK, network.file)
        };
        let mut lease = read::load(project, &options.overrides, Some(&source))?;
        lease.notes.files.extend(against_file);
        lease.start = Some(Start {
            sizing: read::sizing_beside(network.file),
            ..Start::default()
        });
        write::check_folder(out, &options.only, &lease)?;
        progress.report(Step::Price, 0.2);
        let mut plan = methods::evaluate(&lease)?;
        plan.summary.against = against.map(|other| other.totals);
        finish(out, options, &lease, plan, language, progress)
    })
}

/// Writes the plan's files, and returns the text that shows its totals and says where they are.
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
    text.extend(written.left_out.map(|note| note.say(language) + "\n"));
    for path in written.kept {
        let file = path.display().to_string();
        text += &format!("{}\n", Phrase::EditedFileKept { file }.say(language));
    }
    Ok(Finished::new(plan, text, lease, language))
}
