//! The keys of the project file, their ranges and their defaults.

use std::path::Path;

use super::classes::{classes, grade};
use super::layers::{features, fixed_roads, landings, links, no_premium, roads, stands};
use super::scenarios::scenarios;
use super::section::{Findings, NOT_NEGATIVE, POSITIVE, Range, Section};
use super::source::Repeated;
use super::spec::{Dem, Project};
use super::species::{Composition, species};
use crate::error::{Error, Result};
use crate::model::{
    FORMAT, FREE_DEPTH_M, GradeLimits, Season, Seasons, Skidding, Stages, TerrainRules, caps,
};
use crate::text::{Fault, Language, Phrase};

/// With `has_own_classes` unset, any `[[class]]` tables only hold what `--set` changed of the default ones.
pub fn resolve(
    table: &toml::Table,
    file: &Path,
    has_own_classes: bool,
) -> Result<(Project, Result<()>)> {
    if let Some(format) = table
        .get("format")
        .and_then(toml::Value::as_integer)
        .filter(|&format| format > FORMAT)
    {
        return Err(Error::new(
            file.display(),
            Fault::NewerProject {
                format: format.to_string(),
                known: FORMAT.to_string(),
            },
        ));
    }
    let findings = Findings::new(file);
    let mut project = read_project(
        &Section::new(String::new(), Some(table), &findings),
        has_own_classes,
    );
    findings.report_unknown_keys();
    project.defaults = findings.defaults.take();
    project.warnings = findings.warnings.take();
    let depth_cost = project
        .defaults
        .iter_mut()
        .find(|used| used.key == "terrain.depth_cost");
    depth_cost
        .into_iter()
        .for_each(|used| used.is_price = project.dem.is_some());
    if project.links.is_some() {
        project
            .defaults
            .retain(|used| !used.key.starts_with("terrain.") && !used.key.starts_with("skidding."));
    }
    Ok((project, findings.problems.take().stop()))
}

