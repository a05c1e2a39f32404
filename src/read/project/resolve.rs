//! The keys of the project file, their ranges and their defaults.

use std::path::Path;

use super::section::{Findings, NOT_NEGATIVE, POSITIVE, Range, Section, number};
use super::*;
use crate::error::Error;
use crate::model::caps;

pub const SNAP_M: f64 = 5.0;

pub fn resolve(table: &toml::Table, file: &Path) -> Result<(Project, Result<()>)> {
    if let Some(format) = table
        .get("format")
        .and_then(toml::Value::as_integer)
        .filter(|&format| format > FORMAT)
    {
        return Err(Error::new(
            file.display(),
            format_args!(
                "this project has format {format}, and this lesovoz reads format {FORMAT}"
            ),
            "Install a newer lesovoz.",
        ));
    }
    let findings = Findings {
        file,
        problems: Default::default(),
        defaults: Default::default(),
    };
    let mut project = read_project(&Section::new(String::new(), Some(table), &findings));
    project.defaults = findings.defaults.take();
    if project.links.is_some() {
        project
            .defaults
            .retain(|used| !used.key.starts_with("terrain.") && !used.key.starts_with("skidding."));
    }
    Ok((project, findings.problems.take().stop()))
}

fn read_project(top: &Section) -> Project {
    top.whole_number("format", 1, FORMAT);
    let language = top
        .choice(
            "language",
            &[("en", Language::English), ("ru", Language::Russian)],
        )
        .unwrap_or_default();
    let file_stem = || {
        top.findings
            .file
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let project = Project {
        name: top.text("name").unwrap_or_else(file_stem),
        folder: top.findings.file.parent().unwrap_or(Path::new("")).into(),
        crs: top.crs(),
        currency: top.text("currency").unwrap_or_default(),
        language,
        stands: stands(&top.table_or_empty("stands")),
        landings: top.table("landings").map(|table| landings(&table)),
        roads: top.table("roads").map(|table| roads(&table)),
        features: features(top),
        dem: top.table("dem").map(|table| Dem {
            source: table.raster_source(),
            metres_per_unit: table.choice(
                "unit",
                &[("m", 1.0), ("ft", 0.3048), ("dm", 0.1), ("cm", 0.01)],
            ),
        }),
        cost_raster: top.table("cost_raster").map(|table| table.raster_source()),
        links: top.table("links").map(|table| links(&table)),
        terrain: terrain(&top.table_or_empty("terrain")),
        skidding: skidding(&top.table_or_empty("skidding")),
        stages: stages(&top.table_or_empty("stages")),
        classes: classes(top, language),
        defaults: Vec::new(),
    };
    check_together(top, &project);
    project
}

fn check_together(top: &Section, project: &Project) {
    if !["landings", "roads", "links"]
        .into_iter()
        .any(|key| top.has(key))
    {
        top.fault(
            "landings",
            "the timber has nowhere to go",
            "Add [landings], [roads] or [links].",
        );
    }
    if project.links.is_some() {
        let layers = [
            "landings",
            "roads",
            "rivers",
            "bogs",
            "zones",
            "no_go",
            "dem",
            "cost_raster",
        ];
        for key in layers.into_iter().filter(|key| top.has(key)) {
            top.fault(
                key,
                "a project with [links] has no terrain",
                format_args!("Remove [{key}] or [links]."),
            );
        }
        if project.stands.id.is_empty() {
            top.fault(
                "stands.id",
                "this key is missing",
                "Name the field that holds each stand's node.",
            );
        }
        if project.classes[0].build_per_km == 0.0 {
            top.fault(
                "class.1.build_per_km",
                "link costs scale with this rate",
                "Give a number above 0.",
            );
        }
    } else if project.skidding.max_distance_m > caps::SKID_CELLS * project.terrain.cell_m {
        let cell_m = (project.skidding.max_distance_m / caps::SKID_CELLS).ceil();
        top.fault(
            "skidding.max_distance_m",
            format_args!("this is over the limit of {} cells", caps::SKID_CELLS),
            format_args!("Shorten it, or set terrain.cell_m to {cell_m} or more."),
        );
    }
}

fn stands(table: &Section) -> Stands {
    let volume_is_per_ha = table.has("volume_per_ha");
    match (table.has("volume"), volume_is_per_ha) {
        (true, true) => table.fault(
            "volume",
            "volume_per_ha is given too",
            "Keep one of the two.",
        ),
        (false, false) => table.require(
            "volume",
            "Name the field with the stock in m³, as volume or as volume_per_ha.",
        ),
        _ => {}
    }
    let price = |key: &'static str, default: f64| {
        if !table.has(key) {
            table.note_default(key, default, true);
        }
        table.value_or(key, Literal::Number(default))
    };
    Stands {
        source: table.source(),
        id: table.texts("id"),
        quarter: table.text("quarter"),
        volume: table.value_or(
            if volume_is_per_ha {
                "volume_per_ha"
            } else {
                "volume"
            },
            Literal::Number(0.0),
        ),
        volume_is_per_ha,
        price: price("price", 2000.0),
        harvest_cost: price("harvest_cost", 1100.0),
        stage: table.value_or("stage", Literal::Number(1.0)),
        required: table.value_or("required", Literal::Flag(false)),
    }
}

