//! This module changes a project file by a JSON merge patch (RFC 7386), and keeps its comments, order
//! and layout.

use std::path::Path;

use serde_json::{Map, Value as Json};
use toml_edit::{ArrayOfTables, Decor, DocumentMut, Item, RawString, Table, TableLike, Value};

use super::{load, syntax};
use crate::error::{Failure, Result};
use crate::text::Fault;

type Object = Map<String, Json>;

/// Returns the keys of the file as they are written, known or not.
pub fn values(file: &Path) -> Result<Json> {
    let table = syntax::parse(&load::text_of(file)?, file)?;
    Ok(serde_json::to_value(table).unwrap_or_default())
}

/// Returns the new text of the file, which need not exist yet.
pub fn patched(file: &Path, patch: &Object) -> Result<String> {
    let text = if file.exists() {
        load::text_of(file)?
    } else {
        String::new()
    };
    apply(&text, file, patch)
}

/// Patches the values as JSON, and then changes the document only where it differs from them.
fn apply(text: &str, file: &Path, patch: &Object) -> Result<String> {
    // The reader's parser goes first, since its errors name the line.
    syntax::parse(text, file)?;
    let mut document: DocumentMut =
        syntax::with_mended_paths(text)
            .parse()
            .map_err(|error: toml_edit::TomlError| {
                Failure::new(
                    file.display(),
                    Fault::BadSyntax {
                        line: String::new(),
                        detail: error.message().into(),
                    },
                )
            })?;
    let mut wanted = Json::Object(object_of(document.as_table()));
    merge(&mut wanted, patch);
    let headings_before = headings(&document);
    if let Json::Object(wanted) = &wanted {
        update_table(document.as_table_mut(), wanted, true);
    }
    keep_comments_of_lost_tables(&mut document, headings_before);
    Ok(document.to_string().trim_start_matches('\n').into())
}

/// Applies a merge patch: null removes a key, an object is merged, and anything else replaces.
fn merge(target: &mut Json, patch: &Object) {
    if !target.is_object() {
        *target = Object::new().into();
    }
    for (key, change) in patch {
        match change {
            Json::Null => {
                _ = target
                    .as_object_mut()
                    .map(|object| object.shift_remove(key))
            }
            Json::Object(inner) => merge(&mut target[key], inner),
            other => target[key] = other.clone(),
        }
    }
}

fn object_of(table: &dyn TableLike) -> Object {
    table
        .iter()
        .map(|(key, item)| (key.into(), json_of(item)))
        .collect()
}

fn json_of(item: &Item) -> Json {
    match item {
        Item::None => Json::Null,
        Item::Value(value) => json_of_value(value),
        Item::Table(table) => object_of(table).into(),
        Item::ArrayOfTables(tables) => tables.iter().map(|table| object_of(table)).collect(),
    }
}

fn json_of_value(value: &Value) -> Json {
    match value {
        Value::String(text) => text.value().as_str().into(),
        Value::Integer(number) => (*number.value()).into(),
        Value::Float(number) => (*number.value()).into(),
        Value::Boolean(flag) => (*flag.value()).into(),
        Value::Datetime(time) => time.value().to_string().into(),
        Value::Array(items) => items.iter().map(json_of_value).collect(),
        Value::InlineTable(table) => object_of(table).into(),
    }
}

/// Returns the TOML value, or `None` for null, which TOML does not have.
fn value_of(json: &Json) -> Option<Value> {
    Some(match json {
        Json::Null => return None,
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => number
            .as_i64()
            .map(Value::from)
            .or(number.as_f64().map(Value::from))?,
        Json::String(text) => text.into(),
        Json::Array(items) => items.iter().filter_map(value_of).collect(),
        Json::Object(members) => members
            .iter()
            .filter_map(|(key, member)| Some((key, value_of(member)?)))
            .collect(),
    })
}

fn text_of(raw: Option<&RawString>) -> String {
    raw.and_then(RawString::as_str).unwrap_or_default().into()
}

/// Makes the table hold the wanted values. A key whose value is already right is not touched.
fn update_table(table: &mut Table, wanted: &Object, is_top: bool) {
    let lost = Vec::from_iter(
        table
            .iter()
            .map(|(key, _)| key.to_string())
            .filter(|key| !wanted.contains_key(key)),
    );
    for key in lost {
        keep_comments_above(table, &key);
        table.remove(&key);
    }
    for (key, json) in wanted {
        let mut item = table.get(key).cloned().unwrap_or_default();
        if json_of(&item) != *json {
            update_item(&mut item, json, is_top);
            match table.get_mut(key) {
                Some(existing) => *existing = item,
                None => _ = table.insert(key, item),
            }
        }
    }
}

