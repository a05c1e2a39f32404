//! This module runs the command that the arguments name, prints its reply and chooses the exit
//! status.

use std::process::ExitCode;

use super::answer::Answer;
use super::arguments::Command;
use super::commands::plan::{Finished, NetworkToPrice};
use super::commands::{check, compare, editing, example, init, plan, scenarios};
use super::console::{Console, complain, say, say_json};
use super::options::{Options, message_language};
use super::{help, usage};
use crate::error::{Failure, Result};
use crate::text::{Language, Message, Phrase};
use crate::write::{abandon_and_exit, unwritable};

/// This exit status says that the plan was written, but that it misses a required stand.
const REQUIRED_UNREACHED: u8 = 3;
/// Shells use this exit status for a program that Ctrl-C stopped.
const INTERRUPTED: i32 = 130;

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let cli = match usage::parse(&std::env::args_os().collect::<Vec<_>>()) {
        Ok(cli) => cli,
        Err(status) => return status,
    };
    let language = cli
        .lang
        .unwrap_or_else(|| match cli.command.project_flags() {
            Some(flags) => message_language(&flags.project, &flags.overrides),
            None => Language::of_system(),
        });
    // Without the handler Ctrl-C still leaves the earlier plan whole; it only says less.
    _ = ctrlc::set_handler(move || {
        complain(&format!("\n{}", Phrase::Interrupted.say(language)));
        abandon_and_exit(INTERRUPTED)
    });
    let run = cli.command.run_flags();
    let console = Console {
        language,
        is_quiet: run.is_some_and(|run| run.quiet),
        is_verbose: cli.verbose,
        is_for_program: run.is_some_and(|run| run.progress_lines),
        is_json: cli.json,
    };
    match execute(cli.command, console) {
        Ok(reply) => print_reply(reply, console),
        Err(error) => print_reply(Reply::Said(Answer::default(), Some(error)), console),
    }
}

/// A command hands this back to be printed.
enum Reply {
    /// The command wrote one plan or more.
    Planned(Box<Finished>),
    /// The command has text to show, or an error, or both: `check` says what it understood even
    /// where it fails.
    Said(Answer, Option<Failure>),
    /// The command answers in JSON, with or without `--json`.
    Data(serde_json::Value),
}

fn execute(command: Command, console: Console) -> Result<Reply> {
    let planned = |finished| Reply::Planned(Box::new(finished));
    let said = |text: String| Reply::Said(text.into(), None);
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
            let project = &run.project.project;
            console
                .watch(|progress| plan::plan(project, &run.out, options, language, progress))
                .map(planned)
        }
        Command::Compare {
            run,
            search,
            shortest_paths,
        } => {
            let options = &run.options_with(&search);
            let project = &run.project.project;
            console
                .watch(|progress| {
                    compare::compare(
                        project,
                        &run.out,
                        options,
                        shortest_paths,
                        language,
                        progress,
                    )
                })
                .map(planned)
        }
        Command::Scenarios { run, search } => {
            let project = &run.project.project;
            let options = &run.options_with(&search);
            console
                .watch(|progress| {
                    scenarios::scenarios(project, &run.out, options, language, progress)
                })
                .map(planned)
        }
        Command::Evaluate {
            run,
            network,
            network_layer,
            against,
        } => {
            let network = NetworkToPrice {
                file: &network,
                layer: network_layer,
                against: against.as_deref(),
            };
            let project = &run.project.project;
            let options = &run.options();
            console
                .watch(|progress| {
                    plan::evaluate(project, network, &run.out, options, language, progress)
                })
                .map(planned)
        }
        Command::Check { project: flags } => {
            // In JSON the warnings have a field to themselves.
            let warns_in_text = !console.is_json;
            let (answer, verdict) = console.watch(|progress| {
                check::check(
                    &flags.project,
                    &flags.overrides,
                    warns_in_text,
                    language,
                    progress,
                )
            });
            Ok(Reply::Said(answer, verdict.err()))
        }
        Command::Init { layers, file } => {
            init::init(&layers, &file, language).map(|answer| Reply::Said(answer, None))
        }
        Command::Example { folder } => example::example(&folder, language).map(said),
        Command::Keys => Ok(Reply::Data(editing::keys(language))),
        Command::Fields {
            source,
            source_layer,
            encoding,
        } => editing::fields(&source, source_layer, encoding).map(Reply::Data),
        Command::Edit { project, patch } => editing::edit(&project, patch).map(Reply::Data),
        Command::Generate { what } => help::generate(what, language)
            .map(|()| said(String::new()))
            .map_err(|error| unwritable("stdout".as_ref(), error)),
        Command::Help { .. } => unreachable!("help is given while the arguments are read"),
    }
}

/// Prints the reply, and returns the exit status that goes with it.
fn print_reply(reply: Reply, console: Console) -> ExitCode {
    match reply {
        Reply::Data(data) => {
            say_json(&data);
            ExitCode::SUCCESS
        }
        Reply::Said(answer, error) => {
            if console.is_json {
                say_json(&answer.as_json(error.as_ref(), console.language));
            } else {
                say(&answer.text);
                if let Some(error) = &error {
                    console.fail(error);
                }
            }
            ExitCode::from(u8::from(error.is_some()))
        }
        Reply::Planned(finished) => {
            let Finished { summary, answer } = *finished;
            let misses_required = summary.required_unreached > 0;
            if console.is_json {
                say_json(&answer.as_json(None, console.language));
            } else if !console.is_quiet || misses_required {
                // Even a quiet run says why it ends with a status other than 0.
                for warning in answer.warnings {
                    console.warn(warning);
                }
                if !console.is_quiet {
                    say(&answer.text);
                }
            }
            ExitCode::from(if misses_required {
                REQUIRED_UNREACHED
            } else {
                0
            })
        }
    }
}
