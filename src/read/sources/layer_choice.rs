//! Finds the layer that a source means, in a file, a zip archive or a folder. It may mean several
//! together: the folders of a KML file, or the streams and the lakes of OpenStreetMap.

use std::ffi::CStr;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gdal::vector::sql::Dialect;
use gdal::vector::{LayerAccess, OGRwkbGeometryType as Kind};
use gdal::{Dataset, DatasetOptions, GdalOpenFlags};

use super::request::{ReadRequest, Subject, keys_suggested_by};
use crate::error::{Failure, Result, all_rows};
use crate::gis::gdal_setup::{self, explain, take_failure};
use crate::model::Notes;
use crate::read::files::{self, truncation};
use crate::read::project::Source;
use crate::read::tables::table::retain_marked;
use crate::text::{Fault, Warning};

/// The files of an archive or a folder that have these extensions may hold layers.
const LAYER_EXTENSIONS: [&str; 13] = [
    "shp", "tab", "mif", "gpkg", "geojson", "kml", "gpx", "dxf", "fgb", "osm", "gdb", "kmz", "pbf",
];
/// Where a layer does not declare its kind of geometry, this many features tell it.
const SAMPLED_FEATURES: usize = 100;

/// As the name of a layer, this takes all the folders of a KML file that fit.
const ALL_FOLDERS: &str = "*";

/// This is one layer of an open dataset.
pub struct LayerHandle {
    dataset: Rc<Dataset>,
    index: usize,
    /// This is the path by which GDAL opens the dataset.
    pub path: PathBuf,
    pub name: String,
    /// This is true if the layer is one of several, and the project does not name it.
    pub is_guessed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum ShapeFamily {
    Points,
    Lines,
    Areas,
}

impl ShapeFamily {
    /// Returns `None` for a collection, and for an unknown or missing geometry.
    fn of(kind: Kind::Type) -> Option<Self> {
        // SAFETY: these only compute on the code of a kind.
        match unsafe { gdal_sys::OGR_GT_GetLinear(gdal_sys::OGR_GT_Flatten(kind)) } {
            Kind::wkbPoint | Kind::wkbMultiPoint => Some(Self::Points),
            Kind::wkbLineString | Kind::wkbMultiLineString => Some(Self::Lines),
            Kind::wkbPolygon | Kind::wkbMultiPolygon => Some(Self::Areas),
            _ => None,
        }
    }

    /// Returns the families that fit a subject, and then those that are taken if no layer has any
    /// of the first.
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

impl LayerHandle {
    pub fn layer(&self) -> gdal::vector::Layer<'_> {
        self.dataset
            .layer(self.index)
            .expect("the layer was listed")
    }

    pub fn driver(&self) -> String {
        self.dataset.driver().short_name()
    }

    pub fn is_kml(&self) -> bool {
        ["KML", "LIBKML"].contains(&self.driver().as_str())
    }

    /// Returns another layer of the same dataset.
    pub fn sibling(&self, name: &str) -> Option<gdal::vector::Layer<'_>> {
        self.dataset.layer_by_name(name).ok()
    }

    /// Returns the name under which a database keeps the features' ids.
    pub fn id_column(&self) -> Option<String> {
        // SAFETY: the name is never null, and is copied while the layer lives.
        let name = unsafe { CStr::from_ptr(gdal_sys::OGR_L_GetFIDColumn(self.layer().c_layer())) };
        Some(name.to_string_lossy().into_owned()).filter(|name| !name.is_empty())
    }

    fn has_features(&self) -> bool {
        self.layer().features().next().is_some()
    }

    /// Returns whether the layer holds shapes of any of these families.
    fn holds_any(&self, families: &[ShapeFamily]) -> bool {
        let fits = |kind| ShapeFamily::of(kind).is_some_and(|family| families.contains(&family));
        let mut layer = self.layer();
        let declared = layer.defn().geometry_type();
        if ShapeFamily::of(declared).is_some() {
            return fits(declared);
        }
        let mut sample = layer.features().take(SAMPLED_FEATURES);
        sample.any(|feature| {
            feature
                .geometry()
                .is_some_and(|shape| fits(shape.geometry_type()))
        })
    }

    /// Counts how many of these fields the layer has, in any letter case.
    fn count_of_fields(&self, names: &[&str]) -> usize {
        let layer = self.layer();
        let present: Vec<_> = layer
            .defn()
            .fields()
            .map(|field| field.name().to_lowercase())
            .collect();
        names
            .iter()
            .filter(|name| present.contains(&name.to_lowercase()))
            .count()
    }

    fn is_named(&self, name: &str) -> bool {
        [&self.name, &self.layer().name()]
            .iter()
            .any(|known| known.to_lowercase() == name.to_lowercase())
    }
}

