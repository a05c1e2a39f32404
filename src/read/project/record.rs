//! This module says what a plan records of its project. Plans go to other people, so files are
//! named without their folders.

use toml::{Table, Value};

use super::syntax::{is_path_key, value_or_text};
use super::tables::scenarios;
use crate::model::ProjectKeys;

/// Returns every key that is set, with dots as `--set` takes it. The scenarios are left out, as they
/// play no part in a plan.
pub fn keys(project: &Table) -> ProjectKeys {
    let mut keys = ProjectKeys::new();
    for (key, value) in project {
        if key != scenarios::TABLE.name {
            add(&mut keys, key.clone(), value);
        }
    }
    keys
}

/// Adds the key, or if it holds tables, each key within them.
fn add(keys: &mut ProjectKeys, key: String, value: &Value) {
    match value {
        // A table with `field` is a value, and stays whole.
        Value::Table(table) if !table.contains_key("field") => {
            for (inner_key, inner_value) in table {
                add(keys, format!("{key}.{inner_key}"), inner_value);
            }
        }
        Value::Array(tables) if !tables.is_empty() && tables.iter().all(Value::is_table) => {
            for (table, number) in tables.iter().zip(1..) {
                let table_key = match table.get("name").and_then(Value::as_str) {
                    Some(name) => format!("{key}.{name}"),
                    None => format!("{key}.{number}"),
                };
                add(keys, table_key, table);
            }
        }
        _ => {
            let recorded = if is_path_key(&key) {
                &without_folders(value)
            } else {
                value
            };
            keys.insert(key, serde_json::to_value(recorded).unwrap_or_default());
        }
    }
}

/// Returns each `KEY=VALUE` as it was given, but with no folders in its paths.
pub fn overrides(settings: &[String]) -> Vec<String> {
    let record = |setting: &String| match setting.split_once('=') {
        Some((key, paths)) if is_path_key(key.trim()) => {
            format!("{key}={}", without_folders(&value_or_text(paths)))
        }
        _ => setting.clone(),
    };
    settings.iter().map(record).collect()
}

fn without_folders(value: &Value) -> Value {
    match value {
        Value::String(path) => path
            .trim_end_matches(['/', '\\'])
            .rsplit(['/', '\\'])
            .next()
            .unwrap_or(path)
            .into(),
        Value::Array(paths) => Value::Array(paths.iter().map(without_folders).collect()),
        other => other.clone(),
    }
}
