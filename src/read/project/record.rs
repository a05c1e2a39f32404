//! What a plan records of its project. It goes to other people, so files are named without their folders.

use toml::{Table, Value};

use crate::model::Keys;

fn names_files(key: &str) -> bool {
    key.ends_with("path") || key.ends_with("_matrix")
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

/// Every key that is set, with dots as `--set` takes it. The scenarios play no part in a plan.
pub fn keys(project: &Table) -> Keys {
    let mut keys = Keys::new();
    project
        .iter()
        .filter(|own| own.0 != "scenario")
        .for_each(|(key, value)| add(&mut keys, key.clone(), value));
    keys
}

fn add(keys: &mut Keys, key: String, value: &Value) {
    match value {
        Value::Table(table) if !table.contains_key("field") => table
            .iter()
            .for_each(|(own, value)| add(keys, format!("{key}.{own}"), value)),
        Value::Array(tables) if !tables.is_empty() && tables.iter().all(Value::is_table) => {
            for (table, number) in tables.iter().zip(1..) {
                let name = table
                    .get("name")
                    .and_then(Value::as_str)
                    .map_or_else(|| format!("{number}"), String::from);
                add(keys, format!("{key}.{name}"), table);
            }
        }
        _ => {
            let shown = if names_files(&key) {
                &without_folders(value)
            } else {
                value
            };
            keys.insert(key, serde_json::to_value(shown).unwrap_or_default());
        }
    }
}

/// One `KEY=VALUE`.
pub fn assignment(text: &str) -> String {
    match text.split_once('=').filter(|own| names_files(own.0.trim())) {
        Some((key, paths)) => format!(
            "{key}={}",
            without_folders(&paths.trim().parse().unwrap_or_else(|_| paths.trim().into()))
        ),
        None => text.into(),
    }
}
