//! Names the files of a plan, and decides which of them a run writes.

use super::harvest_layers::recent_cuts_of;
use super::relief::dem;
use crate::error::{Failure, Result};
use crate::model::Lease;
use crate::text::Fault;

pub const PLAN: &str = "plan.gpkg";
pub const BACKDROP: &str = "backdrop.gpkg";
pub const HILLSHADE: &str = "hillshade.tif";
pub const QGIS_PROJECT: &str = "plan.qgs";
pub const REPORT: &str = "report.html";
pub const TABLES: &str = "tables.xlsx";
pub const CATALOGUE: &str = "catalogue.xlsx";
pub const GPX: &str = "roads.gpx";
pub const KML: &str = "roads.kml";
pub const DXF: &str = "roads.dxf";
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
    /// catalogue.xlsx, with the coordinates of the roads, of their right of way and of the cutting areas.
    Catalogue,
    /// roads.gpx.
    Gpx,
    /// roads.kml.
    Kml,
    /// roads.dxf.
    Dxf,
    /// Every kind that the project can have, however large it is.
    All,
}

/// Lists each kind of file for the field, with its name and whether it needs longitudes and latitudes.
const FIELD_FILES: [(Output, &str, bool); 4] = [
    (Output::Catalogue, CATALOGUE, false),
    (Output::Gpx, GPX, true),
    (Output::Kml, KML, true),
    (Output::Dxf, DXF, false),
];

/// For a larger lease the files for the field are slow to write, and more than a handheld takes.
pub const MOST_STANDS_FOR_THE_FIELD: usize = 3000;

/// Tells whether the files for the field are left out for the lease's size. That happens only if the user
/// has named no kinds of file.
pub fn leaves_out_field_files(only: &[Output], lease: &Lease) -> bool {
    only.is_empty() && lease.ground().is_some() && lease.stands.len() > MOST_STANDS_FOR_THE_FIELD
}

/// Returns the reason why the lease cannot have a file for the field, or `None` if it can.
fn field_file_fault(lease: &Lease, needs_degrees: bool) -> Option<Fault> {
    match lease.ground() {
        None => Some(Fault::NoMapOfLinks),
        Some(ground) if needs_degrees && ground.crs.wkt.is_none() => Some(Fault::NotOnEarth),
        Some(_) => None,
    }
}

/// Fails if `only` names a kind of file that the lease cannot have.
pub fn check_choice(only: &[Output], lease: &Lease) -> Result<()> {
    for (output, name, needs_degrees) in FIELD_FILES {
        if only.contains(&output)
            && let Some(fault) = field_file_fault(lease, needs_degrees)
        {
            return Err(Failure::new(name, fault));
        }
    }
    Ok(())
}

/// Returns the names of the files to write. The slowest come first, so that they are started first, and
/// the summary is last. An empty `only` asks for every kind.
pub fn file_names(only: &[Output], lease: &Lease, with_violations: bool) -> Vec<String> {
    let wants = |output| only.is_empty() || only.contains(&output) || only.contains(&Output::All);
    let has_map = lease.ground().is_some();
    let main_files = [
        (TABLES, wants(Output::Tables)),
        (PLAN, wants(Output::Gpkg) || wants(Output::Qgis)),
        (REPORT, wants(Output::Report)),
        (BACKDROP, wants(Output::Qgis) && has_map),
        (HILLSHADE, wants(Output::Qgis) && dem(lease).is_some()),
        (QGIS_PROJECT, wants(Output::Qgis)),
    ];
    let field_files = FIELD_FILES.map(|(output, name, needs_degrees)| {
        let is_possible = field_file_fault(lease, needs_degrees).is_none();
        (
            name,
            wants(output) && is_possible && !leaves_out_field_files(only, lease),
        )
    });
    let layers = [
        ("right_of_way", has_map),
        ("roads", true),
        ("stands", true),
        ("parts", has_map),
        ("loads", true),
        ("crossings", true),
        ("landings", true),
        ("loading_points", has_map),
        ("hairpins", has_map),
        ("quarters", lease.has_quarters()),
        ("cutting_areas", lease.felling.is_some()),
        ("recent_cuts", !recent_cuts_of(lease).is_empty()),
        ("violations", with_violations),
    ];

    let mut names = Vec::new();
    for (name, is_written) in main_files.into_iter().chain(field_files) {
        if is_written {
            names.push(name.into());
        }
    }
    for (layer, exists) in layers {
        if exists && wants(Output::Geojson) {
            names.push(format!("{layer}.geojson"));
        }
    }
    names.push(SUMMARY.into());
    names
}
