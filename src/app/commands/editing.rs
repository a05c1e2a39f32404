//! `lesovoz keys`, `fields` and `edit`: what a form needs to edit a project. They answer in JSON.

use std::io::Read;
use std::path::Path;

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::model::{Class, Season, caps};
use crate::read::fields_of;
use crate::read::project::schema::{self, Key, Table};
use crate::read::project::{Source, default_classes, default_winter_classes, patch, rates_of};
use crate::text::{Fault, Language, Phrase, key_title, own_title, when_unset, word};
use crate::write::replace_file;

pub fn keys(language: Language) -> Value {
    let table = |own: &Table| {
        json!({
            "name": own.name,
            "title": key_title(own.name, language),
            "form": own.form,
            "holds": own.holds,
            "is_common": own.is_common,
            "keys": described(own.name, &own.keys, language),
        })
    };
    let classes =
        |all: Vec<Class>| Value::from_iter(all.iter().map(|own| class_table(own, language)));
    json!({
        "tables": Value::from_iter(schema::tables().iter().map(table)),
        "default_classes": classes(default_classes(language)),
        "winter_classes": classes(default_winter_classes(language)),
    })
}

fn described(table: &str, keys: &[Key], language: Language) -> Value {
    let key = |own: &Key| {
        let choices = own
            .choices
            .iter()
            .map(|&choice| (choice, word(choice, language)));
        json!({
            "name": own.name,
            "title": own_title(table, own.name, language),
            "kind": own.kind,
            "default": own.default,
            "when_unset": when_unset(table, own.name, language),
            "is_placeholder": own.is_placeholder,
            "is_common": own.is_common,
            "choices": Value::from_iter(choices),
            "instead_of": own.instead_of,
            "keys": described(table, &own.keys, language),
        })
    };
    keys.iter().map(key).collect()
}

fn class_table(class: &Class, language: Language) -> Value {
    let mut table = json!({ "name": class.name });
    if class.season == Season::Winter {
        table["season"] = class.season.road_code().into();
    }
    rates_of(class).for_each(|(key, rate)| table[key] = (rate as i64).into());
    json!({ "title": word(&class.name, language), "table": table })
}

pub fn fields(file: &Path, layer: Option<String>, encoding: Option<String>) -> Result<Value> {
    let source = Source {
        layer,
        encoding,
        ..Source::of_file("fields", file)
    };
    Ok(json!({ "fields": fields_of(&source)? }))
}

/// Applies the patch on standard input, if there is to be one, and returns the values of the file.
pub fn edit(project: &Path, has_patch: bool) -> Result<Value> {
    if has_patch {
        let input = std::io::stdin().take(caps::PROJECT_BYTES);
        let changes = serde_json::from_reader(input).map_err(|error| {
            Error::new(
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
                entry["name"] == "" || title.contains(|own| matches!(own, 'а'..='я')),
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
