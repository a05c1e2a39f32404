//! Writes all the files of a plan at once, in parallel.

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::backdrop::Backdrop;
use super::folder::Folder;
use super::hillshade::Hillshade;
use super::layers::OutputLayer;
use super::names::{self, Output, file_names};
use super::plan_layers::plan_layers;
use super::relief::dem;
use super::single_files::unwritable;
use super::{field, geojson, geopackage, qgis, report, workbook};
use crate::accounts::{Plan, RightOfWay, Works, works};
use crate::error::Result;
use crate::gis::crs::Crs;
use crate::gis::gdal_setup;
use crate::model::Lease;
use crate::text::Phrase;

/// So many pixels a side are enough for a sheet of A3.
const HILLSHADE_PIXELS: usize = 3000;

/// Holds the error of any of the libraries that write files.
pub type WriteFailure = Box<dyn std::error::Error>;

/// Holds what the user is told once the files are written.
pub struct Written {
    /// Names the files that a user would open.
    pub to_open: Vec<&'static str>,
    /// Lists the edited files of an earlier plan that were set aside.
    pub kept: Vec<PathBuf>,
    /// Explains why some files were not written, if any were not.
    pub left_out: Option<Phrase>,
}

fn folder<'a>(path: &'a Path, names: Vec<String>, lease: &'a Lease) -> Folder<'a> {
    Folder {
        path,
        names,
        inputs: &lease.notes.files,
    }
}

/// Names the files that a plan of the lease is likely to have. It fails if `only` asks for an impossible one.
pub(super) fn likely_names(only: &[Output], lease: &Lease) -> Result<Vec<String>> {
    names::check_choice(only, lease)?;
    // There is no plan yet, but one with drawn roads is likely to have a layer of violations.
    let has_drawn_roads = lease
        .ground()
        .is_some_and(|ground| !ground.drawn.is_empty());
    Ok(file_names(only, lease, has_drawn_roads))
}

/// Names the files of a plan.
pub(super) fn names_of(only: &[Output], lease: &Lease, plan: &Plan) -> Vec<String> {
    file_names(only, lease, plan.violations.is_some())
}

/// Fails if writing the plan would harm anything, so that it can run before the work.
pub fn check_folder(path: &Path, only: &[Output], lease: &Lease) -> Result<()> {
    folder(path, likely_names(only, lease)?, lease).check()
}

/// Writes the named files of a plan into `staging`. An error names the file by its place in `destination`.
pub(super) fn write_files(
    wanted: &[String],
    staging: &Path,
    destination: &Path,
    lease: &Lease,
    plan: &Plan,
) -> Result<()> {
    gdal_setup::start();
    let write_each =
        |names: &[String], write: &(dyn Fn(&str, &Path) -> Result<(), WriteFailure> + Sync)| {
            names.iter().par_bridge().try_for_each(|name| {
                write(name, &staging.join(name)).map_err(|failure| {
                    unwritable(&destination.join(name), explain_failure(failure, staging))
                })
            })
        };
    // The summary needs none of the overlays that the other files share.
    if wanted == [names::SUMMARY] {
        return write_each(wanted, &|_, path| write_summary(path, plan));
    }
    let has_project = wanted.iter().any(|name| name == names::QGIS_PROJECT);
    let right_of_way = RightOfWay::new(&plan.roads, &plan.network, &lease.rates.classes);
    let (works, backdrop) = rayon::join(
        || works(&right_of_way, &plan.roads, &plan.network, lease),
        || Backdrop::new(lease, plan, has_project),
    );
    let contents = PlanContents {
        lease,
        plan,
        layers: &plan_layers(lease, plan, &works, &backdrop),
        backdrop: &backdrop,
        right_of_way: &right_of_way,
        works: &works,
    };
    write_each(wanted, &|name, path| contents.write(name, path))
}

fn write_summary(path: &Path, plan: &Plan) -> Result<(), WriteFailure> {
    Ok(std::fs::write(
        path,
        serde_json::to_string_pretty(&plan.summary)? + "\n",
    )?)
}

