//! Reads a vector layer, a DBF or a sheet of a workbook through GDAL.

use std::path::Path;

use encoding_rs::UTF_8;
use gdal::Metadata;
use gdal::vector::{Feature, LayerAccess, OGRwkbGeometryType};

use super::filter::{self, Column};
use super::gdal_fields::Texts;
use super::layer_choice::{self, Chosen};
use super::request::{Subject, Wanted, too_many_rows};
use super::sheet::Sheet;
use crate::error::Result;
use crate::geometry::Shape;
use crate::gis::crs::Crs;
use crate::gis::gdal_setup::take_failure;
use crate::model::Cell;
use crate::read::files::{self, encoding, truncation};
use crate::read::project::Source;
use crate::read::shapes::gdal_geometry;
use crate::read::tables::table::Table;
use crate::text::Phrase;

pub struct Opened<'a> {
    source: &'a Source,
    chosen: Chosen,
    driver: String,
}

impl<'a> Opened<'a> {
    pub fn new(path: &Path, source: &'a Source, wanted: Wanted) -> Result<Self> {
        let chosen = layer_choice::choose(path, source, wanted)?;
        Ok(Self {
            driver: chosen.driver(),
            source,
            chosen,
        })
    }

    pub fn is_workbook(&self) -> bool {
        ["XLSX", "ODS"].contains(&self.driver.as_str())
    }

    /// A CAD drawing has no polygons, only their outlines.
    pub fn is_drawing(&self) -> bool {
        self.driver == "DXF"
    }

    pub fn is_shapefile(&self) -> bool {
        self.driver == "ESRI Shapefile"
    }

    /// Its text is in a code page, and its count includes features that were deleted.
    fn is_legacy(&self) -> bool {
        ["ESRI Shapefile", "MapInfo File"].contains(&self.driver.as_str())
    }

    pub fn crs(&self) -> Option<Crs> {
        self.chosen.layer().spatial_ref().and_then(Crs::new)
    }

    /// Some formats hold everything in one layer. A user's `where` takes the place of OpenStreetMap's.
    pub fn implied_filter(&self, subject: Subject, table: &Table) -> Option<&'static str> {
        let (field, condition) = match (self.driver.as_str(), subject) {
            ("DXF", _) => (
                "SubClasses",
                "SubClasses IS NULL OR SubClasses NOT LIKE '%Text%'",
            ),
            _ if self.source.filter.is_some() => return None,
            ("OSM", Subject::Roads) => ("highway", "highway IS NOT NULL"),
            ("OSM", Subject::Bogs) => ("natural", "\"natural\" = 'wetland'"),
            ("OSM", Subject::Rivers) if table.find("natural").is_some() => {
                ("natural", "\"natural\" = 'water'")
            }
            ("OSM", Subject::Rivers) => ("waterway", "waterway IS NOT NULL"),
            _ => return None,
        };
        table.find(field).map(|_| condition)
    }

    /// Those of the names that OGR SQL adds to a layer's fields which the condition uses.
    pub fn special_fields(&self, condition: &str, table: &Table) -> Result<Vec<Column>> {
        type Reading = fn(&Feature) -> Cell;
        let id: Reading = |feature| feature.fid().map(|id| id as usize).into();
        let area: Reading = |feature| feature.geometry().map(|shape| shape.area()).into();
        let kind: Reading = |feature| feature.geometry().map(|shape| shape.geometry_name()).into();
        let id_column = self
            .chosen
            .id_column()
            .filter(|name| !name.eq_ignore_ascii_case("fid"));
        let known = [("FID", id), ("OGR_GEOM_AREA", area), ("OGR_GEOMETRY", kind)];
        let mut columns = Vec::new();
        for (name, read) in known
            .into_iter()
            .chain(id_column.as_deref().map(|name| (name, id)))
        {
            if filter::has_name(condition, name) && table.find(name).is_none() {
                let mut cells = Vec::new();
                self.each_feature(|_, feature| cells.push(read(feature)))?;
                columns.push((name.into(), cells));
            }
        }
        Ok(columns)
    }

    fn each_feature(&self, mut visit: impl FnMut(usize, &Feature)) -> Result<()> {
        let sound = || {
            take_failure().map_or(Ok(()), |why| {
                Err(files::unreadable(self.source.path(), why))
            })
        };
        let mut layer = self.chosen.layer();
        take_failure();
        for (row, feature) in layer.features().enumerate() {
            sound()?;
            visit(row, &feature);
            take_failure();
        }
        sound()
    }

    pub fn sheet(&self) -> Result<Sheet> {
        let table = self.table(usize::MAX)?;
        let mut sheet = Sheet {
            encoding: table.encoding,
            ..Sheet::default()
        };
        for (number, cells) in table.numbers.into_iter().zip(table.rows) {
            sheet.push(number, cells);
        }
        Ok(sheet)
    }

    pub fn table(&self, most_rows: usize) -> Result<Table> {
        let (layer, source) = (self.chosen.layer(), self.source);
        let stated = layer.try_feature_count().unwrap_or(0) as usize;
        if stated > most_rows && source.filter.is_none() {
            return Err(too_many_rows(source, stated, most_rows));
        }
        let mut table = Table {
            file: source.path().display().to_string(),
            key: source.key.clone(),
            has_geometry: layer.defn().geometry_type() != OGRwkbGeometryType::wkbNone,
            chosen_layer: self.chosen.is_guessed.then(|| self.chosen.name.clone()),
            ..Table::default()
        };
        let mut texts = Texts::new(layer.defn());
        self.each_feature(|row, feature| {
            let in_sheet = feature.fid().filter(|_| self.is_workbook());
            table
                .numbers
                .push(in_sheet.map_or(row + 1, |number| number as usize));
            table.rows.push(texts.row(feature, row));
        })?;
        if table.rows.len() < stated && !self.is_legacy() {
            return Err(files::unreadable(source.path(), Phrase::CutShort));
        }
        truncation::check_count(&self.chosen.path, table.rows.len())?;
        if self.driver == "MapInfo File" {
            texts.undo_latin_recoding();
        }
        let declared = ["ENCODING_FROM_CPG", "ENCODING_FROM_LDID"]
            .into_iter()
            .find_map(|item| layer.metadata_item(item, "SHAPEFILE"));
        let (forced, expected) = match (encoding::forced(source)?, self.is_legacy()) {
            (forced, true) => (forced, declared.as_deref().and_then(encoding::named)),
            (_, false) => (None, Some(UTF_8)),
        };
        texts.decode_into(&mut table, forced, expected, source.decimal);
        Ok(table)
    }

    /// Each row that is needed, with its shape or what is wrong with that.
    pub fn shapes(&self, is_needed: &[bool]) -> Result<Vec<(usize, Result<Shape, Phrase>)>> {
        let is_in_degrees = self.crs().is_some_and(|crs| crs.is_degrees());
        let mut found = Vec::new();
        self.each_feature(|row, feature| {
            if is_needed.get(row) == Some(&true) {
                found.push((row, gdal_geometry::of_feature(feature, is_in_degrees)));
            }
        })?;
        Ok(found)
    }
}
