//! This module applies `--set KEY=VALUE` to a project's tables, before they are read.

use toml::{Table, Value};

use super::source::{DECIMAL, ENCODING, JOIN, LAYER, PATH, SWAP_XY, WHERE};
use super::syntax::value_or_text;
use super::tables::landings::POINTS;
use super::tables::stands::{VOLUME, VOLUME_PER_HA};
use super::tables::{classes, felling, skidding, stages};
use crate::error::{Failure, Result};
use crate::model::{Cell, caps};
use crate::text::Fault;

/// Setting the first key of a pair removes the listed ones, which say the same in another way.
const REPLACED_KEYS: [(&str, &[&str]); 4] = [
    (
        POINTS.name,
        &[
            PATH.name,
            LAYER.name,
            WHERE.name,
            ENCODING.name,
            DECIMAL.name,
            SWAP_XY.name,
            JOIN.name,
        ],
    ),
    (PATH.name, &[POINTS.name]),
    (VOLUME.name, &[VOLUME_PER_HA.name]),
    (VOLUME_PER_HA.name, &[VOLUME.name]),
];

/// Applies one `KEY=VALUE`, whose key has dots. In a repeated table the next part picks one table,
/// by name or by number from 1: `class.spur.build_per_km`, `bogs.2.factor`. Without such a part,
/// all of them change. `felling=true` and `felling=false` switch the felling rules on and off.
pub fn apply(project: &mut Table, setting: &str) -> Result<()> {
    let fail = |fault| Failure::new(format_args!("--set {setting}"), fault);
    let (key, text) = setting
        .split_once('=')
        .ok_or_else(|| fail(Fault::SetWithoutValue))?;
    let value = value_or_text(text);
    let of_section = stages::TABLE.full_key(stages::ALLOWABLE_CUT_M3.name) + ".";
    let section = key.trim().strip_prefix(&of_section);
    let parts: Vec<_> = match section {
        // The name of a section may have dots in it, and quotes around it as in the file.
        Some(name) => {
            let name = name.trim().trim_matches(['"', '\'']);
            vec![stages::TABLE.name, stages::ALLOWABLE_CUT_M3.name, name]
        }
        None => key.split('.').map(str::trim).collect(),
    };
    if parts.contains(&"") || parts.len() > caps::NESTING {
        return Err(fail(Fault::SetWithoutKey));
    }
    if section.is_some() {
        make_room_for_section(project, parts[2]);
    }
    if let (true, Value::Boolean(is_on)) = (parts == [felling::TABLE.name], &value) {
        if *is_on {
            project.entry(parts[0]).or_insert(Table::new().into());
        } else {
            project.remove(parts[0]);
        }
        return Ok(());
    }
    // A default class needs a table before one of its rates can change.
    if parts[0] == classes::TABLE.name && parts.len() > 1 {
        project
            .entry(classes::TABLE.name)
            .or_insert_with(classes::default_class_tables);
    }
    set(project, &parts, &value, &fail)
}

/// Removes what the allowable cut of a section replaces: one number for the whole lease, or the section's
/// entry in any letter case.
fn make_room_for_section(project: &mut Table, section: &str) {
    let normal = |name: &str| Cell::of_text(name).as_identifier();
    let stages = project.get_mut(stages::TABLE.name);
    match stages.and_then(|table| table.get_mut(stages::ALLOWABLE_CUT_M3.name)) {
        // An entry that is spelt the same keeps its place.
        Some(Value::Table(cuts)) => {
            cuts.retain(|name, _| name == section || normal(name) != normal(section))
        }
        Some(one_cut) => *one_cut = Table::new().into(),
        None => {}
    }
}

/// Sets the key whose parts lead from `table` to it, and makes any table on the way that is missing.
fn set(
    table: &mut Table,
    parts: &[&str],
    value: &Value,
    fail: &dyn Fn(Fault) -> Failure,
) -> Result<()> {
    let key = parts[0];
    let rest = &parts[1..];
    if rest.is_empty() {
        for (replacing, replaced) in REPLACED_KEYS {
            if key == replacing {
                table.retain(|other, _| !replaced.contains(&other));
            }
        }
        table.insert(key.into(), value.clone());
        return Ok(());
    }
    let entry = table
        .entry(key)
        .or_insert_with(|| Value::Table(Table::new()));
    match entry {
        Value::Table(inner) => set(inner, rest, value, fail),
        // A bare field takes its long form, so that `volume.scale=10` works on `volume = "ZAP"`.
        Value::String(field) if ["scale", "default", "map"].contains(&rest[0]) => {
            let long_form = Table::from_iter([("field".to_string(), field.as_str().into())]);
            *entry = Value::Table(long_form);
            set(table, parts, value, fail)
        }
        Value::Array(items) if items.iter().all(Value::is_table) => {
            set_in_repeated(key, items, rest, value, fail)
        }
        _ => Err(fail(Fault::SetWithinValue { key: key.into() })),
    }
}

/// Sets a key in the repeated table `key`: in the table that the first part picks, or else in all.
fn set_in_repeated(
    key: &str,
    items: &mut [Value],
    parts: &[&str],
    value: &Value,
    fail: &dyn Fn(Fault) -> Failure,
) -> Result<()> {
    let mut tables = items.iter_mut().filter_map(Value::as_table_mut);
    let selector = parts[0];
    let picked_number = selector.parse::<usize>().ok();
    // Only classes and machines are picked by name. Elsewhere a word is a key, as in `bogs.factor.scale`.
    let has_names = [classes::TABLE.name, skidding::MACHINES.name].contains(&key);
    let picks_one = parts.len() > 1 && (has_names || picked_number.is_some());
    if !picks_one {
        return tables.try_for_each(|table| set(table, parts, value, fail));
    }
    for (table, number) in tables.zip(1..) {
        let name = table.get("name").and_then(Value::as_str);
        if name == Some(selector) || picked_number == Some(number) {
            return set(table, &parts[1..], value, fail);
        }
    }
    Err(fail(Fault::SetUnknownTable {
        key: key.into(),
        name: selector.into(),
    }))
}
