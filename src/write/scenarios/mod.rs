//! The files that write_cell the plans of several scenarios side by side.

mod outcome;
mod page;
mod robust;
mod table;

use std::path::{Path, PathBuf};

use super::folder::{Folder, unwritable};
use super::plan_files::explain_failure;
use crate::error::Result;
use crate::gis::gdal_setup;

pub use outcome::Outcome;
pub use table::in_brief;

pub const PAGE: &str = "scenarios.html";
const WORKBOOK: &str = "scenarios.xlsx";
const ROBUST: &str = "robust.gpkg";
const CSV: &str = "scenarios.csv";

pub fn folder<'a>(path: &'a Path, inputs: &'a [PathBuf]) -> Folder<'a> {
    Folder {
        path,
        names: [ROBUST, PAGE, WORKBOOK, CSV].map(String::from).into(),
        inputs,
    }
}

pub fn write(folder: &Folder, all: &[Outcome]) -> Result<()> {
    gdal_setup::start();
    // Per outcome and road of the base.
    let has_road = Vec::from_iter(all.iter().map(|own| all[0].roads_in(own)));
    let write_one = |name: &str, path: &Path| -> Result<(), Box<dyn std::error::Error>> {
        match name {
            ROBUST => robust::write(path, all, &has_road)?,
            PAGE => std::fs::write(path, page::render(all, &has_road)?)?,
            WORKBOOK => std::fs::write(path, table::workbook(all)?)?,
            _ => std::fs::write(path, table::csv(all)?)?,
        }
        Ok(())
    };
    let write_all = |staging: &Path| {
        folder.names.iter().try_for_each(|name| {
            write_one(name, &staging.join(name)).map_err(|failure| {
                unwritable(&folder.path.join(name), explain_failure(failure, staging))
            })
        })
    };
    folder.publish(write_all).map(drop)
}
