//! Runs the command that the arguments name.

use std::process::ExitCode;

use super::answer::Answer;
use super::arguments::Command;
use super::commands::plan::{Drawn, Finished};
use super::commands::{check, compare, editing, example, init, plan, scenarios};
use super::console::{Console, complain, say, say_json};
use super::options::{Options, message_language};
use super::{help, usage};
use crate::error::{Error, Result};
use crate::text::{Language, Message, Phrase};
use crate::write::{abandon_and_exit, unwritable};

const REQUIRED_UNREACHED: u8 = 3;
const INTERRUPTED: i32 = 130;

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let cli = match usage::parse(&std::env::args_os().collect::<Vec<_>>()) {
        Ok(cli) => cli,
        Err(status) => return status,
    };
    let language = cli.lang.unwrap_or_else(|| match cli.command.project() {
        Some(flags) => message_language(&flags.project, &flags.overrides),
        None => Language::of_system(),
    });
    // Without the handler Ctrl-C still leaves the earlier plan whole; it only says less.
    _ = ctrlc::set_handler(move || {
        complain(&format!("\n{}", Phrase::Interrupted.say(language)));
        abandon_and_exit(INTERRUPTED)
    });
    let run = cli.command.run();
    let console = Console {
        language,
        is_quiet: run.is_some_and(|run| run.quiet),
        is_verbose: cli.verbose,
        is_for_program: run.is_some_and(|run| run.progress_lines),
        is_json: cli.json,
    };
    match execute(cli.command, console) {
        Ok(outcome) => conclude(outcome, console),
        Err(error) => conclude(Outcome::Said(Answer::default(), Some(error)), console),
    }
}

enum Outcome {
    Planned(Box<Finished>),
    /// `check` has something to say even where it fails.
    Said(Answer, Option<Error>),
    Data(serde_json::Value),
}

fn execute(command: Command, console: Console) -> Result<Outcome> {
    let planned = |finished| Outcome::Planned(Box::new(finished));
    let said = |text: String| Outcome::Said(text.into(), None);
    let language = console.language;
    match command {
        Command::Plan {
            run,
            method,
            search,
            from,
        } => {
            let options = &Options {
                method,
                from,
                ..run.options_with(&search)
            };
            let (project, out) = (&run.project.project, &run.out);
            console
                .watch(|progress| plan::plan(project, out, options, language, progress))
                .map(planned)
        }
        Command::Compare {
            run,
            search,
            shortest_paths,
        } => {
            let options = &run.options_with(&search);
            let (project, out) = (&run.project.project, &run.out);
            console
                .watch(|progress| {
                    compare::compare(project, out, options, shortest_paths, language, progress)
                })
                .map(planned)
        }
        Command::Scenarios { run, search } => {
            let (project, out, options) =
                (&run.project.project, &run.out, &run.options_with(&search));
            console
                .watch(|progress| scenarios::scenarios(project, out, options, language, progress))
                .map(planned)
        }
        Command::Evaluate {
            run,
            network,
            network_layer,
            against,
        } => {
            let drawn = Drawn {
                file: &network,
                layer: network_layer,
                against: against.as_deref(),
            };
            let (project, out, options) = (&run.project.project, &run.out, &run.options());
            console
                .watch(|progress| plan::evaluate(project, drawn, out, options, language, progress))
                .map(planned)
        }
        Command::Check { project: flags } => {
            let (answer, verdict) = console.watch(|progress| {
                check::check(
                    &flags.project,
                    &flags.overrides,
                    !console.is_json,
                    language,
                    progress,
                )
            });
            Ok(Outcome::Said(answer, verdict.err()))
        }
        Command::Init { layers, file } => init::init(&layers, &file, language).map(said),
        Command::Example { folder } => example::example(&folder, language).map(said),
        Command::Keys => Ok(Outcome::Data(editing::keys(language))),
        Command::Fields {
            source,
            source_layer,
            encoding,
        } => editing::fields(&source, source_layer, encoding).map(Outcome::Data),
        Command::Edit { project, patch } => editing::edit(&project, patch).map(Outcome::Data),
        Command::Generate { what } => help::generate(what, language)
            .map(|()| said(String::new()))
            .map_err(|error| unwritable("stdout".as_ref(), error)),
        Command::Help { .. } => unreachable!("help is given while the arguments are read"),
    }
}

fn conclude(outcome: Outcome, console: Console) -> ExitCode {
    match outcome {
        Outcome::Data(data) => {
            say_json(&data);
            ExitCode::SUCCESS
        }
        Outcome::Said(answer, error) => {
            if console.is_json {
                say_json(&answer.as_json(error.as_ref(), console.language));
            } else {
                say(&answer.text);
                error.iter().for_each(|error| console.fail(error));
            }
            ExitCode::from(u8::from(error.is_some()))
        }
        Outcome::Planned(finished) => {
            let Finished { summary, answer } = *finished;
            let is_short = summary.required_unreached > 0;
            if console.is_json {
                say_json(&answer.as_json(None, console.language));
            } else if !console.is_quiet || is_short {
                answer
                    .warnings
                    .into_iter()
                    .for_each(|warning| console.warn(warning));
                say(if console.is_quiet { "" } else { &answer.text });
            }
            ExitCode::from(if is_short { REQUIRED_UNREACHED } else { 0 })
        }
    }
}
