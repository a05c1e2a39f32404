//! Finds the layer that a source means, in a file, a zip archive or a folder.

use std::ffi::CStr;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gdal::vector::sql::Dialect;
use gdal::vector::{LayerAccess, OGRwkbGeometryType as Kind};
use gdal::{Dataset, DatasetOptions, GdalOpenFlags};

use super::request::{Subject, Wanted};
use crate::error::{Error, Result, all_rows};
use crate::gis::gdal_setup::{self, explain, take_failure};
use crate::read::files::{self, truncation};
use crate::read::project::Source;
use crate::text::Fault;

/// The files of an archive or a folder that may hold layers.
const MEMBERS: [&str; 11] = [
    "shp", "tab", "mif", "gpkg", "geojson", "kml", "gpx", "dxf", "fgb", "osm", "gdb",
];
/// So many features tell what a layer holds, where it does not say.
const SAMPLED_FEATURES: usize = 100;

pub struct Chosen {
    dataset: Rc<Dataset>,
    index: usize,
    /// As GDAL opens it.
    pub path: PathBuf,
    pub name: String,
    /// Whether it is one of several, and the project does not name it.
    pub is_guessed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Shapes {
    Points,
    Lines,
    Areas,
}

impl Shapes {
    fn of(kind: Kind::Type) -> Option<Self> {
        // SAFETY: these only compute on the code of a kind.
        match unsafe { gdal_sys::OGR_GT_GetLinear(gdal_sys::OGR_GT_Flatten(kind)) } {
            Kind::wkbPoint | Kind::wkbMultiPoint => Some(Self::Points),
            Kind::wkbLineString | Kind::wkbMultiLineString => Some(Self::Lines),
            Kind::wkbPolygon | Kind::wkbMultiPolygon => Some(Self::Areas),
            _ => None,
        }
    }

    /// Those that fit a subject, then those that are taken if no layer has any of the first.
    fn fitting(subject: Subject) -> [&'static [Self]; 2] {
        match subject {
            Subject::Stands => [&[Self::Areas, Self::Points], &[Self::Lines]],
            Subject::Landings => [&[Self::Points], &[Self::Areas]],
            Subject::Roads => [&[Self::Lines], &[]],
            Subject::Rivers => [&[Self::Lines, Self::Areas], &[]],
            Subject::Bogs | Subject::Areas => [&[Self::Areas], &[]],
        }
    }
}

impl Chosen {
    pub fn layer(&self) -> gdal::vector::Layer<'_> {
        self.dataset
            .layer(self.index)
            .expect("the layer was listed")
    }

    pub fn driver(&self) -> String {
        self.dataset.driver().short_name()
    }

    /// The name under which a database keeps the features' ids.
    pub fn id_column(&self) -> Option<String> {
        // SAFETY: the name is never null, and is copied while the layer lives.
        let name = unsafe { CStr::from_ptr(gdal_sys::OGR_L_GetFIDColumn(self.layer().c_layer())) };
        Some(name.to_string_lossy().into_owned()).filter(|name| !name.is_empty())
    }

    fn has_features(&self) -> bool {
        self.layer().features().next().is_some()
    }

    fn holds_any(&self, wanted: &[Shapes]) -> bool {
        let fits = |kind| Shapes::of(kind).is_some_and(|own| wanted.contains(&own));
        let mut layer = self.layer();
        let declared = layer.defn().geometry_type();
        if Shapes::of(declared).is_some() {
            return fits(declared);
        }
        let mut sample = layer.features().take(SAMPLED_FEATURES);
        sample.any(|feature| {
            feature
                .geometry()
                .is_some_and(|shape| fits(shape.geometry_type()))
        })
    }

    fn count_of_fields(&self, wanted: &[&str]) -> usize {
        let layer = self.layer();
        let own: Vec<_> = layer
            .defn()
            .fields()
            .map(|field| field.name().to_lowercase())
            .collect();
        wanted
            .iter()
            .filter(|name| own.contains(&name.to_lowercase()))
            .count()
    }

    fn is_named(&self, name: &str) -> bool {
        [&self.name, &self.layer().name()]
            .iter()
            .any(|own| own.to_lowercase() == name.to_lowercase())
    }
}

pub fn choose(path: &Path, source: &Source, wanted: Wanted) -> Result<Chosen> {
    let mut layers = layers_in(path, source)?;
    let names =
        |layers: &[Chosen]| Vec::from_iter(layers.iter().map(|own| own.name.as_str())).join(", ");
    let is_drawn = source.key == Source::NETWORK;
    let setting = if is_drawn {
        "--layer".into()
    } else {
        format!("{}.layer", source.key)
    };
    let fail = |fault| Err(Error::new(source.path().display(), fault));
    let place_of = |name: &str| layers.iter().position(|own| own.is_named(name));
    // A plan, or a copy of one, is given to `evaluate` whole.
    let place = source
        .layer
        .as_deref()
        .or(is_drawn.then_some("roads"))
        .and_then(place_of);
    let chosen = match (place, source.layer.clone()) {
        (Some(place), _) => layers.swap_remove(place),
        (None, Some(name)) => {
            return fail(Fault::NoSuchLayer {
                name,
                setting,
                known: names(&layers),
            });
        }
        (None, None) => match fitting(layers, wanted) {
            none if none.is_empty() => return fail(Fault::NoLayer),
            mut only if only.len() == 1 => only.remove(0),
            all => {
                return fail(Fault::SeveralLayers {
                    count: all.len(),
                    setting,
                    known: names(&all),
                });
            }
        },
    };
    if chosen.driver() == "OSM" {
        // Otherwise the features of the other layers pile up in memory.
        let only_this = format!("SET interest_layers = {}", chosen.name);
        _ = chosen
            .dataset
            .execute_sql(only_this, None, Dialect::DEFAULT);
    }
    Ok(chosen)
}