fn read_project(top: &Section, has_own_classes: bool) -> Project {
    top.whole_number("format", 1, FORMAT);
    let language = top
        .choice("language", &Language::ALL.map(|own| (own.code(), own)))
        .unwrap_or_default();
    let file_stem = || {
        top.findings
            .file
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let (rules, climb_pct) = terrain(&top.table_or_empty("terrain"));
    let classes = classes(
        top,
        language,
        has_own_classes,
        (rules.limits.grade_pct, climb_pct),
    );
    let has_winter_roads = classes.iter().any(|class| class.season == Season::Winter);
    let (stands, landings) = (
        stands(&top.table_or_empty("stands")),
        top.table("landings").map(|table| landings(&table)),
    );
    let (landings, premium) = landings.unzip();
    let mut project = Project {
        name: top.text("name").unwrap_or_else(file_stem),
        folder: top.findings.file.parent().unwrap_or(Path::new("")).into(),
        crs: top.crs(),
        output_crs: top.table_or_empty("output").crs(),
        currency: top.text("currency").unwrap_or_default(),
        language,
        stands,
        landings,
        premium: premium.unwrap_or_else(no_premium),
        roads: top.table("roads").map(|table| roads(&table)),
        fixed_roads: top.tables("fixed_roads").iter().map(fixed_roads).collect(),
        features: features(top, has_winter_roads),
        dem: top.table("dem").map(|table| Dem {
            source: table.raster_source(),
            metres_per_unit: table.choice(
                "unit",
                &[("m", 1.0), ("ft", 0.3048), ("dm", 0.1), ("cm", 0.01)],
            ),
        }),
        cost_raster: top.table("cost_raster").map(|table| table.raster_source()),
        links: top.table("links").map(|table| links(&table)),
        terrain: rules.for_classes(&Vec::from_iter(classes.iter().map(|class| class.limits))),
        skidding: skidding(&top.table_or_empty("skidding")),
        stages: stages(
            &top.table_or_empty("stages"),
            has_winter_roads || classes.iter().any(|class| class.upkeep_per_km > 0.0),
        ),
        seasons: seasons(&top.table_or_empty("seasons")),
        classes,
        species: species(top),
        scenarios: scenarios(top),
        keys: Default::default(),
        overrides: Vec::new(),
        defaults: Vec::new(),
        warnings: Vec::new(),
    };
    project.seasons.are_named =
        has_winter_roads || top.has("seasons") || !project.stands.season.is_default;
    check_together(top, &project);
    check_species(top, &project);
    project
}

fn check_together(top: &Section, project: &Project) {
    if !["landings", "roads", "links"]
        .into_iter()
        .any(|key| top.has(key))
    {
        top.fault("landings", Fault::NoDestination);
    }
    if project.links.is_some() {
        let layers = [
            "landings",
            "roads",
            "fixed_roads",
            "rivers",
            "bogs",
            "zones",
            "no_go",
            "no_cut",
            "dem",
            "cost_raster",
            "output",
        ];
        for key in layers.into_iter().filter(|key| top.has(key)) {
            top.fault(key, Fault::LinksWithTerrain { key: key.into() });
        }
        if project.stands.id.is_empty() {
            top.fault(
                "stands.id",
                Fault::MissingKey {
                    wanted: Phrase::NameTheNodeField,
                },
            );
        }
        if project.classes[0].build_per_km == 0.0 {
            top.fault("class.1.build_per_km", Fault::FreeFirstClass);
        }
    } else if project.skidding.max_distance_m > caps::SKID_CELLS * project.terrain.cell_m {
        let cell_m = (project.skidding.max_distance_m / caps::SKID_CELLS).ceil();
        top.fault(
            "skidding.max_distance_m",
            Fault::SkidTooLong {
                most: caps::SKID_CELLS,
                cell_m,
            },
        );
    }
}

fn check_species(top: &Section, project: &Project) {
    let repeated = project
        .stands
        .source
        .join
        .as_ref()
        .and_then(|join| join.repeated);
    match project.stands.composition {
        None if top.has("species") => top.fault("species", Fault::SpeciesWithoutComposition),
        Some(Composition::Rows(_)) if repeated != Some(Repeated::Sum) => {
            top.fault("stands.species", Fault::SpeciesWithoutRows)
        }
        _ => {}
    }
}

fn seasons(table: &Section) -> Seasons {
    Seasons {
        are_named: false,
        winter_cost_per_m3: table
            .number("winter_cost_per_m3", NOT_NEGATIVE)
            .unwrap_or(0.0),
        summer_m3: table.number("summer_m3", NOT_NEGATIVE).unwrap_or(0.0),
    }
}

/// The rules, as yet for any class, and the climb if the table gives one.
fn terrain(table: &Section) -> (TerrainRules, Option<f64>) {
    const MAX_GRADE_PCT: f64 = 10.0;
    let grade_pct = grade(table, "max_grade_pct").unwrap_or(MAX_GRADE_PCT);
    if !table.has("max_grade_pct") {
        table.note_default("max_grade_pct", MAX_GRADE_PCT, false);
    }
    let climb_pct = grade(table, "max_climb_pct");
    let rules = TerrainRules {
        cell_m: table.number_or("cell_m", Range(0.5, 10_000.0), 30.0),
        limits: GradeLimits::new(grade_pct, climb_pct),
        design_grades_pct: [grade_pct; 4],
        grade_cost: table.number_or("grade_cost", Range(0.0, 100.0), 0.03),
        side_slope_cost: table.number_or("side_slope_cost", Range(0.0, 100.0), 0.01),
        bench_cost: table.number_or("bench_cost", Range(0.0, 100.0), 0.0),
        depth_cost: table.number_or("depth_cost", Range(0.0, 100.0), 0.3),
        max_depth_m: table.number_or("max_depth_m", Range(FREE_DEPTH_M, 1000.0), 10.0),
        max_side_slope_pct: table
            .number("max_side_slope_pct", POSITIVE)
            .unwrap_or(f64::INFINITY),
        min_radius_m: table.number_or("min_radius_m", Range(0.0, 10_000.0), 20.0),
    };
    (rules, climb_pct)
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

fn stages(table: &Section, has_upkeep: bool) -> Stages {
    const YEARLY_LOT_M3: f64 = 10_000.0;
    if has_upkeep && !table.has("yearly_lot_m3") {
        table.note_default("yearly_lot_m3", YEARLY_LOT_M3, false);
    }
    Stages {
        yearly_lot_m3: table
            .number("yearly_lot_m3", POSITIVE)
            .unwrap_or(YEARLY_LOT_M3),
        count: table
            .whole_number("count", 1, caps::STAGES as i64)
            .map(|count| count as usize),
        years: table.number_or("years", Range(0.01, 100.0), 5.0),
        discount_pct: table.number_or("discount_pct", Range(0.0, 100.0), 0.0),
        allowable_cut_m3: table.number("allowable_cut_m3", POSITIVE),
        first_year: table.whole_number("first_year", 1900, 2200),
    }
}