/// Returns the layer that the source names or, without a name, the only one that fits the request,
/// or those that belong together. It fails if there is none, or if several others fit equally well.
pub fn choose(
    path: &Path,
    source: &Source,
    request: ReadRequest,
    notes: &mut Notes,
) -> Result<Vec<LayerHandle>> {
    let mut layers = layers_in(path, source)?;
    let fail = |fault| Err(Failure::new(source.path().display(), fault));
    // A plan, or a copy of one, is given to `evaluate` whole, and its roads are meant.
    let default_name = if source.key == Source::NETWORK {
        Some("roads")
    } else {
        None
    };
    let name = source.layer.as_deref().or(default_name);
    let named = name.and_then(|name| layers.iter().position(|layer| layer.is_named(name)));
    let takes_all = name == Some(ALL_FOLDERS) && layers.iter().all(LayerHandle::is_kml);
    let setting = setting_of_layer(source);
    let mut chosen = if let Some(index) = named {
        vec![layers.swap_remove(index)]
    } else if let Some(name) = source.layer.clone().filter(|_| !takes_all) {
        let known = names_of(&layers).join(", ");
        return fail(Fault::NoSuchLayer {
            name,
            setting,
            known,
        });
    } else {
        let fields = if takes_all { &[] } else { request.fields };
        fitting(layers, ReadRequest { fields, ..request })
    };
    match &chosen[..] {
        [] => return fail(Fault::NoLayer),
        [lines]
            if lines.driver() == "OSM"
                && lines.is_guessed
                && request.subject == Some(Subject::Rivers) =>
        {
            // A dataset that has been told to skip the areas cannot give them, so it is opened again.
            let mut areas = layers_in(path, source)?;
            areas.retain(|layer| layer.path == lines.path && layer.name == "multipolygons");
            chosen.extend(areas);
        }
        [_] => {}
        [first, ..]
            if chosen
                .iter()
                .all(|layer| layer.is_kml() && layer.path == first.path) =>
        {
            narrow_folders(&mut chosen, source, request, notes)?;
        }
        _ => {
            let (count, known) = (chosen.len(), names_of(&chosen).join(", "));
            return fail(Fault::SeveralLayers {
                count,
                setting,
                known,
            });
        }
    }
    for layer in chosen.iter().filter(|layer| layer.driver() == "OSM") {
        // Otherwise the features of the other layers pile up in memory.
        let statement = format!("SET interest_layers = {}", layer.name);
        _ = layer.dataset.execute_sql(statement, None, Dialect::DEFAULT);
    }
    Ok(chosen)
}

/// Returns the key or the flag by which the user names the layer of a source.
fn setting_of_layer(source: &Source) -> String {
    if source.key == Source::NETWORK {
        "--layer".into()
    } else {
        format!("{}.layer", source.key)
    }
}

/// Keeps the folders of a KML file that are taken together. Unless the source asks for all, that
/// gets a warning, and fails if a folder is named for another subject, such as rivers among roads.
fn narrow_folders(
    folders: &mut Vec<LayerHandle>,
    source: &Source,
    request: ReadRequest,
    notes: &mut Notes,
) -> Result<()> {
    if request.subject == Some(Subject::Stands) {
        // Beside a folder of outlines, one of points holds their labels.
        narrow(folders, |folder| folder.holds_any(&[ShapeFamily::Areas]));
    }
    if source.layer.is_some() || folders.len() == 1 {
        return Ok(());
    }
    let file = source.path().display().to_string();
    let (setting, known) = (setting_of_layer(source), names_of(folders).join(", "));
    let is_foreign = |folder: &LayerHandle| {
        let keys = keys_suggested_by(&folder.name);
        !keys.is_empty()
            && keys
                .iter()
                .all(|key| Some(Subject::of_key(key)) != request.subject)
    };
    if folders.iter().any(is_foreign) {
        return Err(Failure::new(file, Fault::SeveralFolders { setting, known }));
    }
    notes.warn(Warning::FoldersTogether {
        file,
        key: setting,
        folders: known,
    });
    Ok(())
}

/// Returns the names of the layers that a source without `layer` could mean.
pub fn fitting_names(source: &Source) -> Result<Vec<String>> {
    let layers = layers_in(&files::locate(source.path(), &source.key)?, source)?;
    Ok(names_of(&fitting(layers, ReadRequest::on_map(source))))
}

fn names_of(layers: &[LayerHandle]) -> Vec<String> {
    layers.iter().map(|layer| layer.name.clone()).collect()
}

/// Returns the layers that fit the request best. It prefers those with features, then those with
/// the right family of shapes, and then those with the most of the requested fields.
fn fitting(mut layers: Vec<LayerHandle>, request: ReadRequest) -> Vec<LayerHandle> {
    // QGIS keeps these tables in a GeoPackage for itself.
    layers.retain(|layer| !["layer_styles", "qgis_projects"].contains(&layer.name.as_str()));
    if layers.len() < 2 {
        return layers;
    }
    for layer in &mut layers {
        layer.is_guessed = true;
    }
    // OpenStreetMap's layers are always the same, and each look at one reads the whole file.
    let osm_name = match request.subject {
        Some(Subject::Roads | Subject::Rivers) => "lines",
        Some(Subject::Landings) => "points",
        _ => "multipolygons",
    };
    if narrow(&mut layers, |layer| {
        layer.driver() == "OSM" && layer.name == osm_name
    }) {
        return layers;
    }
    narrow(&mut layers, LayerHandle::has_features);
    for families in request.subject.into_iter().flat_map(ShapeFamily::fitting) {
        if narrow(&mut layers, |layer| layer.holds_any(families)) {
            break;
        }
    }
    // Folders of a KML file belong together even if one lacks a field.
    let most_needed = if layers.iter().all(LayerHandle::is_kml) {
        1
    } else {
        request.fields.len()
    };
    for least in 1..=most_needed {
        narrow(&mut layers, |layer| {
            layer.count_of_fields(request.fields) >= least
        });
    }
    layers
}

