//! Reads the arguments, and answers `--help` and wrong usage in the user's language.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::FromArgMatches;
use clap::error::{ContextKind, ErrorKind};

use super::arguments::{Cli, Command};
use super::console::{complain, say};
use super::help::{command, with_own_words};
use crate::text::{Language, Message, Phrase, label};

const WRONG_USAGE: u8 = 2;

/// Where there is nothing to run, all has been said, and the error is the exit status.
pub fn parse(arguments: &[OsString]) -> Result<Cli, ExitCode> {
    let language = asked_language(arguments).unwrap_or_else(Language::of_system);
    let matches = command(language).try_get_matches_from(arguments);
    match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(Cli {
            command: Command::Help { topic },
            ..
        }) => {
            let flags = ["--lang", language.code(), "--help"].map(String::from);
            let words = topic.into_iter().chain(flags).map(OsString::from);
            parse(
                &arguments
                    .iter()
                    .take(1)
                    .cloned()
                    .chain(words)
                    .collect::<Vec<_>>(),
            )
        }
        Ok(cli) => Ok(cli),
        Err(error) if !error.use_stderr() => {
            say(&with_own_words(error.render(), language));
            Err(ExitCode::SUCCESS)
        }
        Err(error) => {
            complain(explain(&error, language).trim_end());
            Err(ExitCode::from(WRONG_USAGE))
        }
    }
}

/// The help and clap's errors come before the arguments are understood.
fn asked_language(arguments: &[OsString]) -> Option<Language> {
    let words: Vec<_> = arguments.iter().filter_map(|word| word.to_str()).collect();
    let apart = words
        .windows(2)
        .filter(|pair| pair[0] == "--lang")
        .map(|pair| pair[1]);
    let joined = words.iter().filter_map(|word| word.strip_prefix("--lang="));
    apart.chain(joined).find_map(Language::of_code)
}

fn explain(error: &clap::Error, language: Language) -> String {
    let context = |kind| {
        error
            .get(kind)
            .map(ToString::to_string)
            .filter(|text| !text.is_empty())
    };
    let argument = context(ContextKind::InvalidArg).unwrap_or_default();
    let fault = match (error.kind(), context(ContextKind::InvalidValue)) {
        (ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand | ErrorKind::MissingSubcommand, _) => {
            return with_own_words(command(language).render_help(), language);
        }
        (ErrorKind::UnknownArgument, _) => Phrase::UnknownArgument { argument },
        (ErrorKind::InvalidSubcommand, _) => Phrase::UnknownCommand {
            command: context(ContextKind::InvalidSubcommand).unwrap_or_default(),
        },
        (ErrorKind::MissingRequiredArgument, _) => Phrase::ArgumentsMissing {
            arguments: argument,
        },
        (ErrorKind::ArgumentConflict, _) => Phrase::ArgumentRepeated { argument },
        (_, Some(value)) => Phrase::ValueWrong { value, argument },
        (ErrorKind::InvalidValue, None) => Phrase::ValueMissing { argument },
        _ => Phrase::WrongUsage,
    };
    let suggestions = [
        ContextKind::SuggestedArg,
        ContextKind::SuggestedSubcommand,
        ContextKind::SuggestedValue,
    ];
    let hints = [
        context(ContextKind::ValidValue).map(|values| Phrase::PossibleValues { values }),
        suggestions
            .into_iter()
            .find_map(context)
            .map(|nearest| Phrase::DidYouMean { nearest }),
    ];
    let mut text = Phrase::ErrorLine {
        text: fault.say(language),
    }
    .say(language);
    text.extend(
        hints
            .into_iter()
            .flatten()
            .map(|hint| format!("\n  {}", hint.say(language))),
    );
    if let Some(usage) = context(ContextKind::Usage) {
        let line = with_own_words(usage.trim_start_matches("Usage:"), language);
        text += &format!("\n\n{}{line}", label("help-usage", language));
    }
    format!("{text}\n\n{}", Phrase::SeeHelp.say(language))
}
