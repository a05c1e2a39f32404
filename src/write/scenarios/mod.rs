//! Writes the files that put the plans of several scenarios side by side.

mod maps;
mod page;
mod planned;
mod robust;
mod table;

use std::path::Path;

use super::plan_files::{WriteFailure, explain_failure};
use super::plan_set::PlanSet;
use super::single_files::unwritable;
use crate::error::Result;
use crate::gis::gdal_setup;

pub use planned::PlannedScenario;
pub use table::in_brief;

pub const PAGE: &str = "scenarios.html";
const WORKBOOK: &str = "scenarios.xlsx";
const ROBUST: &str = "robust.gpkg";
const CSV: &str = "scenarios.csv";

/// These files lie beside the scenarios' folders.
pub const TABLES: [&str; 4] = [ROBUST, PAGE, WORKBOOK, CSV];

/// Writes each scenario's plan, and the files that compare them. The first of the scenarios is the base.
pub fn write(set: &PlanSet, scenarios: &[PlannedScenario]) -> Result<()> {
    gdal_setup::start();
    let base = &scenarios[0];
    // This tells, for each scenario, which roads of the base it has.
    let has_road = Vec::from_iter(scenarios.iter().map(|scenario| base.roads_in(scenario)));
    let write_file = |name: &str, path: &Path| -> Result<(), WriteFailure> {
        match name {
            ROBUST => robust::write(path, scenarios, &has_road)?,
            PAGE => std::fs::write(path, page::render(scenarios, &has_road)?)?,
            WORKBOOK => std::fs::write(path, table::workbook(scenarios)?)?,
            _ => std::fs::write(path, table::csv(scenarios)?)?,
        }
        Ok(())
    };
    let write_tables = |staging: &Path| {
        TABLES.iter().try_for_each(|name| {
            write_file(name, &staging.join(name)).map_err(|failure| {
                unwritable(&set.path.join(name), explain_failure(failure, staging))
            })
        })
    };
    let plans = scenarios
        .iter()
        .map(|scenario| (scenario.folder.as_str(), scenario.lease, scenario.plan));
    set.write(&Vec::from_iter(plans), write_tables)
}
