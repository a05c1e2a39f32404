//! `[[scenario]]`: the project with some keys set otherwise.

use toml::{Table, Value};

use super::section::Section;
use crate::text::{Fault, Phrase};

/// With its folder, a plan's longest path must still fit Windows.
const MOST_LETTERS: usize = 60;

#[derive(Debug, Clone)]
pub struct Scenario {
    pub name: String,
    /// Each as `KEY=VALUE`.
    pub overrides: Vec<String>,
}

impl Scenario {
    /// The project as it is.
    pub fn base() -> Self {
        Self {
            name: "base".into(),
            overrides: Vec::new(),
        }
    }

    /// Its name, with `_` for what some system forbids in that of a folder.
    pub fn folder(&self) -> String {
        let safe = |letter: char| {
            if letter.is_control() || r#"/\:*?"<>|"#.contains(letter) {
                '_'
            } else {
                letter
            }
        };
        let mut name: String = self
            .name
            .trim()
            .chars()
            .take(MOST_LETTERS)
            .map(safe)
            .collect();
        let stem = name
            .split('.')
            .next()
            .unwrap_or_default()
            .trim()
            .to_lowercase();
        let is_device = ["con", "prn", "aux", "nul"].contains(&stem.as_str())
            || (stem.len() == 4
                && ["com", "lpt"].contains(&stem.trim_end_matches(char::is_numeric)));
        // The tables beside the folders have these names.
        if is_device
            || stem.is_empty()
            || (name.contains('.') && ["scenarios", "robust"].contains(&stem.as_str()))
        {
            name.insert(0, '_');
        }
        name.extend(name.ends_with(['.', ' ']).then_some('_'));
        name
    }
}

pub fn scenarios(top: &Section) -> Vec<Scenario> {
    let mut all = vec![Scenario::base()];
    for table in top.tables("scenario") {
        table.require(
            "name",
            Phrase::Give {
                expected: Phrase::AnyText.into(),
            },
        );
        table.require(
            "set",
            Phrase::Give {
                expected: Phrase::AnyOverrides.into(),
            },
        );
        let set = table.read("set", Phrase::AnyOverrides, Value::as_table);
        let Some(name) = table.text("name") else {
            continue;
        };
        let own = Scenario {
            name,
            overrides: set.map(|set| assignments("", set)).unwrap_or_default(),
        };
        if let Some(other) = all
            .iter()
            .find(|other| other.folder().to_lowercase() == own.folder().to_lowercase())
        {
            table.fault(
                "name",
                Fault::ScenarioNamedTwice {
                    name: other.name.clone(),
                },
            );
        }
        all.push(own);
    }
    all.split_off(1)
}

/// A key whose dots are not in quotes arrives as tables within tables.
fn assignments(prefix: &str, set: &Table) -> Vec<String> {
    let of_key = |(key, value): (&String, &Value)| match value {
        Value::Table(inner) if !key.contains('.') && !inner.contains_key("field") => {
            assignments(&format!("{prefix}{key}."), inner)
        }
        _ => vec![format!("{prefix}{key}={value}")],
    };
    set.iter().flat_map(of_key).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_makes_a_folder_within_the_output() {
        let names = [
            "уклон 8 %",
            "../up",
            "a/b:c",
            "NUL",
            "com1",
            "",
            "8 p.c.",
            "robust.gpkg",
            "robust",
        ];
        assert_eq!(
            names.map(|name| Scenario {
                name: name.into(),
                ..Scenario::base()
            }
            .folder()),
            [
                "уклон 8 %",
                "_.._up",
                "a_b_c",
                "_NUL",
                "_com1",
                "_",
                "8 p.c._",
                "_robust.gpkg",
                "robust"
            ]
        );
    }
}
