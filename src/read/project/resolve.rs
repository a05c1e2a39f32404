//! This module reads all tables into a project, and checks the keys that depend on other tables.

use std::path::Path;

use super::needs;
use super::reader::{Findings, TableReader};
use super::source::{self, Repeated};
use super::spec::Project;
use super::tables::stands::Composition;
use super::tables::{
    classes, features, felling, general, landings, links, rasters, roads, scenarios, seasons,
    skidding, species, stages, stands, terrain,
};
use crate::error::{Failure, Result};
use crate::model::{FORMAT, Season, caps};
use crate::text::{Fault, Phrase};

/// Returns the project, with defaults in place of faulty keys, and beside it all those faults. It
/// fails outright only for a file of a newer format, whose keys may mean something else.
///
/// If `declares_classes` is not set, any `[[class]]` tables hold only what `--set` changed of the
/// default classes.
pub fn resolve(
    table: &toml::Table,
    file: &Path,
    declares_classes: bool,
) -> Result<(Project, Result<()>)> {
    refuse_newer_format(table, file)?;
    let findings = Findings::new(file);
    let top = TableReader::new(String::new(), Some(table), &findings);
    let mut project = read_project(&top, declares_classes);
    check_destination(&top);
    if project.links.is_some() {
        check_links(&top, &project);
    } else {
        check_skidding_distance(&top, &project);
    }
    check_species(&top, &project);
    needs::check(&top, &project);
    // A reader notes its unknown keys when it is dropped.
    drop(top);
    findings.report_unknown_keys();
    project.defaults = findings.defaults.take();
    project.warnings = findings.warnings.take();
    keep_defaults_that_matter(&mut project);
    Ok((project, findings.problems.take().stop()))
}

fn refuse_newer_format(table: &toml::Table, file: &Path) -> Result<()> {
    let stated = table.get(general::FORMAT_VERSION.name);
    match stated.and_then(toml::Value::as_integer) {
        Some(format) if format > FORMAT => Err(Failure::new(
            file.display(),
            Fault::NewerProject {
                format: format.to_string(),
                known: FORMAT.to_string(),
            },
        )),
        _ => Ok(()),
    }
}

/// Reads every table. Faults and defaults are reported in the order in which they are read here.
fn read_project(top: &TableReader, declares_classes: bool) -> Project {
    // The format is read only to check it, as there is just one so far.
    general::FORMAT_VERSION.read(top);
    let language = general::LANGUAGE.read(top);
    let (rules, grades) = terrain::read(&top.table_or_empty(terrain::TABLE.name));
    let classes = classes::read(top, language, declares_classes, grades);
    let class_limits: Vec<_> = classes.iter().map(|class| class.limits).collect();
    let has_winter_roads = classes.iter().any(|class| class.season == Season::Winter);
    let has_upkeep = classes.iter().any(|class| class.upkeep_per_km > 0.0);
    let stands_table = top.table_or_empty(stands::TABLE.name);
    let stands = stands::read(&stands_table);
    let (landings, premium) = landings::read(top);
    // Unknown keys of the stands are reported after those of the landings.
    drop(stands_table);
    let stages_table = top.table_or_empty(stages::TABLE.name);
    let names_seasons =
        has_winter_roads || top.has(seasons::TABLE.name) || !stands.season.is_default;
    Project {
        name: general::read_name(top),
        folder: top.findings.folder().into(),
        crs: source::CRS.read(top),
        output_crs: general::OUTPUT_CRS.read(&top.table_or_empty(general::OUTPUT.name)),
        currency: general::CURRENCY.read(top).unwrap_or_default(),
        language,
        stands,
        landings,
        premium,
        roads: roads::read_existing(top),
        fixed_roads: top
            .repeated_tables(roads::FIXED.name)
            .iter()
            .map(roads::read_fixed)
            .collect(),
        features: features::read(top, has_winter_roads),
        dem: rasters::read_dem(top),
        cost_raster: rasters::read_cost_raster(top),
        links: links::read(top),
        terrain: rules.for_classes(&class_limits),
        skidding: skidding::read(top, top.has(rasters::DEM.name)),
        stages: stages::read(&stages_table, has_winter_roads || has_upkeep),
        section_cuts_m3: stages::read_section_cuts(&stages_table),
        felling: felling::read(top, !top.has(links::TABLE.name)),
        recent_cuts: top
            .repeated_tables(felling::RECENT_CUTS.name)
            .iter()
            .map(felling::read_recent_cuts)
            .collect(),
        seasons: seasons::read(&top.table_or_empty(seasons::TABLE.name), names_seasons),
        classes,
        species: species::read(top),
        scenarios: scenarios::read(top),
        keys: Default::default(),
        overrides: Vec::new(),
        defaults: Vec::new(),
        warnings: Vec::new(),
    }
}