fn landings(table: &Section) -> Landings {
    match (table.has("points"), table.has("path")) {
        (true, true) => table.fault("points", "path is given too", "Keep one of the two."),
        (true, false) => {}
        (false, _) => return Landings::Layer(table.source()),
    }
    let point = |value: &toml::Value| match value.as_array()?.as_slice() {
        [x, y] => Some([number(x)?, number(y)?]),
        _ => None,
    };
    let points = |value: &toml::Value| {
        value
            .as_array()
            .filter(|list| !list.is_empty())?
            .iter()
            .map(point)
            .collect()
    };
    let points = table.read(
        "points",
        "a list of points, such as [[412000.0, 6078600.0]]",
        points,
    );
    Landings::Points {
        points: points.unwrap_or_default(),
        crs: table.crs(),
    }
}

fn roads(table: &Section) -> Roads {
    Roads {
        source: table.source(),
        class: table.value_or("class", Literal::Text(String::new())),
        restore: table.value_or("restore", Literal::Flag(true)),
        snap_m: table.number_or("snap_m", Range(0.0, 1000.0), SNAP_M),
    }
}

fn features(top: &Section) -> Vec<Features> {
    let mut all = Vec::new();
    for key in ["rivers", "bogs", "zones", "no_go"] {
        for table in top.tables(key) {
            let value = |key, default| table.value_or(key, Literal::Number(default));
            let kind = match key {
                "rivers" => FeatureKind::Rivers {
                    crossing_cost: value("crossing_cost", 400_000.0),
                    bridge_per_m: value("bridge_per_m", 300_000.0),
                },
                "bogs" => FeatureKind::Bogs {
                    factor: value("factor", 3.0),
                },
                "zones" => FeatureKind::Zones {
                    factor: value("factor", 2.0),
                },
                _ => FeatureKind::NoGo,
            };
            all.push(Features {
                source: table.source(),
                buffer_m: value("buffer_m", 0.0),
                kind,
            });
        }
    }
    all
}

fn links(table: &Section) -> Links {
    table.require(
        "landings",
        "List the nodes that timber goes to, such as landings = [\"0\"].",
    );
    let matrices = ["length_matrix", "build_matrix", "restore_matrix"];
    let given = matrices.map(|key| table.has(key));
    let tables = if given.contains(&true) {
        if table.has("path") {
            table.fault(
                "path",
                "matrices are given too",
                "Keep the link table or the matrices.",
            );
        }
        let keys = &matrices[..if given[2] { 3 } else { 2 }];
        LinkTables::Matrices(keys.iter().map(|key| table.table_source(key)).collect())
    } else {
        LinkTables::List(table.table_source("path"))
    };
    Links {
        tables,
        landings: table.texts("landings"),
    }
}

fn terrain(table: &Section) -> TerrainRules {
    TerrainRules {
        cell_m: table.number_or("cell_m", Range(0.5, 10_000.0), 30.0),
        max_grade_pct: table.number_or("max_grade_pct", POSITIVE, 10.0),
        grade_cost: table.number_or("grade_cost", Range(0.0, 100.0), 0.03),
        side_slope_cost: table.number_or("side_slope_cost", Range(0.0, 100.0), 0.01),
        min_radius_m: table.number_or("min_radius_m", Range(0.0, 10_000.0), 20.0),
    }
}

