//! These tests hold the catalogues against each other, and against the code.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::catalogue::{files, ids_in};
use super::message::id_of;
use super::*;

/// Returns for each entry of a catalogue file its variables, and whether it has a remedy.
fn entries(text: &str) -> BTreeMap<String, (BTreeSet<&str>, bool)> {
    let mut entries = BTreeMap::<_, (BTreeSet<_>, bool)>::new();
    let mut id = None;
    for line in text.lines() {
        // An indented line belongs to the entry above it.
        if !line.starts_with(' ') {
            id = ids_in(line).next();
        }
        if let Some((variables, has_remedy)) = id.map(|id| entries.entry(id.into()).or_default()) {
            variables.extend(
                line.split('$')
                    .skip(1)
                    .filter_map(|rest| rest.split(' ').next()),
            );
            *has_remedy |= line.trim_start().starts_with(".remedy =");
        }
    }
    entries
}

/// Returns all the code and templates under a folder as one text, but for those of this room.
fn source_under(folder: &Path) -> String {
    let read = |path: &Path| {
        if !path.is_dir() {
            std::fs::read_to_string(path).unwrap()
        } else if path.ends_with("text") {
            String::new()
        } else {
            source_under(path)
        }
    };
    folder
        .read_dir()
        .unwrap()
        .map(|entry| read(&entry.unwrap().path()))
        .collect()
}

fn source() -> String {
    source_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"))
}

fn has_word(source: &str, word: &str) -> bool {
    let goes_on = |letter: char| letter.is_alphanumeric() || letter == '_';
    source
        .match_indices(word)
        .any(|(start, _)| !source[start + word.len()..].starts_with(goes_on))
}

/// This is the name of a variant, and the names of its fields.
type Declared = (&'static str, &'static [&'static str]);

const KINDS: [(&str, &[Declared]); 3] = [
    ("Fault", Fault::DECLARED),
    ("Warning", Warning::DECLARED),
    ("Phrase", Phrase::DECLARED),
];

#[test]
fn each_catalogue_has_every_message_with_its_fields_and_no_other() {
    for language in Language::ALL {
        for ((kind, declared), text) in KINDS.into_iter().zip(files(language).messages) {
            let mut found = entries(text);
            for (name, fields) in declared {
                let expected = (fields.iter().copied().collect(), kind == "Fault");
                assert_eq!(
                    found.remove(&id_of(name)),
                    Some(expected),
                    "{name} in {language:?}"
                );
            }
            assert!(found.is_empty(), "{found:?} in {language:?}");
        }
    }
}

#[test]
fn labels_and_help_are_the_same_in_each_language() {
    let [english, russian] = Language::ALL.map(files);
    assert_eq!(entries(english.labels), entries(russian.labels));
    assert_eq!(entries(english.keys), entries(russian.keys));
    assert_eq!(entries(english.help), entries(russian.help));
}

#[test]
fn no_message_or_label_is_unused() {
    let source = source();
    let made_here = include_str!("phrase.rs").replace("Self::", "Phrase::");
    for (kind, declared) in KINDS {
        for path in declared.iter().map(|(name, _)| format!("{kind}::{name}")) {
            assert!(
                has_word(&source, &path) || has_word(&made_here, &path),
                "{path}"
            );
        }
    }
    let is_used = |id: &&str| {
        *id == "money"
            || source.contains(&format!("\"{id}\""))
            || has_word(&source, &format!("w.{id}"))
            || has_word(&source, &format!("    {id},"))
    };
    assert_eq!(
        label_ids().filter(|id| !is_used(id)).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn no_label_of_the_code_or_a_template_is_missing() {
    // The layout has a macro of the same name.
    let source = source().replace("{{ label(", "");
    let known: BTreeSet<_> = label_ids().collect();
    for start in ["{{ w.", "label(\"", "heading(\""] {
        for rest in source
            .split(start)
            .skip(1)
            .filter(|rest| !rest.starts_with('\\') && !rest.starts_with("help-"))
        {
            let id = rest
                .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                .next()
                .unwrap();
            assert!(known.contains(id), "{id}");
        }
    }
}

#[test]
fn russian_counts_take_their_three_forms() {
    let counted = |count| Phrase::CountUnprofitable { count }.say(Language::Russian);
    assert_eq!(
        [68, 21, 11].map(counted),
        [
            "68 нерентабельных",
            "21 нерентабельный",
            "11 нерентабельных"
        ]
    );
    let more = |count| Phrase::MoreRows { count }.say(Language::Russian);
    assert_eq!(
        [101, 22, 12].map(more),
        [
            "(и ещё 101 строка)",
            "(и ещё 22 строки)",
            "(и ещё 12 строк)"
        ]
    );
}
