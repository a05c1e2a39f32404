//! `--set KEY=VALUE`.

use toml::{Table, Value};

use crate::error::{Error, Result};
use crate::model::caps;

/// Sets a dotted key. In a repeated table the next part picks one, by name or by number from 1:
/// `class.spur.build_per_km`, `bogs.2.factor`. Without such a part, all of them change.
pub fn apply(project: &mut Table, assignment: &str) -> Result<()> {
    let fault =
        |fault: String, remedy: &str| Error::new(format_args!("--set {assignment}"), fault, remedy);
    let example =
        "Write it like --set terrain.max_grade_pct=8 or --set class.spur.build_per_km=800000.";
    let (key, text) = assignment
        .split_once('=')
        .ok_or_else(|| fault("there is no `=`".into(), example))?;
    let path: Vec<_> = key.split('.').map(str::trim).collect();
    if path.contains(&"") || path.len() > caps::NESTING {
        return Err(fault("this is not a key".into(), example));
    }
    if path[0] == "class" && path.len() > 1 && !project.contains_key("class") {
        project.insert("class".into(), super::resolve::default_class_tables());
    }
    let value = text
        .trim()
        .parse()
        .unwrap_or_else(|_| Value::String(text.trim().into()));
    set(project, &path, &value).map_err(|why| fault(why, example))
}

fn set(table: &mut Table, path: &[&str], value: &Value) -> Result<(), String> {
    let (key, rest) = (path[0], &path[1..]);
    if rest.is_empty() {
        table.insert(key.into(), value.clone());
        return Ok(());
    }
    let entry = table
        .entry(key)
        .or_insert_with(|| Value::Table(Table::new()));
    match entry {
        Value::Table(inner) => set(inner, rest, value),
        // `--set stands.volume.scale=10` on `volume = "ZAP"`.
        Value::String(field) if ["scale", "default", "map"].contains(&rest[0]) => {
            *entry = Value::Table(Table::from_iter([(
                "field".to_string(),
                Value::String(field.clone()),
            )]));
            set(table, path, value)
        }
        Value::Array(items) if items.iter().all(Value::is_table) => {
            let mut tables = items.iter_mut().filter_map(Value::as_table_mut);
            if rest.len() == 1 || !(key == "class" || rest[0].parse::<usize>().is_ok()) {
                return tables.try_for_each(|inner| set(inner, rest, value));
            }
            let is_named =
                |inner: &Table| inner.get("name").and_then(Value::as_str) == Some(rest[0]);
            let picked = tables
                .zip(1..)
                .find(|(inner, number)| is_named(inner) || rest[0].parse() == Ok(*number));
            let (inner, _) = picked.ok_or_else(|| format!("there is no {key} `{}`", rest[0]))?;
            set(inner, &rest[1..], value)
        }
        _ => Err(format!("`{key}` has no keys of its own")),
    }
}