fn skidding(table: &Section) -> Skidding {
    const COST_PER_M3_KM: f64 = 400.0;
    let max_distance_m = table.number_or("max_distance_m", NOT_NEGATIVE, 300.0);
    if !table.has("cost_per_m3_km") && max_distance_m > 0.0 {
        table.note_default("cost_per_m3_km", COST_PER_M3_KM, true);
    }
    Skidding {
        max_distance_m,
        cost_per_m3_km: table
            .number("cost_per_m3_km", NOT_NEGATIVE)
            .unwrap_or(COST_PER_M3_KM),
        max_part_ha: table.number_or("max_part_ha", POSITIVE, 25.0),
    }
}

fn stages(table: &Section) -> Stages {
    Stages {
        count: table
            .whole_number("count", 1, caps::STAGES as i64)
            .map(|count| count as usize),
        years: table.number_or("years", Range(0.01, 100.0), 5.0),
        discount_pct: table.number_or("discount_pct", Range(0.0, 100.0), 0.0),
        allowable_cut_m3: table.number("allowable_cut_m3", POSITIVE),
        first_year: table.whole_number("first_year", 1900, 2200),
    }
}

/// Placeholders for a first look, not a norm.
pub fn default_classes(language: Language) -> Vec<Class> {
    let class = |name: &str, surface: &str, [build, restore, haul, max, width]: [f64; 5]| Class {
        name: name.into(),
        surface: surface.into(),
        build_per_km: build,
        restore_per_km: restore,
        haul_per_m3_km: haul,
        max_m3_per_year: max,
        clearing_width_m: width,
    };
    vec![
        class(
            "spur",
            language.pick("earth", "грунтовое"),
            [9e5, 3e5, 30.0, 15_000.0, 12.0],
        ),
        class(
            "branch",
            language.pick("gravel", "гравийное"),
            [24e5, 4e5, 15.0, 150_000.0, 20.0],
        ),
        class(
            "main",
            language.pick("crushed stone", "щебёночное"),
            [50e5, 6e5, 9.0, f64::INFINITY, 30.0],
        ),
    ]
}

/// The default classes as project tables, so that `--set` can change one rate of them.
pub fn default_class_tables() -> toml::Value {
    let table = |class: Class| {
        let rates = [
            ("build_per_km", class.build_per_km),
            ("restore_per_km", class.restore_per_km),
            ("haul_per_m3_km", class.haul_per_m3_km),
            ("max_m3_per_year", class.max_m3_per_year),
        ];
        let rates = rates
            .into_iter()
            .filter(|(_, rate)| rate.is_finite())
            .map(|(key, rate)| (key.into(), rate.into()));
        toml::Value::Table(
            rates
                .chain([("name".to_string(), class.name.into())])
                .collect(),
        )
    };
    toml::Value::Array(
        default_classes(Language::English)
            .into_iter()
            .map(table)
            .collect(),
    )
}