/// Checks that the timber has somewhere to go.
fn check_destination(top: &TableReader) {
    let destinations = [landings::TABLE, roads::EXISTING, links::TABLE];
    if !destinations.iter().any(|table| top.has(table.name)) {
        top.fault(landings::TABLE.name, Fault::NoDestination);
    }
}

/// Checks a project whose roads come from a table of links, and which therefore has no map.
fn check_links(top: &TableReader, project: &Project) {
    let tables_of_a_map = [
        landings::TABLE,
        roads::EXISTING,
        roads::FIXED,
        felling::RECENT_CUTS,
        features::RIVERS,
        features::BOGS,
        features::ZONES,
        features::NO_GO,
        features::NO_CUT,
        rasters::DEM,
        rasters::COST_RASTER,
        general::OUTPUT,
        skidding::MACHINES,
    ];
    for key in tables_of_a_map.map(|table| table.name) {
        if top.has(key) {
            top.fault(key, Fault::LinksWithTerrain { key: key.into() });
        }
    }
    if project.stands.id.is_empty() {
        let key = stands::TABLE.full_key(stands::ID.name);
        let wanted = Phrase::NameTheNodeField;
        top.fault(&key, Fault::MissingKey { wanted });
    }
    if project.classes[0].build_per_km == 0.0 {
        let key = format!("{}.1.{}", classes::TABLE.name, classes::BUILD_PER_KM.name);
        top.fault(&key, Fault::FreeFirstClass);
    }
}

/// Checks that no skidding distance is too many cells, and else names a cell that would do.
fn check_skidding_distance(top: &TableReader, project: &Project) {
    for (number, machine) in project.skidding.machines.iter().enumerate() {
        if machine.reach_m > caps::SKID_CELLS * project.terrain.cell_m {
            top.fault(
                &skidding::key_of(&project.skidding, number, skidding::MAX_DISTANCE_M.name),
                Fault::SkidTooLong {
                    most: caps::SKID_CELLS,
                    cell_m: (machine.reach_m / caps::SKID_CELLS).ceil(),
                },
            );
        }
    }
}

/// Checks that prices by species have a composition to apply to, and that a composition by rows
/// has a join that keeps all the rows.
fn check_species(top: &TableReader, project: &Project) {
    let join = project.stands.source.join.as_ref();
    let sums_rows = join.is_some_and(|join| join.repeated == Some(Repeated::Sum));
    match project.stands.composition {
        None if top.has(species::TABLE.name) => {
            top.fault(species::TABLE.name, Fault::SpeciesWithoutComposition)
        }
        Some(Composition::Rows(_)) if !sums_rows => {
            let key = stands::TABLE.full_key(stands::SPECIES.name);
            top.fault(&key, Fault::SpeciesWithoutRows)
        }
        _ => {}
    }
}

/// Spares the user notes on defaults that play no part in this project.
fn keep_defaults_that_matter(project: &mut Project) {
    if project.dem.is_none() {
        // Flat ground has no cuttings or fills, so their price is no guess to warn of.
        let depth_cost = terrain::TABLE.full_key(terrain::DEPTH_COST.name);
        for used in &mut project.defaults {
            if used.key == depth_cost {
                used.is_price = false;
            }
        }
        let of_earth = [
            terrain::CUT_BATTER.name,
            terrain::FILL_BATTER.name,
            classes::BED_WIDTH_M.name,
        ];
        project
            .defaults
            .retain(|used| !of_earth.iter().any(|key| used.key.ends_with(key)));
    }
    if project.links.is_some() {
        for table in [terrain::TABLE, skidding::TABLE] {
            let prefix = format!("{}.", table.name);
            project
                .defaults
                .retain(|used| !used.key.starts_with(&prefix));
        }
    }
}
