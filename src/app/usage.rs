//! This module reads the arguments, and answers `--help` and wrong usage in the user's language.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::FromArgMatches;
use clap::error::{ContextKind, ErrorKind};

use super::arguments::{Cli, Command};
use super::console::{complain, say};
use super::help::{command, translate_usage};
use crate::text::{Language, Message, Phrase, label};

/// This is the exit status for arguments that cannot be understood.
const WRONG_USAGE: u8 = 2;

/// Returns the command to run. If the arguments ask for help or are wrong, it prints the help or
/// the fault, and returns the exit status as its error.
pub fn parse(arguments: &[OsString]) -> Result<Cli, ExitCode> {
    let language = asked_language(arguments).unwrap_or_else(Language::of_system);
    let matches = command(language).try_get_matches_from(arguments);
    match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(Cli {
            command: Command::Help { topic },
            ..
        }) => {
            // `lesovoz help plan` is answered as `lesovoz plan --help` would be.
            let mut rewritten = Vec::from_iter(arguments.first().cloned());
            rewritten.extend(topic.map(OsString::from));
            rewritten.extend(["--lang", language.code(), "--help"].map(OsString::from));
            parse(&rewritten)
        }
        Ok(cli) => Ok(cli),
        // clap hands over the text of `--help` and `--version` as an error.
        Err(error) if !error.use_stderr() => {
            say(&translate_usage(error.render(), language));
            Err(ExitCode::SUCCESS)
        }
        Err(error) => {
            complain(explain(&error, language).trim_end());
            Err(ExitCode::from(WRONG_USAGE))
        }
    }
}

/// Finds `--lang` among the raw arguments. The help and clap's errors need the language before the
/// arguments are understood.
fn asked_language(arguments: &[OsString]) -> Option<Language> {
    let words: Vec<_> = arguments.iter().filter_map(|word| word.to_str()).collect();
    let apart = words
        .windows(2)
        .filter(|pair| pair[0] == "--lang")
        .map(|pair| pair[1]);
    let joined = words.iter().filter_map(|word| word.strip_prefix("--lang="));
    apart.chain(joined).find_map(Language::of_code)
}

/// Puts clap's error into the user's language, with its hints and the line of usage.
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
            return translate_usage(command(language).render_help(), language);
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
    for hint in hints.into_iter().flatten() {
        text += &format!("\n  {}", hint.say(language));
    }
    if let Some(usage) = context(ContextKind::Usage) {
        let line = translate_usage(usage.trim_start_matches("Usage:"), language);
        text += &format!("\n\n{}{line}", label("help-usage", language));
    }
    format!("{text}\n\n{}", Phrase::SeeHelp.say(language))
}
