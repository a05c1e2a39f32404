//! Every table and key of a project, for programs that edit one. Tests hold it against the reader.

use serde::Serialize;
use serde_json::Value;

/// What a key takes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Text,
    Texts,
    Number,
    Flag,
    Choice,
    Field,
    Fields,
    /// A number, a field, or a field with a scale, a map and a default.
    Value,
    /// The same, where the values are yes and no.
    FlagValue,
    /// The same, where they are words among the choices.
    WordValue,
    /// The same, where they are the names of road classes.
    ClassValue,
    Path,
    Crs,
    Points,
    Composition,
    JoinFields,
    Overrides,
    Table,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    /// The keys at the top of the file.
    Top,
    Single,
    Repeated,
    /// One for each name that the user chooses.
    Named,
}

#[derive(Debug, Clone)]
pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub default: Value,
    pub is_placeholder: bool,
    /// Whether most projects set it.
    pub is_common: bool,
    pub choices: &'static [&'static str],
    /// The key that may not be set beside it.
    pub instead_of: Option<&'static str>,
    pub keys: Vec<Key>,
}

pub struct Table {
    pub name: &'static str,
    pub form: Form,
    /// What its file may hold: `point`, `line`, `polygon`, `raster` or `table`.
    pub holds: &'static [&'static str],
    pub is_common: bool,
    pub keys: Vec<Key>,
}

fn rare(name: &'static str, kind: Kind) -> Key {
    Key {
        name,
        kind,
        default: Value::Null,
        is_placeholder: false,
        is_common: false,
        choices: &[],
        instead_of: None,
        keys: Vec::new(),
    }
}

fn common(name: &'static str, kind: Kind) -> Key {
    Key {
        is_common: true,
        ..rare(name, kind)
    }
}

impl Key {
    fn or(self, default: impl Into<Value>) -> Self {
        Self {
            default: default.into(),
            ..self
        }
    }

    fn or_placeholder(self, default: impl Into<Value>) -> Self {
        Self {
            is_placeholder: true,
            ..self.or(default)
        }
    }

    fn instead_of(self, other: &'static str) -> Self {
        Self {
            instead_of: Some(other),
            ..self
        }
    }

    fn among(self, choices: &'static [&'static str]) -> Self {
        Self { choices, ..self }
    }
}

fn plain_source(own: &[Key]) -> Vec<Key> {
    let reading = [
        rare("layer", Kind::Text),
        rare("where", Kind::Text),
        rare("encoding", Kind::Text),
        rare("decimal", Kind::Choice).among(&[",", "."]),
    ];
    [&[common("path", Kind::Path)], own, &reading].concat()
}

fn source(own: &[Key]) -> Vec<Key> {
    let join = plain_source(&[
        common("on", Kind::JoinFields),
        common("repeated", Kind::Choice).among(&["sum", "first"]),
    ]);
    let placing = [
        rare("crs", Kind::Crs),
        rare("swap_xy", Kind::Flag).or(false),
        Key {
            keys: join,
            ..rare("join", Kind::Table)
        },
    ];
    [&plain_source(own)[..], &placing].concat()
}

fn table(name: &'static str, form: Form, keys: Vec<Key>) -> Table {
    Table {
        name,
        form,
        holds: &[],
        is_common: true,
        keys,
    }
}

impl Table {
    fn of(self, holds: &'static [&'static str]) -> Self {
        Self { holds, ..self }
    }

    fn rare(self) -> Self {
        Self {
            is_common: false,
            ..self
        }
    }
}

/// In the order in which a planner fills them in.
pub fn tables() -> Vec<Table> {
    layers().into_iter().chain(settings()).collect()
}

