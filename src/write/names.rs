//! The files of a plan.

use crate::model::Lease;

pub const PLAN: &str = "plan.gpkg";
pub const BACKDROP: &str = "backdrop.gpkg";
pub const HILLSHADE: &str = "hillshade.tif";
pub const QGIS_PROJECT: &str = "plan.qgs";
pub const REPORT: &str = "report.html";
pub const TABLES: &str = "tables.xlsx";
pub const SUMMARY: &str = "summary.json";

/// A kind of file that a run can write. `summary.json` is always written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// plan.gpkg, with styles.
    Gpkg,
    /// A GeoJSON file for each layer.
    Geojson,
    /// plan.qgs and its backdrop; brings plan.gpkg with it.
    Qgis,
    /// report.html.
    Report,
    /// tables.xlsx.
    Tables,
    /// summary.json alone.
    Summary,
}

/// The slowest first. No choice means all.
pub fn file_names(only: &[Output], lease: &Lease, with_violations: bool) -> Vec<String> {
    let wants = |output| only.is_empty() || only.contains(&output);
    let ground = lease.ground();
    let has_backdrop = ground.is_some_and(|own| !own.roads.is_empty() || !own.features.is_empty());
    let has_dem = ground.is_some_and(|ground| ground.heights.is_some());
    let files = [
        (TABLES, wants(Output::Tables)),
        (PLAN, wants(Output::Gpkg) || wants(Output::Qgis)),
        (REPORT, wants(Output::Report)),
        (BACKDROP, wants(Output::Qgis) && has_backdrop),
        (HILLSHADE, wants(Output::Qgis) && has_dem),
        (QGIS_PROJECT, wants(Output::Qgis)),
    ];
    let mut names: Vec<_> = files
        .into_iter()
        .filter(|(_, is_wanted)| *is_wanted)
        .map(|(name, _)| name.to_string())
        .collect();
    if wants(Output::Geojson) {
        let layers = ["roads", "stands", "loads", "crossings", "landings"].into_iter();
        names.extend(
            layers
                .chain(ground.map(|_| ["parts", "hairpins"]).into_iter().flatten())
                .chain(with_violations.then_some("violations"))
                .map(|layer| format!("{layer}.geojson")),
        );
    }
    names.push(SUMMARY.into());
    names
}
