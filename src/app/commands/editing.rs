//! `lesovoz keys`, `fields` and `edit` give a form what it needs to edit a project. They answer in
//! JSON.

use std::io::Read;
use std::path::Path;

use serde_json::{Value, json};

use super::example_machines;
use crate::error::{Failure, Result};
use crate::model::{Class, Season, caps};
use crate::read::fields_of;
use crate::read::project::schema::{self, TableDescription};
use crate::read::project::{
    KeyDescription, Source, default_classes, default_winter_classes, patch, rates_of,
};
use crate::text::{Fault, Language, Phrase, key_title, short_key_title, when_unset, word};
use crate::write::replace_file;

/// Describes every table and key of a project file, and the road classes and machines that a form can offer.
pub fn keys(language: Language) -> Value {
    let describe_table = |table: &TableDescription| {
        json!({
            "name": table.name,
            "title": key_title(table.name, language),
            "form": table.form,
            "holds": table.holds,
            "is_common": table.is_common,
            "is_switch": table.is_switch,
            "keys": describe_keys(table.name, &table.keys, language),
        })
    };
    let describe_classes = |classes: Vec<Class>| {
        Value::from_iter(classes.iter().map(|class| class_table(class, language)))
    };
    json!({
        "tables": Value::from_iter(schema::tables().iter().map(describe_table)),
        "default_classes": describe_classes(default_classes(language)),
        "winter_classes": describe_classes(default_winter_classes(language)),
        "example_machines": example_machines::tables(language),
    })
}

/// Describes the keys of the named table, and within each the keys that it holds in turn.
fn describe_keys(table: &str, keys: &[KeyDescription], language: Language) -> Value {
    let describe = |key: &KeyDescription| {
        let choices = key
            .choices
            .iter()
            .map(|&choice| (choice, word(choice, language)));
        json!({
            "name": key.name,
            "title": short_key_title(table, key.name, language),
            "kind": key.kind,
            "may_be_table": key.may_be_table,
            "default": key.default,
            "when_unset": when_unset(table, key.name, language),
            "is_placeholder": key.is_placeholder,
            "is_common": key.is_common,
            "choices": Value::from_iter(choices),
            "instead_of": key.instead_of,
            "keys": describe_keys(table, &key.keys, language),
        })
    };
    keys.iter().map(describe).collect()
}

/// Returns a class's title, and the `[[class]]` table that would declare it.
fn class_table(class: &Class, language: Language) -> Value {
    let mut table = json!({ "name": class.name });
    if class.season == Season::Winter {
        table["season"] = class.season.road_code().into();
    }
    for (key, rate) in rates_of(class) {
        table[key] = (rate as i64).into();
    }
    json!({ "title": word(&class.name, language), "table": table })
}

/// Lists the fields of a layer or table, with their values.
pub fn fields(file: &Path, layer: Option<String>, encoding: Option<String>) -> Result<Value> {
    let source = Source {
        layer,
        encoding,
        ..Source::of_file("fields", file)
    };
    Ok(json!({ "fields": fields_of(&source)? }))
}

/// Returns the values of the project file. With `has_patch`, it first changes the file by the JSON
/// merge patch on standard input.
pub fn edit(project: &Path, has_patch: bool) -> Result<Value> {
    if has_patch {
        let input = std::io::stdin().take(caps::PROJECT_BYTES);
        let changes = serde_json::from_reader(input).map_err(|error| {
            Failure::new(
                "--patch",
                Fault::NotAPatch {
                    why: Phrase::of_library(error),
                },
            )
        })?;
        replace_file(project, patch::patched(project, &changes)?.as_bytes())?;
    }
    Ok(json!({ "values": patch::values(project)? }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_and_key_has_a_russian_title() {
        fn check(entry: &Value) {
            let title = entry["title"].as_str().unwrap();
            assert!(
                entry["name"] == "" || title.contains(|letter| matches!(letter, 'а'..='я')),
                "{title}"
            );
            entry["keys"].as_array().unwrap().iter().for_each(check);
        }
        keys(Language::Russian)["tables"]
            .as_array()
            .unwrap()
            .iter()
            .for_each(check);
    }
}
