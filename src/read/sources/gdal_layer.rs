//! Reads a vector layer, a DBF or a sheet of a workbook through GDAL.

use std::path::Path;

use encoding_rs::UTF_8;
use gdal::Metadata;
use gdal::vector::{Feature, LayerAccess, OGRwkbGeometryType};

use super::filter::{self, FilterColumn};
use super::gdal_fields::UndecodedText;
use super::layer_choice::{self, LayerHandle};
use super::request::{ReadRequest, Subject, too_many_rows};
use super::sheet::RawSheet;
use crate::error::Result;
use crate::geometry::Shape;
use crate::gis::crs::Crs;
use crate::gis::gdal_setup::take_failure;
use crate::model::Cell;
use crate::read::files::{self, encoding, truncation};
use crate::read::project::Source;
use crate::read::shapes::gdal_geometry;
use crate::read::tables::table::AttributeTable;
use crate::text::Phrase;

/// This is the open layer of a source, from which the table and the shapes are read in turn.
pub struct GdalLayer<'a> {
    source: &'a Source,
    handle: LayerHandle,
    driver: String,
}

impl<'a> GdalLayer<'a> {
    pub fn new(path: &Path, source: &'a Source, request: ReadRequest) -> Result<Self> {
        let handle = layer_choice::choose(path, source, request)?;
        Ok(Self {
            driver: handle.driver(),
            source,
            handle,
        })
    }

    pub fn is_workbook(&self) -> bool {
        ["XLSX", "ODS"].contains(&self.driver.as_str())
    }

    /// Returns whether this is a CAD drawing, which has no polygons but only their outlines.
    pub fn is_drawing(&self) -> bool {
        self.driver == "DXF"
    }

    pub fn is_shapefile(&self) -> bool {
        self.driver == "ESRI Shapefile"
    }

    /// Returns whether the format keeps its text in a code page, and counts deleted features too.
    fn is_legacy(&self) -> bool {
        ["ESRI Shapefile", "MapInfo File"].contains(&self.driver.as_str())
    }

    pub fn crs(&self) -> Option<Crs> {
        self.handle.layer().spatial_ref().and_then(Crs::new)
    }

    /// Returns the condition that picks the subject out of a format that holds everything in one
    /// layer. It drops the texts of a drawing, and selects by tag in OpenStreetMap unless the
    /// source has a `where`.
    pub fn implied_filter(&self, subject: Subject, table: &AttributeTable) -> Option<&'static str> {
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
        table.find(field).is_some().then_some(condition)
    }

    /// Reads the special fields of OGR SQL, such as `FID`, that the condition uses. A field of the
    /// table goes before a special one of the same name.
    pub fn special_fields(
        &self,
        condition: &str,
        table: &AttributeTable,
    ) -> Result<Vec<FilterColumn>> {
        type CellReader = fn(&Feature) -> Cell;
        let id: CellReader = |feature| feature.fid().map(|id| id as usize).into();
        let area: CellReader = |feature| feature.geometry().map(|shape| shape.area()).into();
        let kind: CellReader =
            |feature| feature.geometry().map(|shape| shape.geometry_name()).into();
        let id_column = self
            .handle
            .id_column()
            .filter(|name| !name.eq_ignore_ascii_case("fid"));
        let mut readers = vec![("FID", id), ("OGR_GEOM_AREA", area), ("OGR_GEOMETRY", kind)];
        readers.extend(id_column.as_deref().map(|name| (name, id)));
        let mut columns = Vec::new();
        for (name, read) in readers {
            if filter::has_name(condition, name) && table.find(name).is_none() {
                let mut cells = Vec::new();
                self.for_each_feature(|_, feature| cells.push(read(feature)))?;
                columns.push(FilterColumn::new(name, cells, false));
            }
        }
        Ok(columns)
    }

    /// Visits every feature with its row. It fails if GDAL reports a failure while it fetches one,
    /// and ignores those that arise during a visit.
    fn for_each_feature(&self, mut visit: impl FnMut(usize, &Feature)) -> Result<()> {
        let check_fetch = || {
            take_failure().map_or(Ok(()), |why| {
                Err(files::unreadable(self.source.path(), why))
            })
        };
        let mut layer = self.handle.layer();
        take_failure();
        for (row, feature) in layer.features().enumerate() {
            check_fetch()?;
            visit(row, &feature);
            take_failure();
        }
        check_fetch()
    }

    /// Reads a sheet of a workbook, without its empty rows.
    pub fn sheet(&self) -> Result<RawSheet> {
        let table = self.table(usize::MAX)?;
        let mut sheet = RawSheet {
            encoding: table.encoding,
            ..RawSheet::default()
        };
        for (number, cells) in table.row_numbers.into_iter().zip(table.rows) {
            sheet.push(number, cells);
        }
        Ok(sheet)
    }

    /// Reads and decodes the attributes. A layer that states more than `most_rows` rows is refused
    /// before it is read, unless a `where` may yet drop some.
    pub fn table(&self, most_rows: usize) -> Result<AttributeTable> {
        let layer = self.handle.layer();
        let source = self.source;
        let stated_count = layer.try_feature_count().unwrap_or(0) as usize;
        if stated_count > most_rows && source.filter.is_none() {
            return Err(too_many_rows(source, stated_count, most_rows));
        }
        let mut table = AttributeTable {
            file: source.path().display().to_string(),
            key: source.key.clone(),
            has_geometry: layer.defn().geometry_type() != OGRwkbGeometryType::wkbNone,
            chosen_layer: self.handle.is_guessed.then(|| self.handle.name.clone()),
            ..AttributeTable::default()
        };
        let mut undecoded = UndecodedText::new(layer.defn());
        self.for_each_feature(|row, feature| {
            table.row_numbers.push(match feature.fid() {
                // In a workbook the id is the number that the user sees beside the row.
                Some(id) if self.is_workbook() => id as usize,
                _ => row + 1,
            });
            table.rows.push(undecoded.read_row(feature, row));
        })?;
        if table.rows.len() < stated_count && !self.is_legacy() {
            return Err(files::unreadable(source.path(), Phrase::CutShort));
        }
        truncation::check_mif_count(&self.handle.path, table.rows.len())?;
        if self.driver == "MapInfo File" {
            undecoded.undo_latin_recoding();
        }
        let declared = ["ENCODING_FROM_CPG", "ENCODING_FROM_LDID"]
            .into_iter()
            .find_map(|item| layer.metadata_item(item, "SHAPEFILE"));
        let forced = encoding::forced(source)?;
        if self.is_legacy() {
            let expected = declared.as_deref().and_then(encoding::named);
            undecoded.decode_into(&mut table, forced, expected, source.decimal);
        } else {
            // Other formats should hold UTF-8, so the source's `encoding` does not apply.
            undecoded.decode_into(&mut table, None, Some(UTF_8), source.decimal);
        }
        Ok(table)
    }

    /// Returns each row that is needed, with its shape or with what is wrong with that.
    pub fn shapes(&self, is_needed: &[bool]) -> Result<Vec<(usize, Result<Shape, Phrase>)>> {
        let is_in_degrees = self.crs().is_some_and(|crs| crs.is_degrees());
        let mut shapes = Vec::new();
        self.for_each_feature(|row, feature| {
            if is_needed.get(row) == Some(&true) {
                shapes.push((row, gdal_geometry::of_feature(feature, is_in_degrees)));
            }
        })?;
        Ok(shapes)
    }
}