/// Makes the item hold the wanted value, in the form that it has if that is possible.
fn update_item(item: &mut Item, json: &Json, is_top: bool) {
    let rows: Option<Vec<_>> = json
        .as_array()
        .and_then(|items| items.iter().map(Json::as_object).collect());
    // Tables at the top get a heading, unless the user wrote them inline. Deeper ones are inline.
    let takes_heading = is_top && !item.is_value();
    match (&mut *item, json, rows) {
        (Item::Table(table), Json::Object(wanted), _) => update_table(table, wanted, false),
        // A list of one table is the same to the program as that table, so `[bogs]` may stay.
        (Item::Table(table), _, Some(rows)) if rows.len() == 1 => {
            update_table(table, rows[0], false)
        }
        (_, Json::Object(wanted), _) if takes_heading => {
            let mut table = Table::new();
            update_table(&mut table, wanted, false);
            *item = table.into();
        }
        (_, _, Some(rows)) if takes_heading && !rows.is_empty() => {
            let old = match std::mem::take(item) {
                Item::Table(table) => vec![table],
                Item::ArrayOfTables(tables) => tables.into_iter().collect(),
                _ => Vec::new(),
            };
            *item = updated_rows(old, &rows).into();
        }
        _ => {
            // The decor holds the spaces around the value, and the comment after it.
            let decor = item.as_value().map(|value| value.decor().clone());
            *item = value_of(json).map_or(Item::None, Item::Value);
            if let Some((value, decor)) = item.as_value_mut().zip(decor) {
                *value.decor_mut() = decor;
            }
        }
    }
}

/// Returns a repeated table with the wanted rows. Each row goes into the old table that is most like
/// it, so that comments follow their row. The matching is greedy: the pair with the most equal values
/// comes first, and of equal pairs the one that moves least.
fn updated_rows(old: Vec<Table>, rows: &[&Object]) -> ArrayOfTables {
    let mut pairs = Vec::new();
    for (from, table) in old.iter().enumerate() {
        let values = object_of(table);
        for (to, row) in rows.iter().enumerate() {
            let shared = row
                .iter()
                .filter(|(key, value)| values.get(*key) == Some(value))
                .count();
            pairs.push((std::cmp::Reverse(shared), from.abs_diff(to), from, to));
        }
    }
    pairs.sort_unstable();
    let mut old = Vec::from_iter(old.into_iter().map(Some));
    let mut tables = vec![None; rows.len()];
    for (.., from, to) in pairs {
        if tables[to].is_none() {
            tables[to] = old[from].take();
        }
    }
    // The rows take the old tables' places in the file, in their new order.
    let mut positions = Vec::from_iter(tables.iter().flatten().filter_map(Table::position));
    positions.sort_unstable();
    let mut positions = positions.into_iter();
    let updated = |(table, row): (Option<Table>, &&Object)| {
        let mut table = table.unwrap_or_default();
        update_table(&mut table, row, false);
        table.set_position(positions.next());
        table
    };
    tables.into_iter().zip(rows).map(updated).collect()
}

/// Saves the comments above a key that is about to be removed, since they often speak of other keys.
/// They go above the next key, or else after the previous key, or else after the table's heading.
fn keep_comments_above(table: &mut Table, key: &str) {
    let above = text_of(table.key(key).and_then(|key| key.leaf_decor().prefix()));
    if !above.contains('#') || !table[key].is_value() {
        return;
    }
    let keys = Vec::from_iter(
        table
            .iter()
            .filter(|(_, item)| item.is_value())
            .map(|(key, _)| key.to_string()),
    );
    let place = keys.iter().position(|other| other == key).unwrap_or(0);
    let append = |decor: &mut Decor| {
        decor.set_suffix(format!("{}\n{}", text_of(decor.suffix()), above.trim_end()))
    };
    if let Some(mut next) = keys.get(place + 1).and_then(|next| table.key_mut(next)) {
        let decor = next.leaf_decor_mut();
        decor.set_prefix(above.clone() + &text_of(decor.prefix()));
    } else if let Some(previous) = keys[..place]
        .last()
        .and_then(|previous| table[previous.as_str()].as_value_mut())
    {
        append(previous.decor_mut());
    } else {
        append(table.decor_mut());
    }
}

/// Returns every table that has a heading at the top level, with each row of a repeated one.
fn top_tables(document: &mut DocumentMut) -> Vec<&mut Table> {
    fn of_item(item: &mut Item) -> Vec<&mut Table> {
        match item {
            Item::Table(table) => vec![table],
            Item::ArrayOfTables(tables) => tables.iter_mut().collect(),
            _ => Vec::new(),
        }
    }
    document
        .iter_mut()
        .flat_map(|(_, item)| of_item(item))
        .collect()
}

/// Holds the place of a table's heading in the file, and the lines above it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TableHeading {
    position: isize,
    lines_above: String,
}

fn headings(document: &DocumentMut) -> Vec<TableHeading> {
    let heading = |table: &mut Table| {
        Some(TableHeading {
            position: table.position()?,
            lines_above: text_of(table.decor().prefix()),
        })
    };
    top_tables(&mut document.clone())
        .into_iter()
        .filter_map(heading)
        .collect()
}

