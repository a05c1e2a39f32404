//! Writes a plan's files.

mod antimeridian;
mod atlas;
mod backdrop;
mod contours;
mod field;
mod folder;
mod frame;
mod geojson;
mod geopackage;
mod hillshade;
mod layers;
mod names;
mod palette;
mod plan_files;
mod plan_layers;
mod qgis;
mod quarters;
mod record;
mod report;
pub mod scenarios;
mod templates;
pub mod terminal;
mod words;
mod workbook;
mod worksheet;

pub use folder::{Folder, abandon_and_exit, create_files, replace_file, unwritable};
pub use names::Output;
pub use plan_files::{check_folder, write};