fn layers() -> Vec<Table> {
    use {Form::*, Kind::*};
    const AREAS: &[&str] = &["polygon", "line", "point"];
    let stands = source(&[
        common("quarter", Field),
        common("id", Fields),
        common("volume", Value).instead_of("volume_per_ha"),
        common("volume_per_ha", Value).instead_of("volume"),
        common("composition", Composition).instead_of("price"),
        common("price", Value)
            .instead_of("composition")
            .or_placeholder(2000),
        common("harvest_cost", Value).or_placeholder(1100),
        common("stage", Value).or(1),
        rare("season", WordValue)
            .among(&["any", "summer", "winter"])
            .or("any"),
        rare("required", FlagValue).or(false),
        rare("species", Field),
        rare("carry", Fields),
    ]);
    let landings = source(&[
        common("points", Points).instead_of("path"),
        rare("premium", Value).or(0),
    ]);
    let roads = source(&[
        common("class", ClassValue),
        rare("restore", FlagValue).or(true),
        rare("snap_m", Number).or(5),
    ]);
    let raster = [common("path", Path), rare("crs", Crs)];
    let unit = rare("unit", Choice).among(&["m", "ft", "dm", "cm"]);
    let buffer = || rare("buffer_m", Value).or(0);
    let rivers = source(&[
        common("crossing_cost", Value).or_placeholder(400_000),
        rare("bridge_per_m", Value).or_placeholder(300_000),
        rare("winter_crossing_cost", Value).or_placeholder(30_000),
        rare("winter_bridge_per_m", Value).or_placeholder(3000),
        buffer(),
    ]);
    let bogs = source(&[
        common("factor", Value).or_placeholder(3),
        rare("winter_factor", Value).or_placeholder(1),
        buffer(),
    ]);
    let zones = source(&[
        common("factor", Value).or_placeholder(2),
        rare("winter_factor", Value),
        buffer(),
    ]);
    let closed = source(&[common("buffer_m", Value).or(0)]);
    let fixed = source(&[common("class", ClassValue), common("stage", Value).or(1)]);
    let links = plain_source(&[
        common("landings", Texts),
        rare("length_matrix", Path),
        rare("build_matrix", Path),
        rare("restore_matrix", Path),
        rare("winter_build_matrix", Path),
    ]);
    vec![
        table("stands", Single, stands).of(&["polygon", "point", "table"]),
        table("landings", Single, landings).of(&["point", "polygon"]),
        table("roads", Single, roads).of(&["line"]),
        table("dem", Single, [&raster[..], &[unit]].concat()).of(&["raster"]),
        table("rivers", Repeated, rivers).of(&["line", "polygon"]),
        table("bogs", Repeated, bogs).of(AREAS),
        table("no_cut", Repeated, closed.clone()).of(AREAS),
        table("no_go", Repeated, closed).of(AREAS),
        table("zones", Repeated, zones).of(AREAS),
        table("fixed_roads", Repeated, fixed).of(&["line"]),
        table("cost_raster", Single, raster.into())
            .of(&["raster"])
            .rare(),
        table("links", Single, links).of(&["table"]).rare(),
    ]
}

