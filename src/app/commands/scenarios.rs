//! `lesovoz scenarios` plans the project as it is and with each of its `[[scenario]]` tables, and
//! puts the plans side by side.

use std::path::Path;

use super::plan::Finished;
use crate::app::answer::Answer;
use crate::app::options::Options;
use crate::error::{Failure, Place, Problems, Result};
use crate::methods;
use crate::model::Lease;
use crate::model::caps;
use crate::progress::{Progress, Step};
use crate::read::{self, project, project::Scenario};
use crate::text::{Amount, Fault, Language, Message, Phrase};
use crate::write::scenarios::{self as files, PlannedScenario};
use crate::write::{self, PlanSet};

/// Fails if the project has more scenarios than can be planned together.
pub fn check_count(project: &Path, scenarios: &[Scenario]) -> Result<()> {
    let count = scenarios.len();
    if count <= caps::SCENARIOS {
        return Ok(());
    }
    let fault = Fault::TooManyScenarios {
        count,
        most: caps::SCENARIOS,
        // The base gives and takes offers too.
        runs: Amount((count * (count + 1)) as f64, 0),
    };
    Err(Failure::new(Place::of_key_in(project, "scenario"), fault))
}

/// Reads and checks the lease of one scenario, whose keys overrule those of the command line. It
/// must have the same coordinate system as `base`, the lease without any scenario.
pub fn lease_of(
    project: &Path,
    overrides: &[String],
    scenario: &Scenario,
    base: &Lease,
) -> Result<Lease> {
    let crs_of = |lease: &Lease| lease.ground().map(|ground| ground.crs.label.clone());
    let load_and_check = || {
        let lease = read::load(project, &[overrides, &scenario.overrides].concat(), None)?;
        if crs_of(&lease) != crs_of(base) {
            return Err(Failure::new(project.display(), Fault::ScenarioElsewhere));
        }
        methods::check(&lease)?;
        Ok(lease)
    };
    load_and_check().map_err(|error| {
        error.at(&Phrase::InScenario {
            name: scenario.name.clone(),
        })
    })
}

/// Writes each scenario's plan into a folder under `out`, and the files that compare them. The
/// summary that it returns is that of the base, but with the greatest count of required stands that
/// any scenario misses.
pub fn scenarios(
    project: &Path,
    out: &Path,
    options: &Options,
    language: Language,
    progress: &Progress,
) -> Result<Finished> {
    options.on_threads(|| {
        progress.report(Step::Read, 0.0);
        let scenarios = [
            vec![Scenario::base()],
            project::load(project, &options.overrides)?.scenarios,
        ]
        .concat();
        let mut leases = leases_of(project, &options.overrides, &scenarios)?;
        let inputs = Vec::from_iter(leases.iter().flat_map(|lease| lease.notes.files.clone()));
        let set = PlanSet {
            path: out,
            only: &options.only,
            tables: &files::TABLES,
            inputs: &inputs,
        };
        let folders = Vec::from_iter(scenarios.iter().map(Scenario::folder));
        set.check(&Vec::from_iter(
            folders.iter().map(String::as_str).zip(&leases),
        ))?;
        let names = Vec::from_iter(scenarios.iter().map(|scenario| scenario.name.clone()));
        let mut plans = methods::solve_together(
            &mut leases,
            &names,
            options.search(),
            &progress.part(0.02, 0.95),
        )?;
        progress.report(Step::Write, 0.95);
        let with_plan = |index: usize| {
            let scenario = &scenarios[index];
            let lease = &leases[index];
            // The overrides of the command line come first, and the scenario's after them.
            let set = &lease.notes.overrides[options.overrides.len()..];
            PlannedScenario {
                name: &scenario.name,
                folder: scenario.folder(),
                set,
                lease,
                plan: &plans[index],
            }
        };
        let compared = Vec::from_iter((0..scenarios.len()).map(with_plan));
        files::write(&set, &compared)?;
        progress.report(Step::Done, 1.0);
        let where_to_look = Phrase::ComparisonIsIn {
            file: out.join(files::PAGE).display().to_string(),
        };
        let rows = files::in_brief(&compared, language);
        let text = format!(
            "{}\n{}\n",
            write::terminal::columns(&rows),
            where_to_look.say(language)
        );
        let answer = Answer {
            text,
            tables: vec![rows],
            warnings: warnings(&compared, language),
            ..Answer::default()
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

/// Reads a lease for each scenario, of which the first is the base. The faults of all the others
/// are reported together.
fn leases_of(project: &Path, overrides: &[String], scenarios: &[Scenario]) -> Result<Vec<Lease>> {
    if scenarios.len() == 1 {
        return Err(Failure::new(project.display(), Fault::NoScenarios));
    }
    check_count(project, &scenarios[1..])?;
    let mut leases = vec![read::load(project, overrides, None)?];
    let mut problems = Problems::default();
    for scenario in &scenarios[1..] {
        leases.extend(problems.keep(lease_of(project, overrides, scenario, &leases[0])));
    }
    problems.finish(Some(leases))
}

/// Returns the warnings of the base, and then each scenario's further ones under its name.
fn warnings(compared: &[PlannedScenario], language: Language) -> Vec<String> {
    let warnings_of =
        |scenario: &PlannedScenario| scenario.lease.notes.say(&scenario.plan.warnings, language);
    let mut warnings = warnings_of(&compared[0]);
    for scenario in &compared[1..] {
        let mut further = warnings_of(scenario);
        further.retain(|text| !warnings.contains(text));
        warnings.extend(
            further
                .into_iter()
                .map(|text| format!("{}: {text}", scenario.name)),
        );
    }
    warnings
}