/// The names of the layers that a source without `layer` could mean.
pub fn fitting_names(source: &Source) -> Result<Vec<String>> {
    let layers = layers_in(&files::locate(source.path(), &source.key)?, source)?;
    Ok(fitting(layers, Wanted::on_map(source))
        .into_iter()
        .map(|own| own.name)
        .collect())
}

fn fitting(mut layers: Vec<Chosen>, wanted: Wanted) -> Vec<Chosen> {
    layers.retain(|own| !["layer_styles", "qgis_projects"].contains(&own.name.as_str()));
    if layers.len() < 2 {
        return layers;
    }
    layers.iter_mut().for_each(|own| own.is_guessed = true);
    let mut narrow = |fits: &dyn Fn(&Chosen) -> bool| {
        let marks: Vec<_> = layers.iter().map(fits).collect();
        let has_any = marks.contains(&true);
        let mut marks = marks.into_iter();
        layers.retain(|_| !has_any || marks.next() == Some(true));
        has_any
    };
    // OpenStreetMap's layers are always the same, and each look at one reads the whole file.
    let in_osm = match wanted.subject {
        Some(Subject::Roads | Subject::Rivers) => "lines",
        Some(Subject::Landings) => "points",
        _ => "multipolygons",
    };
    if narrow(&|own| own.driver() == "OSM" && own.name == in_osm) {
        return layers;
    }
    narrow(&Chosen::has_features);
    for shapes in wanted.subject.into_iter().flat_map(Shapes::fitting) {
        if narrow(&|own| own.holds_any(shapes)) {
            break;
        }
    }
    for least in 1..=wanted.fields.len() {
        narrow(&|own| own.count_of_fields(wanted.fields) >= least);
    }
    layers
}

fn layers_in(path: &Path, source: &Source) -> Result<Vec<Chosen>> {
    gdal_setup::start();
    let mut members = members_of(path)?;
    if members.is_empty() {
        return layers_of_file(path, source, false);
    }
    let name = source.layer.as_deref().unwrap_or_default().to_lowercase();
    if let Some(named) = members
        .iter()
        .position(|own| files::stem(own).to_lowercase() == name)
    {
        members = vec![members.swap_remove(named)];
    }
    let layers = all_rows(
        members
            .iter()
            .map(|member| layers_of_file(member, source, true)),
    )?;
    Ok(layers.into_iter().flatten().collect())
}

/// None for a plain file, or for a geodatabase, which is a folder that GDAL reads as one.
fn members_of(path: &Path) -> Result<Vec<PathBuf>> {
    let entries = match files::extension(path).as_str() {
        "gdb" => Vec::new(),
        "zip" if path.is_file() => files::entries_of_zip(path)?,
        _ => files::entries(path),
    };
    let member = |entry: PathBuf| match entry.parent() {
        Some(folder) if files::extension(&entry) == "gdbtable" => Some(folder.into()),
        _ => MEMBERS
            .contains(&files::extension(&entry).as_str())
            .then_some(entry),
    };
    let mut members: Vec<_> = entries.into_iter().filter_map(member).collect();
    members.sort_by_key(|own| {
        (
            MEMBERS
                .iter()
                .position(|kind| *kind == files::extension(own)),
            own.clone(),
        )
    });
    members.dedup();
    Ok(members)
}

fn layers_of_file(path: &Path, source: &Source, is_member: bool) -> Result<Vec<Chosen>> {
    let shown = if is_member {
        files::shown(path)
    } else {
        source.path().into()
    };
    truncation::check_layer(path, &shown)?;
    // An empty encoding keeps the bytes of a DBF as they are, to be judged later.
    let extension = files::extension(path);
    let is_dbf =
        ["shp", "dbf"].contains(&extension.as_str()) || (path.is_dir() && extension != "gdb");
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_VECTOR | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        open_options: is_dbf.then_some(&["ENCODING="]),
        ..DatasetOptions::default()
    };
    take_failure();
    let dataset =
        Rc::new(Dataset::open_ex(path, options).map_err(|error| {
            match files::opens_as(path, GdalOpenFlags::GDAL_OF_RASTER) {
                true => Error::new(
                    shown.display(),
                    Fault::RasterAsLayer {
                        key: source.key.clone(),
                    },
                ),
                false if extension == "zip" => Error::new(shown.display(), Fault::NoLayer),
                false => files::unreadable(&shown, explain(&error)),
            }
        })?);
    let names: Vec<_> = dataset.layers().map(|layer| layer.name()).collect();
    if let Some(failure) = take_failure().filter(|_| is_dbf || names.is_empty()) {
        return Err(files::unreadable(&shown, failure));
    }
    let goes_by_file = is_member && names.len() == 1;
    let chosen = |(index, name)| Chosen {
        dataset: dataset.clone(),
        index,
        path: path.into(),
        name: if goes_by_file {
            files::stem(path)
        } else {
            name
        },
        is_guessed: false,
    };
    Ok(names.into_iter().enumerate().map(chosen).collect())
}
