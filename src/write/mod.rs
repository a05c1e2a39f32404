//! Writes a plan's files, all at once and in parallel.

mod backdrop;
mod folder;
mod geojson;
mod geopackage;
mod layers;
mod palette;
mod qgis;
mod report;
mod tables;
mod templates;
pub mod terminal;
mod words;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::accounts::Plan;
use crate::error::Result;
use crate::geometry::Bounds;
use crate::gis::crs::Crs;
use crate::model::Lease;
use backdrop::Hillshade;

pub use folder::{Folder, abandon_and_exit, create_files, unwritable};
pub use words::word;

const PLAN: &str = "plan.gpkg";
const BACKDROP: &str = "backdrop.gpkg";
const HILLSHADE: &str = "hillshade.tif";
pub const SUMMARY: &str = "summary.json";

/// A kind of file that a run can write. `summary.json` is always written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Output {
    /// plan.gpkg, with styles.
    #[value(alias = "plan.gpkg", alias = "geopackage")]
    Gpkg,
    /// A GeoJSON file for each layer.
    Geojson,
    /// plan.qgs and its backdrop; brings plan.gpkg with it.
    #[value(alias = "qgs", alias = "plan.qgs")]
    Qgis,
    /// report.html.
    #[value(alias = "html", alias = "report.html")]
    Report,
    /// tables.xlsx.
    #[value(alias = "xlsx", alias = "tables.xlsx")]
    Tables,
    /// summary.json alone.
    #[value(alias = "json", alias = "summary.json")]
    Summary,
}

/// The folder and the files that a run will write into it, the slowest first. No choice means all.
pub fn folder<'a>(path: &'a Path, only: &[Output], lease: &'a Lease) -> Folder<'a> {
    let wants = |output| only.is_empty() || only.contains(&output);
    let ground = lease.ground();
    let has_backdrop =
        ground.is_some_and(|ground| !ground.roads.is_empty() || !ground.features.is_empty());
    let files = [
        ("tables.xlsx", wants(Output::Tables)),
        (PLAN, wants(Output::Gpkg) || wants(Output::Qgis)),
        ("report.html", wants(Output::Report)),
        (BACKDROP, wants(Output::Qgis) && has_backdrop),
        (
            HILLSHADE,
            wants(Output::Qgis) && ground.is_some_and(|ground| ground.heights.is_some()),
        ),
        ("plan.qgs", wants(Output::Qgis)),
    ];
    let is_drawn = ground.is_some_and(|ground| !ground.drawn.is_empty());
    let layers = ["roads", "stands", "loads", "crossings", "landings"]
        .into_iter()
        .chain(is_drawn.then_some("violations"));
    let names = files
        .into_iter()
        .filter(|(_, is_wanted)| *is_wanted)
        .map(|(name, _)| name.to_string());
    let geojson = layers
        .filter(|_| wants(Output::Geojson))
        .map(|layer| format!("{layer}.geojson"));
    Folder {
        path,
        names: names.chain(geojson).chain([SUMMARY.into()]).collect(),
        inputs: &lease.notes.files,
    }
}

/// Returns the edited files of an earlier plan that were set aside.
pub fn write(folder: &Folder, lease: &Lease, plan: &Plan) -> Result<Vec<PathBuf>> {
    crate::gis::gdal_setup::start();
    let ground = lease.ground();
    let (layers, shapes) = rayon::join(
        || layers::plan_layers(lease, plan),
        || ground.map(backdrop::shapes).unwrap_or_default(),
    );
    let backdrop = backdrop::layers(&shapes);
    let write_file = |name: &str, path: &Path| -> Result<(), Box<dyn std::error::Error>> {
        // A CRS cannot be shared between threads.
        let crs = || ground.and_then(Crs::of_lease);
        let package = |layers: &[layers::Layer]| -> Result<(), Box<dyn std::error::Error>> {
            let styles = layers
                .iter()
                .map(|layer| Ok((layer.name, qgis::qml(layer, lease, plan)?)))
                .collect::<Result<Vec<_>, minijinja::Error>>()?;
            Ok(geopackage::write(path, layers, crs().as_ref(), &styles)
                .map_err(|error| crate::gis::gdal_setup::explain(&error))?)
        };
        match name {
            PLAN => package(&layers)?,
            BACKDROP => package(&backdrop)?,
            HILLSHADE => ground
                .and_then(|ground| ground.heights.as_ref())
                .map_or(Ok(()), |heights| {
                    Hillshade::new(heights, 3000).write_geotiff(path, crs().as_ref())
                })?,
            SUMMARY => std::fs::write(path, serde_json::to_string_pretty(&plan.summary)? + "\n")?,
            "tables.xlsx" => tables::write(path, lease, plan, &layers)?,
            "report.html" => std::fs::write(path, report::render(lease, plan, &shapes)?)?,
            "plan.qgs" => std::fs::write(path, qgis::project(lease, plan, &layers, &backdrop)?)?,
            _ => layers
                .iter()
                .filter(|layer| name.strip_suffix(".geojson") == Some(layer.name))
                .try_for_each(|layer| geojson::write(path, layer, crs().as_ref()))?,
        }
        Ok(())
    };
    let write_all = |staging: &Path| {
        folder.names.iter().par_bridge().try_for_each(|name| {
            write_file(name, &staging.join(name))
                .map_err(|why| unwritable(&folder.path.join(name), why))
        })
    };
    Ok(folder
        .publish(write_all)?
        .into_iter()
        .map(|name| folder.path.join(name))
        .collect())
}

/// What the maps show at first: the stands, the new roads and any landing near them.
fn map_extent(lease: &Lease, plan: &Plan) -> Bounds {
    let stands = lease
        .stands
        .iter()
        .map(|stand| stand.shape.bounds())
        .fold(Bounds::EMPTY, Bounds::union);
    let core = plan
        .roads
        .iter()
        .filter(|road| road.piece.is_new())
        .flat_map(|road| plan.line(road))
        .fold(stands, Bounds::with);
    let near = core.grown(core.longer_side());
    let whole = plan
        .deliveries
        .iter()
        .map(|delivery| delivery.at)
        .filter(|&at| near.contains(at))
        .fold(core, Bounds::with);
    whole.grown(0.03 * whole.longer_side() + 50.0)
}

/// The largest of 1, 2 and 5 times a power of ten that is at most the value.
fn round_number(value: f64) -> f64 {
    let power = 10f64.powf(value.log10().floor());
    power
        * [5.0, 2.0]
            .into_iter()
            .find(|step| step * power <= value)
            .unwrap_or(1.0)
}
