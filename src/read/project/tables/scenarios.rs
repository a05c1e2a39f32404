//! This module declares and reads `[[scenario]]`, which is the project with some keys overridden.

use toml::{Table, Value};

use super::felling;
use crate::read::project::key::{Key, KeyKind, ProjectTable, TableFile, TableForm, common};
use crate::read::project::kinds::{Convertible, TEXT};
use crate::read::project::reader::TableReader;
use crate::text::{Fault, Phrase};

const NAME: Key<String> = common("name", TEXT);
const SET: Key<Vec<String>> = common("set", OVERRIDES);

pub const TABLE: ProjectTable = ProjectTable {
    name: "scenario",
    form: TableForm::Repeated,
    file: TableFile::None,
    is_common: true,
    keys: &[&NAME, &SET],
};

/// A folder's name is cut to this length, so that a plan's longest path still fits Windows.
const MOST_FOLDER_LETTERS: usize = 60;

#[derive(Debug, Clone)]
pub struct Scenario {
    pub name: String,
    /// Each override is written as `KEY=VALUE`.
    pub overrides: Vec<String>,
}

impl Scenario {
    /// Returns the scenario that leaves the project as it is.
    pub fn base() -> Self {
        Self {
            name: "base".into(),
            overrides: Vec::new(),
        }
    }

    /// Returns the name of the scenario's folder. An underscore replaces or guards whatever some
    /// system forbids in such a name.
    pub fn folder(&self) -> String {
        let make_safe = |letter: char| {
            if letter.is_control() || r#"/\:*?"<>|"#.contains(letter) {
                '_'
            } else {
                letter
            }
        };
        let letters = self.name.trim().chars().take(MOST_FOLDER_LETTERS);
        let mut name: String = letters.map(make_safe).collect();
        if is_reserved(&name) {
            name.insert(0, '_');
        }
        // Windows would drop a final dot or space.
        if name.ends_with(['.', ' ']) {
            name.push('_');
        }
        name
    }
}

/// Returns whether a name is a device of Windows, has nothing before its first dot, or may be that
/// of a file that is written beside the scenarios' folders.
fn is_reserved(name: &str) -> bool {
    let stem = name
        .split('.')
        .next()
        .unwrap_or_default()
        .trim()
        .to_lowercase();
    let is_port =
        stem.len() == 4 && ["com", "lpt"].contains(&stem.trim_end_matches(char::is_numeric));
    let is_device = is_port || ["con", "prn", "aux", "nul"].contains(&stem.as_str());
    let is_output_file = name.contains('.') && ["scenarios", "robust"].contains(&stem.as_str());
    is_device || stem.is_empty() || is_output_file
}

/// Returns the scenarios that the project names, without the base.
pub fn read(top: &TableReader) -> Vec<Scenario> {
    let give = |expected: Phrase| Phrase::Give {
        expected: expected.into(),
    };
    // The base has a folder too, which no scenario may take.
    let mut all = vec![Scenario::base()];
    for table in top.repeated_tables(TABLE.name) {
        table.require(NAME.name, give(Phrase::AnyText));
        table.require(SET.name, give(Phrase::AnyOverrides));
        let overrides = SET.read(&table).unwrap_or_default();
        let Some(name) = NAME.read(&table) else {
            continue;
        };
        let scenario = Scenario { name, overrides };
        // Some file systems ignore case.
        let folder = scenario.folder().to_lowercase();
        if let Some(other) = all
            .iter()
            .find(|other| other.folder().to_lowercase() == folder)
        {
            let name = other.name.clone();
            table.fault(NAME.name, Fault::ScenarioNamedTwice { name });
        }
        all.push(scenario);
    }
    all.split_off(1)
}

const OVERRIDES: &Convertible<Vec<String>> = &Convertible {
    kind: KeyKind::Overrides,
    expected: Phrase::AnyOverrides,
    convert: |value| Some(flatten_overrides("", value.as_table()?)),
};

/// Returns a `KEY=VALUE` for each entry. A dotted key that is not in quotes arrives as tables within
/// tables, and gets its dots back here. A table with `field` is a value, and stays whole.
fn flatten_overrides(prefix: &str, set: &Table) -> Vec<String> {
    let of_entry = |(key, value): (&String, &Value)| match value {
        // An empty table switches the felling rules on, as it does in the file.
        Value::Table(inner) if inner.is_empty() && key == felling::TABLE.name => {
            vec![format!("{prefix}{key}=true")]
        }
        Value::Table(inner) if !key.contains('.') && !inner.contains_key("field") => {
            flatten_overrides(&format!("{prefix}{key}."), inner)
        }
        _ => vec![format!("{prefix}{key}={value}")],
    };
    set.iter().flat_map(of_entry).collect()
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
