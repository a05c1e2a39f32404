//! Writes all the files of a plan at once, in parallel.

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::backdrop::{self, Hillshade};
use super::folder::{Folder, unwritable};
use super::layers::Layer;
use super::names::{self, Output, file_names};
use super::plan_layers::plan_layers;
use super::{geojson, geopackage, qgis, report, tables};
use crate::accounts::Plan;
use crate::error::Result;
use crate::geometry::Shape;
use crate::gis::crs::Crs;
use crate::gis::gdal_setup;
use crate::model::Lease;
use crate::text::Phrase;

/// Enough for a sheet of A3.
const HILLSHADE_PIXELS: usize = 3000;

type Failure = Box<dyn std::error::Error>;

pub struct Written {
    /// The files that a user would open.
    pub to_open: Vec<&'static str>,
    /// The edited files of an earlier plan that were set aside.
    pub kept: Vec<PathBuf>,
}

fn folder<'a>(path: &'a Path, names: Vec<String>, lease: &'a Lease) -> Folder<'a> {
    Folder {
        path,
        names,
        inputs: &lease.notes.files,
    }
}

/// Fails if writing the plan would harm anything, so that it can run before the work.
pub fn check_folder(path: &Path, only: &[Output], lease: &Lease) -> Result<()> {
    let is_drawn = lease
        .ground()
        .is_some_and(|ground| !ground.drawn.is_empty());
    folder(path, file_names(only, lease, is_drawn), lease).check()
}

pub fn write(path: &Path, only: &[Output], lease: &Lease, plan: &Plan) -> Result<Written> {
    gdal_setup::start();
    let folder = folder(
        path,
        file_names(only, lease, plan.violations.is_some()),
        lease,
    );
    let (layers, shapes) = rayon::join(
        || plan_layers(lease, plan),
        || lease.ground().map(backdrop::shapes).unwrap_or_default(),
    );
    let contents = Contents {
        lease,
        plan,
        layers: &layers,
        backdrop: &backdrop::layers(&shapes),
        shapes: &shapes,
    };
    let kept = folder.publish(|staging| {
        folder.names.iter().par_bridge().try_for_each(|name| {
            let written = contents.write(name, &staging.join(name));
            written.map_err(|failure| unwritable(&path.join(name), why(failure, staging)))
        })
    })?;
    let mut to_open = vec![
        names::QGIS_PROJECT,
        names::REPORT,
        names::TABLES,
        names::PLAN,
        names::SUMMARY,
    ];
    to_open.retain(|name| folder.names.iter().any(|own| own == name));
    Ok(Written {
        to_open,
        kept: kept.into_iter().map(|name| path.join(name)).collect(),
    })
}

/// GDAL and SQLite have many words for a full disk, some of which do not say so.
pub fn why(failure: Failure, folder: &Path) -> Phrase {
    const PROBE_BYTES: usize = 4 << 20;
    let words = failure.to_string().to_lowercase();
    let probe = || tempfile::tempfile_in(folder)?.write_all(&vec![1; PROBE_BYTES]);
    let is_full = ["disk is full", "no space left"]
        .iter()
        .any(|own| words.contains(own))
        || probe().map_err(Phrase::from) == Err(Phrase::NoRoomOnDisk);
    match failure.downcast::<std::io::Error>() {
        _ if is_full => Phrase::NoRoomOnDisk,
        Ok(error) => (*error).into(),
        Err(other) => other
            .downcast_ref()
            .map_or_else(|| Phrase::of_library(&other), gdal_setup::explain),
    }
}

struct Contents<'a> {
    lease: &'a Lease,
    plan: &'a Plan,
    layers: &'a [Layer<'a>],
    backdrop: &'a [Layer<'a>],
    shapes: &'a [(&'static str, Vec<Shape>)],
}

impl Contents<'_> {
    /// A CRS cannot be shared between threads, so each file opens its own.
    fn crs(&self) -> Option<Crs> {
        self.lease.ground().and_then(Crs::of_lease)
    }

    fn write(&self, name: &str, path: &Path) -> Result<(), Failure> {
        let Self {
            lease,
            plan,
            layers,
            ..
        } = *self;
        let save = |bytes: Vec<u8>| std::fs::write(path, bytes);
        match name {
            names::PLAN => self.package(path, layers)?,
            names::BACKDROP => self.package(path, self.backdrop)?,
            names::HILLSHADE => {
                for heights in lease.ground().iter().flat_map(|ground| &ground.heights) {
                    Hillshade::new(heights, HILLSHADE_PIXELS)
                        .write_geotiff(path, self.crs().as_ref())?;
                }
            }
            names::SUMMARY => save((serde_json::to_string_pretty(&plan.summary)? + "\n").into())?,
            names::TABLES => save(tables::workbook(lease, plan, layers)?)?,
            names::REPORT => save(report::render(lease, plan, self.shapes)?.into())?,
            names::QGIS_PROJECT => save(qgis::project(lease, plan, layers, self.backdrop)?.into())?,
            _ => {
                for layer in layers
                    .iter()
                    .filter(|own| name.strip_suffix(".geojson") == Some(own.name))
                {
                    geojson::write(path, layer, self.crs().as_ref())?;
                }
            }
        }
        Ok(())
    }

    fn package(&self, path: &Path, layers: &[Layer]) -> Result<(), Failure> {
        let style =
            |layer: &Layer| qgis::qml(layer, self.lease, self.plan).map(|qml| (layer.name, qml));
        let styles: Vec<_> = layers.iter().map(style).collect::<Result<_, _>>()?;
        Ok(geopackage::write(
            path,
            layers,
            self.crs().as_ref(),
            &styles,
        )?)
    }
}