/// Writes the kinds of file that `only` names, or the usual ones if it is empty, into the folder at `path`.
pub fn write(path: &Path, only: &[Output], lease: &Lease, plan: &Plan) -> Result<Written> {
    let folder = folder(path, names_of(only, lease, plan), lease);
    let kept = folder.publish(|staging| write_files(&folder.names, staging, path, lease, plan))?;
    let mut to_open = vec![
        names::QGIS_PROJECT,
        names::REPORT,
        names::TABLES,
        names::CATALOGUE,
        names::GPX,
        names::KML,
        names::DXF,
        names::PLAN,
        names::SUMMARY,
    ];
    to_open.retain(|name| folder.names.iter().any(|written| written == name));
    Ok(Written {
        to_open,
        left_out: names::leaves_out_field_files(only, lease).then_some(Phrase::FieldFilesLeftOut {
            most: names::MOST_STANDS_FOR_THE_FIELD,
        }),
        kept: kept.into_iter().map(|name| path.join(name)).collect(),
    })
}

/// Says why a file could not be written into `folder`. GDAL and SQLite have many words for a full disk, some
/// of which do not say so, and so this also tries to write a few megabytes there.
pub fn explain_failure(failure: WriteFailure, folder: &Path) -> Phrase {
    const PROBE_BYTES: usize = 4 << 20;
    let message = failure.to_string().to_lowercase();
    let probe = || tempfile::tempfile_in(folder)?.write_all(&vec![1; PROBE_BYTES]);
    let is_full = ["disk is full", "no space left"]
        .iter()
        .any(|symptom| message.contains(symptom))
        || probe().map_err(Phrase::from) == Err(Phrase::NoRoomOnDisk);
    match failure.downcast::<std::io::Error>() {
        _ if is_full => Phrase::NoRoomOnDisk,
        Ok(error) => (*error).into(),
        Err(other) => other
            .downcast_ref()
            .map_or_else(|| Phrase::of_library(&other), gdal_setup::explain),
    }
}

/// Holds all that the files are made from, so that what several of them need is computed once.
struct PlanContents<'a> {
    lease: &'a Lease,
    plan: &'a Plan,
    layers: &'a [OutputLayer<'a>],
    backdrop: &'a Backdrop,
    right_of_way: &'a RightOfWay<'a>,
    works: &'a [Works<'a>],
}

impl PlanContents<'_> {
    /// Opens the CRS of the lease. A CRS cannot be shared between threads, so each file opens its own.
    fn crs(&self) -> Option<Crs> {
        self.lease.ground().and_then(Crs::of_lease)
    }

    /// Writes the file that is called `name` to `path`.
    fn write(&self, name: &str, path: &Path) -> Result<(), WriteFailure> {
        let Self {
            lease,
            plan,
            layers,
            backdrop,
            ..
        } = *self;
        let save = |bytes: Vec<u8>| std::fs::write(path, bytes);
        let areas = || field::marked_areas(lease, plan, &backdrop.cutting_outlines);
        match name {
            names::PLAN => self.write_geopackage(path, layers)?,
            names::BACKDROP => self.write_geopackage(path, &backdrop.layers(lease))?,
            names::HILLSHADE => {
                if let Some(heights) = dem(lease) {
                    Hillshade::new(heights, HILLSHADE_PIXELS)
                        .write_geotiff(path, self.crs().as_ref())?;
                }
            }
            names::SUMMARY => write_summary(path, plan)?,
            names::TABLES => save(workbook::tables(lease, plan, layers, self.works)?)?,
            names::REPORT => save(report::render(lease, plan, backdrop)?.into())?,
            names::QGIS_PROJECT => save(qgis::project(lease, plan, layers, backdrop)?.into())?,
            names::CATALOGUE => save(field::catalogue(lease, plan, self.right_of_way, &areas())?)?,
            names::GPX => save(field::gpx(lease, plan, &areas())?.into())?,
            names::KML => save(field::kml(lease, plan, &areas())?.into())?,
            names::DXF => save(field::dxf(lease, plan, &areas()))?,
            _ => {
                let stem = name.strip_suffix(".geojson");
                if let Some(layer) = layers.iter().find(|layer| stem == Some(layer.name)) {
                    geojson::write(path, layer, self.crs().as_ref())?;
                }
            }
        }
        Ok(())
    }

    fn write_geopackage(&self, path: &Path, layers: &[OutputLayer]) -> Result<(), WriteFailure> {
        let style = |layer: &OutputLayer| {
            qgis::qml(layer, self.lease, self.plan).map(|qml| (layer.name, qml))
        };
        let styles: Vec<_> = layers.iter().map(style).collect::<Result<_, _>>()?;
        Ok(geopackage::write(
            path,
            layers,
            self.crs().as_ref(),
            &styles,
        )?)
    }
}
