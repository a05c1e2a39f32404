//! `lesovoz scenarios`: the project as it is and with each of its `[[scenario]]` tables, side by side.

use std::path::Path;

use super::plan::Finished;
use crate::app::answer::Answer;
use crate::app::options::Options;
use crate::error::{Error, Problems, Result};
use crate::methods;
use crate::model::Lease;
use crate::progress::{Progress, Step};
use crate::read::{self, project, project::Scenario};
use crate::text::{Fault, Language, Message, Phrase};
use crate::write;
use crate::write::scenarios::{self as files, Outcome};

/// A scenario's own keys overrule those of the command line. `base` is the project without any.
pub fn lease_of(
    project: &Path,
    overrides: &[String],
    scenario: &Scenario,
    base: &Lease,
) -> Result<Lease> {
    let lease =
        read::load(project, &[overrides, &scenario.overrides].concat(), None).and_then(|lease| {
            let system = |lease: &Lease| lease.ground().map(|ground| ground.crs.label.clone());
            match system(&lease) == system(base) {
                true => methods::check(&lease).map(|_| lease),
                false => Err(Error::new(project.display(), Fault::ScenarioElsewhere)),
            }
        });
    lease.map_err(|error| {
        error.at(&Phrase::InScenario {
            name: scenario.name.clone(),
        })
    })
}

/// The summary is that of the base, but counts the required stands that any scenario misses.
pub fn scenarios(
    project: &Path,
    out: &Path,
    options: &Options,
    language: Language,
    progress: &Progress,
) -> Result<Finished> {
    options.on_threads(|| {
        progress.report(Step::Read, 0.0);
        let all = [
            vec![Scenario::base()],
            project::load(project, &options.overrides)?.scenarios,
        ]
        .concat();
        let mut leases = leases_of(project, &options.overrides, &all)?;
        let inputs = Vec::from_iter(leases.iter().flat_map(|lease| lease.notes.files.clone()));
        let tables = files::folder(out, &inputs);
        tables.check()?;
        for (scenario, lease) in all.iter().zip(&mut leases) {
            lease.notes.files.clone_from(&inputs);
            write::check_folder(&out.join(scenario.folder()), &options.only, lease)?;
        }
        let names = Vec::from_iter(all.iter().map(|own| own.name.clone()));
        let mut plans = methods::solve_together(
            &mut leases,
            &names,
            options.search(),
            &progress.part(0.02, 0.95),
        )?;
        progress.report(Step::Write, 0.95);
        let outcome = |place: usize| {
            let (scenario, lease) = (&all[place], &leases[place]);
            let set = &lease.notes.overrides[options.overrides.len()..];
            Outcome {
                name: &scenario.name,
                folder: scenario.folder(),
                set,
                lease,
                plan: &plans[place],
            }
        };
        let outcomes = Vec::from_iter((0..all.len()).map(outcome));
        for own in &outcomes {
            write::write(&out.join(&own.folder), &options.only, own.lease, own.plan)?;
        }
        files::write(&tables, &outcomes)?;
        progress.report(Step::Done, 1.0);
        let done = Phrase::ComparisonIsIn {
            file: out.join(files::PAGE).display().to_string(),
        };
        let rows = files::in_brief(&outcomes, language);
        let text = format!(
            "{}\n{}\n",
            write::terminal::columns(&rows),
            done.say(language)
        );
        let answer = Answer {
            text,
            tables: vec![rows],
            warnings: warnings(&outcomes, language),
        };
        let required_unreached = plans
            .iter()
            .map(|plan| plan.summary.required_unreached)
            .max()
            .unwrap_or(0);
        let mut summary = plans.swap_remove(0).summary;
        summary.required_unreached = required_unreached;
        Ok(Finished { summary, answer })
    })
}

fn leases_of(project: &Path, overrides: &[String], all: &[Scenario]) -> Result<Vec<Lease>> {
    if all.len() == 1 {
        return Err(Error::new(project.display(), Fault::NoScenarios));
    }
    let (mut leases, mut problems) = (
        vec![read::load(project, overrides, None)?],
        Problems::default(),
    );
    for scenario in &all[1..] {
        leases.extend(problems.keep(lease_of(project, overrides, scenario, &leases[0])));
    }
    problems.finish(Some(leases))
}

/// Those of the base, and then each scenario's own under its name.
fn warnings(outcomes: &[Outcome], language: Language) -> Vec<String> {
    let of = |own: &Outcome| own.lease.notes.say(&own.plan.warnings, language);
    let mut all = of(&outcomes[0]);
    for own in &outcomes[1..] {
        let more = Vec::from_iter(of(own).into_iter().filter(|text| !all.contains(text)));
        all.extend(more.into_iter().map(|text| format!("{}: {text}", own.name)));
    }
    all
}
