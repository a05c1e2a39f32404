//! This module describes every table and key of a project, for programs that edit one.

use super::key::{KeyDescription, ProjectTable, TableFile, TableForm};
use super::source;
use super::tables::{
    classes, features, felling, general, landings, links, rasters, roads, scenarios, seasons,
    skidding, species, stages, stands, terrain,
};

/// The tables stand in the order in which a planner fills them in.
const TABLES: &[ProjectTable] = &[
    stands::TABLE,
    landings::TABLE,
    roads::EXISTING,
    rasters::DEM,
    features::RIVERS,
    features::BOGS,
    features::NO_CUT,
    features::NO_GO,
    features::ZONES,
    roads::FIXED,
    felling::RECENT_CUTS,
    rasters::COST_RASTER,
    links::TABLE,
    general::TOP,
    stages::TABLE,
    felling::TABLE,
    terrain::TABLE,
    skidding::TABLE,
    skidding::MACHINES,
    seasons::TABLE,
    general::OUTPUT,
    classes::TABLE,
    species::TABLE,
    scenarios::TABLE,
];

/// Holds what `lesovoz keys` prints of a table, apart from its titles.
pub struct TableDescription {
    pub name: &'static str,
    pub form: TableForm,
    /// Its file may hold these, of `point`, `line`, `polygon`, `raster` and `table`.
    pub holds: &'static [&'static str],
    pub is_common: bool,
    /// Such a table switches something on by being there, even if it is empty.
    pub is_switch: bool,
    pub keys: Vec<KeyDescription>,
}

pub fn tables() -> Vec<TableDescription> {
    let describe = |table: &ProjectTable| TableDescription {
        name: table.name,
        form: table.form,
        holds: match table.file {
            TableFile::None => &[],
            TableFile::Layer(holds) => holds,
            TableFile::Table => &["table"],
            TableFile::Raster => &["raster"],
        },
        is_common: table.is_common,
        is_switch: table.name == felling::TABLE.name,
        keys: source::describe_keys(table.file, table.keys),
    };
    TABLES.iter().map(describe).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use serde_json::{Value, json};

    use super::*;
    use crate::read::project::key::KeyKind;
    use crate::read::project::resolve::resolve;
    use crate::text::Fault;

    /// No key is spelt anything like this.
    const UNKNOWN_KEY: &str = "ъъъ";

    /// Returns a project that has every table, though they do not all go together.
    fn whole_project() -> Value {
        let mut project = json!({
            "class": [
                { "name": "a", "build_per_km": 2, "haul_per_m3_km": 1 },
                { "name": "b", "build_per_km": 1, "haul_per_m3_km": 1, "season": "winter" },
            ],
            "machine": { "name": "a" },
            "species": { "other": { "price": 1 } },
        });
        for table in tables() {
            if table.form != TableForm::Top && project[table.name].is_null() {
                project[table.name] = if table.holds.is_empty() {
                    json!({})
                } else {
                    json!({ "path": "a" })
                };
            }
        }
        project
    }

    /// Returns the place of a table in `whole_project`, or the first if it has several.
    fn first_of<'a>(project: &'a mut Value, table: &TableDescription) -> &'a mut Value {
        match (table.form, table.name) {
            (TableForm::Top, _) => project,
            (TableForm::Named, name) => &mut project[name]["other"],
            (_, "class") => &mut project["class"][0],
            (_, name) => &mut project[name],
        }
    }

    /// Returns the keys that were read from the table that holds `UNKNOWN_KEY`. The message about
    /// that key lists them.
    fn keys_read(project: &Value) -> BTreeSet<String> {
        let table = toml::Table::try_from(project).unwrap();
        let (_, faults) = resolve(&table, "p.toml".as_ref(), true).unwrap();
        let mut keys = BTreeSet::new();
        for finding in faults.unwrap_err().findings() {
            if let Fault::UnknownKey { known } = &finding.fault {
                keys.extend(known.split(", ").map(String::from));
            }
        }
        keys
    }

    #[test]
    fn every_key_that_is_read_is_listed_and_every_listed_key_is_read() {
        let names = |keys: &[KeyDescription]| -> BTreeSet<_> {
            keys.iter().map(|key| key.name.to_string()).collect()
        };
        for table in tables() {
            let mut listed = names(&table.keys);
            if table.form == TableForm::Top {
                listed.extend(TABLES.iter().map(|inner| inner.name.into()));
                listed.remove("");
            }
            let mut project = whole_project();
            first_of(&mut project, &table)[UNKNOWN_KEY] = 1.into();
            assert_eq!(keys_read(&project), listed, "{}", table.name);
            for inner in table.keys.iter().filter(|key| key.kind == KeyKind::Table) {
                let mut project = whole_project();
                first_of(&mut project, &table)[inner.name] = json!({ UNKNOWN_KEY: 1 });
                assert_eq!(keys_read(&project), names(&inner.keys));
            }
        }
    }
}