/// Keeps only the layers that fit, unless none does. Returns whether any does.
fn narrow(layers: &mut Vec<LayerHandle>, fits: impl Fn(&LayerHandle) -> bool) -> bool {
    let keep: Vec<_> = layers.iter().map(fits).collect();
    let is_any_fitting = keep.contains(&true);
    if is_any_fitting {
        retain_marked(layers, &keep);
    }
    is_any_fitting
}

/// Opens the layers of a file, or of all the members of an archive or a folder. If the source's
/// `layer` names a member, only that one is opened.
fn layers_in(path: &Path, source: &Source) -> Result<Vec<LayerHandle>> {
    gdal_setup::start();
    let mut members = members_of(path)?;
    if members.is_empty() {
        return layers_of_file(path, source, false);
    }
    let name = source.layer.as_deref().unwrap_or_default().to_lowercase();
    let is_named = |member: &PathBuf| files::stem(member).to_lowercase() == name;
    if let Some(index) = members.iter().position(is_named) {
        members = vec![members.swap_remove(index)];
    }
    let layers = all_rows(
        members
            .iter()
            .map(|member| layers_of_file(member, source, true)),
    )?;
    Ok(layers.into_iter().flatten().collect())
}

/// Returns the files of an archive or a folder that may hold layers, in the order of
/// `LAYER_EXTENSIONS`. A plain file has none, and nor has a geodatabase, which is a folder that
/// GDAL reads as one dataset.
fn members_of(path: &Path) -> Result<Vec<PathBuf>> {
    let entries = match files::extension(path).as_str() {
        "gdb" => Vec::new(),
        "zip" if path.is_file() => files::entries_of_zip(path)?,
        _ => files::entries(path),
    };
    let rank = |path: &Path| {
        let extension = files::extension(path);
        LAYER_EXTENSIONS
            .iter()
            .position(|known| *known == extension)
    };
    let member = |entry: PathBuf| match entry.parent() {
        // An archive lists only files, so a geodatabase in it is known by its tables.
        Some(folder) if files::extension(&entry) == "gdbtable" => Some(folder.into()),
        _ if rank(&entry).is_some() => Some(entry),
        _ => None,
    };
    let mut members: Vec<_> = entries.into_iter().filter_map(member).collect();
    members.sort_by_key(|member| (rank(member), member.clone()));
    members.dedup();
    Ok(members)
}

/// Opens the layers of one dataset. A member with a single layer gives it the name of its file.
fn layers_of_file(path: &Path, source: &Source, is_member: bool) -> Result<Vec<LayerHandle>> {
    let display_path = if is_member {
        files::display_path(path)
    } else {
        source.path().into()
    };
    truncation::check_layer(path, &display_path)?;
    let extension = files::extension(path);
    let is_dbf =
        ["shp", "dbf"].contains(&extension.as_str()) || (path.is_dir() && extension != "gdb");
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_VECTOR | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        // An empty encoding keeps the bytes of a DBF as they are, to be judged later.
        open_options: is_dbf.then_some(&["ENCODING="]),
        ..DatasetOptions::default()
    };
    take_failure();
    let dataset = Rc::new(Dataset::open_ex(path, options).map_err(|error| {
        if files::opens_as(path, GdalOpenFlags::GDAL_OF_RASTER) {
            let key = source.key.clone();
            Failure::new(display_path.display(), Fault::RasterAsLayer { key })
        } else if extension == "zip" {
            Failure::new(display_path.display(), Fault::NoLayer)
        } else if !is_dbf
            && !LAYER_EXTENSIONS.contains(&extension.as_str())
            && !files::has_known_format(path)
        {
            Failure::new(display_path.display(), Fault::UnknownLayerFormat)
        } else {
            files::unreadable(&display_path, explain(&error))
        }
    })?);
    let names: Vec<_> = dataset.layers().map(|layer| layer.name()).collect();
    // GDAL may report a failure and still open the dataset. That counts only for a DBF, or where
    // no layer is left.
    if let Some(failure) = take_failure()
        && (is_dbf || names.is_empty())
    {
        return Err(files::unreadable(&display_path, failure));
    }
    let is_named_by_file = is_member && names.len() == 1;
    let handle = |(index, name)| LayerHandle {
        dataset: dataset.clone(),
        index,
        path: path.into(),
        name: if is_named_by_file {
            files::stem(path)
        } else {
            name
        },
        is_guessed: false,
    };
    Ok(names.into_iter().enumerate().map(handle).collect())
}
