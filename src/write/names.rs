//! The files of a plan.

use crate::error::{Error, Result};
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
    /// catalogue.xlsx, with the coordinates of the roads and of their right of way.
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

/// Each with its file, and whether that needs the lease's place on the earth.
const FOR_THE_FIELD: [(Output, &str, bool); 4] = [
    (Output::Catalogue, CATALOGUE, false),
    (Output::Gpx, GPX, true),
    (Output::Kml, KML, true),
    (Output::Dxf, DXF, false),
];

/// For a larger lease the files for the field are slow to write, and more than a handheld takes.
pub const MOST_STANDS_FOR_THE_FIELD: usize = 3000;

pub fn leaves_out_field_files(only: &[Output], lease: &Lease) -> bool {
    only.is_empty() && lease.ground().is_some() && lease.stands.len() > MOST_STANDS_FOR_THE_FIELD
}

/// Fails if a kind is asked for by name that the lease cannot have.
pub fn check_choice(only: &[Output], lease: &Lease) -> Result<()> {
    for (_, name, needs_degrees) in FOR_THE_FIELD
        .into_iter()
        .filter(|own| only.contains(&own.0))
    {
        match lease.ground() {
            None => return Err(Error::new(name, Fault::NoMapOfLinks)),
            Some(ground) if needs_degrees && ground.crs.wkt.is_none() => {
                return Err(Error::new(name, Fault::NotOnEarth));
            }
            Some(_) => {}
        }
    }
    Ok(())
}

/// The slowest first.
pub fn file_names(only: &[Output], lease: &Lease, with_violations: bool) -> Vec<String> {
    let wants = |output| only.is_empty() || only.contains(&output) || only.contains(&Output::All);
    let ground = lease.ground();
    let has_dem = ground.is_some_and(|ground| ground.heights.is_some());
    let for_the_field = FOR_THE_FIELD.map(|(output, name, needs_degrees)| {
        let is_possible = ground.is_some_and(|own| !needs_degrees || own.crs.wkt.is_some());
        (
            name,
            wants(output) && is_possible && !leaves_out_field_files(only, lease),
        )
    });
    let files = [
        (TABLES, wants(Output::Tables)),
        (PLAN, wants(Output::Gpkg) || wants(Output::Qgis)),
        (REPORT, wants(Output::Report)),
        (BACKDROP, wants(Output::Qgis) && ground.is_some()),
        (HILLSHADE, wants(Output::Qgis) && has_dem),
        (QGIS_PROJECT, wants(Output::Qgis)),
    ];
    let layers = [
        ("right_of_way", ground.is_some()),
        ("roads", true),
        ("stands", true),
        ("parts", ground.is_some()),
        ("loads", true),
        ("crossings", true),
        ("landings", true),
        ("hairpins", ground.is_some()),
        ("quarters", lease.has_quarters()),
        ("violations", with_violations),
    ];
    let files = files
        .into_iter()
        .chain(for_the_field)
        .filter(|own| own.1)
        .map(|own| own.0.into());
    let layers = layers
        .into_iter()
        .filter(|own| own.1 && wants(Output::Geojson));
    files
        .chain(layers.map(|own| format!("{}.geojson", own.0)))
        .chain([SUMMARY.into()])
        .collect()
}
