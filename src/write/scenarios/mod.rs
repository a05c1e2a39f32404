//! The files that put the plans of several scenarios side by side.

mod page;
mod robust;
mod table;

use std::path::{Path, PathBuf};

use super::folder::{Folder, unwritable};
use super::plan_files::why;
use crate::accounts::{Plan, built_in};
use crate::error::Result;
use crate::gis::gdal_setup;
use crate::model::Lease;

pub use table::for_terminal;

pub const PAGE: &str = "scenarios.html";
const WORKBOOK: &str = "scenarios.xlsx";
const ROBUST: &str = "robust.gpkg";
const CSV: &str = "scenarios.csv";

/// A scenario with its plan. The base comes first.
pub struct Outcome<'a> {
    pub name: &'a str,
    pub folder: String,
    /// What it sets, each as `KEY=VALUE`.
    pub set: &'a [String],
    pub lease: &'a Lease,
    pub plan: &'a Plan,
}

impl Outcome<'_> {
    /// Per road of its plan, whether the other has it too.
    fn roads_in(&self, other: &Self) -> Vec<bool> {
        built_in((self.lease, self.plan), (other.lease, other.plan))
    }
}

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
            write_one(name, &staging.join(name))
                .map_err(|failure| unwritable(&folder.path.join(name), why(failure, staging)))
        })
    };
    folder.publish(write_all).map(drop)
}

/// The share of the outcomes that have a road of the base.
fn share(has_road: &[Vec<bool>], road: usize) -> f64 {
    has_road.iter().filter(|own| own[road]).count() as f64 / has_road.len() as f64
}
