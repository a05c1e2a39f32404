//! Writes the files that put the plans of several scenarios side by side.

mod maps;
mod page;
mod planned;
mod robust;
mod table;

use std::path::{Path, PathBuf};

use super::folder::{Folder, unwritable};
use super::plan_files::{WriteFailure, explain_failure};
use crate::error::Result;
use crate::gis::gdal_setup;

pub use planned::PlannedScenario;
pub use table::in_brief;

pub const PAGE: &str = "scenarios.html";
const WORKBOOK: &str = "scenarios.xlsx";
const ROBUST: &str = "robust.gpkg";
const CSV: &str = "scenarios.csv";

/// Describes the files of a comparison in the folder at `path`, none of which may replace one of `inputs`.
pub fn folder<'a>(path: &'a Path, inputs: &'a [PathBuf]) -> Folder<'a> {
    Folder {
        path,
        names: [ROBUST, PAGE, WORKBOOK, CSV].map(String::from).into(),
        inputs,
    }
}

/// Writes the files of the comparison. The first of the scenarios is the base.
pub fn write(folder: &Folder, scenarios: &[PlannedScenario]) -> Result<()> {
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
    let write_all = |staging: &Path| {
        folder.names.iter().try_for_each(|name| {
            write_file(name, &staging.join(name)).map_err(|failure| {
                unwritable(&folder.path.join(name), explain_failure(failure, staging))
            })
        })
    };
    folder.publish(write_all).map(drop)
}
