//! Writes a plan's files, and the tables that commands print.
//!
//! `names` decides which files a run writes, `plan_files` writes them, and `folder` moves them into the
//! user's folder. `plan_set` does so for several plans at once. `plan_layers` turns the plan into layers, from which
//! the GeoPackage, the GeoJSON files and some sheets of the workbook are made.

mod antimeridian;
mod atlas;
mod backdrop;
mod contours;
mod cutting_outlines;
mod field;
mod folder;
mod frame;
mod geojson;
mod geopackage;
mod harvest_layers;
mod hillshade;
mod journal;
mod layers;
mod limits;
mod machines;
mod names;
mod palette;
mod plan_files;
mod plan_layers;
mod plan_set;
mod qgis;
mod quarters;
mod record;
mod relief;
mod report;
pub mod scenarios;
mod single_files;
mod templates;
pub mod terminal;
mod words;
mod workbook;
mod worksheet;

pub use folder::abandon_and_exit;
pub use journal::recover;
pub use names::Output;
pub use plan_files::{check_folder, write};
pub use plan_set::PlanSet;
pub use single_files::{create_files, replace_file, unwritable};
