//! This module looks texts up in the catalogue of each language. The catalogues are in Fluent,
//! which knows each language's plurals, and are built into the program.

use std::sync::OnceLock;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};

use super::language::Language;

/// These are the texts of one language's catalogue files.
pub(super) struct Files {
    /// These hold the faults, the warnings and the phrases, in that order.
    pub messages: [&'static str; 3],
    pub labels: &'static str,
    pub keys: &'static str,
    pub help: &'static str,
}

macro_rules! files_of {
    ($code:literal) => {
        Files {
            messages: [
                include_str!(concat!("../../locales/", $code, "/faults.ftl")),
                include_str!(concat!("../../locales/", $code, "/warnings.ftl")),
                include_str!(concat!("../../locales/", $code, "/phrases.ftl")),
            ],
            labels: include_str!(concat!("../../locales/", $code, "/labels.ftl")),
            keys: include_str!(concat!("../../locales/", $code, "/keys.ftl")),
            help: include_str!(concat!("../../locales/", $code, "/help.ftl")),
        }
    };
}

pub(super) fn files(language: Language) -> Files {
    match language {
        Language::English => files_of!("en"),
        Language::Russian => files_of!("ru"),
    }
}

/// Returns the catalogue of a language, which is parsed on first use.
fn bundle(language: Language) -> &'static FluentBundle<FluentResource> {
    static BUNDLES: [OnceLock<FluentBundle<FluentResource>>; Language::ALL.len()] =
        [const { OnceLock::new() }; _];
    BUNDLES[language as usize].get_or_init(|| {
        let locale: unic_langid::LanguageIdentifier =
            language.code().parse().expect("the code is a locale");
        let mut bundle = FluentBundle::new_concurrent(vec![locale]);
        // The marks that isolate right-to-left text would show in terminals, and break copied commands.
        bundle.set_use_isolating(false);
        let Files {
            messages,
            labels,
            keys,
            help,
        } = files(language);
        for text in messages.into_iter().chain([labels, keys, help]) {
            let resource = FluentResource::try_new(text.into()).expect("the catalogue is sound");
            bundle.add_resource(resource).expect("no id is used twice");
        }
        bundle
    })
}

/// Returns the text of an entry, or of one of its attributes, with the arguments filled in. A
/// missing entry is a bug that the tests catch; a release build shows its id instead.
pub(super) fn format(
    language: Language,
    id: &str,
    attribute: Option<&str>,
    arguments: &FluentArgs,
) -> String {
    let bundle = bundle(language);
    let pattern = bundle.get_message(id).and_then(|message| match attribute {
        Some(name) => message
            .get_attribute(name)
            .map(|attribute| attribute.value()),
        None => message.value(),
    });
    let mut errors = Vec::new();
    let text = pattern.map(|pattern| {
        bundle
            .format_pattern(pattern, Some(arguments), &mut errors)
            .into_owned()
    });
    debug_assert!(
        text.is_some() && errors.is_empty(),
        "{id} in {language:?}: {errors:?}"
    );
    text.unwrap_or_else(|| id.into())
}

/// Returns the text of an entry without variables, or `None` if the catalogue has no such id.
pub(super) fn find(id: &str, language: Language) -> Option<String> {
    bundle(language)
        .has_message(id)
        .then(|| format(language, id, None, &FluentArgs::new()))
}

/// Returns a fixed text by its id: a heading, the name of a code, or a line of help.
pub fn label(id: &str, language: Language) -> String {
    priced_label(id, "", language)
}

/// Returns a fixed text that may name the currency. If `currency` is empty, the text speaks of
/// units of money.
pub fn priced_label(id: &str, currency: &str, language: Language) -> String {
    let mut arguments = FluentArgs::new();
    match currency {
        "" => arguments.set(
            "currency",
            format(language, "money", None, &FluentArgs::new()),
        ),
        "RUB" => arguments.set("currency", find("word-RUB", language)),
        named => arguments.set("currency", named),
    }
    format(language, id, None, &arguments)
}

/// Returns the id of every entry of `labels.ftl`.
pub fn label_ids() -> impl Iterator<Item = &'static str> {
    ids_in(files(Language::English).labels)
}

/// Returns the ids in the text of a catalogue file. An entry starts a line with its id; comments,
/// terms and further lines start otherwise.
pub(super) fn ids_in(text: &str) -> impl Iterator<Item = &str> {
    let entries = text
        .lines()
        .filter(|line| line.starts_with(|first: char| first.is_ascii_alphabetic()));
    entries.filter_map(|line| Some(line.split_once(" =")?.0))
}