fn classes(top: &Section, language: Language) -> Vec<Class> {
    let (tables, defaults) = (top.tables("class"), default_classes(language));
    if tables.is_empty() {
        let rates = |c: &Class| {
            format!(
                "{} {}/{}/{}",
                c.name, c.build_per_km, c.restore_per_km, c.haul_per_m3_km
            )
        };
        top.note_default(
            "class",
            defaults.iter().map(rates).collect::<Vec<_>>().join(", "),
            true,
        );
        return defaults;
    }
    if tables.len() > caps::CLASSES {
        top.fault(
            "class",
            format_args!("there are {} classes", tables.len()),
            format_args!("Keep at most {}.", caps::CLASSES),
        );
    }
    let mut classes: Vec<Class> = Vec::new();
    for table in &tables {
        for key in ["name", "build_per_km", "haul_per_m3_km"] {
            table.require(
                key,
                "Every class needs a name, build_per_km and haul_per_m3_km.",
            );
        }
        let name = table.text("name").unwrap_or_default();
        let namesake = defaults.iter().find(|class| class.name == name);
        let class = Class {
            surface: table
                .text("surface")
                .or(namesake.map(|class| class.surface.clone()))
                .unwrap_or_default(),
            build_per_km: table
                .number("build_per_km", NOT_NEGATIVE)
                .unwrap_or(f64::NAN),
            restore_per_km: table.number_or("restore_per_km", NOT_NEGATIVE, 0.0),
            haul_per_m3_km: table.number("haul_per_m3_km", NOT_NEGATIVE).unwrap_or(0.0),
            max_m3_per_year: table
                .number("max_m3_per_year", POSITIVE)
                .unwrap_or(f64::INFINITY),
            clearing_width_m: table.number_or(
                "clearing_width_m",
                Range(0.0, 1000.0),
                namesake.map_or(20.0, |c| c.clearing_width_m),
            ),
            name,
        };
        if classes.iter().any(|earlier| earlier.name == class.name) {
            table.fault(
                "name",
                format_args!("\"{}\" is used twice", class.name),
                "Give each class its own name.",
            );
        }
        if classes
            .last()
            .is_some_and(|earlier| earlier.build_per_km > class.build_per_km)
        {
            table.fault(
                "build_per_km",
                "this class is cheaper than the one before it",
                "List the classes cheapest first.",
            );
        }
        if classes.len() + 1 == tables.len() && class.max_m3_per_year.is_finite() {
            table.fault(
                "max_m3_per_year",
                "the last class must carry any volume",
                "Remove this key, or add a higher class.",
            );
        }
        classes.push(class);
    }
    classes
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const LEAST: &str = "[stands]\npath = 's.shp'\nvolume = 'V'\n[landings]\npoints = [[1, 2]]\n";

    fn parse(more: &str, overrides: &[&str]) -> Result<Project> {
        let overrides: Vec<_> = overrides.iter().map(|text| text.to_string()).collect();
        Project::parse(
            &format!("{LEAST}{more}"),
            Path::new("lease/p.toml"),
            &overrides,
        )
    }

    #[test]
    fn defaults_are_those_of_the_manual_and_prices_are_marked() {
        let project = parse("", &[]).unwrap();
        let rules = TerrainRules {
            cell_m: 30.0,
            max_grade_pct: 10.0,
            grade_cost: 0.03,
            side_slope_cost: 0.01,
            min_radius_m: 20.0,
        };
        assert_eq!(project.terrain, rules);
        assert_eq!(project.stands.source.path(), Path::new("lease/s.shp"));
        let prices: Vec<_> = project
            .defaults
            .iter()
            .filter(|used| used.is_price)
            .map(|used| used.key.as_str())
            .collect();
        assert_eq!(
            prices,
            [
                "stands.price",
                "stands.harvest_cost",
                "skidding.cost_per_m3_km",
                "class"
            ]
        );
    }

    #[test]
    fn every_fault_is_listed_and_a_misspelt_key_gets_the_nearest() {
        let error = parse("[terrain]\nmax_grade = 8\ncell_m = -1", &[]).unwrap_err();
        assert_eq!(error.problems().len(), 2);
        assert!(
            error
                .to_string()
                .contains("terrain.max_grade: unknown key\n  Did you mean `max_grade_pct`?")
        );
    }

    #[test]
    fn overrides_reach_tables_classes_and_values() {
        let sets = [
            "terrain.max_grade_pct=8",
            "class.branch.haul_per_m3_km=14",
            "stands.volume.scale=10",
            "name=Лес",
            "bogs.2.factor=7",
        ];
        let project = parse("[[bogs]]\npath='a'\n[[bogs]]\npath='b'", &sets).unwrap();
        assert_eq!(
            (
                project.terrain.max_grade_pct,
                project.classes[1].haul_per_m3_km
            ),
            (8.0, 14.0)
        );
        assert_eq!(project.name, "Лес");
        assert!(matches!(
            project.stands.volume.form,
            ValueForm::Field { scale: 10.0, .. }
        ));
        let FeatureKind::Bogs { factor } = &project.features[1].kind else {
            panic!("not a bog")
        };
        assert!(matches!(
            factor.form,
            ValueForm::Constant(Literal::Number(7.0))
        ));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn any_tail_is_read_or_refused_with_a_remedy(tail in r#"(\[terrain\]|\[\[class\]\]|path|cell_m|=|"|\\|\[|\]|\{|nan|1e999|ж|'|#|\n| ){0,24}"#) {
            if let Err(error) = parse(&tail, &[]) {
                prop_assert!(error.problems().iter().all(|problem| problem.place.contains("p.toml") && !problem.remedy.is_empty()));
            }
        }
    }
}
