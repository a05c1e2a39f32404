//! Runs the command that the arguments name.

use std::process::ExitCode;

use super::arguments::Command;
use super::commands::plan::{Drawn, Finished};
use super::commands::{check, compare, example, init, plan, scenarios};
use super::console::{Console, complain, say};
use super::options::{Options, message_language};
use super::{help, usage};
use crate::error::Result;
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
    };
    match execute(cli.command, console) {
        Ok(finished) => finished.map_or(ExitCode::SUCCESS, |finished| conclude(finished, console)),
        Err(error) => {
            console.fail(&error);
            ExitCode::FAILURE
        }
    }
}

/// Returns what a command that runs a method has found; any other has said its all.
fn execute(command: Command, console: Console) -> Result<Option<Finished>> {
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
            return console
                .watch(|progress| plan::plan(project, out, options, language, progress))
                .map(Some);
        }
        Command::Compare {
            run,
            search,
            shortest_paths,
        } => {
            let options = &run.options_with(&search);
            let (project, out) = (&run.project.project, &run.out);
            return console
                .watch(|progress| {
                    compare::compare(project, out, options, shortest_paths, language, progress)
                })
                .map(Some);
        }
        Command::Scenarios { run, search } => {
            let (project, out, options) =
                (&run.project.project, &run.out, &run.options_with(&search));
            return console
                .watch(|progress| scenarios::scenarios(project, out, options, language, progress))
                .map(Some);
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
            return console
                .watch(|progress| plan::evaluate(project, drawn, out, options, language, progress))
                .map(Some);
        }
        Command::Check { project: flags } => {
            let (text, verdict) = console.watch(|progress| {
                check::check(&flags.project, &flags.overrides, language, progress)
            });
            say(&text);
            verdict?;
        }
        Command::Init { layers, file } => say(&init::init(&layers, &file, language)?),
        Command::Example { folder } => say(&example::example(&folder, language)?),
        Command::Generate { what } => {
            help::generate(what, language).map_err(|error| unwritable("stdout".as_ref(), error))?
        }
        Command::Help { .. } => unreachable!("help is given while the arguments are read"),
    }
    Ok(None)
}

fn conclude(finished: Finished, console: Console) -> ExitCode {
    let is_short = finished.summary.required_unreached > 0;
    if !console.is_quiet || is_short {
        finished
            .warnings
            .into_iter()
            .for_each(|warning| console.warn(warning));
    }
    if !console.is_quiet {
        say(&finished.text);
    }
    ExitCode::from(if is_short { REQUIRED_UNREACHED } else { 0 })
}
