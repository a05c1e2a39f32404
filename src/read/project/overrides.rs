//! `--set KEY=VALUE`.

use toml::{Table, Value};

use crate::error::{Error, Result};
use crate::model::caps;
use crate::text::Fault;

/// Keys that say the same thing in another way, which setting one therefore replaces.
const RIVALS: [(&str, &[&str]); 4] = [
    (
        "points",
        &[
            "path", "layer", "where", "encoding", "decimal", "swap_xy", "join",
        ],
    ),
    ("path", &["points"]),
    ("volume", &["volume_per_ha"]),
    ("volume_per_ha", &["volume"]),
];

/// Sets a dotted key. In a repeated table the next part picks one, by name or by number from 1:
/// `class.spur.build_per_km`, `bogs.2.factor`. Without such a part, all of them change.
pub fn apply(project: &mut Table, assignment: &str) -> Result<()> {
    let fail = |fault| Error::new(format_args!("--set {assignment}"), fault);
    let (key, text) = assignment
        .split_once('=')
        .ok_or_else(|| fail(Fault::SetWithoutValue))?;
    let path: Vec<_> = key.split('.').map(str::trim).collect();
    if path.contains(&"") || path.len() > caps::NESTING {
        return Err(fail(Fault::SetWithoutKey));
    }
    if path[0] == "class" && path.len() > 1 && !project.contains_key("class") {
        project.insert("class".into(), super::classes::default_class_tables());
    }
    let value = text
        .trim()
        .parse()
        .unwrap_or_else(|_| Value::String(text.trim().into()));
    set(project, &path, &value, &fail)
}

fn set(
    table: &mut Table,
    path: &[&str],
    value: &Value,
    fail: &dyn Fn(Fault) -> Error,
) -> Result<()> {
    let (key, rest) = (path[0], &path[1..]);
    if rest.is_empty() {
        for (set, replaced) in RIVALS {
            table.retain(|own, _| key != set || !replaced.contains(&own));
        }
        table.insert(key.into(), value.clone());
        return Ok(());
    }
    let entry = table
        .entry(key)
        .or_insert_with(|| Value::Table(Table::new()));
    match entry {
        Value::Table(inner) => set(inner, rest, value, fail),
        // `--set stands.volume.scale=10` on `volume = "ZAP"`.
        Value::String(field) if ["scale", "default", "map"].contains(&rest[0]) => {
            *entry = Value::Table(Table::from_iter([(
                "field".to_string(),
                Value::String(field.clone()),
            )]));
            set(table, path, value, fail)
        }
        Value::Array(items) if items.iter().all(Value::is_table) => {
            let mut tables = items.iter_mut().filter_map(Value::as_table_mut);
            if rest.len() == 1 || !(key == "class" || rest[0].parse::<usize>().is_ok()) {
                return tables.try_for_each(|inner| set(inner, rest, value, fail));
            }
            let is_named =
                |inner: &Table| inner.get("name").and_then(Value::as_str) == Some(rest[0]);
            let picked = tables
                .zip(1..)
                .find(|(inner, number)| is_named(inner) || rest[0].parse() == Ok(*number));
            let (inner, _) = picked.ok_or_else(|| {
                fail(Fault::SetUnknownTable {
                    key: key.into(),
                    name: rest[0].into(),
                })
            })?;
            set(inner, &rest[1..], value, fail)
        }
        _ => Err(fail(Fault::SetWithinValue { key: key.into() })),
    }
}