/// Saves the comments above each table that was removed, since they are often the last lines of the
/// table before it. They go above the next table, or else to the end of the file.
fn keep_comments_of_lost_tables(document: &mut DocumentMut, headings_before: Vec<TableHeading>) {
    let kept = headings(document);
    let has_lost_comments = |old: &TableHeading| {
        old.lines_above.contains('#') && kept.iter().all(|new| new.lines_above != old.lines_above)
    };
    let mut lost: Vec<_> = headings_before
        .into_iter()
        .filter(has_lost_comments)
        .collect();
    lost.sort_unstable();
    // Each comment is put in front of what is there, so the last one must go first.
    for TableHeading {
        position,
        lines_above,
    } in lost.into_iter().rev()
    {
        let next_table = top_tables(document)
            .into_iter()
            .filter(|table| table.position() >= Some(position))
            .min_by_key(|table| table.position());
        match next_table.map(Table::decor_mut) {
            Some(decor) => decor.set_prefix(lines_above + &text_of(decor.prefix())),
            None => document.set_trailing(lines_above + &text_of(Some(document.trailing()))),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;

    const FILE: &str = "# My lease\nname = 'a'  # short\n\n[stands]\n# From the forestry\npath = \"d\\s.shp\"\nprice = 2_000.0\n\
        # stage = 1\n\n[bogs]\npath = 'b'\n\n# Cheap\n[[class]]\nname = 'spur'\nbuild_per_km = 1  # 2024\n\n\
        # Dear\n[[class]]\nname = 'main'\nbuild_per_km = 5  # 2025\n";

    fn with(patch: Json) -> String {
        apply(FILE, Path::new("p.toml"), patch.as_object().unwrap()).unwrap()
    }

    fn file_with(from: &str, to: &str) -> String {
        FILE.replace("d\\s", "d/s").replace(from, to)
    }

    #[test]
    fn only_what_is_patched_changes() {
        assert_eq!(
            with(json!({ "name": "Лес \"1\"" })),
            file_with("'a'", "'Лес \"1\"'")
        );
        assert_eq!(
            with(json!({ "stands": { "volume": { "field": "Z", "scale": 10 } } })),
            file_with(
                "2_000.0\n",
                "2_000.0\nvolume = { field = \"Z\", scale = 10 }\n"
            )
        );
        assert_eq!(
            with(json!({ "bogs": [{ "path": "c" }] })),
            file_with("'b'", "\"c\"")
        );
    }

    #[test]
    fn comments_outlive_the_key_or_table_below_them_and_follow_their_row() {
        assert_eq!(
            with(json!({ "stands": { "path": null } })),
            file_with("path = \"d/s.shp\"\n", "")
        );
        assert_eq!(
            with(json!({ "bogs": null })),
            file_with("[bogs]\npath = 'b'\n", "")
        );
        let swapped = with(
            json!({ "class": [{ "name": "main", "build_per_km": 6 }, { "name": "spur", "build_per_km": 1 }] }),
        );
        assert!(swapped.ends_with(
            "# Dear\n[[class]]\nname = 'main'\nbuild_per_km = 6  # 2025\n\n# Cheap\n[[class]]\nname = 'spur'\nbuild_per_km = 1  # 2024\n"
        ));
    }

    fn any_patch() -> impl Strategy<Value = Json> {
        let key = || {
            prop::sample::select(vec![
                "name", "stands", "bogs", "class", "price", "a.b", "ель",
            ])
        };
        let leaf = prop_oneof![
            Just(Json::Null),
            (0..3).prop_map(Json::from),
            "[a\"'#\n]{0,3}".prop_map(Json::from)
        ];
        let object =
            move |inner| prop::collection::vec((key(), inner), 0..4).prop_map(Json::from_iter);
        let rows = prop::collection::vec(object((0..3).prop_map(Json::from).boxed()), 0..4)
            .prop_map(Json::from);
        object(
            prop_oneof![leaf, rows]
                .prop_recursive(2, 8, 3, object)
                .boxed(),
        )
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn a_patched_file_reads_as_the_patched_values(patch in any_patch()) {
            // One table is the same to the program as a list of one.
            fn unlisted(json: Json) -> Json {
                match json {
                    Json::Array(mut rows) if rows.len() == 1 => rows.remove(0),
                    Json::Object(members) => members.into_iter().map(|(key, member)| (key, unlisted(member))).collect(),
                    other => other,
                }
            }
            let read = |text: &str| serde_json::to_value(syntax::parse(text, Path::new("p.toml")).unwrap()).unwrap();
            let mut expected = read(FILE);
            merge(&mut expected, patch.as_object().unwrap());
            prop_assert_eq!(unlisted(read(&with(patch))), unlisted(expected));
        }
    }
}