fn settings() -> Vec<Table> {
    use {Form::*, Kind::*};
    let top = vec![
        common("name", Text),
        common("currency", Text),
        common("language", Choice).among(&["en", "ru"]).or("en"),
        rare("crs", Crs),
        rare("format", Number).or(crate::model::FORMAT),
    ];
    let terrain = vec![
        common("max_grade_pct", Number).or(10),
        common("min_radius_m", Number).or(20),
        common("cell_m", Number).or(30),
        rare("max_climb_pct", Number),
        rare("max_depth_m", Number).or(10),
        rare("max_side_slope_pct", Number),
        rare("grade_cost", Number).or(0.03),
        rare("side_slope_cost", Number).or(0.01),
        rare("bench_cost", Number).or(0),
        rare("depth_cost", Number).or_placeholder(0.3),
    ];
    let skidding = vec![
        common("max_distance_m", Number).or(300),
        common("cost_per_m3_km", Number).or_placeholder(400),
        rare("max_part_ha", Number).or(25),
    ];
    let stages = vec![
        common("count", Number),
        common("years", Number).or(5),
        common("first_year", Number),
        common("discount_pct", Number).or(0),
        common("allowable_cut_m3", Number),
        rare("yearly_lot_m3", Number).or(10_000),
    ];
    let seasons = vec![
        common("winter_cost_per_m3", Number).or(0),
        common("summer_m3", Number).or(0),
    ];
    let class = vec![
        common("name", Text),
        common("season", Choice).among(&["all", "winter"]).or("all"),
        common("build_per_km", Number),
        common("haul_per_m3_km", Number),
        common("restore_per_km", Number).or(0),
        common("upkeep_per_km", Number).or(0),
        common("max_m3_per_year", Number),
        rare("clearing_width_m", Number),
        rare("surface", Text),
        rare("max_grade_pct", Number),
        rare("max_climb_pct", Number),
    ];
    let species = vec![
        common("price", Number),
        common("merchantable", Number).or(1),
        common("conifer", Flag),
        common("name", Text),
    ];
    vec![
        table("", Top, top),
        table("stages", Single, stages),
        table("terrain", Single, terrain),
        table("skidding", Single, skidding),
        table("seasons", Single, seasons).rare(),
        table("output", Single, vec![common("crs", Crs)]).rare(),
        table("class", Repeated, class),
        table("species", Named, species),
        table(
            "scenario",
            Repeated,
            vec![common("name", Text), common("set", Overrides)],
        ),
    ]
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use serde_json::json;

    use super::*;
    use crate::read::project::resolve::resolve;
    use crate::text::Fault;

    /// Every table, though they do not all go together.
    fn whole_project() -> Value {
        let mut project = json!({
            "class": [
                { "name": "a", "build_per_km": 2, "haul_per_m3_km": 1 },
                { "name": "b", "build_per_km": 1, "haul_per_m3_km": 1, "season": "winter" },
            ],
            "species": { "other": { "price": 1 } },
        });
        for own in tables().iter().filter(|own| own.form != Form::Top) {
            if project[own.name].is_null() {
                project[own.name] = if own.holds.is_empty() {
                    json!({})
                } else {
                    json!({ "path": "a" })
                };
            }
        }
        project
    }

    fn first_of<'a>(project: &'a mut Value, table: &Table) -> &'a mut Value {
        match (table.form, table.name) {
            (Form::Top, _) => project,
            (Form::Named, name) => &mut project[name]["other"],
            (_, "class") => &mut project["class"][0],
            (_, name) => &mut project[name],
        }
    }

    fn read(project: &Value) -> (super::super::Project, crate::error::Result<()>) {
        resolve(
            &toml::Table::try_from(project).unwrap(),
            "p.toml".as_ref(),
            true,
        )
        .unwrap()
    }

    /// The reader lists what it knows when it meets a key that it does not.
    fn known_beside_a_stranger(project: &Value) -> BTreeSet<String> {
        let error = read(project).1.unwrap_err();
        let lists = error.findings().iter().filter_map(|own| match &own.fault {
            Fault::UnknownKey { known } => Some(known.split(", ").map(String::from)),
            _ => None,
        });
        lists.flatten().collect()
    }

    #[test]
    fn the_keys_are_those_that_the_reader_knows() {
        let names = |keys: &[Key]| BTreeSet::from_iter(keys.iter().map(|key| key.name.to_string()));
        for table in tables() {
            let (mut project, mut described) = (whole_project(), names(&table.keys));
            if table.form == Form::Top {
                described.extend(tables().iter().map(|own| own.name.into()));
                described.remove("");
            }
            first_of(&mut project, &table)["ъъъ"] = 1.into();
            assert_eq!(
                known_beside_a_stranger(&project),
                described,
                "{}",
                table.name
            );
            for inner in table.keys.iter().filter(|key| key.kind == Kind::Table) {
                let mut project = whole_project();
                first_of(&mut project, &table)[inner.name] = json!({ "ъъъ": 1 });
                assert_eq!(known_beside_a_stranger(&project), names(&inner.keys));
            }
        }
    }

    #[test]
    fn to_write_a_default_changes_nothing_and_each_choice_is_taken() {
        let meaning = |project: &Value| {
            let (mut read, faults) = read(project);
            read.defaults.clear();
            (
                format!("{read:?}").replace("is_default: true", "is_default: false"),
                faults,
            )
        };
        let (plain, plain_faults) = meaning(&whole_project());
        let mut wrong = BTreeMap::new();
        for table in tables() {
            for key in &table.keys {
                let with = |value: Value| {
                    let mut project = whole_project();
                    first_of(&mut project, &table)[key.name] = value;
                    meaning(&project)
                };
                // No season is an empty word inside.
                if !key.default.is_null()
                    && key.kind != Kind::WordValue
                    && with(key.default.clone()).0 != plain
                {
                    wrong.insert((table.name, key.name), key.default.clone());
                }
                for &choice in key.choices.iter().filter(|_| table.name != "class") {
                    if with(choice.into()).1 != plain_faults {
                        wrong.insert((table.name, key.name), choice.into());
                    }
                }
            }
        }
        assert_eq!(wrong, BTreeMap::new());
    }
}
