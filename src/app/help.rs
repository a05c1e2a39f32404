//! This module adds help in one language to the command line, and makes the man page and the
//! completions from it.

use std::io::Write;

use clap::{Arg, Command, CommandFactory};

use super::arguments::{Cli, Generated};
use crate::text::{Language, Message, Phrase, label};

/// Returns the definition of the command line, with all its help in the given language.
pub fn command(language: Language) -> Command {
    described(language, &|id| label(&format!("help-{id}"), language))
}

/// Adds help to every command and flag. `words` gives the entry of `help.ftl` for an id without its
/// prefix `help-`.
fn described(language: Language, words: &dyn Fn(&str) -> String) -> Command {
    let describe = |command: Command| {
        if command.is_hide_set() {
            return command;
        }
        let template = format!(
            "{{about-with-newline}}\n{} {{usage}}\n\n{{all-args}}{{after-help}}",
            words("usage")
        );
        let about = words(command.get_name());
        command
            .about(about)
            .help_template(template)
            .mut_args(|flag| describe_flag(flag, language, words))
    };
    describe(Cli::command())
        .mut_subcommands(describe)
        .subcommand_help_heading(words("commands"))
        .subcommand_value_name(words("name-COMMAND"))
        .after_help(words("exit-status"))
}

/// Adds help to one flag. clap would list its values and its default in English, so they are
/// written out here instead.
fn describe_flag(flag: Arg, language: Language, words: &dyn Fn(&str) -> String) -> Arg {
    let mut help = words(&format!("flag-{}", flag.get_id()));
    let heading = words(if flag.is_positional() {
        "arguments"
    } else {
        "options"
    });
    if !flag.get_action().takes_values() {
        return flag.help(help).help_heading(heading);
    }
    for value in flag.get_default_values() {
        let value = value.to_string_lossy().into();
        help += &format!(" {}", Phrase::DefaultValue { value }.say(language));
    }
    for value in flag.get_possible_values() {
        help += &format!(
            "\n- {}: {}",
            value.get_name(),
            words(&format!("value-{}", value.get_name()))
        );
    }
    let names: Vec<_> = flag
        .get_value_names()
        .into_iter()
        .flatten()
        .map(|name| words(&format!("name-{name}")))
        .collect();
    flag.help(help)
        .help_heading(heading)
        .value_names(names)
        .hide_default_value(true)
        .hide_possible_values(true)
}

/// Translates `[OPTIONS]`, the one word of a usage line that clap has no setting for.
pub fn translate_usage(text: impl ToString, language: Language) -> String {
    let options = label("help-name-OPTIONS", language);
    text.to_string()
        .replace("[OPTIONS]", &format!("[{options}]"))
}

/// Prints the man page or a shell's completions on standard output.
pub fn generate(what: Generated, language: Language) -> std::io::Result<()> {
    use clap_complete::Shell;
    let mut command = command(language);
    let mut text = Vec::new();
    match what {
        Generated::Bash => clap_complete::generate(Shell::Bash, &mut command, "lesovoz", &mut text),
        Generated::Zsh => clap_complete::generate(Shell::Zsh, &mut command, "lesovoz", &mut text),
        Generated::Fish => clap_complete::generate(Shell::Fish, &mut command, "lesovoz", &mut text),
        Generated::Man => {
            // One page holds it all, so each command's options follow under its name.
            let page = clap_mangen::Man::new(command.clone());
            page.render_title(&mut text)?;
            page.render_name_section(&mut text)?;
            page.render_synopsis_section(&mut text)?;
            for subcommand in command
                .get_subcommands()
                .filter(|subcommand| !subcommand.is_hide_set())
            {
                let mut options = Vec::new();
                clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
                let heading = format!(
                    ".SH \"lesovoz {}\"\n{}",
                    subcommand.get_name(),
                    subcommand.get_about().unwrap_or_default()
                );
                text.extend(
                    String::from_utf8_lossy(&options)
                        .replace(".SH OPTIONS", &heading)
                        .bytes(),
                );
            }
            page.render_extra_section(&mut text)?;
        }
    }
    std::io::stdout().write_all(&text)
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_catalogue_has_the_help_that_is_asked_for_and_no_other() {
        let asked = RefCell::new(BTreeSet::from(["name-OPTIONS".to_string()]));
        let note = |id: &str| {
            asked.borrow_mut().insert(id.into());
            id.to_string()
        };
        described(Language::English, &note).debug_assert();
        let entries = include_str!("../../locales/en/help.ftl")
            .lines()
            .filter_map(|line| Some(line.strip_prefix("help-")?.split_once(" =")?.0.to_string()));
        assert_eq!(asked.into_inner(), entries.collect());
    }
}
