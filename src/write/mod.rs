//! Writes a plan's files.

mod antimeridian;
mod backdrop;
mod folder;
mod frame;
mod geojson;
mod geopackage;
mod layers;
mod names;
mod palette;
mod plan_files;
mod plan_layers;
mod qgis;
mod record;
mod report;
pub mod scenarios;
mod tables;
mod templates;
pub mod terminal;
mod words;
mod worksheet;

pub use folder::{Folder, abandon_and_exit, create_files, unwritable};
pub use names::Output;
pub use plan_files::{check_folder, write};
